"""The week in summary, as the front page, its long and printed forms, and the archive give it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

import numpy as np

from ewars.analysis.situation import Situation
from ewars.bulletin.corrections import Correction, corrections
from ewars.bulletin.site import Site
from ewars.core.language import Message, at_most, msg, plural
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.detectors.status import Status

MOST_NAMED = 2


@dataclass(frozen=True)
class AlertGroup:
    """Districts with the same disease, level and action."""

    level: Level
    disease: str
    action: Message | str | None
    statuses: Sequence[Status]
    """The districts' statuses. The list is empty for cases of unknown district."""
    running: bool = False
    """Whether the running week has raised the level."""


@dataclass(frozen=True)
class Change:
    status: Status
    before: Level


@dataclass(frozen=True)
class Silence:
    """A district without a count for some of its diseases, or for `all` of them."""

    district: str
    diseases: Sequence[str]
    all: bool
    note: Message
    """When it last reported; of the disease that was then at the highest level."""
    last_level: Level
    stale: bool
    """The source is out of date, so the district may have reported."""


class ThisWeek(Situation):
    def __init__(self, site: Site) -> None:
        super().__init__(site.assessment, site.by_name)
        self._site = site

    @cached_property
    def groups(self) -> list[AlertGroup]:
        alike: dict[tuple[Level, str, str, bool], list[Status]] = {}
        for status in (*self.alerts, *self.running_alerts):
            action, running = self._site.language.say(status.action), status.week > self._site.week
            alike.setdefault((status.level, status.disease, action, running), []).append(status)
        groups = [
            AlertGroup(one.level, one.disease, one.action, (), one.week > self._site.week) for one in self.unplaced
        ]
        groups += [
            AlertGroup(level, key, same[0].action, same, running) for (level, key, _, running), same in alike.items()
        ]
        return sorted(groups, key=lambda group: (-group.level, group.running))

    @cached_property
    def doubts(self) -> list[Message]:
        """The faults in the data that may hide an alert."""
        site = self._site
        return [one.public(site.small_counts.below) for one in site.assessment.table.findings if one.urgent]

    @cached_property
    def short_series(self) -> int:
        """How many counts had only the short-baseline check."""
        return sum(status.short for status in self.statuses)

    @cached_property
    def changes(self) -> list[Change]:
        """Levels that rose, fell, or were lost from sight, the most urgent first."""
        finished = self._site.assessment.finished
        changes = [Change(s, finished(s.disease, s.district).level_at(s.district, s.week - 1)) for s in self._with_sums]
        moved = [c for c in changes if c.before != c.status.level and (c.before.raised or c.status.level.raised)]
        return sorted(moved, key=lambda change: (change.status.level < change.before, -change.status.level))

    @property
    def easing(self) -> list[Change]:
        """The levels that fell or were lost from sight. Those that rose are news in the list of alerts."""
        return [
            change for change in self.changes if change.status.level < change.before or not change.status.level.raised
        ]

    @cached_property
    def corrections(self) -> list[Correction]:
        return corrections(self._site)

    @cached_property
    def silences(self) -> list[Silence]:
        # A line list gives every district a count, if only a zero, so it cannot show that one has reported.
        silences, listed = [], self._site.assessment.table.case_lists
        for code in self._site.districts:
            own = [disease[code] for disease in self._site.statuses.values() if code in disease]
            if missing := [status for status in own if not status.reported]:
                names = [self._site.project.disease_name(status.disease) for status in missing]
                worst = max(missing, key=self._last_level)
                heard = any(status.reported and status.disease not in listed for status in own)
                owed = [status for status in missing if status.disease not in listed] or missing
                stale = all(self._site.assessment.table.panels[one.disease].is_stale(one.week) for one in owed)
                silences.append(Silence(code, names, not heard, worst.notes[0], self._last_level(worst), stale))
        return sorted(silences, key=lambda silence: (not silence.all, -max(silence.last_level, Level.NONE)))

    @property
    def silences_title(self) -> Message:
        stale = any(silence.stale for silence in self.silences)
        return msg("Whose count is missing") if stale else msg("Who has not reported")

    @cached_property
    def partly_reported(self) -> dict[str, tuple[int, int]]:
        """The districts whose count is incomplete for want of facilities, with how many have reported and are due.

        The worst comes first, but after any where a level is raised and the missing facilities can be named.
        """
        panels = self._site.assessment.table.panels
        return {
            code: own for code, one in self._short.items() if (own := panels[one.disease].facilities_in(code, one.week))
        }

    def lacking(self, district: str) -> list[object]:
        """The largest of the facilities that such a district lacks."""
        status = self._short[district]
        panel = self._site.assessment.table.panels[status.disease]
        return at_most(MOST_NAMED, panel.lacking.get((district, status.week), ()))

    @cached_property
    def _short(self) -> dict[str, Status]:
        """For each such district, the status that matters most."""
        panels, found = self._site.assessment.table.panels, []
        for one in self.statuses:
            panel = panels[one.disease]
            if one.incomplete and (own := panel.facilities_in(one.district, one.week)) and own[0] < own[1]:
                urgent = (one.level.raised or bool(one.stands)) and (one.district, one.week) in panel.lacking
                found.append(((not urgent, own[0] / own[1]), one))
        worst: dict[str, Status] = {}
        for _, one in sorted(found, key=itemgetter(0)):
            worst.setdefault(one.district, one)
        return worst

    @cached_property
    def facilities_missing(self) -> Message | None:
        """Says so if any facility lacks a count, however small it is."""
        if (roll := self._site.roll) and roll.silent[:, -1].any():
            some, total = roll.now.completeness
            return msg("Facilities that have reported: {some} of {total}.", some=some, total=total)
        if roll and roll.unknown[:, -1].any():
            return msg("The data is stale, so it is not known whether every facility has reported.")
        by_total = {roll.districts[home] for home in roll.homes[roll.by_total[:, -1], -1]} if roll else set()
        panels = self._site.assessment.table.panels
        tallies = (
            panels[one.disease].facilities_in(one.district, one.week)
            for one in self.statuses
            if one.district not in by_total
        )
        if any(own and 0 < own[0] < own[1] for own in tallies):
            return msg("Some facilities' counts are missing.")
        return None

    def _last_level(self, status: Status) -> Level:
        disease = self._site.assessment.diseases[status.disease]
        last = disease.last_report(status.district, status.week)
        return Level.NO_DATA if last is None else disease.level_at(status.district, last)

    @cached_property
    def silence_action(self) -> Message | str:
        actions = (status.action for status in self.statuses if status.level is Level.NO_DATA and not status.reported)
        return next(actions, None) or ""

    @cached_property
    def headline(self) -> Message:
        return self._headline(self.groups)

    @cached_property
    def archived_headline(self) -> Message:
        """The headline without the running week, which gets a page of its own in the archive."""
        return self._headline([group for group in self.groups if not group.running])

    def _headline(self, groups: Sequence[AlertGroup]) -> Message:
        total = len(self._site.districts)
        places = {status.district for group in groups for status in group.statuses}
        if raised := len(places.intersection(self._site.districts)):
            return plural(
                "{n} of {total} districts needs action.", "{n} of {total} districts need action.", raised, total=total
            )
        if places:
            return msg("No single district has an alert, but taken together they have more cases than expected.")
        if groups:
            return msg("A case of unknown district needs action.")
        if self.standing:
            return plural(
                "There is no new alert, but {n} earlier alert still stands.",
                "There is no new alert, but {n} earlier alerts still stand.",
                len(self.standing),
            )
        watched = [s for s in self.statuses if self._site.assessment.diseases[s.disease].watched]
        if all(status.level is Level.NO_DATA for status in watched):
            return msg("No district could be assessed this week. That does not mean that all is calm.")
        if any(status.watch for status in watched):
            return msg("There is no alert this week, but some counts need watching.")
        if any(status.level is Level.NO_DATA for status in watched):
            return msg("There is no alert this week in the districts that could be assessed.")
        if any(status.incomplete for status in watched):
            return msg("There is no alert so far, but the latest counts are incomplete.")
        return msg("There is no alert this week.")

    @cached_property
    def totals(self) -> list[Message]:
        """For each disease, its name with the week's total."""
        site = self._site
        return [
            msg(
                "{place}: {what}",
                place=site.project.disease_name(key),
                what=week_in_words(site, key, list(own), whole=True),
            )
            for key, own in site.statuses.items()
        ]


