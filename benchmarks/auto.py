"""The speed of automatic calibration, and of the pooled model in a large country.

python -m benchmarks.auto [--data DIR]     the search on WHO's workbook, against a plain pandas and statsmodels loop
python -m benchmarks.auto --large 5570     `model: best` on that many simulated districts, over 15 years
"""

import argparse
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from itertools import product
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from benchmarks.accuracy import DATASETS, open_dataset
from ewars.core.arrays import Floats
from ewars.core.progress import SILENT
from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.detectors.base import Batch, CalibrationJob
from ewars.detectors.channel import EwarsDetector
from ewars.detectors.channel.backtest import replay_years
from ewars.detectors.channel.backtest_plan import groups_of
from ewars.detectors.channel.calibrate import run_in_ends
from ewars.detectors.channel.searching import run_ins, search_space
from ewars.methods.channel.search import RunIn, Split, Tries, forecast_split, forward_splits
from ewars.settings.methods.channel import EwarsSettings

PLAIN_TRIES = 8
"""In each district."""
DETECTOR = EwarsDetector()


@contextmanager
def timed(what: str) -> Iterator[list[float]]:
    seconds, start = [], time.process_time()
    yield seconds
    seconds.append(time.process_time() - start)
    print(f"{what}: {seconds[0]:.3f} CPU s")


def plain_fit(run_in: RunIn, one: Tries, split: Split) -> Floats | None:
    """One try on one split, as an analyst would write it. The counts must have no gap after their first week."""
    data = pd.DataFrame({"cases": run_in.cases, "population": run_in.population, "week": run_in.week_numbers})
    rate = (data.cases / data.population * 1000)[: split.channel_stop]
    smooth = rate.rolling(7, center=True, min_periods=1).mean().where(rate.notna()).groupby(data.week)
    limit = data.week.map(smooth.mean() + one.z[0] * smooth.std())
    above = (data.cases > limit * data.population / 1000 + 1e-9).astype(float).where(data.cases.notna())
    run = above.rolling(one.outbreak_period[0]).mean()
    period = run.where(run.isin([0, 1])).ffill().fillna(0).where(above.notna())[: split.start]
    window = one.outbreak_window[0]
    inside = period.rolling(window).mean().shift(1 - one.prediction_distance[0] - window).dropna()
    means = pd.DataFrame(run_in.indicators.T).rolling(one.alarm_window[0], min_periods=1).mean()
    means = means.loc[inside.index, one.used[0]].dropna(axis=1, thresh=26).dropna()
    y = (inside[means.index] >= one.outbreak_cutoff[0] - 1e-9).astype(float)
    if means.empty or len(y) < 26 or y.nunique() < 2:
        return None
    columns = []
    for name, values in means.items():
        columns.append(values)
        a, b, c, d = values.quantile([0, 1 / 3, 2 / 3, 1])
        if one.curved[0][name] and a < b < c < d:
            cube = {knot: (values - knot).clip(lower=0) ** 3 for knot in (a, b, c, d)}
            columns += [(cube[k] - (cube[c] * (d - k) - cube[d] * (c - k)) / (d - c)) / (d - a) ** 2 for k in (a, b)]
    raw = np.column_stack(columns)
    x, width, fit = sm.add_constant((raw - raw.mean(axis=0)) / raw.std(axis=0)), len(columns) + 1, None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if y.value_counts().min() >= max(10, 3 * width):
            fit = sm.Logit(y, x).fit(disp=False, maxiter=25)
        if fit is None or not fit.mle_retvals["converged"] or np.linalg.cond(fit.cov_params()) >= 1e9:
            pseudo_observations = np.tile([y.mean(), *[0.5] * len(columns)], 2)
            fit = sm.Logit(np.r_[y, pseudo_observations], np.vstack([x, np.eye(width), np.eye(width)])).fit(disp=False)
    slopes = np.asarray(fit.params)[1:] / raw.std(axis=0)
    return np.r_[np.asarray(fit.params)[0] - slopes @ raw.mean(axis=0), slopes]


