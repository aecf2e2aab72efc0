"""Sets the joint model of seasons against the separate fits, on thinned series whose true peaks are known."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.auto import timed
from benchmarks.season import YEARS, counties, holds, simulate, true_peak
from ewars.methods.season.crude import FEWEST_CASES, crude_analysis
from ewars.methods.season.joint.fit import Together, fit_together
from ewars.methods.season.joint.nearness import by_coordinates
from ewars.methods.season.model import CountSeries
from ewars.methods.season.summary import UNREPEATED, PlaceFit, fit_place
from ewars.methods.season.year import SeasonYear

YEAR = SeasonYear(6)
STATES = {
    "Baden-Württemberg": (48.5, 9.0),
    "Bayern": (48.9, 11.4),
    "Berlin": (52.5, 13.4),
    "Brandenburg": (52.5, 13.4),
    "Bremen": (53.1, 8.8),
    "Hamburg": (53.6, 10.0),
    "Hessen": (50.6, 9.0),
    "Mecklenburg-Vorpommern": (53.8, 12.6),
    "Niedersachsen": (52.8, 9.2),
    "Nordrhein-Westfalen": (51.5, 7.6),
    "Rheinland-Pfalz": (49.9, 7.4),
    "Saarland": (49.4, 7.0),
    "Sachsen": (51.1, 13.3),
    "Sachsen-Anhalt": (52.0, 11.7),
    "Schleswig-Holstein": (54.2, 9.8),
    "Thüringen": (50.9, 11.0),
}
"""Roughly the latitude and longitude of each state's middle."""


def series_of(rows: pd.DataFrame) -> CountSeries:
    weeks = rows["week"].to_numpy()
    cases = rows["cases"].to_numpy(float)
    return CountSeries.of(cases, np.ones(len(rows)), YEAR.label(rows["year"], weeks), YEAR.position(weeks))


def crude_p(tables: Sequence[pd.DataFrame]) -> np.ndarray:
    cases = np.array([rows["cases"] for rows in tables], dtype=float)
    assert cases.sum(axis=1).min() >= FEWEST_CASES, "A place has too few cases to be fitted."
    return crude_analysis(cases, tables[0]["week"].to_numpy()).p


def thinned(rows: pd.DataFrame, share: float, random: np.random.Generator) -> pd.DataFrame:
    return rows.assign(cases=random.binomial(rows["cases"], min(share, 1)))


def separately(tables: Sequence[pd.DataFrame], draws: int) -> list[PlaceFit]:
    with timed(f"{len(tables)} separate fits"):
        places = enumerate(zip(tables, crude_p(tables), strict=True))
        return [fit_place(series_of(rows), YEAR, p, (1, at), draws, True) for at, (rows, p) in places]


def jointly(tables: Sequence[pd.DataFrame], points: np.ndarray, draws: int) -> list[PlaceFit]:
    vouched = np.minimum(crude_p(tables), UNREPEATED)
    given = Together([*map(series_of, tables)], vouched, by_coordinates(*points.T), {"latitude": points[:, 0]})
    with timed(f"{len(tables)} places together"):
        fits, shared = fit_together(given, YEAR, 1, draws, True)
    later = shared.effects[0].change.peak_weeks
    print(f"  Weeks later for each degree north: {later.value:.2f} ({later.low:.2f} to {later.high:.2f}).")
    print(f"  {shared.diagnosis}")
    return fits


def score(name: str, fits: Sequence[PlaceFit], truths: Sequence[float]) -> None:
    """A fit without a clear season is scored by its median all the same."""
    peaks = [fit.usual.peak_week for fit in fits]
    errors = np.abs((np.array([peak.value for peak in peaks]) - truths + 26) % 52 - 26)
    held = sum(holds(peak.low, peak.high, truth) for peak, truth in zip(peaks, truths, strict=True))
    width = np.mean([(peak.high - peak.low) % 52 for peak in peaks])
    print(f"  {name}: {dict(Counter(fit.verdict for fit in fits))}")
    print(f"  The peak's mean error is {errors.mean():.2f} weeks (root mean square {np.sqrt((errors**2).mean()):.2f}).")
    print(f"  {held} of {len(fits)} intervals hold it, and they are {width:.1f} weeks wide.")


def sweden(options: argparse.Namespace, seed: int) -> tuple[list[pd.DataFrame], np.ndarray, list[float]]:
    """More than 21 places are the counties again, each time with other counts, and scattered around the original."""
    table, random = counties(), np.random.default_rng(seed)
    names = np.resize(table.index, options.places)
    points = table.loc[names, ["latitude", "longitude"]].to_numpy(copy=True)
    points[len(table) :] += random.normal(0, 0.5, points[len(table) :].shape)
    later = options.slope * (points[:, 0] - points[:, 0].mean())
    tables = [simulate(name, seed + 1000 * (at // len(table)), later[at]) for at, name in enumerate(names)]
    tables = [thinned(rows, options.monthly * 12 * YEARS / rows["cases"].sum(), random) for rows in tables]
    return tables, points, [*map(true_peak, names, later)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=["sweden", "germany"], nargs="?", default="sweden")
    parser.add_argument("--monthly", type=float, default=2, help="the cases a month that a county is thinned to")
    parser.add_argument("--slope", type=float, default=0, help="the weeks later for each degree north that are planted")
    parser.add_argument("--places", type=int, default=21)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="of the simulation and the thinning")
    parser.add_argument("--draws", type=int, default=2000)
    parser.add_argument("--joint-only", action="store_true")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    options = parser.parse_args()
    if options.series == "germany":
        rows = pd.read_csv(options.data / "notifiable" / "germany_states.csv").query("disease == 'campylobacter'")
        full, points = [rows[rows["state"] == state] for state in STATES], np.array([*STATES.values()])
        truths = [fit.usual.peak_week.value for fit in separately(full, options.draws)]
    for seed in options.seeds:
        print(f"Seed {seed}")
        if options.series == "germany":
            random = np.random.default_rng(seed)
            tables = [thinned(rows, 0.01, random) for rows in full]
        else:
            tables, points, truths = sweden(options, seed)
        score("Together", jointly(tables, points, options.draws), truths)
        if not options.joint_only:
            score("Separate", separately(tables, options.draws), truths)


if __name__ == "__main__":
    main()
