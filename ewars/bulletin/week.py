"""The week in summary, as the front page, its long and printed forms, and the archive give it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.assess.status import Status
from ewars.bulletin.corrections import Correction, corrections
from ewars.bulletin.site import Site
from ewars.language import Message, msg, plural
from ewars.levels import Level


@dataclass(frozen=True)
class AlertGroup:
    """Districts with the same disease, level and action."""

    level: Level
    disease: str
    action: Message | str | None
    statuses: Sequence[Status]
    """Empty for cases of unknown district."""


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


class ThisWeek:
    def __init__(self, site: Site) -> None:
        self._site = site
        self.statuses = [status for disease in site.statuses.values() for status in disease.values()]

    @cached_property
    def alerts(self) -> list[Status]:
        raised = [status for status in self.statuses if status.level.raised]
        return sorted(raised, key=lambda status: (-status.level, -(status.cases or 0)))

    @cached_property
    def groups(self) -> list[AlertGroup]:
        groups: dict[tuple[Level, str, str], list[Status]] = {}
        for status in self.alerts:
            groups.setdefault((status.level, status.disease, self._site.language.say(status.action)), []).append(status)
        placed = [AlertGroup(level, disease, same[0].action, same) for (level, disease, _), same in groups.items()]
        unplaced = [
            AlertGroup(level, key, disease.action("", level), ())
            for key, disease in self._site.assessment.diseases.items()
            if (level := disease.unplaced_level(self._site.week)).raised
        ]
        return sorted([*unplaced, *placed], key=lambda group: -group.level)

    @cached_property
    def to_watch(self) -> list[Status]:
        """The furthest above its threshold first."""
        found = [status for status in self.statuses if status.reason and not status.level.raised]
        return sorted(found, key=lambda status: (not status.watch, -(status.cases or 0) / (status.threshold or 1)))

    @cached_property
    def unassessed(self) -> list[Status]:
        return [status for status in self.statuses if status.level is Level.NO_DATA and status.reported]

    @cached_property
    def changes(self) -> list[Change]:
        """Levels that rose, fell, or were lost from sight, the most urgent first."""
        diseases = self._site.assessment.diseases
        changes = [Change(s, diseases[s.disease].level_at(s.district, s.week - 1)) for s in self.statuses]
        moved = [c for c in changes if c.before != c.status.level and (c.before.raised or c.status.level.raised)]
        return sorted(moved, key=lambda change: (change.status.level < change.before, -change.status.level))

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
                silences.append(Silence(code, names, not heard, worst.notes[0], self._last_level(worst)))
        return sorted(silences, key=lambda silence: (not silence.all, -max(silence.last_level, Level.NONE)))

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
        total, raised = len(self._site.districts), len({status.district for status in self.alerts})
        if raised:
            return plural(
                "{n} of {total} districts needs action.", "{n} of {total} districts need action.", raised, total=total
            )
        if self.groups:
            return msg("A case of unknown district needs action.")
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
        """A sentence for each disease."""
        return [self._total(key, statuses.values()) for key, statuses in self._site.statuses.items()]

    def _total(self, disease: str, statuses: Iterable[Status]) -> Message:
        site, panel = self._site, self._site.assessment.table.panels[disease]
        name, reported = site.project.disease_name(disease), sum(status.reported for status in statuses)
        counts = np.r_[panel.cases[:, -1], panel.unplaced[-1]]
        if np.isnan(counts).all():
            return msg("{disease}: no district has reported.", disease=name)
        # A full total would give a hidden count away by subtraction.
        shown = int(np.nansum(site.small_counts.mask(counts)))
        cases = plural("{n} case", "{n} cases", shown)
        if site.small_counts.hidden(counts).any():
            besides = msg("{cases} besides the hidden small counts", cases=cases)
            cases = besides if shown else msg("only small counts, which are hidden")
        elif panel.unplaced[-1] > 0:
            cases = msg("{cases}, {unplaced} of them of unknown district", cases=cases, unplaced=panel.unplaced[-1])
        if panel.incomplete is not None and panel.incomplete[:, -1].any():
            cases = msg("{cases} so far", cases=cases)
        if disease in site.assessment.table.case_lists:
            # A line list cannot tell which districts have reported.
            return msg("{disease}: {cases}.", disease=name, cases=cases)
        return msg(
            "{disease}: {cases}. Districts that reported: {reported} of {total}.",
            disease=name,
            cases=cases,
            reported=reported,
            total=len(panel.districts),
        )
