"""Scores the case forecasts on public data, and times those of a large country.

python -m benchmarks.cases [accuracy|development|ets|late|agreement|large] [--data DIR]
"""

import argparse
import json
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.accuracy import DATASETS
from benchmarks.auto import simulated_country, timed
from benchmarks.nowcast import as_reported
from ewars.analysis.backtest.cases import CaseBacktest, replay_cases
from ewars.analysis.calibration.refresh import calibrate_panel
from ewars.analysis.forecast.current import case_forecast
from ewars.analysis.forecast.export import forecast_rows
from ewars.analysis.forecast.models import fit_model
from ewars.core.progress import SILENT
from ewars.core.table import Panel, WeeklyTable
from ewars.detectors import DETECTORS
from ewars.detectors.base import CalibrationJob
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.methods.runs import shifted, window_sum
from ewars.methods.scoring.intervals import QUANTILES, IntervalScores, flat_forecast
from ewars.settings.project import Project

HORIZONS = (1, 4, 8)
GERMAN = ("campylobacter", "salmonella", "chickenpox", "hepatitis_a", "measles", "mumps")
TEST = {"Colombia": range(2012, 2016), "Sri Lanka": (2012, 2013), "Germany": (2017, 2018, 2019)}
DEVELOPMENT = {"Colombia": (2010, 2011), "Sri Lanka": (2010, 2011, 2014), "Germany": range(2013, 2017)}


def project_of(diseases: dict, parents: dict | None = None, **settings) -> Project:
    districts = {code: {"parent": parent} for code, parent in (parents or {}).items()}
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "ewars.yaml"
        config.write_text(json.dumps({"diseases": diseases, "districts": districts, **settings}), encoding="utf-8")
        return open_project(config)


def public(data: Path, **dengue) -> Iterator[tuple[str, Project, Panel]]:
    counted = {"method": "none", "forecast": {}}
    diseases, file, sri_lanka = {"dengue": dengue or counted}, data.absolute() / "dengue" / "colombia.zip", DATASETS[1]
    parents = pd.read_csv(file).groupby("district")["parent"].first().to_dict()
    source = {"file": str(file), "disease": "dengue", "absent": "zero"}
    german = {"file": str(data.absolute() / "notifiable" / "germany_states.csv")}
    for name, project in (
        ("Colombia", project_of(diseases, parents, calendar="mmwr", sources=[source])),
        ("Sri Lanka", project_of(diseases, sources=[sri_lanka.source(data)])),
        ("Germany", project_of(dict.fromkeys(GERMAN, counted), sources=[german])),
    ):
        for panel in gather(project).panels.values():
            yield name, project, panel


def largest(panel: Panel, before: int, count: int = 100) -> np.ndarray:
    totals = np.nansum(panel.cases[:, panel.years < before], axis=1)
    return np.isin(np.arange(len(totals)), np.argsort(-totals, kind="stable")[:count])


def scored(found: CaseBacktest, cells: np.ndarray, horizon: int) -> str:
    """The relative score, and the shares in the 50% and 90% intervals, a count at an end counting in part."""
    total, inside = IntervalScores(), np.zeros(2)
    for year in found.years.values():
        quantiles, flat, came = year.against(found.series, horizon)
        came[~cells[:, year.columns] | np.isnan(quantiles[..., 0] + flat[..., 0])] = np.nan
        total += IntervalScores.of(quantiles, flat, came)
        counts, came = year.counts[..., horizon - 1][~np.isnan(came)], came[~np.isnan(came)]
        below, up_to = counts.chance_up_to(came - 1), counts.chance_up_to(came)
        under = [np.clip((share - below) / np.maximum(up_to - below, 1e-300), 0, 1).sum() for share in QUANTILES]
        inside += under[3] - under[1], under[4] - under[0]
    return f"{total.relative:.3f}; {inside[0] / total.forecasts:.0%}, {inside[1] / total.forecasts:.0%}"


def accuracy(data: Path, years: dict = TEST) -> None:
    print("| data | places | forecasts |", " | ".join(f"{weeks} ahead: WIS; 50%, 90%" for weeks in HORIZONS), "|")
    for name, project, panel in public(data):
        found = replay_cases(project, panel, years[name], SILENT)
        scopes, counts = np.array([place.scope for place in found.series.places]), found.series.counts
        large = np.pad(largest(panel, years[name][0]), (0, len(scopes) - len(panel.districts)))
        three = window_sum(counts, -2, 0)[0]
        groups = {
            "largest districts": large[:, None],
            "other districts": ((scopes == "district") & ~large)[:, None],
            "districts while cases double": (scopes == "district")[:, None]
            & (three >= np.maximum(15, 2 * shifted(three, -3))),
            "regions": (scopes == "region")[:, None],
            "country": (scopes == "country")[:, None],
        }
        for label, cells in groups.items():
            cells = cells & np.isin(panel.years, years[name]) & ~np.isnan(counts)
            if cells.sum() >= 50:
                results = " | ".join(scored(found, cells, weeks) for weeks in HORIZONS)
                print(f"| {name}, {panel.disease} | {label} | {cells.sum():,} | {results} |")
        if used := {year: own.model.indicators for year, own in found.years.items() if own.model.tested}:
            print("  indicators that helped:", used)


