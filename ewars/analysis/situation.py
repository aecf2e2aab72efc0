"""One week across all the places of an assessment: where to act, what stands, and what is in doubt.

The front page and the bot's digest are two ways to show it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from ewars.analysis.assessment import Assessment
from ewars.core.language import Message
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.detectors.status import Status


@dataclass(frozen=True)
class Disputed:
    """The files and the bot disagree on a count."""

    disease: str
    district: str
    about: Message
    level: Level
    """The higher of the two levels that follow."""


def running_statuses(assessment: Assessment, in_order: Callable[[Iterable[str]], Iterable[str]]) -> list[Status]:
    """The running week's, where it has cases or deaths. A zero so far says nothing."""
    assessed = assessment.running.values()
    statuses = (own.status(code, own.panel.last) for own in assessed for code in in_order(own.panel.districts))
    return [status for status in statuses if status.cases or status.deaths]


class Situation:
    def __init__(self, assessment: Assessment, in_order: Callable[[Iterable[str]], Iterable[str]] = list) -> None:
        """`in_order` arranges the districts that are equally urgent."""
        self._assessment, self._in_order = assessment, in_order
        week = assessment.week
        self.statuses = [
            own.statuses(week)[code] for own in assessment.diseases.values() for code in in_order(own.panel.districts)
        ]
        self._with_sums = [
            *self.statuses,
            *(one for own in assessment.sums.values() for one in own.statuses(week).values()),
        ]

    @cached_property
    def alerts(self) -> list[Status]:
        return _by_urgency(status for status in self._with_sums if status.level.raised)

    @cached_property
    def running(self) -> list[Status]:
        return running_statuses(self._assessment, self._in_order)

    @cached_property
    def running_alerts(self) -> list[Status]:
        """What the running week has raised above the level that stood, and each single case in it."""

        def is_news(status: Status) -> bool:
            held = self._assessment.belief(status.disease, status.district)
            before = held.standing.get(status.week - 1, Level.NO_DATA)
            return held.single_cases or held.now.level > before

        return _by_urgency(status for status in self.running if status.level.raised and is_news(status))

    @cached_property
    def unplaced(self) -> list[Status]:
        """The alerts for cases of unknown district, in this week and in the running one."""
        assessment = self._assessment
        weeks = [
            (key, own.panel.last) for part in (assessment.diseases, assessment.running) for key, own in part.items()
        ]
        return [status for key, week in weeks if (status := assessment.status(key, UNPLACED, week)).level.raised]

    @cached_property
    def standing(self) -> list[Status]:
        """Raised levels that this week has no count to end or to confirm, the highest first."""
        return sorted((status for status in self._with_sums if status.stands), key=lambda status: -(status.stands or 0))

    @cached_property
    def disputes(self) -> list[Disputed]:
        found = (
            Disputed(key, code, own.describe_dispute(dispute), max(dispute.level, dispute.level_by_files))
            for key, own in self._assessment.diseases.items()
            for code, dispute in own.disputes.items()
        )
        return sorted(found, key=lambda one: -one.level)

    @cached_property
    def to_watch(self) -> list[Status]:
        """The districts to watch, the furthest above its threshold first."""
        found = [status for status in self.statuses if status.reason and not status.level.raised]
        return sorted(found, key=lambda status: (not status.watch, -(status.cases or 0) / (status.threshold or 1)))

    @cached_property
    def unassessed(self) -> list[Status]:
        return [status for status in self.statuses if status.level is Level.NO_DATA and status.reported]

    @cached_property
    def deaths(self) -> list[Status]:
        """Every district with deaths in this week or in the running one, whatever its level."""
        return sorted(
            (one for one in (*self.statuses, *self.running) if one.deaths), key=lambda one: -(one.deaths or 0)
        )


def _by_urgency(statuses: Iterable[Status]) -> list[Status]:
    return sorted(statuses, key=attrgetter("urgency"), reverse=True)
