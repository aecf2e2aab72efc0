"""Levels of published weeks that late reports or corrections have since raised or taken away."""

from dataclasses import dataclass

from ewars.bulletin.editions import Revision, lines, revisions_since
from ewars.bulletin.site import Site
from ewars.core.timeline import LATE_WEEKS, RECENT_WEEKS
from ewars.core.weeks import Week
from ewars.store.archive import Edition


@dataclass(frozen=True)
class Correction:
    week: Week
    revision: Revision
    district: str
    """The district's present code."""

    @property
    def rose(self) -> bool:
        return self.revision.level.raised and self.revision.level > self.revision.was.level


def corrections(site: Site) -> list[Correction]:
    """The published levels that corrected figures have changed, those that rose first.

    Nobody reads last week's page again, so they belong in this week's news.
    """
    first, now = site.calendar.week(site.week - LATE_WEEKS), site.calendar.week(site.week)
    latest = {edition.week: edition for edition in site.archive if first <= edition.week < now}
    found = [
        Correction(week, revision, site.identities.district(revision.was.district))
        for week, edition in reversed(latest.items())
        for revision in revisions_since(edition, list(lines(edition, site.small_counts)), site)
        if _is_news(revision, edition, site)
    ]
    return sorted(found, key=lambda one: (not one.rose, -one.revision.level))


def _is_news(revision: Revision, edition: Edition, site: Site) -> bool:
    """A single case is news for longer, unless its date of report makes it the news of another week."""
    was, week = revision.was, site.calendar.index(edition.week)
    if revision.level == was.level or not (revision.level.raised or was.level.raised):
        return False
    disease = site.assessment.diseases[site.identities.disease(was.disease)]
    if disease.settings.each_case_is_news and revision.level.raised:
        return disease.new_cases(site.identities.district(was.district), week) > 0
    return week >= site.week - RECENT_WEEKS
