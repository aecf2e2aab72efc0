"""Compares Farrington and EARS with R's `surveillance`, and replays two of that package's outbreaks.

python -m benchmarks.aberrations [agreement|newport|hus|reference] [--data DIR]

It needs `Rscript` with the package, as in Debian's r-cran-surveillance. `reference` renews the tests' simulated series.
"""

import argparse
import io
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.detectors import german_panels, rki_panel
from ewars.core.places import COUNTRY
from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.weeks import Calendar
from ewars.detectors import DETECTORS
from ewars.detectors.aberrations.sums import assess_sums
from ewars.gather.nowcast import nowcast_of
from ewars.settings.methods.aberrations import EarsSettings, FarringtonSettings

ISO = Calendar("iso")
REFERENCE = Path(__file__).parent.parent / "tests" / "detectors" / "surveillance"


def wide(panel: Panel) -> pd.DataFrame:
    return pd.DataFrame({"date": ISO.starts(panel.weeks), **dict(zip(panel.districts, panel.cases, strict=True))})


def run_r(counts: pd.DataFrame, years: int) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as name:
        counts.to_csv(given := Path(name) / "counts.csv", index=False)
        script, results = Path(__file__).with_name("surveillance.R"), Path(name) / "results.csv"
        subprocess.run(["Rscript", script, given, results, str(years)], check=True)
        return pd.read_csv(results)


def from_package(expression: str) -> pd.DataFrame:
    program = "suppressMessages(library(surveillance)); data(salmNewport, husO104Hosp); "
    program += f"write.csv({expression}, row.names=FALSE)"
    return pd.read_csv(io.BytesIO(subprocess.run(["Rscript", "-e", program], check=True, capture_output=True).stdout))


def agreement(data: Path) -> None:
    compared, seconds, fits = [], 0.0, 0
    for panel, years in [*((panel, 5) for panel in german_panels(data)), (rki_panel(data)[0], 3)]:
        for method, theirs in run_r(wide(panel), years).groupby("method"):
            farrington = method == "farrington"
            settings = (
                FarringtonSettings(method=method, years=years)
                if farrington
                else EarsSettings(method="ears", variant=method)
            )
            start, ours = time.process_time(), DETECTORS[settings.method].assess(panel, panel.districts, settings, ())
            if farrington:
                # Only the weeks that R fits too are counted, although the earlier ones took time as well.
                seconds, fits = seconds + time.process_time() - start, fits + len(theirs)
            cells = panel.rows(theirs["series"]), theirs["column"]
            found = {
                "threshold": ours.threshold[cells],
                "our_alarm": ours.columns()["alarm"][cells],
                "ours": ours.usual[cells],
            }
            compared.append(theirs.assign(disease=panel.disease, **found))
    rows = pd.concat(compared)
    rows["same"] = (np.floor(rows["upper"] + 1e-6) + 1 == rows["threshold"]).where(rows["upper"].notna())
    rows["same_alarm"] = (rows["alarm"] == rows["our_alarm"]).where(rows["alarm"].notna())
    for (method, of_rki), own in rows.groupby(["method", rows["disease"] == "rki"]):
        same = (f"{own[name].sum():,} of {own[name].count():,}" for name in ("same", "same_alarm"))
        print("{} on {}: equal thresholds {}, equal alarms {}".format(method, "RKI" if of_rki else "the states", *same))
    farrington = rows[rows["method"] == "farrington"]
    print(farrington[(farrington["same"] == 0) | (farrington["same_alarm"] == 0)].to_string())
    r, ours = farrington["seconds"].mean(), seconds / fits
    print(f"For a series-week: R {1000 * r:.1f} ms, ewars {1000 * ours:.3f} ms, {r / ours:.0f} times as fast")


