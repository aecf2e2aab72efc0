"""The negative binomial, by its mean and its dispersion φ: the variance is mean + φ · mean².

Every command loads this module, and `scipy.stats` takes a second to import.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ewars.core.arrays import Floats


def chance_up_to(count: ArrayLike, mean: Floats, dispersion: Floats) -> Floats:
    """The probability of `count` cases or fewer."""
    count = np.asarray(count, dtype=float)
    return np.where(
        count < 0, 0, special.betainc(1 / dispersion, np.maximum(count, 0) + 1, 1 / (1 + dispersion * mean))
    )


def chance_of_reaching(count: Floats, mean: Floats, dispersion: Floats) -> Floats:
    """The probability of `count` cases or more, for counts of 1 or more, to about 0.01.

    Where it is that accurate, Camp and Paulson's approximation is used, which is ten times as fast.
    """
    ratio, spread, noise = np.cbrt(mean / count), dispersion / 9, 1 / (9 * count)
    chance = special.ndtr(((1 - spread) * ratio - 1 + noise) / np.sqrt(ratio * ratio * spread + noise))
    exact = (dispersion > 0.75) | (count < 2)
    chance[exact] = 1 - chance_up_to(count[exact] - 1, mean[exact], dispersion[exact])
    return chance


def quantile(share: ArrayLike, mean: ArrayLike, dispersion: ArrayLike) -> Floats:
    """The smallest count that is not exceeded with probability `share`, by halving. It is NaN where the mean is."""
    given = np.broadcast_arrays(share, mean, dispersion)
    share, mean, dispersion = (np.ravel(one).astype(float) for one in given)
    # Cantelli's inequality brackets the quantile.
    sd, odds = np.sqrt(mean + dispersion * mean**2), np.sqrt(share / (1 - share))
    low, high = np.floor(np.maximum(mean - sd / odds, 0)), np.ceil(mean + sd * odds)
    high[-np.log1p(dispersion * mean) / dispersion >= np.log(share)] = 0
    open_ = np.flatnonzero(low < high)
    while open_.size:
        middle = (low[open_] + high[open_]) // 2
        enough = chance_up_to(middle, mean[open_], dispersion[open_]) >= share[open_]
        high[open_[enough]], low[open_[~enough]] = middle[enough], middle[~enough] + 1
        open_ = open_[low[open_] < high[open_]]
    return high.reshape(given[0].shape)


def dispersion_score(counts: Floats, mean: Floats, dispersion: Floats) -> Floats:
    """The slope of each count's log likelihood in the log of the dispersion."""
    size = 1 / dispersion
    return size * (
        special.digamma(size) - special.digamma(counts + size) + np.log1p(mean / size) + (counts - mean) / (size + mean)
    )
