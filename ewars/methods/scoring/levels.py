"""Scores the levels that people read against the yardstick. It knows no method."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.levels import Level
from ewars.methods.holding import Levels, standing_levels
from ewars.methods.runs import count_since, run_numbers, share, shifted, window_sum
from ewars.methods.scoring.resampling import Estimate, resampler
from ewars.methods.scoring.yardstick import Yardstick

NEAR_WEEKS = 4
"""An alert is near a rise, or an epidemic, if a week of that lies within this many weeks of it."""
HANDFUL = 10
"""An emergency with fewer cases than this in four weeks is out of all proportion."""
EMERGENCIES = (Level.EPIDEMIC, Level.EMERGENCY)
"""The top levels of the methods' ladders."""


class Ratio(NamedTuple):
    part: int
    whole: int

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
    """The alerts that were near no rise."""
    raised: Ratio
    """The district-weeks with a raised level."""
    emergency: Ratio
    emergency_in_epidemic: Ratio
    emergency_over_handful: Ratio
    near_epidemic: Ratio | None = None
    """The alerts that were near an epidemic. A record of format 3 or earlier lacks this, and what follows."""
    excess_to_come: Ratio | None = None
    """The epidemics' cases beyond the usual that came after their first raised week."""
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The 95% interval of each share that varies between resamples."""

    @property
    def near_rise(self) -> Ratio:
        return Ratio(self.false_alerts.whole - self.false_alerts.part, self.false_alerts.whole)


def few_cases(cases: Floats) -> Mask:
    """The weeks that end four weeks with under `HANDFUL` cases in all."""
    return window_sum(cases, -3, 0)[0] < HANDFUL


@dataclass(frozen=True, eq=False)
class AlertRuns:
    """The runs of weeks with a raised level. Each field has a value for each run."""

    row: Ints
    column: Ints
    """That of its first scored week."""
    highest: Levels
    near_rise: Mask
    near_epidemic: Mask


@dataclass(frozen=True, eq=False)
class Scorecard:
    """Scores any rule's levels on the same weeks, and the same resamples of them."""

    yardstick: Yardstick
    scored: Mask
    blocks: Ints
    """Numbers the district-weeks that are resampled together: those of one region and year."""

    def scores(self, level: Levels) -> LevelScores:
        sums = self._sums(self._in_scored_weeks(level))
        shares = {name: share(*both.T) for name, both in sums.items()}
        estimates = {
            name: Estimate.of(own) for name, own in (shares | {"near_rise": 1 - shares["false_alerts"]}).items()
        }
        return LevelScores(
            **{name: Ratio(*map(round, both[0].tolist())) for name, both in sums.items()},
            intervals={
                name: (one.low, one.high)
                for name, one in estimates.items()
                if one.low is not None and one.high is not None and one.low < one.high
            },
        )

    def lead(self, level: Levels, rival: Levels) -> Estimate:
        """The share of the epidemics that a rule raised at their start, less its rival's."""
        ahead = _at_start(self._in_scored_weeks(level)).astype(float) - _at_start(self._in_scored_weeks(rival))
        return Estimate.of(share(*self._tally(ahead[self._starts], self._starts).T))

    def alerts(self, level: Levels) -> AlertRuns:
        """A week without a level does not cut an alert in two."""
        standing = standing_levels(level, np.where(level == Level.NO_DATA, max(Level), level).astype(np.int8))
        weeks = (level > Level.NONE) & self.scored
        _, firsts = np.unique(run_numbers(standing > Level.NONE)[weeks], return_index=True)
        highest, rise, epidemic = (np.maximum.reduceat(values[weeks], firsts) for values in (level, *self._near))
        rows, columns = np.nonzero(weeks)
        return AlertRuns(rows[firsts], columns[firsts], highest, rise, epidemic)

    def _in_scored_weeks(self, level: Levels) -> Levels:
        """A rule that needs less history gets no credit for the weeks in which its rivals had no level yet."""
        return np.where(self.scored, level, Level.NO_DATA).astype(np.int8)

    def _sums(self, level: Levels) -> dict[str, Floats]:
        """Each measure's part and whole: in the data, and then in each resample."""
        yardstick, alerts, scored = self.yardstick, self.alerts(level), self.scored
        raised, emergency = level > Level.NONE, np.isin(level, EMERGENCIES) & scored
        # Within each epidemic, the weeks that follow a raised one. The week before its start counts too.
        warned = count_since(shifted(raised.astype(float), -1) == 1, ~yardstick.epidemic) > 0
        during = yardstick.epidemic & scored
        excess = np.maximum(yardstick.cases - yardstick.usual, 0)[during]

        def among(holds: Mask, weeks: Mask) -> Floats:
            return self._tally(holds[weeks], weeks)

        return {
            "obvious_missed": among(~raised, yardstick.obvious & scored),
            "raised_at_start": among(_at_start(level), self._starts),
            "false_alerts": self._tally(~alerts.near_rise, (alerts.row, alerts.column)),
            "raised": among(raised, scored),
            "emergency": among(emergency, scored),
            "emergency_in_epidemic": among(yardstick.epidemic, emergency),
            "emergency_over_handful": among(self._few_cases, emergency),
            "near_epidemic": self._tally(alerts.near_epidemic, (alerts.row, alerts.column)),
            "excess_to_come": self._tally(excess * warned[during], during, excess),
        }

    def _tally(self, parts: Floats | Mask, cells: Mask | tuple[Ints, Ints], wholes: Floats | None = None) -> Floats:
        blocks, count = self.blocks[cells], self.blocks.max() + 1
        return self._resample(np.column_stack([np.bincount(blocks, one, count) for one in (parts, wholes)]))

    @cached_property
    def _resample(self) -> Callable[[Floats], Floats]:
        return resampler(np.unique(self.blocks[self.scored]))

    @cached_property
    def _starts(self) -> Mask:
        epidemic = self.yardstick.epidemic
        return np.asarray(epidemic & (shifted(epidemic.astype(float), -1) != 1) & self.scored)

    @cached_property
    def _near(self) -> list[Mask]:
        events = self.yardstick.high, self.yardstick.epidemic
        return [window_sum(weeks.astype(float), -NEAR_WEEKS, NEAR_WEEKS)[0] > 0 for weeks in events]

    @cached_property
    def _few_cases(self) -> Mask:
        return few_cases(self.yardstick.cases)


def _at_start(level: Levels) -> Mask:
    """Whether an epidemic that began in the week would count as raised at its start."""
    return window_sum((level > Level.NONE).astype(float), -1, 0)[0] > 0
