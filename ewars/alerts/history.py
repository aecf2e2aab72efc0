"""One disease in one district, week after week, as far as alerts are concerned."""

import numpy as np

from ewars.core.arrays import whole
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.methods.holding import standing_levels


class LevelHistory:
    """Cases of unknown district have one too. Outside the assessed weeks there is no data."""

    def __init__(self, assessed: DiseaseAssessment, district: str) -> None:
        self._assessed, self._district, panel = assessed, district, assessed.panel
        self._first = panel.first
        if district == UNPLACED:
            self._level = np.full(len(panel.weeks), Level.NONE, dtype=np.int8)
            notified = (week for code, week in panel.notified if code == UNPLACED and panel.first <= week <= panel.last)
            for week in {*panel.weeks[panel.unplaced > 0].tolist(), *notified}:
                self._level[week - panel.first] = assessed.unplaced_level(week)
            # A table has no row for them in a week without any, so only a week that has other counts is without.
            self._level[(self._level == Level.NONE) & np.isnan(panel.national_cases())] = Level.NO_DATA
            self._complete = (self._level != Level.NO_DATA) & (panel.weeks != assessed.running_week)
            self._held = np.zeros(len(panel.weeks), dtype=bool)
            self._standing = standing_levels(self._level, np.where(self._complete, self._level, max(Level)))
        else:
            row = panel.row_of[district]
            self._level, self._standing = assessed.level[row], assessed.standing[row]
            self._complete = ~np.isnan(panel.cases[row]) & (
                True if panel.incomplete is None else ~panel.incomplete[row]
            )
            self._held = self._standing > self._level if assessed.held is None else assessed.held[row]
        judged = np.flatnonzero(self._level)
        self.latest = self._first + int(judged[-1]) if judged.size else None
        """The last week with a level. Silence neither raises nor ends anything."""

    def level(self, week: int) -> Level:
        return Level(int(self._level[week - self._first])) if self._has(week) else Level.NO_DATA

    def standing(self, week: int) -> Level:
        column = min(week - self._first, len(self._standing) - 1)
        return Level(int(self._standing[column])) if column >= 0 else Level.NO_DATA

    def is_complete(self, week: int) -> bool:
        return self._has(week) and bool(self._complete[week - self._first])

    def spell(self, week: int) -> range:
        """The weeks around `week` in which its level, or a higher one, stood without a break."""
        column = week - self._first
        lower = np.flatnonzero(self._standing < self._standing[column])
        start, stop = lower[lower < column].max(initial=-1) + 1, lower[lower > column].min(initial=len(self._level))
        return range(self._first + int(start), self._first + int(stop))

    def reached(self, week: int) -> int:
        """The latest week, up to `week`, whose own data gave the level that stands then."""
        level = self.standing(week)
        own = np.flatnonzero(((self._level == level) & ~self._held)[: week - self._first + 1])
        return self._first + int(own[-1]) if own.size and self._first + own[-1] in self.spell(week) else week

    def last_complete(self, week: int) -> int:
        """The latest week, up to `week`, whose complete count was judged; or else the first week of all."""
        complete = np.flatnonzero((self._complete & (self._level != Level.NO_DATA))[: week - self._first + 1])
        return self._first + int(complete.max(initial=0))

    def settled(self, week: int) -> int:
        """The latest week, up to `week`, that the standing level rests on: a complete one, or the one that gave it."""
        return max(self.last_complete(week), self.reached(week) if self.standing(week).raised else self._first)

    def weeks_since_fall(self, week: int) -> int:
        """How long before `week` the standing level last fell; or else how long before it the history began."""
        column = week - self._first
        falls = np.flatnonzero(np.diff(self._standing[: column + 1]) < 0) + 1
        return column - int(falls.max(initial=0))

    def rises(self, first: int) -> list[int]:
        """The weeks from `first` on in which a higher level was reached."""
        weeks = range(max(first, self._first), self._first + len(self._level))
        return [week for week in weeks if self.standing(week).raised and self.standing(week) > self.standing(week - 1)]

    def weeks_with_new_cases(self, first: int) -> list[int]:
        raised = self._first + np.flatnonzero(self._level > Level.NONE)
        return [week for week in raised[raised >= first].tolist() if self._assessed.new_cases(self._district, week) > 0]

    def status(self, week: int) -> Status:
        assessed = self._assessed
        if self._district != UNPLACED:
            return assessed.status(self._district, week)
        level, cases = self.level(week), whole(assessed.new_cases(UNPLACED, week))
        action = assessed.action(UNPLACED, level)
        return Status(assessed.panel.disease, UNPLACED, week, level, level.word, cases, None, action)

    def _has(self, week: int) -> bool:
        return 0 <= week - self._first < len(self._level)