def ets(data: Path) -> None:
    """Damped-trend ETS on log(1 + count), fitted to each series once a year, and filtered forward every week."""
    from scipy.special import ndtri
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    warnings.simplefilter("ignore")
    print("| data | weeks ahead | ours | ETS | CPU seconds, ours | ETS |")
    for name, project, panel in public(data):
        start, rows = time.process_time(), np.flatnonzero(largest(panel, TEST[name][0]))
        found = replay_cases(project, panel, TEST[name], SILENT)
        our_time, start = time.process_time() - start, time.process_time()
        ours, theirs = (dict.fromkeys(HORIZONS, IntervalScores()) for _ in range(2))
        logs = np.log1p(pd.DataFrame(panel.cases[rows]).ffill(axis=1).to_numpy())
        for year in found.years.values():
            made = np.empty((len(rows), len(year.columns), max(HORIZONS), len(QUANTILES)))
            for at, series in enumerate(logs):
                first = int(np.argmax(~np.isnan(series)))
                fit = ETSModel(series[first : year.columns[0]], trend="add", damped_trend=True).fit(disp=False)
                level, trend = ETSModel(series[first:], trend="add", damped_trend=True).smooth(fit.params).states.T
                damped = np.cumsum(fit.damping_trend ** np.arange(1, max(HORIZONS) + 1))
                sd = np.sqrt(
                    fit.mse * np.cumsum(np.r_[1, fit.smoothing_level + fit.smoothing_trend * damped[:-1]] ** 2)
                )
                centre = level[year.columns - first, None] + trend[year.columns - first, None] * damped
                made[at] = np.maximum(np.expm1(centre[..., None] + sd[:, None] * ndtri(QUANTILES)), 0).round()
            for weeks in HORIZONS:
                quantiles, flat, came = (one[rows] for one in year.against(found.series, weeks))
                ours[weeks] += IntervalScores.of(quantiles, flat, came)
                theirs[weeks] += IntervalScores.of(made[:, :, weeks - 1], flat, came + 0 * quantiles[..., 0])
        results = (", ".join(f"{one.relative:.2f}" for one in own.values()) for own in (ours, theirs))
        times = f"{our_time:.1f} ({len(panel.districts)} series) | {time.process_time() - start:.1f} ({len(rows)})"
        print(f"| {name}, {panel.disease} | {HORIZONS} | {' | '.join(results)} | {times} |")


def late(data: Path) -> None:
    """Puerto Rico's line list as it stood in every third week, with the nowcast and without."""
    project, made, model = project_of({"dengue": {"method": "none", "forecast": {}}}), {}, None
    for table, final in as_reported(data / "linelist" / "puerto_rico_dengue.csv", step=3):
        panel, column = table.panels["dengue"], len(table.panels["dengue"].weeks) - 1
        settled = panel.with_incomplete(panel.weeks > panel.last - 4)
        if model is None or panel.week_numbers[-1] <= 3:
            model = fit_model(project, settled)
        ways = {
            "through the nowcast": replace(table, panels={"dengue": settled}),
            "from the complete weeks": WeeklyTable(table.calendar, {"dengue": settled.settled()}),
            "as if complete": WeeklyTable(table.calendar, table.panels),
        }
        for way, own in ways.items():
            quantiles = case_forecast(project, own, "dengue", model).quantiles[0]
            for weeks in HORIZONS:
                flat, came = flat_forecast(final, np.array([column - 4]), weeks + 4)[0], final[:, column + weeks]
                score = IntervalScores.of(quantiles[None, weeks - 1], flat, came)
                made[way, weeks] = made.get((way, weeks), IntervalScores()) + score
    for (way, weeks), own in made.items():
        print(
            f"{way}, {weeks} ahead: {own.relative:.2f}; {own.coverage[0]:.0%}, {own.coverage[1]:.0%} of {own.forecasts}"
        )


def agreement(data: Path, year: int = 2013) -> None:
    """How often a page would have said that the forecast and the classic model's probability disagree."""
    _, project, panel = next(one for one in public(data, rules="graded") if one[0] == "Sri Lanka")
    settings = project.disease("dengue").model_copy(update={"indicators": DATASETS[1].indicators})
    before = panel.ending_at(panel.calendar.year_span(year)[0] - 1)
    batches = calibrate_panel(
        settings, project.today(), before, panel.districts, CalibrationJob(), project.identities()
    )
    assessed = DETECTORS["ewars"].judge(panel, panel.districts, settings, batches)
    made = replay_cases(project, panel, [year], SILENT).years[year]
    cells = np.argwhere(
        ~np.isnan(assessed.probability[:, made.columns] + made.counts.mean[: len(panel.districts), :, 0])
    )
    said = sum(
        bool(assessed.conflict_with_cases(panel.districts[row], panel.weeks[made.columns[at]], made.quantiles[row, at]))
        for row, at in cells
    )
    print(f"Sri Lanka: {said} of {len(cells):,} district-weeks")


def large(_: Path) -> None:
    panel, parents = simulated_country(5570)
    project = project_of({"dengue": {"rules": "graded", "indicators": list(panel.indicators)}}, parents)
    with timed("Fitting the model to 5,570 simulated districts"):
        model = fit_model(project, panel)
    with timed("Forecasting them"):
        forecast_rows(case_forecast(project, WeeklyTable(panel.calendar, {"dengue": panel}), "dengue", model))


if __name__ == "__main__":
    parts = {one.__name__: one for one in (accuracy, ets, late, agreement, large)}
    parts["development"] = lambda data: accuracy(data, DEVELOPMENT)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts, nargs="?", default="accuracy")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    given = parser.parse_args()
    with threadpool_limits(1):
        parts[given.part](given.data)