def week_in_words(site: Site, disease: str, districts: Sequence[str], *, whole: bool) -> Message:
    """The week's total in the districts, and how many it lacks. The `whole` country has the unplaced cases too."""
    panel, small = site.assessment.table.panels[disease], site.small_counts
    rows, unplaced = panel.rows(districts), panel.unplaced[-1] if whole else np.nan
    counts = np.r_[panel.cases[rows, -1], unplaced]
    if np.isnan(counts).all():
        return msg("No district has reported this week.")
    # A full total would give a hidden count away by subtraction.
    shown = int(np.nansum(small.mask(counts)))
    cases = plural("{n} case", "{n} cases", shown)
    if small.hidden(counts).any():
        besides = msg("{cases} besides the hidden small counts", cases=cases)
        cases = besides if shown else msg("only small counts, which are hidden")
    elif unplaced > 0:
        cases = msg("{cases}, {unplaced} of them of unknown district", cases=cases, unplaced=unplaced)
    if panel.is_incomplete[rows, -1].any():
        cases = msg("{cases} so far", cases=cases)
    inside = {*districts, *[UNPLACED] * whole}
    if late := [
        own.cases for (code, week), own in panel.notified.items() if week == site.week and code in inside and own.cases
    ]:
        return msg(
            "This week has {cases} by onset, and {late} by date of report.",
            cases=cases,
            late=small.show(float(small.total(late))),
        )
    if not (silent := int(np.isnan(counts[:-1]).sum())):
        return msg("This week has {cases}.", cases=cases)
    counted = {"reported": len(districts) - silent, "total": len(districts)}
    return msg("This week has {cases}. That is from {reported} of {total} districts.", cases=cases, **counted)