def newport(_: Path) -> None:
    rows = from_package("data.frame(date=epoch(salmNewport), observed(salmNewport))")
    first, *_, last = ISO.indices_of_days(rows.pop("date").to_numpy("datetime64[D]")).tolist()
    whole = replace(Panel.blank("newport", ISO, list(rows), first, last), cases=rows.to_numpy(float).T)
    settings = FarringtonSettings(method="farrington")
    for week in ISO.containing(pd.Timestamp("2011-10-17").date()) + np.arange(7):
        panel = whole.ending_at(week)
        status = assess_sums(panel, settings, {}, [COUNTRY]).status(COUNTRY.code, week)
        states = np.sum(DETECTORS["farrington"].judge(panel, panel.districts, settings, ()).level[:, -1] > 1)
        print(f"{ISO.start(week)}: {status.cases} cases, threshold {status.threshold}, {status.word}; {states} states")


def hus(_: Path) -> None:
    """The nowcast of the last two weeks as each Sunday's list gave it, by date of admission."""
    rows = (
        from_package("husO104Hosp")
        .apply(pd.to_datetime)
        .set_axis(["onset", "report"], axis=1)
        .assign(district="DE", cases=1)
    )
    onset = ISO.indices_of_days(rows["onset"])
    for quiet_weeks in (0, 52):
        print(f"After {quiet_weeks} weeks with one case each" if quiet_weeks else "The outbreak's list alone")
        days = pd.to_datetime(ISO.starts(onset.min() - 1 - np.arange(quiet_weeks)))
        delays = (rows["report"] - rows["onset"]).sample(quiet_weeks, random_state=1).to_numpy()
        listed = pd.concat([rows, pd.DataFrame({"onset": days, "report": days + delays, "district": "DE", "cases": 1})])
        for day in pd.date_range("2011-05-22", "2011-06-19", freq="W-SUN"):
            known, now = listed[listed["report"] <= day], ISO.containing(day.date())
            panel = Panel.blank("hus", ISO, ["DE"], onset.min() - quiet_weeks, now)
            panel.cases[0] = np.bincount(ISO.indices_of_days(known["onset"]) - panel.first, minlength=len(panel.weeks))
            made = nowcast_of(WeeklyTable(ISO, {"hus": panel}, (), {"hus": CaseList(known, weekly_dates=False)}), "hus")
            for back in (0, 1):
                median, low, high, _ = (f"{own[0, -1 - back]:.0f}" for own in vars(made.estimate).values())
                so_far, final = made.reported[0, -1 - back], np.sum(onset == now - back)
                print(f"  {day.date()}, {back} weeks back: {so_far:.0f} so far, {median} ({low}-{high}), final {final}")


def reference(_: Path) -> None:
    random, weeks = np.random.default_rng(1), np.arange(300)
    season, people = np.exp(np.sin(weeks / 52.18 * 2 * np.pi)), 1e5 + 500 * weeks + 2e4 * (weeks % 150 > 70)
    means = {
        "seasonal": 20 * season,
        "falling": 200 * 0.995**weeks,
        "sparse": 1.2 * season,
        "gaps": 9 * season,
        "offset": people / 5000,
    }
    counts = pd.DataFrame(
        {name: random.negative_binomial(12, 12 / (12 + mean)) for name, mean in means.items()}, dtype="Int64"
    )
    counts.loc[[*range(80, 85), *range(180, 183), *range(285, 288)]] *= 4
    counts.loc[[*range(100, 130), 200, 277], "gaps"] = None
    counts.insert(0, "date", ISO.starts(ISO.year_span(2015)[0] + weeks))
    counts["population:offset"] = people.astype(int)
    REFERENCE.mkdir(exist_ok=True)
    counts.to_csv(REFERENCE / "simulated_counts.csv", index=False)
    results = run_r(counts, 5).query("method != 'C3' and column >= 266").drop(columns="seconds")
    results.to_csv(REFERENCE / "results.csv", index=False)


if __name__ == "__main__":
    parts = {one.__name__: one for one in (agreement, newport, hus, reference)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts, nargs="?", default="agreement")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    given = parser.parse_args()
    with threadpool_limits(1):
        parts[given.part](given.data)
