"""What every method of aberration detection gives."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ewars.core.arrays import Floats

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Bounds:
    """Both are NaN in a week that has too short a baseline."""

    expected: Floats
    upper: Floats
    """A count above this is unusual."""

    @property
    def threshold(self) -> Floats:
        """The smallest count that is above the upper bound."""
        return np.floor(self.upper + ROUNDING) + 1

    def __getitem__(self, cells: Any) -> "Bounds":
        return Bounds(self.expected[cells], self.upper[cells])


@dataclass(frozen=True, eq=False)
class ShortBounds(Bounds):
    """Those of the short-baseline check."""

    seasonal: Floats
    """A count up to this is in keeping with the same weeks of last year."""

    def __getitem__(self, cells: Any) -> "ShortBounds":
        return ShortBounds(self.expected[cells], self.upper[cells], self.seasonal[cells])
