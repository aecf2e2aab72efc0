"""A short Hamiltonian move with its Metropolis test, for many chains and places at once."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ewars.core.arrays import Floats

Energy: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]
"""Gives minus the log density, and its gradient, at a shift from where the chains stand."""
DIVERGENT = 1000
"""A move that gains this much energy has diverged, as in Stan."""


class Pace(NamedTuple):
    leaps: int
    acceptance: float
    """The share of moves that should be accepted: more means shorter steps."""
    tuning: float = 0
    """How fast the steps may change. It must be zero while draws are kept."""
    longest: float = 2.0
    """The longest path in standardised coordinates. Under a normal density, one that is much longer turns back."""


class Move:
    """Shifts have the `shape` chains by places by coordinates, and each place has its own step and its own test."""

    def __init__(self, shape: tuple[int, ...], random: np.random.Generator, *, standardised: bool) -> None:
        """Coordinates that are not `standardised` must be few, and their spread is learnt from the gradients."""
        self._shape, self._random, self._standardised = shape, random, standardised
        self.step, self._curvature = np.full(shape[1], 0.3), np.full(shape[1:], 1.0 if standardised else 30.0)
        self.divergences = np.zeros(shape[1], dtype=np.int64)
        """For each place, those since the tuning ended."""

    def shift(self, energy: Energy, pace: Pace) -> Floats:
        """The shift at which `energy` was last called, or zero where that is refused."""
        random, leaps = self._random, pace.leaps
        step = (self.step * random.uniform(0.7, 1.2, self._shape[:2]))[..., None] / np.sqrt(self._curvature)
        shift, momentum = np.zeros(self._shape), random.standard_normal(self._shape)
        before, first = energy(shift)
        before, slope = before + np.vecdot(momentum, momentum) / 2, first
        for _ in range(leaps):
            momentum = momentum - step * slope / 2
            shift = shift + step * momentum
            after, slope = energy(shift)
            momentum = momentum - step * slope / 2
        gain = after + np.vecdot(momentum, momentum) / 2 - before
        gain[~np.isfinite(gain)] = np.inf
        self.divergences += (gain > DIVERGENT).sum(axis=0)
        if pace.tuning:
            self.divergences[:] = 0
            excess = np.exp(-np.maximum(gain, 0)).mean(axis=0) - pace.acceptance
            self.step = np.minimum(
                self.step * np.exp(2 * pace.tuning * excess), (pace.longest if self._standardised else 3) / leaps
            )
            if not self._standardised:
                squares = np.minimum(first**2, 30 * self._curvature).mean(axis=0)
                self._curvature += pace.tuning / 3 * (squares - self._curvature)
        return np.where(accepted(gain, random)[..., None], shift, 0)


def accepted(gain: Floats, random: np.random.Generator) -> np.ndarray:
    """The Metropolis test of moves that gain this much energy."""
    return random.exponential(size=gain.shape) > gain
