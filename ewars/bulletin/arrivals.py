"""When the counts of the last weeks reached the bot. Nothing about a person is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Self, TypeAlias

from ewars.gather import GatheredTable
from ewars.settings.deadlines import deadline
from ewars.settings.project import Project
from ewars.store.database import opened, uses_bot
from ewars.store.reports import Reports

WEEKS = 12
Count: TypeAlias = tuple[str, int, str]
"""A district's or a facility's `Place.code`, a week and a disease."""


@dataclass(frozen=True)
class Arrivals:
    weeks: range
    """The weeks whose reporting is shown, leaving out those before the first count."""
    on_time: Mapping[Count, bool]
    """Whether each count first came by the deadline. A correction does not make a report late."""
    only_early: frozenset[Count]
    """Those that were only sent before their week ended, and so are not that week's report."""

    @classmethod
    def of(cls, project: Project, table: GatheredTable) -> Self:
        spans = (panel.counted_span for panel in table.panels.values())
        first = min((span[0] for span in spans if span), default=table.week)
        weeks = range(max(first, table.week - WEEKS + 1), table.week + 1)
        if not uses_bot(project):
            return cls(weeks, {}, frozenset())
        with opened(project, table.identities) as database:
            versions = Reports(database, project.calendar).versions(weeks[0])
        end_of, due = cache(table.timeline.end_of), cache(partial(deadline, project))
        on_time, early = dict[Count, bool](), set[Count]()
        for version in versions:
            place, week, item = version.figure.subject
            if item.kind != "cases" or week not in weeks:
                continue
            if version.sent_at < end_of(week):
                early.add((place, week, item.name))
            else:
                on_time.setdefault((place, week, item.name), version.sent_at <= due(week).timestamp())
        return cls(weeks, on_time, frozenset(early - on_time.keys()))
