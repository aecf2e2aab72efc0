"""Splits the weeks, chooses the model and the settings, and fits the run-in and the whole (steps 1 to 9, and 15)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ewars.core.arrays import Ints, known
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.base import HELD_OUT_WEEKS, CalibrationJob
from ewars.detectors.channel import pooling
from ewars.detectors.channel.channels import Channels
from ewars.detectors.channel.choice import choose_model
from ewars.detectors.channel.fit import ChannelFit, DistrictFit, EwarsFit, Parameters, PooledFit
from ewars.detectors.channel.searching import search_districts
from ewars.detectors.channel.series import ChannelSeries
from ewars.detectors.channel.stages import alike, fit_stages
from ewars.methods.channel.limits import upper_limit
from ewars.settings.methods.channel import EwarsSettings

SHORTEST_RUN_IN = 2 * WEEKS_A_YEAR + 1
"""Two years, even when one of them has a week 53."""


def calibrate_districts(
    whole: Panel, districts: Sequence[str], settings: EwarsSettings, job: CalibrationJob
) -> EwarsFit:
    """The pooled model learns from the `whole` panel, but from no week that any of these districts is tested on."""
    panel = whole.with_districts(districts)
    ends = run_in_ends(panel, settings)
    _explain_split(panel, settings, ends, job.progress)
    counted = ~np.isnan(panel.cases).all(axis=1)
    shared_end = int(ends[counted].min() if counted.any() else ends.max())
    model, choice = "classic" if settings.dashboard_compatible else settings.model, None
    if model == "best":
        choice = choose_model(whole, settings, job.parents, shared_end)
        model = choice.winner

    parameters, searches = dict.fromkeys(districts, Parameters.of(settings)), {}
    if job.auto:
        searches = search_districts(panel, settings, ends, job.progress, pooled=model == "pooled")
        parameters = {code: search.winner(parameters[code]) for code, search in searches.items()}
    pooled = None
    if model == "pooled":
        pooled = PooledFit(*(pooling.learn(whole, settings, job.parents, end) for end in (shared_end, whole.last)))

    def channels_up_to(last: int | Ints) -> Channels:
        return Channels.of(panel, Parameters.of(settings), ~panel.within(settings.exclude) & (panel.weeks <= last))

    fitted = _fit_districts(panel, parameters, channels_up_to(ends[:, None]), channels_up_to(whole.last))
    stages = dict(job.progress.track(fitted, f"Calibrating {panel.disease}", len(districts)))
    # The dashboard's live fit serves only later weeks.
    live_from = whole.last + 1 - (0 if settings.dashboard_compatible else HELD_OUT_WEEKS)
    held_out = _held_out(channels_up_to(live_from - 1), parameters, live_from)
    fits = {
        code: DistrictFit(
            parameters[code],
            panel.calendar.week(end),
            bool(rates),
            *stages[code],
            parent=job.parents.get(code) if pooled else None,
            search=searches.get(code),
            held_out=held_out[code],
        )
        for code, end, rates in zip(districts, ends, panel.has_population, strict=True)
    }
    return EwarsFit(districts=fits, pooled=pooled, choice=choice, live_from=panel.calendar.week(live_from))


def _fit_districts(
    panel: Panel, parameters: Mapping[str, Parameters], run_in: Channels, live: Channels
) -> Iterator[tuple[str, tuple[ChannelFit, ChannelFit]]]:
    for own, codes in alike(parameters.items(), len(panel.weeks)):
        part = panel.with_districts(codes)
        series = ChannelSeries.of(part, own, part.has_population)
        yield from zip(codes, zip(fit_stages(series, run_in), fit_stages(series, live), strict=True), strict=True)


def _held_out(
    channels: Channels, parameters: Mapping[str, Parameters], first: int
) -> dict[str, tuple[tuple[float | None, float | None], ...]]:
    """The mean and the limit of each week from `first` on, by `channels` that were made without them."""
    panel, found = channels.panel, {}
    numbers = panel.calendar.years_and_weeks(np.arange(first, panel.last + 1))[1]
    for code, own in parameters.items():
        mean, sd = channels.mean[panel.row_of[code]], channels.sd[panel.row_of[code]]
        means, limits = (map(known, upper_limit(mean, sd, z, numbers)) for z in (0, own.z))
        found[code] = tuple(zip(means, limits, strict=True))
    return found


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
