"""Levels of published weeks that late reports or corrections have since raised or taken away."""

from dataclasses import dataclass

from ewars.bulletin.editions import Revision, lines, revisions_since
from ewars.bulletin.site import Site
from ewars.weeks import Week

RECENT_WEEKS = 4


@dataclass(frozen=True)
class Correction:
    week: Week
    revision: Revision

    @property
    def rose(self) -> bool:
        return self.revision.level.raised and self.revision.level > self.revision.was.level


def corrections(site: Site) -> list[Correction]:
    """Those that rose come first. Nobody reads last week's page again, so they belong in this week's news."""
    first, now = site.calendar.week(site.week - RECENT_WEEKS), site.calendar.week(site.week)
    latest = {edition.week: edition for edition in site.archive if first <= edition.week < now}
    found = [
        Correction(week, revision)
        for week, edition in reversed(latest.items())
        for revision in revisions_since(edition, list(lines(edition, site.small_counts)), site)
        if revision.level != revision.was.level and (revision.level.raised or revision.was.level.raised)
    ]
    return sorted(found, key=lambda one: (not one.rose, -one.revision.level))
