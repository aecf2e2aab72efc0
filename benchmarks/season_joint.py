"""Sets the joint model of seasons against the separate fits, on thinned series whose true peaks are known."""

import argparse
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from benchmarks.auto import timed
from benchmarks.season import YEARS, counties, holds, simulate, true_peak
from benchmarks.season_oracle import Oracle
from ewars.methods.season.crude import FEWEST_CASES, crude_analysis
from ewars.methods.season.joint.fit import Together, fit_together
from ewars.methods.season.joint.nearness import by_coordinates
from ewars.methods.season.model import CountSeries
from ewars.methods.season.summary import UNREPEATED, PlaceFit, fit_place
from ewars.methods.season.year import SeasonYear

FITS = ["joint", "separate", "oracle"]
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


@dataclass
class Score:
    """One method's peaks over all seeds. A fit without a clear season is scored by its median all the same."""

    truths: Sequence[float]
    errors: list[float] = field(default_factory=list)
    """The mean absolute error of each seed, in weeks round the year."""
    fits: list[PlaceFit] = field(default_factory=list)

    def add_peaks(self, peaks: ArrayLike) -> None:
        self.errors.append(np.abs((np.subtract(peaks, self.truths) + 26) % 52 - 26).mean())

    def add_fits(self, fits: Sequence[PlaceFit]) -> None:
        self.add_peaks([fit.usual.peak_week.value for fit in fits])
        self.fits += fits
        print(f"  The peak's mean error is {self.errors[-1]:.2f} weeks.")

    def __str__(self) -> str:
        text = f"the peak's mean error is {np.mean(self.errors):.2f} weeks."
        if not (peaks := [fit.usual.peak_week for fit in self.fits]):
            return text
        held = sum(holds(peak.low, peak.high, truth) for peak, truth in zip(peaks, cycle(self.truths)))
        width = np.mean([(peak.high - peak.low) % 52 for peak in peaks])
        verdicts = dict(Counter(fit.verdict for fit in self.fits))
        return f"{text} {held} of {len(peaks)} intervals hold it, and they are {width:.1f} weeks wide. {verdicts}"

    def against(self, rival: "Score") -> str:
        """The ratio of the pooled errors. A mean of each seed's ratio would be pulled up by the rival's lucky seeds."""
        own, other = np.array(self.errors), np.array(rival.errors)
        ratio = own.sum() / other.sum()
        if len(own) == 1:
            return f"{ratio:.2f}"
        error = (own - ratio * other).std(ddof=1) / np.sqrt(len(own)) / other.mean()
        return f"{ratio:.2f} (standard error {error:.2f}; seeds from {min(own / other):.2f} to {max(own / other):.2f})"


def layout(places: int, slope: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each place's county, point and planted shift. More than 21 are the counties again, scattered around them."""
    table = counties()
    names = np.resize(table.index, places)
    points = table.loc[names, ["latitude", "longitude"]].to_numpy(copy=True)
    points[len(table) :] += np.random.default_rng(0).normal(0, 0.5, points[len(table) :].shape)
    return names, points, slope * (points[:, 0] - points[:, 0].mean())


def sweden(names: np.ndarray, later: np.ndarray, monthly: float, seed: int) -> list[pd.DataFrame]:
    """The thinning has its own random numbers: those of `seed` alone are the first county's, and would add noise."""
    count = len(counties())
    random = np.random.default_rng([seed, count])
    tables = [simulate(name, seed + 1000 * (at // count), later[at]) for at, name in enumerate(names)]
    return [thinned(rows, monthly * 12 * YEARS / rows["cases"].sum(), random) for rows in tables]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=["sweden", "germany"], nargs="?", default="sweden")
    parser.add_argument("--monthly", type=float, default=2, help="the cases a month that a county is thinned to")
    parser.add_argument("--slope", type=float, default=0, help="the weeks later for each degree north that are planted")
    parser.add_argument("--places", type=int, default=21)
    parser.add_argument("--seeds", type=int, default=1, help="simulate and thin with each seed from 1 to this")
    parser.add_argument("--draws", type=int, default=2000)
    parser.add_argument("--fits", choices=FITS, nargs="+", default=FITS)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    options = parser.parse_args()
    oracle = None
    if options.series == "germany":
        rows = pd.read_csv(options.data / "notifiable" / "germany_states.csv").query("disease == 'campylobacter'")
        full, points = [rows[rows["state"] == state] for state in STATES], np.array([*STATES.values()])
        truths = [fit.usual.peak_week.value for fit in separately(full, options.draws)]
    else:
        names, points, later = layout(options.places, options.slope)
        truths = [*map(true_peak, names, later)]
        oracle = Oracle(names, later, points) if "oracle" in options.fits else None
    scores: dict[str, Score] = defaultdict(lambda: Score(truths))
    for seed in range(1, options.seeds + 1):
        if options.series == "germany":
            random = np.random.default_rng(seed)
            tables = [thinned(rows, 0.01, random) for rows in full]
        else:
            tables = sweden(names, later, options.monthly, seed)
        if oracle:
            cases = np.array([rows["cases"] for rows in tables])
            scores["oracle alone"].add_peaks(oracle.alone(cases))
            scores["oracle pooled"].add_peaks(oracle.pooled(cases))
        if "joint" in options.fits:
            scores["joint"].add_fits(jointly(tables, points, options.draws))
        if "separate" in options.fits:
            scores["separate"].add_fits(separately(tables, options.draws))
    print(f"Over seeds 1 to {options.seeds}:")
    for name, score in scores.items():
        print(f"  {name}: {score}")
    for own, rival in (("joint", "separate"), ("oracle pooled", "separate"), ("oracle pooled", "oracle alone")):
        if own in scores and rival in scores:
            print(f"  {own} / {rival}: {scores[own].against(scores[rival])}")


if __name__ == "__main__":
    main()
