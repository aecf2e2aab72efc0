"""The small-count rule for sums, which could give a hidden count away by subtraction."""

import numpy as np
from numpy.typing import ArrayLike

from ewars.arrays import Floats
from ewars.bulletin.privacy import SmallCounts


def blurred(small: SmallCounts, sums: ArrayLike) -> Floats:
    """Rounded to multiples of the limit. A sum that is itself small is left for the rule to hide."""
    values = np.asarray(sums, dtype=float)
    if not small.active:
        return values
    return np.where(small.hidden(values), values, np.floor(values / small.below + 0.5) * small.below)
