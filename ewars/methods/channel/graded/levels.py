"""The graded levels, from the counts against the usual count and the threshold."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ewars.core.arrays import Flags, Floats, Mask
from ewars.core.levels import Level
from ewars.methods.channel.outbreaks import ROUNDING
from ewars.methods.holding import Levels, standing_levels
from ewars.methods.runs import long_silences, run_lengths, share, shifted

LADDER = (Level.INITIAL, Level.EARLY, Level.EMERGENCY)
WEIGHTS = (0.5, 0.25, 0.25)
"""This week's and the two before it, in the recent mean."""
WEEKS_UNDER_WAY, WEEKS_FAR_ABOVE = 3, 2
STANDING = 0.75
"""A level stands while the recent mean is at least this share of the way from the usual count to its line."""
LIKELY = 0.5
"""Two alarms in a row with at least this probability say that an epidemic is likely soon."""

Lines: TypeAlias = dict[Level, Floats]


@dataclass(frozen=True)
class Size:
    """The least that a level takes: so many cases in a week, and so many times the usual."""

    cases: float | Floats
    times: float | Floats


DEFAULT_SIZES = {Level.INITIAL: Size(0, 1), Level.EARLY: Size(5, 1), Level.EMERGENCY: Size(30, 4)}


def graded_levels(
    cases: Floats, usual: Floats, threshold: Floats, sizes: dict[Level, Size], likely: Flags, incomplete: Mask
) -> Levels:
    """Each week's level. `likely` marks the weeks in which the forecast holds an outbreak to be likely.

    The usual count is taken in whole cases, as it is printed, so that anyone can check a level by hand.
    """
    usual = usual.round()
    lines = level_lines(usual, threshold, sizes)
    return _with_slow_descent(_reached(cases, usual, threshold, lines, likely), cases, usual, lines, incomplete)


def reached_by_counts(cases: Floats, usual: Floats, threshold: Floats, sizes: dict[Level, Size]) -> Levels:
    """The level that each week's counts reach, without the forecast and without a level that stands from before."""
    usual = usual.round()
    return _reached(cases, usual, threshold, level_lines(usual, threshold, sizes), np.zeros(cases.shape))


def far_above(usual: Floats, threshold: Floats) -> Floats:
    """The count that lies twice as far above the usual one as the threshold does."""
    return 2 * threshold - usual


def level_lines(usual: Floats, threshold: Floats, sizes: dict[Level, Size]) -> Lines:
    """The weekly count that each level takes. None is below the one before it."""
    lines, line = {}, threshold
    for level in LADDER:
        least = np.maximum(sizes[level].cases, sizes[level].times * usual)
        if level is Level.EMERGENCY:
            least = np.maximum(least, far_above(usual, threshold))
        line = lines[level] = np.maximum(line, np.ceil(least - ROUNDING))
    return lines


def recent_excess(excess: Floats) -> tuple[Floats, Floats]:
    """The weighted sum of the last three weeks' cases beyond the usual, and the weight of those that are known.

    A missing week counts as a usual one towards reaching a level, and is left out when asking whether one stands.
    """
    weeks = np.array([shifted(excess, -back) for back in range(len(WEIGHTS))])
    weights = np.array(WEIGHTS)[:, None, None]
    return np.nansum(weights * weeks, axis=0), np.sum(weights * ~np.isnan(weeks), axis=0)


def _reached(cases: Floats, usual: Floats, threshold: Floats, lines: Lines, likely: Flags) -> Levels:
    """The level that each week reaches. One week alone never gives more than `initial`: it may be a backlog."""

    def in_a_row(flags: Flags, weeks: int) -> Mask:
        return (flags == 1) & (run_lengths(flags) >= weeks)

    def at(line: Floats, weeks: int) -> Mask:
        return in_a_row(np.where(np.isnan(cases + line), np.nan, cases >= line), weeks)

    steep = np.maximum(lines[Level.EARLY], far_above(usual, threshold))
    conditions = {
        Level.NO_DATA: np.isnan(cases + threshold),
        Level.EMERGENCY: at(lines[Level.EMERGENCY], WEEKS_FAR_ABOVE),
        Level.EARLY: at(lines[Level.EARLY], WEEKS_UNDER_WAY) | at(steep, WEEKS_FAR_ABOVE),
        Level.INITIAL: (usual + recent_excess(cases - usual)[0] >= lines[Level.INITIAL] - ROUNDING)
        | in_a_row(likely, 2),
    }
    return np.select(list(conditions.values()), list(conditions), Level.NONE).astype(np.int8)


def _with_slow_descent(reached: Levels, cases: Floats, usual: Floats, lines: Lines, incomplete: Mask) -> Levels:
    """A level stands until the counts are well below its line, and then comes down by one step a week.

    A missing or `incomplete` count lowers nothing for the weeks after it. Its own week gets only what it supports:
    `DiseaseAssessment.with_levels_held` raises that, and says why.
    """
    lately = share(*recent_excess(np.where(incomplete, np.nan, cases - usual)))
    unsure = incomplete | (reached == Level.NO_DATA)
    afresh = shifted(long_silences(cases).astype(float), -1) == 1
    level, higher = reached.copy(), np.zeros(reached.shape, dtype=bool)
    for step in reversed(LADDER):
        line = lines[step]
        lasts = (cases >= line) | (lately >= STANDING * (line - usual) - ROUNDING)
        steps_down = (shifted(higher.astype(float), -1) == 1) & ~afresh
        own = np.where((reached >= step) | higher, step, Level.NONE).astype(np.int8)
        higher = standing_levels(own, np.where(lasts | steps_down | unsure, step, Level.NONE).astype(np.int8)) == step
        shown = higher & (~unsure | (cases >= line))
        level[shown] = np.maximum(level[shown], step)
    return level
