"""Warning values from percentiles, after "Setting warning values for communicable diseases in Bosnia & Herzegovina"."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Mask
from ewars.core.levels import Level
from ewars.methods.runs import long_silences, run_lengths, share, shifted

QUIET_WEEKS_TO_END = 2
PRE_EPIDEMIC_WEEKS = 2
LEAST_SPECIFICITY_PERCENT = 95


class Verdict(StrEnum):
    """What became of a region's warning value."""

    ACCEPTED = "accepted"
    REJECTED = "rejected"
    TOO_FEW = "too-few"
    FIXED = "fixed"
    SHORT_BASELINE = "short-baseline"
    INCOMPLETE_BASELINE = "incomplete-baseline"


def percentile(cases: Floats, percent: int) -> Floats:
    """The percentile of each region's reported weeks, zeros included, at position (n + 1)·p: the rule that gives the
    report's 5.55.
    """
    ordered = np.sort(cases, axis=1)
    n = np.sum(~np.isnan(cases), axis=1)
    position, hundredths = np.divmod((n + 1) * percent, 100)
    below, above = (ordered[np.arange(len(n)), np.clip(at, 0, np.maximum(n - 1, 0))] for at in (position - 1, position))
    return below + (above - below) * hundredths / 100


def whole_cases(value: Floats) -> Floats:
    """The smallest count that reaches `value`, and at least one: 5.55 becomes 6."""
    return np.maximum(np.ceil(value - 1e-9), 1)


def ongoing_epidemics(cases: Floats, warning: Floats, epidemic: Floats) -> Mask:
    """Marks the epidemic weeks as seen at the time: from a week at the `epidemic` value, until the second week in a row
    below `warning`.
    """
    weeks = np.arange(cases.shape[1])
    started = np.where(cases >= _by_week(epidemic), weeks, -1)
    over = (run_lengths(_quiet(cases, warning, epidemic)) >= QUIET_WEEKS_TO_END) | long_silences(cases)
    ended = np.where(over, weeks, -1)
    return np.maximum.accumulate(started, axis=1) > np.maximum.accumulate(ended, axis=1)


def epidemic_periods(cases: Floats, warning: Floats, epidemic: Floats) -> Mask:
    """Marks the epidemic weeks with hindsight (the report's Box 1): an epidemic ends *before* the two quiet weeks that
    close it.
    """
    ongoing, weeks = ongoing_epidemics(cases, warning, epidemic), np.arange(cases.shape[1])

    def next_week_with(flags: Mask) -> np.ndarray:
        return np.minimum.accumulate(np.where(flags, weeks, len(weeks))[:, ::-1], axis=1)[:, ::-1]

    next_busy = next_week_with(_quiet(cases, warning, epidemic) == 0)
    return ongoing & (next_busy <= next_week_with(~ongoing))


def _quiet(cases: Floats, warning: Floats, epidemic: Floats) -> Flags:
    return np.where(np.isnan(cases), np.nan, cases < _by_week(np.fmin(warning, epidemic)))


def _by_week(value: Floats) -> Floats:
    """A value is given for each region, or for each region and week."""
    return value if value.ndim == 2 else value[:, None]


@dataclass(frozen=True)
class WarningScores:
    """The counts behind a warning value's scores, for each region."""

    epidemics: Floats
    epidemics_warned: Floats
    warnings: Floats
    true_warnings: Floats
    calm_weeks: Floats
    """The number of weeks that are neither epidemic nor pre-epidemic."""

    @property
    def calm_weeks_unwarned(self) -> Floats:
        return self.calm_weeks - (self.warnings - self.true_warnings)

    @property
    def sensitivity(self) -> Floats:
        return share(self.epidemics_warned, self.epidemics)

    @property
    def ppv(self) -> Floats:
        return share(self.true_warnings, self.warnings)

    @property
    def specificity(self) -> Floats:
        return share(self.calm_weeks_unwarned, self.calm_weeks)

    @property
    def specific_enough(self) -> Mask:
        return (self.calm_weeks > 0) & (100 * self.calm_weeks_unwarned >= LEAST_SPECIFICITY_PERCENT * self.calm_weeks)

    @property
    def acceptable(self) -> Mask:
        return self.specific_enough & (self.epidemics_warned > 0)


def score(cases: Floats, warning: Floats, epidemic: Floats, scored: Mask | None = None) -> WarningScores:
    """How well weeks at `warning` foretold epidemics. Only reported weeks count, and of those only the `scored`."""
    inside = epidemic_periods(cases, warning, epidemic)
    starts = inside & (shifted(inside.astype(float), -1) != 1)
    warned = ~inside & (cases >= warning[:, None])
    leads = range(1, PRE_EPIDEMIC_WEEKS + 1)
    before = ~inside & np.any([shifted(starts.astype(float), lead) == 1 for lead in leads], axis=0)
    after_warning = np.any([shifted(warned.astype(float), -lead) == 1 for lead in leads], axis=0)
    counted = ~np.isnan(cases) & (True if scored is None else scored)
    parts = (starts, starts & after_warning, warned, warned & before, ~inside & ~before)
    return WarningScores(*(np.sum(part & counted, axis=1, dtype=float) for part in parts))


def weekly_levels(cases: Floats, warning: Floats, epidemic: Floats, warns: Mask) -> NDArray[np.int8]:
    """The level of each week, from each week and those before it alone.

    `warns` marks the regions whose warning value is in force.

    A week below the warning value is calm even in an epidemic that has not ended yet: it may well be the first of the
    two that end it.
    """
    busy = _quiet(cases, warning, epidemic) == 0
    level = np.where(np.isnan(cases), Level.NO_DATA, Level.NONE).astype(np.int8)
    level[warns[:, None] & (cases >= _by_week(warning))] = Level.WARNING
    level[busy & ongoing_epidemics(cases, warning, epidemic)] = Level.EPIDEMIC
    return level
