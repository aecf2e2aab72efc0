"""Where to act: the week's alerts as one ranked list."""

from dataclasses import dataclass

import numpy as np

from ewars.bulletin.site import Site
from ewars.bulletin.week import MOST_NAMED, ThisWeek
from ewars.core.language import Message, at_most, msg, plural
from ewars.core.levels import Level
from ewars.detectors.status import Status

STEADY = 0.2
"""A change from last week of under this share, or of under three cases, is no trend."""


@dataclass(frozen=True)
class RankedAlert:
    status: Status
    news: Message | None
    """That it is new, or worse than last week."""
    size: Message | None
    trend: Message | None
    weeks: int
    """For how many weeks in a row a level has stood."""


def ranked_alerts(site: Site, now: ThisWeek, most: int | None = None) -> list[RankedAlert]:
    """By level, and within a level by size. Old alerts crowd out no new one among the first `most`."""
    running = {(status.disease, status.district) for status in now.running_alerts}
    finished = (
        status
        for status in now.alerts
        if (status.disease, status.district) not in running or site.project.disease(status.disease).each_case_is_news
    )
    alerts = [_ranked(site, status) for status in (*now.running_alerts, *finished)]
    alerts.sort(key=lambda one: one.status.urgency, reverse=True)
    news = [at for at, one in enumerate(alerts) if one.news][:most]
    return [one for at, one in enumerate(alerts) if most is None or at < most or at in news]


def _ranked(site: Site, status: Status) -> RankedAlert:
    assessment, small = site.assessment, site.small_counts
    assessed = (assessment.latest if status.week > site.week else assessment.finished)(status.disease, status.district)
    row, column = assessed.cell(status.district, status.week)
    levels = assessed.standing[row, :column]
    before = Level(int(levels[-1])) if column else Level.NONE
    news = (
        msg("New")
        if not before.raised or assessed.settings.each_case_is_news
        else msg("Worse")
        if status.level > before
        else None
    )
    weeks = column - np.flatnonzero(levels <= Level.NONE).max(initial=-1)
    if status.cases is None or small.hidden(status.cases):
        return RankedAlert(
            status, news, None if status.cases is None else msg("The count is small, and is hidden."), None, weeks
        )
    cases = status.size or plural("{n} case", "{n} cases", status.cases)
    size = msg("{size}.", size=cases)
    if status.incomplete and (names := assessed.panel.lacking.get((status.district, status.week))):
        size = msg("{size}, without {names}.", size=cases, names=at_most(MOST_NAMED, names))
    last = float(small.mask(assessed.panel.cases[row, column - 1])) if column else np.nan
    return RankedAlert(status, news, size, _trend(status.cases, last, incomplete=status.incomplete), weeks)


def _trend(cases: int, last: float, *, incomplete: bool) -> Message | None:
    """A count that may still grow is never called a fall."""
    if np.isnan(last):
        return None
    if cases - last >= max(STEADY * last, 3):
        return msg("↗ Up from {last} last week.", last=last)
    if last - cases >= max(STEADY * last, 3) and not incomplete:
        return msg("↘ Down from {last} last week.", last=last)
    return msg("Last week had {last}.", last=last)
