"""A disease's levels in every district and week."""

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewars.arrays import Floats, whole
from ewars.assess.status import Status
from ewars.language import Days, Message, msg
from ewars.levels import Level
from ewars.methods.ewars.channel import incidence
from ewars.settings.disease import DiseaseSettings
from ewars.table import Panel


class Phase(IntEnum):
    RUN_IN = 0
    EVALUATION = 1
    LIVE = 2

    @property
    def key(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True, eq=False)
class DiseaseAssessment:
    """Arrays have the panel's shape. A method subclasses this with what else it works out."""

    watched: ClassVar[bool] = True

    panel: Panel
    settings: DiseaseSettings
    level: NDArray[np.int8]
    threshold: Floats
    """The smallest count that is unusual."""

    def cell(self, district: str, week: int) -> tuple[int, int]:
        if not self.panel.first <= week <= self.panel.last:
            raise IndexError(f"week {self.panel.calendar.week(week)} was not assessed")
        return self.panel.row_of[district], week - self.panel.first

    def level_at(self, district: str, week: int) -> Level:
        return Level(int(self.level[self.cell(district, week)])) if week >= self.panel.first else Level.NO_DATA

    def needs_watching(self, district: str, week: int) -> bool:
        """See `Status.watch`."""
        return False

    def unplaced_level(self, week: int) -> Level:
        """The level that the week's cases of unknown district call for by themselves."""
        return Level.NONE

    def last_report(self, district: str, week: int) -> int | None:
        """The latest week, up to `week`, for which the district has a count."""
        row, column = self.cell(district, week)
        counted = np.flatnonzero(~np.isnan(self.panel.cases[row, : column + 1]))
        return self.panel.first + int(counted[-1]) if counted.size else None

    def default_action(self, level: Level) -> Message | None:
        if level is Level.NO_DATA:
            return msg("Ask the district for its count. Do not take silence for calm.")
        return None

    def action(self, district: str, level: Level) -> Message | str | None:
        return self.settings.for_district(district).actions.get(level.key) or self.default_action(level)

    def status(self, district: str, week: int) -> Status:
        cell = self.cell(district, week)
        level, cases = Level(int(self.level[cell])), whole(self.panel.cases[cell])
        incomplete = self.panel.incomplete is not None and bool(self.panel.incomplete[cell])
        watch = self.needs_watching(district, week)
        word = level.word_for(reported=cases is not None, watched=self.watched, incomplete=incomplete, watch=watch)
        action = None if level is Level.NO_DATA and cases is not None else self.action(district, level)
        notes = () if cases is not None else (self._silence(district, week),)
        threshold = whole(self.threshold[cell])
        return Status(
            self.panel.disease,
            district,
            week,
            level,
            word,
            cases,
            threshold,
            action,
            notes=notes,
            incomplete=incomplete,
            watch=watch,
        )

    def _silence(self, district: str, week: int) -> Message:
        last = self.last_report(district, week)
        if last is None:
            return msg("No count has ever been reported.")
        name, level = self.panel.calendar.week(last), self.level_at(district, last)
        if level.raised:
            return msg(
                "No count for this week. The last was for {week}, at the level: {level}.", week=name, level=level.word
            )
        return msg("No count for this week. The last was for {week}.", week=name)

    def days(self, first: int, last: int) -> Days:
        return Days(self.panel.calendar.start(first), self.panel.calendar.end(last))

    def columns(self) -> dict[str, np.ndarray]:
        """The method's own columns of `weekly.csv`. A `phase` holds numbers of `Phase`."""
        return {}

    def weekly(self) -> pd.DataFrame:
        """The rows of `weekly.csv`."""
        panel = self.panel
        shared: dict[str, np.ndarray] = {
            "phase": np.full(panel.cases.shape, Phase.LIVE, dtype=np.int8),
            "cases": panel.cases,
            "population": panel.population_in_force,
            "rate": incidence(panel.cases, panel.population_in_force),
            "threshold": self.threshold,
            "level": self.level,
            "incomplete": np.zeros(panel.cases.shape, dtype=bool) if panel.incomplete is None else panel.incomplete,
        }
        frame = panel.frame(shared | self.columns())
        frame["level"] = pd.Categorical.from_codes(frame["level"], [level.key for level in Level])
        frame["phase"] = pd.Categorical.from_codes(frame["phase"], [phase.key for phase in Phase])
        return frame
