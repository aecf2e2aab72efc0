"""Whether two weekly series of one measure tell the same story."""

import math
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats
from ewars.weather.daily import HUMIDITY, RAINFALL, TEMPERATURE

_MEANS_APART = {TEMPERATURE: 1.0, HUMIDITY: 5.0}
"""The means of two series may lie this far apart, in °C and in percentage points.

Single weeks may lie twice as far apart on average.
"""
_RAIN_RATIO, _RAIN_APART = 1.25, 1.0
"""Mean rain must differ by this factor, and by this many mm a week."""
_RAIN_CORRELATION, _WEEKS_TO_CORRELATE = 0.5, 12
_ENOUGH_WEEKS = 8
"""With fewer shared weeks than this, the tolerances widen as chance does."""


@dataclass(frozen=True)
class Agreement:
    """How well two series agree, over the weeks that both have."""

    weeks: int
    mean: float
    other_mean: float
    typical_gap: float
    """The mean absolute difference between the series."""
    correlation: float | None

    @classmethod
    def of(cls, values: Floats, other: Floats) -> "Agreement | None":
        shared = ~np.isnan(values) & ~np.isnan(other)
        if not shared.any():
            return None
        x, y = values[shared], other[shared]
        mean, other_mean, correlation = float(x.mean()), float(y.mean()), None
        if len(x) > 2 and np.ptp(x) and np.ptp(y):
            dx, dy = x - mean, y - other_mean
            correlation = float(dx @ dy / math.sqrt((dx @ dx) * (dy @ dy)))
        return cls(len(x), mean, other_mean, float(np.abs(x - y).mean()), correlation)

    @property
    def difference(self) -> float:
        return self.mean - self.other_mean

    def is_poor(self, measure: int) -> bool:
        slack = math.sqrt(max(1, _ENOUGH_WEEKS / self.weeks))
        if measure != RAINFALL:
            tolerance = _MEANS_APART[measure] * slack
            return abs(self.difference) > tolerance or self.typical_gap > 2 * tolerance
        low, high = sorted((self.mean, self.other_mean))
        if high > low * _RAIN_RATIO**slack and high - low > _RAIN_APART * slack:
            return True
        correlated = self.correlation is None or self.correlation >= _RAIN_CORRELATION
        return self.weeks >= _WEEKS_TO_CORRELATE and not correlated and self.typical_gap > _RAIN_APART
