"""From probabilities to alarms, and from alarms to a staged response."""

import numpy as np
from numpy.typing import NDArray

from ewars.arrays import Flags, Floats, Mask
from ewars.levels import Level
from ewars.methods.runs import run_lengths

ALARMS_FOR = {Level.INITIAL: 2, Level.EARLY: 3, Level.EMERGENCY: 4}
OUTBREAK_WEEKS_FOR_EMERGENCY = 4


def alarms(probability: Floats, threshold: float | Floats) -> Flags:
    """Step 13."""
    return np.where(np.isnan(probability), np.nan, probability >= threshold)


def response_levels(alarms: Flags, outbreak_weeks: Flags, judged: Mask) -> NDArray[np.int8]:
    """Section 3.1.8. Only a week whose count was `judged` against a limit can be calm."""
    level = np.where(judged, Level.NONE, Level.NO_DATA).astype(np.int8)
    alarm_run = np.where(alarms == 1, run_lengths(alarms), 0)
    for raised, needed in ALARMS_FOR.items():
        level[alarm_run >= needed] = raised
    level[(outbreak_weeks == 1) & (run_lengths(outbreak_weeks) >= OUTBREAK_WEEKS_FOR_EMERGENCY)] = Level.EMERGENCY
    return level
