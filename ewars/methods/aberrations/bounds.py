"""What every method of aberration detection gives."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Mask

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Bounds:
    """Both are NaN in a week that has too short a baseline."""

    expected: Floats
    upper: Floats
    """A count above this is unusual."""

    @property
    def threshold(self) -> Floats:
        """The smallest count that is above the upper bound. Zero never is."""
        return np.floor(np.maximum(self.upper, 0) + ROUNDING) + 1

    def where(self, chosen: Mask, other: "Bounds") -> "Bounds":
        return Bounds(np.where(chosen, self.expected, other.expected), np.where(chosen, self.upper, other.upper))
