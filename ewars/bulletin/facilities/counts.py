"""Each facility's counts of the last weeks, for a project that asks to publish them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.bulletin.site import PageSection, Part
from ewars.core.addresses import FACILITY_COUNTS
from ewars.core.arrays import Floats, Ints, Mask, whole
from ewars.core.language import msg
from ewars.core.privacy import SmallCounts
from ewars.methods.runs import window_mean

COLUMNS = ["disease", "facility", "district", "year", "week", "cases"]
SIZE_WEEKS = 26


def withheld(cases: Floats, homes: Ints, sizes: Floats, small: SmallCounts) -> Mask:
    """The counts to leave out, so that no small one follows from its district's total. Facilities by weeks.

    Those are all under the limit, zeros too, and with them one more: that of the facility with the least of `sizes`.
    Any small count might then as well be a zero, with its cases at another facility.
    """
    if not small.active:
        return np.zeros(cases.shape, dtype=bool)
    hidden = cases < small.below
    for column, (own, home) in enumerate(zip(cases.T, homes.T, strict=True)):
        others = np.flatnonzero((own >= small.below) & np.isin(home, home[hidden[:, column]]))
        others = others[np.argsort(sizes[others, column], kind="stable")]
        hidden[others[np.unique(home[others], return_index=True)[1]], column] = True
    return hidden


@dataclass(frozen=True)
class CountsRow:
    name: str
    cells: Sequence[tuple[int | None, bool]]
    """Each week's count and whether it is withheld, the latest first."""


class FacilityCounts(Part):
    def write(self) -> None:
        site, roll = self.site, self.site.roll
        if roll and self._published:
            frames = (
                roll.frame((cases >= 0) | hidden, cases=cases, hidden=hidden.astype(float)).assign(disease=key)
                for key, (cases, hidden) in self._published.items()
            )
            columns = [*COLUMNS, *(["hidden"] if site.small_counts.active else [])]
            site.csv(FACILITY_COUNTS, msg("Each facility's cases in the last weeks."), columns, frames)

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        if not (roll := self.site.roll) or disease not in self._published:
            return
        at, here = roll.table_of(roll.in_district(district))
        cases, hidden = self._published[disease]
        cases, hidden = np.where(here, cases[at], np.nan)[:, ::-1], (hidden[at] & here)[:, ::-1]
        if (cases >= 0).any():
            rows = [
                CountsRow(roll.facilities[row].name, list(zip(map(whole, own), marks, strict=True)))
                for row, own, marks in zip(at, cases, hidden, strict=True)
            ]
            weeks = [self.site.calendar.week(week) for week in reversed(roll.weeks)]
            context = {"rows": rows, "weeks": weeks, "withholds": hidden.any()}
            yield PageSection("facilities/counts.md", context)

    @cached_property
    def _published(self) -> Mapping[str, tuple[Floats, Mask]]:
        """For each disease, the counts that may be shown, and the marks of those that may not."""
        site, found = self.site, dict[str, tuple[Floats, Mask]]()
        if not (site.project.settings.show_facility_counts and (roll := site.roll)):
            return found
        for key, panel in site.assessment.table.facility_panels.items():
            watched = np.array([*(code in site.statuses[key] for code in roll.districts), False])
            cases = np.where(watched[roll.homes], roll.counts[key].cases, np.nan)
            # A size comes from the weeks before, so the choice tells nothing of the week, and every edition repeats it.
            past = panel.with_span(roll.weeks[0] - SIZE_WEEKS, site.week).with_districts(list(roll.row_of)).cases
            sizes = window_mean(np.where(site.small_counts.hidden(past), 1, past), -SIZE_WEEKS, -1)[:, SIZE_WEEKS:]
            by_key = np.argsort(np.argsort(list(roll.row_of)))[:, None] * 1e-9
            hidden = withheld(cases, roll.homes, np.nan_to_num(sizes) + by_key, site.small_counts)
            found[key] = np.where(hidden, np.nan, cases), hidden
        return found
