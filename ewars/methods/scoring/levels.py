"""Scores the levels that people read against the yardstick. It knows no method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.levels import Level
from ewars.methods.holding import Levels, standing_levels
from ewars.methods.runs import run_numbers, shifted, window_sum
from ewars.methods.scoring.yardstick import Yardstick

NEAR_WEEKS = 4
"""An alert is borne out by a high week that lies within this many weeks of it."""
HANDFUL = 10
"""An emergency with fewer cases than this in four weeks is out of all proportion."""
EMERGENCIES = (Level.EPIDEMIC, Level.EMERGENCY)
"""The top levels of the methods' ladders."""


class Ratio(NamedTuple):
    part: int
    whole: int

    @classmethod
    def of(cls, holds: Mask, among: Mask) -> "Ratio":
        return cls(int(np.sum(holds & among)), int(np.sum(among)))

    @property
    def share(self) -> float | None:
        return self.part / self.whole if self.whole else None


@dataclass(frozen=True)
class LevelScores:
    obvious_missed: Ratio
    """The obvious weeks without a raised level."""
    raised_at_start: Ratio
    """The epidemics whose first week, or the one before it, had a raised level."""
    false_alerts: Ratio
    raised: Ratio
    """The district-weeks with a raised level."""
    emergency: Ratio
    emergency_in_epidemic: Ratio
    emergency_over_handful: Ratio

    @classmethod
    def of(cls, level: Levels, yardstick: Yardstick, scored: Mask) -> "LevelScores":
        raised, emergency = level > Level.NONE, np.isin(level, EMERGENCIES) & scored
        starts = yardstick.epidemic & (shifted(yardstick.epidemic.astype(float), -1) != 1)
        alerts = AlertRuns.of(level, yardstick, scored)
        return cls(
            Ratio.of(~raised, yardstick.obvious & scored),
            Ratio.of(raised | (shifted(raised.astype(float), -1) == 1), starts & scored),
            Ratio.of(~alerts.borne_out, np.ones(len(alerts.row), dtype=bool)),
            Ratio.of(raised, scored),
            Ratio.of(emergency, scored),
            Ratio.of(yardstick.epidemic, emergency),
            Ratio.of(few_cases(yardstick.cases), emergency),
        )


def few_cases(cases: Floats) -> Mask:
    """The weeks that end four weeks with under `HANDFUL` cases in all."""
    return window_sum(cases, -3, 0)[0] < HANDFUL


@dataclass(frozen=True, eq=False)
class AlertRuns:
    """The runs of weeks with a raised level. Each field has a value for each run."""

    row: np.ndarray
    highest: np.ndarray
    borne_out: Mask

    @classmethod
    def of(cls, level: Levels, yardstick: Yardstick, scored: Mask) -> "AlertRuns":
        """A week without a level does not cut an alert in two."""
        standing = standing_levels(level, np.where(level == Level.NO_DATA, max(Level), level).astype(np.int8))
        weeks = (level > Level.NONE) & scored
        _, firsts = np.unique(run_numbers(standing > Level.NONE)[weeks], return_index=True)
        near = window_sum(yardstick.high.astype(float), -NEAR_WEEKS, NEAR_WEEKS)[0] > 0
        highest, borne_out = (np.maximum.reduceat(values[weeks], firsts) for values in (level, near))
        return cls(np.nonzero(weeks)[0][firsts], highest, borne_out)
