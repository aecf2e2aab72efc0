"""The small-count rule. Every count, and everything worked out from a single count, passes through it to the site."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ewars.arrays import Floats, Mask
from ewars.language import Message, msg


@dataclass(frozen=True)
class SmallCounts:
    below: int
    """Counts from 1 up to, but not including, this are hidden. Zero identifies nobody, and is shown."""

    @property
    def active(self) -> bool:
        return self.below > 1

    def hidden(self, counts: ArrayLike) -> Mask:
        values = np.asarray(counts, dtype=float)
        return (values > 0) & (values < self.below)

    def mask(self, counts: ArrayLike, derived: ArrayLike | None = None) -> Floats:
        """The counts, or values `derived` from them such as rates, with NaN where the count is hidden."""
        return np.where(self.hidden(counts), np.nan, np.asarray(counts if derived is None else derived, dtype=float))

    def show(self, count: float | None) -> Message | float | None:
        return msg("<{n}", n=self.below) if count is not None and 0 < count < self.below else count
