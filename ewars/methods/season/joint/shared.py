"""What a joint fit says of all places alike: the effects of the covariates, and the nation's years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats
from ewars.methods.season.convergence import Diagnosis
from ewars.methods.season.joint.pooling import AMPLITUDE, ANGLE, SHARPNESS
from ewars.methods.season.summary import Interval, interval_of
from ewars.methods.season.year import WEEKS_A_TURN

COORDINATES = ("latitude", "longitude")


@dataclass(frozen=True)
class Change:
    """How a season differs from another."""

    peak_weeks: Interval
    """Positive is later."""
    ratio_factor: Interval
    sharpness_factor: Interval


@dataclass(frozen=True)
class Effect:
    """The change that goes with `per` more of a covariate."""

    covariate: str
    yearly: bool
    per: float
    change: Change


@dataclass(frozen=True)
class SharedFit:
    """What the places have in common."""

    diagnosis: Diagnosis
    effects: tuple[Effect, ...]
    years: tuple[Change | None, ...]
    """How each year differed from a usual one nationwide, anomalies apart. None if no place has an estimate for it."""


def effect_of(covariate: str, values: Floats, draws: Floats) -> Effect:
    """From the effects of one SD, that of the power of ten nearest to the SD, such as 100 metres; or of a degree."""
    per = 1.0 if covariate in COORDINATES else float(10 ** np.round(np.log10(values.std())))
    return Effect(covariate, values.ndim > 1, per, change_of(draws * per / values.std()))


def change_of(draws: Sequence[Floats] | Floats) -> Change:
    """From the draws of a change in T, in ln K and in Θ."""
    weeks = interval_of(draws[ANGLE] * WEEKS_A_TURN / (2 * np.pi))
    return Change(weeks, interval_of(draws[AMPLITUDE], np.exp), interval_of(draws[SHARPNESS], np.exp))
