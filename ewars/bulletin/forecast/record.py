"""The case forecasts' section of the track record: the replay of past years, and the published ones."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ewars.analysis.forecast.published import PublishedForecasts
from ewars.analysis.forecast.series import ForecastSeries
from ewars.analysis.forecast.words import HEADLINE_WEEKS
from ewars.analysis.track_record import case_record
from ewars.bulletin.forecast.rows import WeekAhead, weeks_ahead
from ewars.bulletin.site import PageSection, Site
from ewars.core.language import Message, msg
from ewars.core.places import Scope
from ewars.core.weeks import Week
from ewars.methods.scoring.intervals import IntervalScores

SHOWN_HORIZONS = (1, 2, 4, 8)
SHOWN_BULLETINS = 12
FEWEST_WHERE_HIDDEN = 20
"""The score of fewer forecasts than this could give a hidden count away."""
SCOPE_NAMES: dict[Scope, Message] = {
    "district": msg("Districts"),
    "region": msg("Regions"),
    "country": msg("Whole country"),
}


@dataclass(frozen=True)
class ScoreRow:
    scope: Message
    horizon: int
    scores: IntervalScores


@dataclass(frozen=True)
class CameTrue:
    made: Week
    forecast: WeekAhead
    came: float
    inside: bool | None


def record_section(site: Site, disease: str) -> PageSection | None:
    panel = site.assessment.table.panels[disease]
    record = case_record(site.project, disease, site.week)
    published = PublishedForecasts.of(ForecastSeries(site.project, panel.settled()), site.archive, site.identities)
    single = len(panel.districts) == 1
    replayed = {scope: dict(enumerate(own, start=1)) for scope, own in record.scores.items()} if record else {}
    context = {
        "disease": disease,
        "record": record,
        "replayed": _rows(site, replayed, single=single),
        "published": _rows(site, published.scores(SHOWN_HORIZONS) if published else {}, single=single),
        "came_true": _came_true(site, published, 0 if single else -1) if published else [],
    }
    return (
        PageSection("forecast/track_record.md", context)
        if record or context["came_true"] or context["published"]
        else None
    )


def _rows(site: Site, scores: Mapping[Scope, Mapping[int, IntervalScores]], *, single: bool) -> list[ScoreRow]:
    return [
        ScoreRow(SCOPE_NAMES[scope], horizon, own)
        for scope, by_horizon in scores.items()
        for horizon, own in by_horizon.items()
        if horizon in SHOWN_HORIZONS
        and (scope == "district" or not single)
        and (own.forecasts >= FEWEST_WHERE_HIDDEN or not site.small_counts.active)
    ]


def _came_true(site: Site, published: PublishedForecasts, row: int) -> list[CameTrue]:
    """The latest bulletins' forecasts for one place, each for its headline week or, until that has come, the latest."""
    small, panel, found = site.small_counts, published.series.panel, {}
    reported = np.pad(small.total(site.totals[panel.disease].cases), (0, HEADLINE_WEEKS))
    for horizon in range(1, HEADLINE_WEEKS + 1):
        came = np.where(np.isnan(published.came(horizon)[row]), np.nan, reported[published.columns + horizon])
        quantiles = published.quantiles[row, :, horizon - 1]
        for at in np.flatnonzero(~np.isnan(came) & ~np.isnan(quantiles).all(axis=1)):
            made, own = panel.first + int(published.columns[at]), small.blurred(quantiles[at])
            low, high, count = small.mask([own[0], own[-1], came[at]])
            inside = None if np.isnan(low + high + count) else bool(low <= count <= high)
            found[made] = CameTrue(
                site.calendar.week(made), weeks_ahead(site, made + horizon - 1, own[None])[0], came[at], inside
            )
    return [found[made] for made in sorted(found, reverse=True)[:SHOWN_BULLETINS]]
