"""Intervals from resampling whole blocks of weeks, since the weeks of one outbreak stand or fall together."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Ints, known

RESAMPLES = 1000
FEWEST_RESAMPLED = 5
_MOST_BLOCKS = 5000
"""More blocks than this are resampled in random groups, which gives the same intervals sooner."""


def resampler(blocks: Ints) -> Callable[[Floats], Floats]:
    """A function that sums these `blocks` of its argument's first axis: as they are, and then in each resample.

    The resamples are the same at every call, so that two rules are compared on the same ones.
    """
    random = np.random.default_rng(1)
    count, group = min(len(blocks), _MOST_BLOCKS), random.permutation(len(blocks)) % _MOST_BLOCKS
    weights = np.ones((1, count))
    if count >= FEWEST_RESAMPLED:
        weights = np.vstack([weights, random.multinomial(count, np.full(count, 1 / count), RESAMPLES)])

    def resample(values: Floats) -> Floats:
        grouped = np.zeros((count, *values.shape[1:]))
        np.add.at(grouped, group, values[blocks])
        return weights @ grouped

    return resample


@dataclass(frozen=True)
class Estimate:
    """An estimate with its 95% interval, where there is enough to resample."""

    value: float | None
    low: float | None = None
    high: float | None = None

    @classmethod
    def of(cls, values: Floats) -> "Estimate":
        """The value on the data, then those on the resamples."""
        values = values.round(6)
        resampled = values[1:][~np.isnan(values[1:])]
        if len(resampled) < RESAMPLES / 2:
            return cls(known(values[0]))
        return cls(known(values[0]), *np.quantile(resampled, [0.025, 0.975]).round(6).tolist())
