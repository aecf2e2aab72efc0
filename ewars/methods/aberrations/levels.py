"""Turns alarms into levels. The published methods stop at the alarm, so these rules are ours."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Flags, Floats, Mask
from ewars.core.levels import Level
from ewars.methods.aberrations.bounds import Bounds, ShortBounds
from ewars.methods.holding import Levels, standing_levels
from ewars.methods.runs import run_lengths, shifted, window_sum

RECENT_WEEKS, MIN_CASES = 4, 5
EPIDEMIC_EXCESS = 10
"""An epidemic has this many cases more than expected, in the last four weeks."""
CARRIED_WEEKS, CARRIED_TIMES = 26, 2


@dataclass(frozen=True, eq=False)
class Verdicts:
    bounds: Bounds
    above: Flags
    """The count is above the upper bound."""
    enough: Mask
    """The last four weeks have the minimum of cases."""
    carried: Mask
    """The count is no longer above a short baseline, only because the outbreak has entered it."""
    high: Flags
    """The week counts towards a level. An incomplete one that does not is unknown."""
    level: Levels

    @classmethod
    def of(cls, cases: Floats, bounds: Bounds, min_cases: Floats | int, incomplete: Mask, *, short: bool) -> "Verdicts":
        """One high week is a warning: it may be a backlog. Two in a row, if they are large enough, are an epidemic.

        That lasts through one week that is not high, unless its count is nearer the expected one.
        """
        above = np.where(np.isnan(cases + bounds.upper), np.nan, cases >= bounds.threshold)
        enough = window_sum(cases, 1 - RECENT_WEEKS, 0)[0] >= min_cases
        alarm = (above == 1) & enough
        before = _expected_before(cases, bounds, alarm) if short else np.full(cases.shape, np.nan)
        carried = ~np.isnan(before) & enough & ~alarm
        raised = alarm | carried
        high = np.where(raised, 1, np.where(np.isnan(above) | incomplete, np.nan, 0))
        excess = window_sum(cases - np.fmin(before, bounds.expected), 1 - RECENT_WEEKS, 0)[0]
        large = raised & (run_lengths(high) > 1) & (excess >= EPIDEMIC_EXCESS)
        own = np.select([large, raised, above >= 0], [Level.EPIDEMIC, Level.WARNING, Level.NONE]).astype(np.int8)
        lasts = raised | ((shifted(high, -1) == 1) & (2 * cases > bounds.expected + bounds.threshold))
        ceiling = np.where(lasts | np.isnan(high), Level.EPIDEMIC, Level.NONE).astype(np.int8)
        epidemic = lasts & (
            standing_levels(np.where(large, own, Level.NONE).astype(np.int8), ceiling) == Level.EPIDEMIC
        )
        return cls(bounds, above, enough, carried, high, np.where(epidemic, Level.EPIDEMIC, own).astype(np.int8))


def _expected_before(cases: Floats, bounds: Bounds, alarm: Mask) -> Floats:
    """For as long as counts stay at an alarm's threshold and at twice what it expected: what it expected."""
    before, line = np.full(cases.shape, np.nan), np.maximum(bounds.threshold, CARRIED_TIMES * bounds.expected)
    if isinstance(bounds, ShortBounds):
        # A season that began early is carried only until last year's has caught up with it.
        cases = np.where(cases <= bounds.seasonal, 0, cases)
    for row, start in zip(*np.nonzero(alarm & (cases >= line) & ~(shifted(cases, 1) < line)), strict=True):
        if np.isnan(before[row, start]):
            counts = cases[row, start : start + CARRIED_WEEKS]
            length = np.flatnonzero(counts < line[row, start]).min(initial=len(counts))
            before[row, start : start + length] = np.where(np.isnan(counts), np.nan, bounds.expected[row, start])[
                :length
            ]
    return before
