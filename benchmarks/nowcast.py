"""Replays a line list week by week, and scores the nowcast of the last three weeks against the final counts."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.weeks import Calendar
from ewars.gather.nowcast import nowcast_of

CALENDAR = Calendar("iso")
SCORED_WEEKS = 3


def as_reported(file: Path, step: int = 1, districts: int = 1) -> Iterator[tuple[WeeklyTable, np.ndarray]]:
    """The table as it stood at each bulletin, and the final counts. The cases are dealt at random to `districts`."""
    dates = pd.read_csv(file, parse_dates=["onset_week", "report_week"])
    codes = [str(code) for code in range(districts)]
    row = np.random.default_rng(1).integers(districts, size=len(dates))
    rows = pd.DataFrame(
        {"district": np.array(codes)[row], "onset": dates["onset_week"], "report": dates["report_week"], "cases": 1}
    )
    onset, report = (CALENDAR.indices_of_days(rows[name]) for name in ("onset", "report"))
    first, last = int(onset.min()), int(onset.max())

    def panel(known: np.ndarray, until: int) -> Panel:
        blank = Panel.blank("dengue", CALENDAR, codes, first, until)
        blank.cases[:] = 0
        np.add.at(blank.cases, (row[known], onset[known] - first), 1)
        return blank

    final = panel(onset <= last, last).cases
    for now in range(first + 52, last - 26, step):
        known = report <= now
        lists = {"dengue": CaseList(rows[known], weekly_dates=True)}
        yield WeeklyTable(CALENDAR, {"dengue": panel(known, now)}, (), lists), final


def replay(file: Path, step: int = 1, districts: int = 1) -> pd.DataFrame:
    """A row for each bulletin, series and scored week."""
    scored = []
    for table, final in as_reported(file, step, districts):
        made = nowcast_of(table, "dengue")
        assert made is not None
        for age in range(SCORED_WEEKS):
            cell = np.s_[:-1, -1 - age]
            values = {name: column[cell] for name, column in vars(made.estimate).items()}
            truth = final[:, len(made.panel.weeks) - 1 - age]
            scored.append(pd.DataFrame(values | {"age": age, "raw": made.reported[cell], "final": truth}))
    return pd.concat(scored, ignore_index=True)


def scores(rows: pd.DataFrame) -> pd.Series:
    raw, made = ((rows[name] - rows["final"]).abs().mean() for name in ("raw", "median"))
    return pd.Series(
        {
            "raw error": raw,
            "nowcast error": made,
            "ratio": made / raw,
            "covered": rows["final"].between(rows["low"], rows["high"]).mean(),
            "above": (rows["final"] > rows["high"]).mean(),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--step", type=int, default=1, help="weeks between bulletins")
    parser.add_argument("--districts", type=int, default=1, help="deal the cases at random to this many districts")
    options = parser.parse_args()
    started = time.process_time()
    rows = replay(options.data / "linelist" / "puerto_rico_dengue.csv", options.step, options.districts)
    table = rows.groupby("age").apply(scores)
    table.loc["all"] = scores(rows)
    print(table.rename_axis("weeks old").round(3).to_string())
    bulletins = len(rows) // SCORED_WEEKS // options.districts
    print(f"{bulletins} bulletins in {time.process_time() - started:.1f} CPU seconds")


if __name__ == "__main__":
    main()
