"""The likelihood of all places in all chains at once. Arrays are chains by places, and then a place's numbers."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, gammaln

from ewars.core.arrays import Floats
from ewars.methods.season import model
from ewars.methods.season.approximation import around
from ewars.methods.season.joint.pooling import AMPLITUDE, Pooling
from ewars.methods.season.likelihood import by_base, by_year, size_of, year_by_year, yearly_terms
from ewars.methods.season.model import CountSeries, SeasonParameters

_CELLS_AT_ONCE = 8000
"""The weeks of so many places are worked on together as stay in the processor's cache."""
_SMALL_COUNT = 100
"""Up to this count a week, single precision gives a year's log likelihood to a few thousandths, in half the time."""
_LEAST_AMPLITUDE = 4 * model.BEND


class Likelihood:
    """`extra` is always α, which is zero for Poisson counts."""

    def __init__(self, places: Sequence[CountSeries], pooling: Pooling) -> None:
        self.places, self._pooling = places, pooling
        step = max(_CELLS_AT_ONCE // len(places[0].year), 1)
        self._blocks = [(slice(at, at + step), _block(places[at : at + step])) for at in range(0, len(places), step)]
        tallies = [np.unique(place.cases, return_counts=True) for place in places]
        self._counts, self._weeks = np.zeros((2, len(places), max(len(counts) for counts, _ in tallies)))
        for row, (counts, weeks) in enumerate(tallies):
            self._counts[row, : len(counts)], self._weeks[row, : len(counts)] = counts, weeks

    def __call__(self, numbers: Floats, extra: Floats) -> tuple[Floats, Floats]:
        """Its logarithm for each place, less what is in `of_extra`; and the gradient of that by the numbers."""
        given, size, parts = year_by_year(self._pooling.parameters(numbers)), size_of(extra)[..., None, None], []
        for rows, series in self._blocks:
            *own, own_size = (values[:, rows].astype(series.cases.dtype) for values in (*given, size))
            parts.append(np.array(yearly_terms(SeasonParameters(*own), series, own_size)))
        logarithm, *shape, start, end, _ = np.concatenate(parts, axis=2, dtype=float)
        base = by_base(start, end)
        shape[AMPLITUDE] *= expit(self._pooling.amplitudes(numbers) / model.BEND)
        usual = np.stack(shape, axis=-1).sum(axis=2)
        return logarithm.sum(axis=2), np.concatenate([usual, *shape, base, base.sum(axis=2, keepdims=True)], axis=2)

    def of_extra(self, extra: Floats) -> Floats:
        """The terms that depend on α alone."""
        size = size_of(extra)[..., None]
        return np.vecdot(gammaln(self._counts + size) - gammaln(size) - self._counts * np.log(size), self._weeks)

    def information(self, numbers: Floats, extra: Floats) -> Floats:
        """Fisher's information on each place's numbers, averaged over the chains. It only shapes the sampler's moves.

        Where T has come to rest at zero there is none on it, and a move made on that belief would be far too long.
        """
        (free, angles), to_free = self._pooling.unpackable(numbers), self._pooling.to_free
        free[..., AMPLITUDE] = _LEAST_AMPLITUDE
        free[..., 3 : 3 + self._pooling.years] = np.maximum(self._pooling.amplitudes(numbers) - _LEAST_AMPLITUDE, 0)
        total = np.zeros((len(self.places), free.shape[2], free.shape[2]))
        for at in np.ndindex(extra.shape):
            total[at[1]] += around(
                free[at], float(extra[at]), self.places[at[1]]._replace(guess=angles[at][0])
            ).information
        return to_free @ total @ to_free.T / len(numbers)


def _block(places: Sequence[CountSeries]) -> CountSeries:
    return by_year(places, np.float32 if max(place.cases.max() for place in places) <= _SMALL_COUNT else np.float64)
