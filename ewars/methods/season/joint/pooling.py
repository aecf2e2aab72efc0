"""How the joint model ties the places together. Each keeps the curve of `model`, and only the priors differ.

    T, ln K or Θ of a place = overall + effects · covariates + field + its own deviation
    τ, κ or θ of its year   = the nation's + effects · anomalies + its own deviation
    b of its year           = its level + the nation's + its own deviation

So the numbers of a place are `design` times the shared numbers, plus its own. They are in the order of `model.unpack`,
with the level added at the end. The angle is any number of radians from `centre`, which wraps its prior round the year.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods.season import model
from ewars.methods.season.model import SeasonParameters

AMPLITUDE, SHARPNESS, ANGLE, BASE = range(4)
HEAVY_TAILED, DEGREES = [AMPLITUDE, ANGLE], 3
"""A place's own deviation in these is Student's t, so that it can lie far from all others without moving them. That in
ln K is normal: K near zero gives a flat curve at any T, so a place without a season could pass for one with it."""
PLACE_SD = 0.5
"""The scales of the places' own deviations, and of the field, are HalfNormal(PLACE_SD)."""
YEARLY_SDS = np.r_[model.YEARLY_SDS, 1.0]
"""The SDs of the yearly deviations in T, ln K, Θ and b are half-normal with these scales, the nation's and the own."""
EFFECT_SD = 1.0
"""The effect of one standard deviation of a covariate is Normal(0, EFFECT_SD)."""

OWN, OWN_YEARLY, FIELD, NATIONAL, OVERALL, EFFECT, LEVEL = np.split(np.arange(19), [3, 7, 10, 14, 17, 18])
"""Where each kind of number has its SD in `SDS`."""
ESTIMATED = OVERALL[0]
"""The first so many SDs are estimated, and `SDS` has the scales of their priors. The others are fixed."""
SDS = np.r_[
    [PLACE_SD] * 3,
    YEARLY_SDS,
    [PLACE_SD] * 3,
    YEARLY_SDS,
    model.prior_scales(YEARLY_SDS, 0)[:3],
    EFFECT_SD,
    model.BASE_SD,
]


@dataclass(frozen=True, eq=False)
class Pooling:
    shaped: Mask
    """The years in which the nation has deviations. A few weeks at either end of the data cannot tell them apart."""
    centre: float
    patterns: Floats
    """Places by the patterns of the field."""
    covariates: Floats
    """Covariates by places, standardised."""
    anomalies: Floats
    """Indicators by places by years, standardised."""

    @property
    def years(self) -> int:
        return len(self.shaped)

    @cached_property
    def own_kinds(self) -> Ints:
        return np.r_[OWN, OWN_YEARLY[self._yearly], LEVEL]

    @cached_property
    def shared_kinds(self) -> Ints:
        """The shared numbers are the overall ones, three effects for each covariate, the nation's, and the field's."""
        effects = 3 * (len(self.covariates) + len(self.anomalies))
        return np.r_[OVERALL, EFFECT.repeat(effects), NATIONAL[self._yearly], np.tile(FIELD, self.patterns.shape[1])]

    @cached_property
    def design(self) -> Floats:
        """Places by their numbers by the shared numbers."""
        places, unit = len(self.patterns), np.eye(len(self.own_kinds))
        by_year = unit[:, 3 : 3 + 3 * self.years].reshape(-1, 3, self.years)
        national = np.r_[np.tile(self.shaped, 3), np.r_[self.shaped, False] | np.r_[False, self.shaped]]
        columns = [
            *(values[:, None, None] * unit[:, :3] for values in (np.ones(places), *self.covariates)),
            *(np.einsum("py,nky->pnk", values, by_year) for values in self.anomalies),
            np.tile(unit[:, 3:-1] * national, (places, 1, 1)),
            *(values[:, None, None] * unit[:, :3] for values in self.patterns.T),
        ]
        return np.concatenate(columns, axis=2)

    @cached_property
    def to_free(self) -> Floats:
        """A place's numbers times this matrix have the level added to each b."""
        matrix = np.eye(len(self.own_kinds))[:, :-1]
        matrix[-1, 3 + 3 * self.years :] = 1
        return matrix

    def unpackable(self, numbers: Floats) -> tuple[Floats, Floats]:
        """The arguments of `model.unpack`. The angle goes in as the guess, so that the circle is not cut open."""
        free = numbers @ self.to_free
        free[..., ANGLE] = 0
        return free, self.centre + numbers[..., ANGLE, None]

    def parameters(self, numbers: Floats) -> SeasonParameters:
        """T + τ is kept from falling below zero, as T is, so that a place without a season has none in any year."""
        given = model.unpack(*self.unpackable(numbers))
        return given._replace(amplitudes=model.BEND * np.logaddexp(0, self.amplitudes(numbers) / model.BEND))

    def amplitudes(self, numbers: Floats) -> Floats:
        """T + τ before that."""
        return numbers[..., AMPLITUDE, None] + numbers[..., 3 : 3 + self.years]

    @property
    def _yearly(self) -> Ints:
        return np.r_[np.repeat([AMPLITUDE, SHARPNESS, ANGLE], self.years), [BASE] * (self.years + 1)]


def wrapped(angles: Floats) -> Floats:
    """The same angles, between −π and π."""
    return (angles + np.pi) % (2 * np.pi) - np.pi


def mean_angle(angles: Floats) -> float:
    return float(np.angle(np.exp(1j * angles).sum()))
