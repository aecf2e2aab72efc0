"""The forecast of a week's count: a negative binomial, with variance mean + dispersion · mean²."""

import numpy as np

from ewars.core.arrays import Floats


def dispersions(log_mean: Floats, intercept: float | Floats, slope: float | Floats) -> Floats:
    """Bounded, so that no count is taken for certain, and `normal_score` stays accurate."""
    return np.clip(np.exp(intercept + slope * log_mean), 0.01, 2.5)


def normal_score(log_mean: Floats, dispersion: Floats, count: Floats) -> Floats:
    """The z whose normal probability is that of `count` cases or more, by the Camp–Paulson approximation."""
    ratio, spread, noise = np.exp((log_mean - np.log(count)) / 3), dispersion / 9, 1 / (9 * count)
    return ((1 - spread) * ratio - 1 + noise) / np.sqrt(ratio * ratio * spread + noise)
