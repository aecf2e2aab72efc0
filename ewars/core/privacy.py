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

    def disguised(self, counts: ArrayLike, axis: int = -1) -> Floats:
        """The counts, with a stand-in for each hidden one that is worked out from the public ones alone.

        Whatever is made of these can give no hidden count away, however many editions a reader compares. Among zeros
        along the `axis`, a small count is most often 1. Among larger counts it is nearer to the middle of its range.
        """
        values = np.asarray(counts, dtype=float)
        if not self.active:
            return values
        known = np.maximum(np.sum(values >= 0, axis=axis, keepdims=True), 1)
        positive = np.sum(values > 0, axis=axis, keepdims=True) / known
        return np.where(self.hidden(values), 1 + (self.below / 2 - 1) * positive**2, values)

    def total(self, parts: ArrayLike) -> Floats:
        """The sum of what is known along the first axis, as it may be published: of the disguised parts, and rounded.

        Even a rounded true sum would not do. Each edition's differs from the last by one week, which pins that down.
        """
        if not self.active:
            return known_sum(parts)
        sums = known_sum(self.disguised(parts, axis=0)).round()
        # Several hidden counts may well add up to more than the limit, which "<5" would deny.
        return self.blurred(np.where(self.hidden(parts).sum(axis=0) > 2, np.maximum(sums, self.below), sums))


NOTHING_HIDDEN = SmallCounts(0)
