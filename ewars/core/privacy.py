"""The small-count rule. Every count, and everything worked out from a single count, passes through it to the site."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ewars.core.arrays import Floats, Mask, known_sum
from ewars.core.language import Message, msg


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

    def rough(self, probability: ArrayLike) -> Floats:
        """Rounds probabilities to the nearest 5%, and never certain.

        A forecast's further digits are a fingerprint of the counts.
        """
        values = np.asarray(probability, dtype=float)
        return np.clip(np.round(values * 20) / 20, 0.01, 0.99) if self.active else values

    def blurred(self, sums: ArrayLike) -> Floats:
        """Sums rounded to multiples of the limit, since subtraction could give a hidden part away.

        A sum that is itself small is left for the rule to hide.
        """
        values = np.asarray(sums, dtype=float)
        if not self.active:
            return values
        return np.where(self.hidden(values), values, np.floor(values / self.below + 0.5) * self.below)

    def total(self, parts: ArrayLike) -> Floats:
        """The sum of what is known along the first axis, as it may be published.

        The other parts are public, so even a rounded sum would narrow down one or two hidden ones. A middle value
        stands in for those.
        """
        if not self.active:
            return known_sum(parts)
        hidden = self.hidden(parts)
        return self.blurred(known_sum(np.where(hidden & (hidden.sum(axis=0) < 3), self.below // 2, parts)))


NOTHING_HIDDEN = SmallCounts(0)
