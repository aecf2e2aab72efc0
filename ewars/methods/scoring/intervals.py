"""Scores forecasts of counts by their quantiles, against the flat forecast.

See "Evaluating epidemic forecasts in an interval format" (2021) for the weighted interval score.
"""

from dataclasses import astuple, dataclass

import numpy as np

from ewars.core.arrays import Floats, Ints, known_quantile
from ewars.methods.runs import latest_known

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MEDIAN = QUANTILES.index(0.5)


def interval_score(quantiles: Floats, counts: Floats) -> Floats:
    """Twice the mean pinball loss, in cases. `quantiles` has `QUANTILES` along its last axis."""
    shares, error = np.array(QUANTILES), counts[..., None] - quantiles
    return 2 * np.maximum(shares * error, (shares - 1) * error).mean(axis=-1)


def flat_forecast(cases: Floats, weeks: Ints, horizon: int) -> Floats:
    """The forecast to beat, made in each of `weeks`: the last count, plus the row's past changes and their negatives.

    The changes are those over `horizon` weeks, before the first of `weeks`.
    """
    past = cases[:, : weeks[0]]
    changes = np.pad(np.abs(past[:, horizon:] - past[:, :-horizon]), ((0, 0), (0, 1)), constant_values=np.nan)
    offsets = [np.sign(share - 0.5) * known_quantile(changes, abs(2 * share - 1) or 0.5) for share in QUANTILES]
    return np.maximum(latest_known(cases)[:, weeks, None] + np.column_stack(offsets)[:, None], 0)


@dataclass(frozen=True)
class IntervalScores:
    """Sums over the forecasts whose count has come."""

    forecasts: int = 0
    score: float = 0
    flat_score: float = 0
    inside_50: int = 0
    inside_90: int = 0
    """A count at either end of an interval is inside it."""

    @classmethod
    def of(cls, quantiles: Floats, flat: Floats, counts: Floats) -> "IntervalScores":
        scored = ~np.isnan(counts + quantiles.sum(axis=-1) + flat.sum(axis=-1))
        quantiles, counts = quantiles[scored], counts[scored]
        scores = (round(float(interval_score(one, counts).sum()), 3) for one in (quantiles, flat[scored]))
        inside = (int(np.sum((quantiles[:, at] <= counts) & (counts <= quantiles[:, -1 - at]))) for at in (1, 0))
        return cls(len(counts), *scores, *inside)  # type: ignore[arg-type]

    def __add__(self, other: "IntervalScores") -> "IntervalScores":
        return IntervalScores(*(one + more for one, more in zip(astuple(self), astuple(other), strict=True)))

    @property
    def relative(self) -> float | None:
        """Under 1 is better than the flat forecast."""
        return self.score / self.flat_score if self.flat_score else None

    @property
    def worse_than_flat(self) -> bool:
        return self.score > self.flat_score

    @property
    def coverage(self) -> tuple[float, ...]:
        """The shares that fell in the 50% and the 90% intervals."""
        return tuple(
            inside / self.forecasts if self.forecasts else np.nan for inside in (self.inside_50, self.inside_90)
        )
