"""Compares every detector on simulated outbreaks that are planted in real series, and on the RKI's labelled outbreaks.

python -m benchmarks.detectors [--data DIR]
"""

import argparse
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from ewars.analysis.calibration.refresh import calibrate_panel
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.detectors import DETECTORS
from ewars.detectors.base import CalibrationJob
from ewars.detectors.short_baseline import ShortCheck
from ewars.methods.runs import run_numbers, window_sum
from ewars.settings.identities import Identities
from ewars.settings.methods import METHODS
from ewars.settings.root import Settings

ISO = Calendar("iso")
RULES = {
    "`farrington`": {"method": "farrington"},
    "`ears`, C1": {"method": "ears", "variant": "C1"},
    "`ears`, C2": {"method": "ears", "variant": "C2"},
    "`ears`, C3": {"method": "ears", "variant": "C3"},
    "the short-baseline check": None,
    "`percentile`": {"method": "percentile"},
    "`ewars`, graded": {"method": "ewars", "model": "pooled", "rules": "graded"},
    "`ewars`, the guide's rules": {"method": "ewars", "model": "pooled"},
}
PLANTED_YEARS, RKI_YEARS = (2017, 2018, 2019), (2001, 2002, 2003, 2004)
SIZES, COPIES = (5, 10), 3


def _panel(disease: str, counts: pd.DataFrame) -> Panel:
    blank = Panel.blank(disease, ISO, list(counts.index), counts.columns[0], counts.columns[-1])
    return replace(blank, cases=counts.reindex(columns=blank.weeks).to_numpy(float))


def german_panels(data: Path) -> list[Panel]:
    rows = pd.read_csv(data / "notifiable" / "germany_states.csv")
    rows["at"] = ISO.indices(rows["year"], rows["week"])
    return [_panel(key, own.pivot(index="state", columns="at", values="cases")) for key, own in rows.groupby("disease")]


def rki_panel(data: Path) -> tuple[Panel, np.ndarray]:
    """The 209 weeks from the start of 2001, and which of them the institute labelled as outbreaks."""
    rows = pd.read_csv(data / "notifiable" / "rki_labelled_outbreaks.csv")
    rows["at"] = ISO.year_span(2001)[0] + rows["t"] - 1
    counts, labels = (rows.pivot(index="series", columns="at", values=name) for name in ("cases", "outbreak"))
    return _panel("rki", counts), labels.to_numpy() == 1


def planted(panel: Panel, random: np.random.Generator) -> tuple[Panel, np.ndarray, np.ndarray]:
    """The series, and copies with an outbreak in each year; the outbreaks' weeks; and each row's size of outbreak.

    An outbreak has so many times the SD of the series' weekly noise, spread over the weeks as a log-normal curve.
    """
    sizes = np.repeat([0, *SIZES * COPIES], len(panel.districts))
    cases = np.tile(panel.cases, (1 + len(SIZES) * COPIES, 1))
    weeks = np.zeros(cases.shape, dtype=bool)
    for row in np.flatnonzero(sizes):
        for year in PLANTED_YEARS:
            start = ISO.year_span(year)[0] - panel.first + random.integers(42)
            noise = max(
                np.std(np.diff(panel.cases[row % len(panel.districts), start - 13 : start + 13])) / np.sqrt(2), 1
            )
            added = np.bincount(np.minimum(random.lognormal(0.5, 0.5, round(sizes[row] * noise)), 9).astype(int))
            added = np.trim_zeros(added)
            cases[row, start : start + len(added)] += added
            weeks[row, start : start + len(added)] = True
    blank = Panel.blank(panel.disease, ISO, [str(row) for row in range(len(cases))], panel.first, panel.last)
    return replace(blank, cases=cases), weeks, sizes


def raised(panel: Panel, rules: dict | None, years: tuple[int, ...]) -> np.ndarray:
    """The weeks with a level, each year from a calibration on those before it."""
    if rules is None:
        return (ShortCheck.of(panel, ~np.isnan(panel.cases)).verdicts.level > Level.NONE) & np.isin(panel.years, years)
    settings, found = METHODS[rules["method"]].model_validate(rules), np.zeros(panel.cases.shape, dtype=bool)
    names = Identities(Settings(), panel.last)
    calibrate = partial(
        calibrate_panel, settings, date.today(), districts=panel.districts, job=CalibrationJob(), identities=names
    )
    for first, last in map(ISO.year_span, years):
        levels = DETECTORS[settings.method].replay(panel.ending_at(last), settings, first, calibrate)
        found[:, first - panel.first : last - panel.first + 1] = levels > Level.NONE
    return found


def detected(alerts: np.ndarray, outbreaks: np.ndarray) -> str:
    runs = run_numbers(outbreaks)
    during = [alerts[runs == run] for run in range(1, runs.max() + 1)]
    delays = [weeks.argmax() for weeks in during if weeks.any()]
    return f"{len(delays) / len(during):.0%}, {np.mean(delays):.1f}"


def other_alerts(alerts: np.ndarray, outbreaks: np.ndarray, years: int) -> str:
    """For a series and year: the alerts that touch no outbreak or the week after it, and their weeks."""
    runs = run_numbers(alerts)
    false = alerts & ~np.isin(runs, runs[window_sum(outbreaks.astype(float), -1, 0)[0] > 0])
    return f"{len(np.unique(runs[false])) / len(alerts) / years:.1f}, {false.sum() / len(alerts) / years:.1f}"


def main(data: Path) -> None:
    random = np.random.default_rng(1)
    german = [planted(panel, random) for panel in german_panels(data)]
    outbreaks, sizes = np.vstack([own[:, -157:] for _, own, _ in german]), np.concatenate([own for *_, own in german])
    rki, labelled = rki_panel(data)
    labelled &= np.isin(rki.years, RKI_YEARS)
    print("Planted outbreaks of each size:", run_numbers(outbreaks[sizes == SIZES[0]]).max())
    print("Labelled by the RKI:", run_numbers(labelled).max())
    print("| | small: found, delay | large | alerts a year, weeks | RKI: found, delay | false alerts a year, weeks |")
    for name, rules in RULES.items():
        alerts, on_rki = (
            np.vstack([raised(own, rules, PLANTED_YEARS)[:, -157:] for own, *_ in german]),
            raised(rki, rules, RKI_YEARS),
        )
        cells = [
            *(detected(alerts[sizes == size], outbreaks[sizes == size]) for size in SIZES),
            other_alerts(alerts[sizes == 0], outbreaks[sizes == 0], len(PLANTED_YEARS)),
            detected(on_rki, labelled),
            other_alerts(on_rki, labelled, len(RKI_YEARS)),
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    with threadpool_limits(1):
        main(parser.parse_args().data)
