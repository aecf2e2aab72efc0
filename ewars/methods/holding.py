"""Holds a level through weeks that lack a complete count: less data never ends a level."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Mask
from ewars.core.levels import Level
from ewars.core.timeline import LATE_WEEKS

Levels: TypeAlias = NDArray[np.int8]


def standing_levels(own: Levels, ceiling: Levels) -> Levels:
    """The level that stands in each week: standing[t] = max(own[t], min(standing[t − 1], ceiling[t])).

    A week's `ceiling` is the highest level that its data leaves standing. For a complete count that is its own level;
    for a missing or unfinished one there is no limit.
    """
    weeks, standing = np.arange(own.shape[-1], dtype=np.int32), own.copy()
    for level in Level:
        if Level.NONE < level <= own.max(initial=0) and ((own == level).any() or (ceiling == level).any()):
            reached = np.maximum.accumulate(np.where(own >= level, weeks, -1), axis=-1)
            ended = np.maximum.accumulate(np.where((own < level) & (ceiling < level), weeks, -1), axis=-1)
            standing[reached > ended] = level
    return standing


def lapsed(own: Levels) -> Mask:
    """Marks the weeks by whose end a place has had no level for over `LATE_WEEKS`. Nothing is known of it any more."""
    weeks = np.arange(own.shape[-1], dtype=np.int32)
    return weeks - np.maximum.accumulate(np.where(own != Level.NO_DATA, weeks, -1), axis=-1) > LATE_WEEKS


def ceilings(own: Levels, in_doubt: Mask) -> Levels:
    """A week that is `in_doubt` leaves any level standing, but for one that has lapsed."""
    after_lapse = np.roll(lapsed(own), 1, axis=-1) & (own != Level.NO_DATA)
    return np.where(in_doubt & ~after_lapse, max(Level), own).astype(np.int8)


def in_force(standing: Levels, own: Levels) -> Levels:
    return np.where(lapsed(own), Level.NO_DATA, standing).astype(np.int8)
