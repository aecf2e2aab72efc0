"""The weekly table as the builder hands it on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ewars.core.table import Panel, WeeklyTable
from ewars.core.timeline import Timeline
from ewars.settings.identities import Identities


@dataclass(frozen=True, eq=False, kw_only=True)
class GatheredTable(WeeklyTable):
    """Its `panels` have every expected district, and all end at `week`."""

    timeline: Timeline
    identities: Identities
    week: int
    """The bulletin's week."""
    whole: Mapping[str, Panel]
    """The panels with the running week too, if that has any count."""
    mark: int
    """How far the bot's reports were read. More may arrive while a bulletin is being built."""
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
    def news_from(self) -> int:
        return self.timeline.news_from(self.last_filed, self.latest_finished)
