"""Proportional morbidity: each disease's share of all consultations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ewars.analysis.totals import RECENT_WEEKS
from ewars.bulletin.site import PageSection, Part
from ewars.core.arrays import Floats
from ewars.core.places import Place
from ewars.core.privacy import SmallCounts

MOST_ON_FRONT = 12


@dataclass(frozen=True)
class Share:
    """Both numbers have passed the small-count rule but for the last step, `show`."""

    cases: float
    consultations: float
    share: float | None
    """None if either is hidden."""

    @classmethod
    def of(cls, cases: Floats, consultations: Floats, small: SmallCounts) -> "Share | None":
        """Over the districts and weeks that have both numbers, if any has."""
        if not (both := (cases >= 0) & (consultations > 0)).any():
            return None
        some, total = (
            float(own[both][0] if both.sum() == 1 else small.total(own[both])) for own in (cases, consultations)
        )
        return cls(some, total, None if small.hidden([some, total]).any() else some / total)


@dataclass(frozen=True)
class Shares:
    disease: str
    this_week: Share | None
    recent: Share | None
    to_date: Share | None
    counted: int
    """How many of the `districts` have both numbers this week."""
    districts: int


class ConsultationShares(Part):
    def front_sections(self) -> Iterator[PageSection]:
        found = [own for key, codes in self.site.statuses.items() if (own := self._shares(key, list(codes)))]
        found.sort(key=lambda own: -((own.recent and own.recent.share) or 0))
        if found:
            yield PageSection("consultations/front.md", {"rows": found[:MOST_ON_FRONT], "more": found[MOST_ON_FRONT:]})

    def place_sections(self, disease: str, place: Place) -> Iterator[PageSection]:
        return self._section(disease, self.site.districts_in(place, disease))

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        return self._section(disease, [district])

    def _section(self, disease: str, districts: list[str]) -> Iterator[PageSection]:
        if own := self._shares(disease, districts):
            yield PageSection("consultations/place.md", {"own": own})

    def _shares(self, disease: str, districts: list[str]) -> Shares | None:
        site, panel = self.site, self.site.assessment.table.panels[disease]
        if panel.consultations is None:
            return None
        rows = panel.rows(districts)
        cases, consultations = panel.cases[rows], panel.consultations[rows]
        spans = (1, RECENT_WEEKS, len(site.totals[disease].this_year))
        now, recent, to_date = (Share.of(cases[:, -n:], consultations[:, -n:], site.small_counts) for n in spans)
        counted = int(np.sum((cases[:, -1] >= 0) & (consultations[:, -1] > 0)))
        return Shares(disease, now, recent, to_date, counted, len(districts)) if recent or to_date else None
