"""Adds up the facilities' counts in their districts. A district's own total is never added to its facilities'.

Until then a panel has a row for each facility beside those of the districts, so that what is kept and what the bot
was told are laid over both alike.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.facilities import Facility, homes
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.places import Place
from ewars.core.table import Panel
from ewars.core.timeline import LATE_WEEKS, Timeline
from ewars.gather.overlay import about
from ewars.gather.sent import SentItem
from ewars.methods.shares import OPEN_WEEKS, USUAL_WEEKS, incomplete_sums, summed
from ewars.settings.identities import Identities
from ewars.settings.project import Project


@dataclass(frozen=True, eq=False)
class Facilities:
    """All of a project's, in the order of their rows."""

    project: Project
    identities: Identities
    timeline: Timeline

    @cached_property
    def all(self) -> Mapping[str, Facility]:
        """By `Place.code`."""
        return {one.place.code: one for one in self.project.facilities.values()}

    @cached_property
    def districts(self) -> Mapping[str, Sequence[str]]:
        """The codes of the facilities that have ever been in each district."""
        found = defaultdict(list)
        for code, facility in self.all.items():
            for district in dict.fromkeys(self.identities.district(stay.district) for stay in facility.stays):
                found[district].append(code)
        return dict(found)

    def beside_districts(self, districts: Panel, facilities: Panel | None) -> Panel:
        """The files' panel with the facilities' rows. A district keeps only what is not the sum of those."""
        if not self.all:
            return districts
        rows = [*dict.fromkeys([*districts.districts, *self.districts]), *self.all]
        panel = districts.with_districts(rows)
        if facilities is None:
            return panel
        parts, size = (
            facilities.with_districts(list(self.all)).with_span(panel.first, panel.last),
            len(rows) - len(self.all),
        )
        into, _ = self._homes(panel)

        def beside(whole: Floats, own: Floats) -> Floats:
            return np.vstack([np.where(whole[:size] == summed(own, into, size), np.nan, whole[:size]), own])

        deaths = None if panel.deaths is None else beside(panel.deaths, parts.reported_deaths)
        unfinished = parts.is_incomplete | np.take_along_axis(panel.is_incomplete, into, axis=0)
        laid = replace(panel, cases=beside(panel.cases, parts.cases), deaths=deaths)
        return laid.with_incomplete(np.vstack([panel.is_incomplete[:size], unfinished]))

    def added_up(
        self, panel: Panel, sent: SentItem, sent_deaths: SentItem
    ) -> tuple[Panel, Panel | None, list[Finding]]:
        """The districts' panel, the facilities' own, and where the two disagree.

        A district's own total stands for it, unless that was unfinished, or its facilities have told the bot of more.
        """
        if not self.all:
            return panel, None, []
        whole = panel.with_districts([code for code in panel.districts if code not in self.all])
        parts, size = panel.with_districts(list(self.all)), len(whole.districts)
        into, expected = self._homes(whole)
        is_open = panel.weeks > self.timeline.due - OPEN_WEEKS
        total, short = (
            summed(parts.cases, into, size),
            incomplete_sums(parts.cases, parts.is_incomplete, expected, into, size, is_open),
        )
        decided, own_report = _decided(whole, parts, sent, into), _marked(whole, sent)
        reported = summed(_marked(parts, sent).astype(float), into, size) > 0
        by_sum = np.isnan(whole.cases) | ((total > whole.cases) & (whole.is_incomplete | reported) & ~decided)
        incomplete = np.where(by_sum, short, whole.is_incomplete & (short | np.isnan(total)))
        differs = ~by_sum & own_report & ~decided & ((total > whole.cases) | ((total < whole.cases) & ~short))
        counted = ~np.isnan(parts.cases)
        due, came = (summed(one.astype(float), into, size) for one in (expected | counted, counted))
        has_none, centre = ~(due > 0), sent.within(whole).given
        summed_up = replace(
            whole,
            cases=np.where(by_sum, total, whole.cases),
            deaths=self._deaths(whole, parts, sent_deaths, into),
            facilities_expected=np.where(has_none, _or_unknown(whole.facilities_expected), due),
            facilities_reported=np.where(has_none, _or_unknown(whole.facilities_reported), came),
            filed=self._filed(panel, whole, parts, total, into, by_sum, differs & ~reported),
            kept=self._kept(panel),
            overruled=whole.overruled - {*centre[by_sum[centre.at]].named(whole)},
            lacking=self._lacking(whole, parts, expected & ~counted, into),
        )
        findings = self._disagreements(
            whole, by_sum & (total > whole.cases) & ~whole.is_incomplete | differs & reported
        )
        return summed_up.with_incomplete(incomplete), replace(parts, indicators={}), findings

    def with_consultations_matched(self, panel: Panel, files: Panel) -> Panel:
        """Consultations come only from the `files`. Where a facility's cases do not, their share would be too high."""
        if not self.all or panel.consultations is None:
            return panel
        now, filed = (one.with_districts(list(self.all)).with_span(panel.first, panel.last) for one in (panel, files))
        by_bot = (now.cases >= 0) & np.isnan(filed.cases)
        unfiled = summed(by_bot.astype(float), self._homes(panel)[0], len(panel.districts))
        return replace(panel, consultations=np.where(unfiled > 0, np.nan, panel.consultations))

    def _homes(self, panel: Panel) -> tuple[Ints, Mask]:
        return homes(self.all.values(), panel.weeks, cache(lambda name: panel.row_of[self.identities.district(name)]))

    def _deaths(self, whole: Panel, parts: Panel, sent: SentItem, into: Ints) -> Floats | None:
        """No total hides a death that a facility has told the bot of."""
        if whole.deaths is None or parts.deaths is None:
            return None
        size = len(whole.districts)
        total, reported = summed(parts.deaths, into, size), summed(_marked(parts, sent).astype(float), into, size) > 0
        return np.where(np.isnan(whole.deaths) | (reported & (total > whole.deaths)), total, whole.deaths)

    def _filed(
        self, panel: Panel, whole: Panel, parts: Panel, total: Floats, into: Ints, by_sum: Mask, outranked: Mask
    ) -> dict[tuple[str, int], float]:
        """What the files would give for a district, where reports to the bot have changed that."""
        filed = {cell: count for cell, count in panel.filed.items() if cell[0] in whole.row_of}
        for row, column in np.argwhere(outranked).tolist():
            filed.setdefault((whole.districts[row], whole.first + column), float(total[row, column]))
        more = defaultdict[tuple[int, int], float](float)
        for (code, week), count in panel.filed.items():
            if code in parts.row_of:
                row, column = parts.row_of[code], week - parts.first
                more[int(into[row, column]), column] += count - parts.cases[row, column]
        changed = ((row, column, extra) for (row, column), extra in more.items() if extra and by_sum[row, column])
        return filed | {(whole.districts[row], whole.first + at): total[row, at] + extra for row, at, extra in changed}

    def _kept(self, panel: Panel) -> dict[tuple[str, int], Level]:
        own = ((self.all[code].district(week), week) for code, week in panel.kept if code in self.all)
        of_facilities = {(self.identities.whole(district), week): Level.NO_DATA for district, week in own}
        return of_facilities | {cell: level for cell, level in panel.kept.items() if cell[0] not in self.all}

    def _lacking(self, whole: Panel, parts: Panel, silent: Mask, into: Ints) -> dict[tuple[str, int], tuple[str, ...]]:
        recent = max(self.timeline.present - LATE_WEEKS + 1 - whole.first, 0)
        recent = min(recent, max(len(whole.weeks) - LATE_WEEKS, 0))
        by_size = np.argsort(-np.nansum(parts.cases[:, -USUAL_WEEKS[0] :], axis=1), kind="stable")
        names, found = [one.name for one in self.all.values()], defaultdict(list)
        for at, column in np.argwhere(silent[by_size, recent:]).tolist():
            row = by_size[at]
            found[into[row, recent + column], recent + column].append(names[row])
        whole_of = self.identities.whole
        return {(whole_of(whole.districts[row]), whole.first + at): tuple(own) for (row, at), own in found.items()}

    def _disagreements(self, whole: Panel, differing: Mask) -> list[Finding]:
        if not (cells := np.argwhere(differing).tolist()):
            return []
        row, column = max(cells, key=lambda cell: cell[1])
        what = msg(
            "{disease} in {district}, {week}: the district's total is not the sum of its facilities. "
            "The higher is used.",
            **about(whole.disease, whole.districts[row], whole.first + column, self.project),
        )
        return [Finding("total-disagrees", what, count=len(cells), detail="`ewars overrule` decides between them.")]

    def unknown(self, senders: Sequence[str]) -> list[Finding]:
        """Reports of a facility that has been taken off the list would be lost in silence."""
        places = map(Place.of, senders)
        if not (gone := sorted({one.name for one in places if one.scope == "facility" and one.code not in self.all})):
            return []
        what = msg(
            "The bot has reports from {facility}, which the project no longer has. They are not counted.",
            facility=gone[0],
        )
        detail = "Keep it under `facilities:`, with `closed` if it has closed, or its old code in `aliases`."
        return [Finding("facility-unknown", what, count=len(gone), detail=detail, urgent=True)]


def _marked(panel: Panel, sent: SentItem) -> Mask:
    """The cells that have a number from the bot."""
    marked, given = np.zeros(panel.cases.shape, dtype=bool), sent.within(panel).given
    marked[given[~given.overruled].at] = True
    return marked


def _decided(whole: Panel, parts: Panel, sent: SentItem, into: Ints) -> Mask:
    """The cells that the centre has set, and for which no facility has reported since."""
    own, theirs = sent.within(whole).given, sent.within(parts).given
    latest, decided = np.full(whole.cases.shape, -np.inf), np.zeros(whole.cases.shape, dtype=bool)
    np.maximum.at(latest, (into[theirs.at], theirs.columns), theirs.sent_at)
    decided[own.at] = own.overruled & (own.sent_at >= latest[own.at])
    return decided


def _or_unknown(values: Floats | None) -> Floats | float:
    return np.nan if values is None else values
