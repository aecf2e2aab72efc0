"""The weekly table as the builder hands it on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from ewars.core.places import PlaceTree
from ewars.core.table import Panel, WeeklyTable
from ewars.core.timeline import NewsWeeks, Timeline
from ewars.settings.identities import Identities


class Marks(NamedTuple):
    """How far the record was read. More may be added while a bulletin is being built."""

    reports: int
    filings: int


@dataclass(frozen=True, eq=False, kw_only=True)
class GatheredTable(WeeklyTable):
    """Its `panels` have every expected district, and all end at `week`."""

    timeline: Timeline
    identities: Identities
    week: int
    """The bulletin's week."""
    whole: Mapping[str, Panel]
    """The panels with the running week too, if that has any count."""
    files: WeeklyTable
    """The sources as they were read."""
    filed: Mapping[str, Panel]
    """Their counts with those that they have lost, before any report is laid over them. Facilities have rows too."""
    marks: Marks
    tree: PlaceTree
    """The places as they lie now."""
    last_filed: int | None
    """The last finished week that the files have a count for."""

    @property
    def running_week(self) -> int | None:
        """The unfinished week after the bulletin's, if it has any count."""
        return next((panel.last for panel in self.whole.values() if panel.last > self.week), None)

    @cached_property
    def latest(self) -> int | None:
        """The last week with a count or a notified case, be it the running one."""
        weeks = (panel.last_count(panel.last) for panel in self.whole.values())
        return max((week for week in weeks if week is not None), default=None)

    @cached_property
    def latest_finished(self) -> int | None:
        weeks = (panel.last_count(self.timeline.due) for panel in self.whole.values())
        return max((week for week in weeks if week is not None), default=None)

    @property
    def news_weeks(self) -> NewsWeeks:
        return self.timeline.news_weeks(self.last_filed, self.latest_finished)

    def ending_at(self, week: int) -> Self:
        """The table with one week as the bulletin's, and nothing after it."""
        panels = {key: panel.ending_at(week) for key, panel in self.whole.items()}
        return replace(self, week=week, panels=panels, whole=panels)
