"""Goes from probabilities to alarms, and from alarms to a staged response."""

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.core.levels import Level
from ewars.methods.holding import Levels
from ewars.methods.runs import count_since, run_lengths, shifted

ALARMS_FOR = {Level.INITIAL: 2, Level.EARLY: 3, Level.EMERGENCY: 4}
OUTBREAK_WEEKS_FOR_EMERGENCY = 4
WEEKS_WITHOUT_FORECAST = 2
"""For this many counted weeks, a level from alarms waits for the indicators that are missing."""


def alarms(probability: Floats, threshold: float | Floats) -> Flags:
    """Marks the weeks whose probability reaches the alarm threshold (step 13)."""
    return np.where(np.isnan(probability), np.nan, probability >= threshold)


def response_levels(alarms: Flags, outbreak_weeks: Flags, judged: Mask) -> Levels:
    """The staged response from runs of alarms and of outbreak weeks (the guide, 3.1.8).

    Only a week whose count was `judged` against a limit can be calm.
    """
    level = _by_alarms(np.where(alarms == 1, run_lengths(alarms), 0), np.where(judged, Level.NONE, Level.NO_DATA))
    level[(outbreak_weeks == 1) & (run_lengths(outbreak_weeks) >= OUTBREAK_WEEKS_FOR_EMERGENCY)] = Level.EMERGENCY
    return level


def left_standing(alarms: Flags, outbreak_weeks: Flags) -> Levels:
    """The highest level that each week does not contradict, though missing data has broken the run behind it.

    After a gap in the counts, any level stands until a count is below the threshold. A level from alarms stands until
    a forecast raises none, or until the counts have gone on for some weeks without a forecast.
    """
    unknown, counted = np.isnan(outbreak_weeks), ~np.isnan(outbreak_weeks)
    gap = unknown & (shifted(unknown.astype(float), -1) == 1)
    blind = count_since(counted & np.isnan(alarms), ~np.isnan(alarms)) > WEEKS_WITHOUT_FORECAST
    level = _by_alarms(count_since(alarms == 1, (alarms == 0) | blind), np.full(alarms.shape, Level.NO_DATA))
    level[(outbreak_weeks == 1) & (count_since(gap, outbreak_weeks == 0) > 0)] = Level.EMERGENCY
    return level


def _by_alarms(in_a_row: Ints, otherwise: np.ndarray) -> Levels:
    level = otherwise.astype(np.int8)
    for raised, needed in ALARMS_FOR.items():
        level[in_a_row >= needed] = raised
    return level