def search(data: Path) -> None:
    panel, settings = open_dataset(DATASETS[0], data)
    settings = EwarsSettings(method="ewars", indicators=settings.indicators, run_in_end="2012-W52")
    with timed(f"Calibrating and assessing {len(panel.districts)} districts, without a search"):
        DETECTOR.assess(panel, panel.districts, settings, [calibrated(panel, settings, CalibrationJob())])
    with timed("With --auto") as seconds:
        batch = calibrated(panel, settings, CalibrationJob(auto=True))
    tried = sum(fit.search.tried for fit in batch.fit.districts.values())
    tuning, held_out = DETECTOR.assess(panel, panel.districts, settings, [batch]).tuning_and_held_out
    print(f"  {tried:,} settings; median kappa of the winners {tuning:.2f} in tuning, {held_out:.2f} held out")

    space = search_space(settings, settings.indicators, pooled=False)
    tries = Tries.drawn(replace(space, tries=PLAIN_TRIES), np.ones(len(settings.indicators), dtype=bool))
    districts = run_ins(panel, settings, settings.indicators, run_in_ends(panel, settings))
    cases = [(district, split) for district in districts for split in forward_splits(~np.isnan(district.cases))]
    with timed(f"The plain loop, {PLAIN_TRIES * len(districts)} settings") as plain_seconds:
        plain = [
            [plain_fit(d, tries.only(slice(at, at + 1)), split) for at in range(PLAIN_TRIES)] for d, split in cases
        ]
    ours, theirs = seconds[0] / tried, plain_seconds[0] / (PLAIN_TRIES * len(districts))
    print(f"Per setting: {ours * 1000:.2f} ms against {theirs * 1000:.1f} ms, {theirs / ours:.0f} times as fast")
    with timed("The same settings through our own fit, one at a time") as single_seconds:
        for (district, split), at in product(cases, range(PLAIN_TRIES)):
            forecast_split(district, tries.only(slice(at, at + 1)), space, split)
    single = single_seconds[0] / (PLAIN_TRIES * len(districts))
    print(f"Per setting: {ours * 1000:.2f} ms against {single * 1000:.1f} ms, {single / ours:.0f} times as fast")
    differences, disagreements = [], 0
    for (district, split), fits in zip(cases, plain, strict=True):
        batched = forecast_split(district, tries, space, split)[0].coefficients[:, 0]
        for found, expected in zip(batched, fits, strict=True):
            disagreements += np.isnan(found[0]) != (expected is None)
            if expected is not None:
                differences.append(np.max(abs(found[: len(expected)] - expected) / (1 + abs(expected))))
    print(f"Coefficients of {len(differences)} fits differ by at most {np.nanmax(differences):.1e}")
    print(f"Fits that only one of the two could make: {disagreements}")


def calibrated(panel: Panel, settings: EwarsSettings, job: CalibrationJob) -> Batch:
    fit = DETECTOR.calibrate(panel, panel.districts, settings, job)
    return Batch("ewars", date.today(), panel.calendar.week(panel.last), job.auto, {}, {}, fit)


def simulated_country(count: int) -> tuple[Panel, dict[str, str]]:
    """Fifteen years of dengue with its weather, and each district's region."""
    random, calendar = np.random.default_rng(1), Calendar("iso")
    codes = [str(number) for number in range(count)]
    panel = Panel.blank("dengue", calendar, codes, calendar.year_span(2010)[0], calendar.year_span(2024)[1])
    rain, heat = np.empty((2, *panel.cases.shape))
    size, level, regions = random.lognormal(0.5, 1.3, count), np.zeros(count), np.arange(count) % 27
    for column, season in enumerate(np.sin(panel.week_numbers / 52 * 2 * np.pi)):
        rain[:, column], heat[:, column] = random.gamma(3, 12 + 5 * season, count), random.normal(26 + season, 1, count)
        wet = (rain[:, max(column - 4, 0)] - 36) / 300
        level = 0.95 * level + wet + random.normal(0, 0.12, count) + random.normal(0, 0.12, 27)[regions]
        panel.cases[:, column] = random.poisson(size * np.exp(level + 0.5 * season))
    panel.population[:] = (size * 20_000).round()[:, None]
    parents = {code: f"Region {region}" for code, region in zip(codes, regions, strict=True)}
    return replace(panel, indicators={"rain": rain, "temperature": heat}), parents


def large(count: int) -> None:
    import resource

    panel, parents = simulated_country(count)
    codes = panel.districts
    settings = EwarsSettings(method="ewars", model="best", indicators=("rain", "temperature"))
    job = CalibrationJob(parents=parents)
    with timed(f"Calibrating {count:,} simulated districts"):
        batch = calibrated(panel, settings, job)
    with timed("Assessing them"):
        DETECTOR.assess(panel, codes, settings, [batch])
    with timed("Assessing one, ten times"):
        for code in codes[:10]:
            DETECTOR.assess(panel, [code], settings, [batch]).status(code, panel.last)
    with timed("Backtesting their last year"):
        _ = replay_years(panel, groups_of(panel, settings, ()), job.parents, [2024], SILENT).record
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--large", type=int, metavar="DISTRICTS")
    given = parser.parse_args()
    # In one process, so that its CPU time is all of it.
    with threadpool_limits(1), joblib.parallel_config(backend="sequential"):
        large(given.large) if given.large else search(given.data)
