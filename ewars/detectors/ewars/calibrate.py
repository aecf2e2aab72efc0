"""Calibration with given settings: split the weeks, then fit the run-in and the whole (steps 1 to 9, and 15)."""

from collections.abc import Iterator

import numpy as np

from ewars.arrays import Floats, Ints, Mask
from ewars.detectors.base import Job
from ewars.detectors.ewars.fit import DistrictFit, EwarsFit, Parameters, Stage
from ewars.detectors.ewars.series import Series
from ewars.methods.ewars.channel import endemic_channel, incidence, upper_limit
from ewars.methods.ewars.regression import fit_classic
from ewars.progress import Progress
from ewars.settings.ewars import EwarsSettings
from ewars.table import Panel
from ewars.weeks import WEEKS_A_YEAR

SHORTEST_RUN_IN = 2 * WEEKS_A_YEAR + 1
"""Two years, even when one of them has a week 53."""


def calibrate_districts(panel: Panel, settings: EwarsSettings, job: Job) -> EwarsFit:
    parameters = Parameters.of(settings)
    per_population = panel.has_population
    series = Series.of(panel, parameters, per_population)
    included = np.ones(series.cases.shape, dtype=bool)
    for span in settings.exclude:
        first, last = span.indices(panel.calendar)
        included &= (series.weeks < first) | (series.weeks > last)
    ends = run_in_ends(panel, settings)
    _explain_split(panel, settings, ends, job.progress)
    stages = zip(
        fit_stages(series, included & (series.weeks <= ends[:, None])), fit_stages(series, included), strict=True
    )
    tracked = job.progress.track(stages, f"Calibrating {panel.disease}", len(panel.districts))
    return EwarsFit(
        districts={
            code: DistrictFit(parameters, panel.calendar.week(end), bool(rates), run_in, live)
            for (run_in, live), code, end, rates in zip(tracked, panel.districts, ends, per_population, strict=True)
        }
    )


def run_in_ends(panel: Panel, settings: EwarsSettings) -> Ints:
    """Step 1. Unless it is set, about a third of the years is kept for evaluation, after two years of run-in."""
    if settings.run_in_end:
        return np.full(len(panel.districts), min(panel.calendar.index(settings.run_in_end), panel.last))
    first, last = panel.counted_span or (panel.first, panel.last)
    evaluation_years = max(1, round((last - first + 1) / WEEKS_A_YEAR) // 3)
    own_first = panel.first + np.argmax(~np.isnan(panel.cases), axis=1)
    return np.minimum(np.maximum(last - evaluation_years * WEEKS_A_YEAR, own_first + SHORTEST_RUN_IN - 1), panel.last)


def _explain_split(panel: Panel, settings: EwarsSettings, ends: Ints, progress: Progress) -> None:
    end, last = panel.calendar.week(int(ends.min())), panel.calendar.week(panel.last)
    counted = np.sum(~np.isnan(panel.cases) & (panel.weeks <= ends[:, None]), axis=1).max()
    if counted < 2 * WEEKS_A_YEAR:
        more = "Add earlier years" if end == last else "Add earlier years or move `run_in_end` later"
        progress.warn(
            f"{panel.disease} has only {counted} weeks of counts up to {end}. A threshold needs the same week of two "
            f"years, and a tested forecast needs a third year. {more}; until then the bulletin shows what it can."
        )
    elif end == last:
        progress.warn(
            f"{panel.disease} has no weeks after the run-in, which ends at {end}, so its alarms are untested."
        )
    elif settings.run_in_end is None:
        progress.say(
            f"{panel.disease} has no `run_in_end`, so the run-in ends at {end}, and the weeks to {last} test it."
        )


def fit_stages(series: Series, baseline: Mask) -> Iterator[Stage]:
    """Each district's channel and model, from its `baseline` weeks."""
    parameters = series.parameters
    rate = np.where(baseline, incidence(series.cases, series.population), np.nan)
    mean, sd = endemic_channel(rate, series.week_numbers)
    _, periods = series.outbreaks(upper_limit(mean, sd, parameters.z, series.week_numbers))
    signals = parameters.rules.training_signals(periods, baseline, *parameters.signal)
    signals[np.isnan(mean).all(axis=1)] = np.nan
    for row in range(len(signals)):
        model = fit_classic(
            series.means_of(row),
            signals[row],
            series.week_numbers,
            parameters.spline,
            parameters.season_length,
            guarded=not parameters.dashboard_compatible,
        )
        yield Stage(_plain(mean[row]), _plain(sd[row]), model)


def _plain(values: Floats) -> tuple[float | None, ...]:
    return tuple(None if value != value else value for value in values.tolist())
