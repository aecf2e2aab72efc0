"""The likelihood of all places in all chains at once. Arrays are chains by places, and then a place's numbers."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, gammaln

from ewars.core.arrays import Floats
from ewars.methods.season import model
from ewars.methods.season.approximation import around
from ewars.methods.season.joint.pooling import AMPLITUDE, Pooling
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
        self._blocks = [(slice(at, at + step), _by_year(places[at : at + step])) for at in range(0, len(places), step)]
        tallies = [np.unique(place.cases, return_counts=True) for place in places]
        self._counts, self._weeks = np.zeros((2, len(places), max(len(counts) for counts, _ in tallies)))
        for row, (counts, weeks) in enumerate(tallies):
            self._counts[row, : len(counts)], self._weeks[row, : len(counts)] = counts, weeks

    def __call__(self, numbers: Floats, extra: Floats) -> tuple[Floats, Floats]:
        """Its logarithm for each place, less what is in `of_extra`; and the gradient of that by the numbers."""
        given, size = self._pooling.parameters(numbers), _size(extra)[..., None, None]
        ends = np.stack([given.base[..., :-1], given.base[..., 1:]], axis=-1)
        yearly = [*(values[..., None] for values in given[:-1]), ends]
        parts = []
        for rows, series in self._blocks:
            *own, own_size = (values[:, rows].astype(series.cases.dtype) for values in (*yearly, size))
            parts.append(_of_years(SeasonParameters(*own), series, own_size))
        logarithm, *shape, start, end = np.concatenate(parts, axis=2, dtype=float)
        base = np.zeros_like(given.base)
        base[..., :-1] = start
        base[..., 1:] += end
        shape[AMPLITUDE] *= expit(self._pooling.amplitudes(numbers) / model.BEND)
        usual = np.stack(shape, axis=-1).sum(axis=2)
        return logarithm.sum(axis=2), np.concatenate([usual, *shape, base, base.sum(axis=2, keepdims=True)], axis=2)

    def of_extra(self, extra: Floats) -> Floats:
        """The terms that depend on α alone."""
        size = _size(extra)[..., None]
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


def _size(extra: Floats) -> Floats:
    return 1 / (extra**2 + 1e-9)


def _by_year(places: Sequence[CountSeries]) -> CountSeries:
    """One series of places by years by weeks, in which each year is the first: `curve_terms` then looks nothing up."""
    year = places[0].year
    week = np.arange(len(year)) - np.searchsorted(year, year)

    precision = np.float32 if max(place.cases.max() for place in places) <= _SMALL_COUNT else np.float64

    def folded(values: Sequence[Floats]) -> Floats:
        grid = np.zeros((len(values), year[-1] + 1, week.max() + 1), dtype=precision)
        grid[:, year, week] = values
        return grid

    cases, seen, offset = (folded([getattr(one, name) for one in places]) for name in ("cases", "seen", "offset"))
    return CountSeries(cases, seen, offset, np.zeros(1, dtype=np.int64), folded([places[0].position])[0], 0)


def _of_years(given: SeasonParameters, series: CountSeries, size: Floats) -> Floats:
    """For each year, the log likelihood and its derivatives by T, ln K, Θ, and b at the year's start and its end."""
    height, wave, logs = model.curve_terms(given, series)
    odds, trials = np.exp(logs) / size, series.cases + series.seen * size
    residual = series.cases - trials * (odds / (1 + odds))
    on_wave, turn = residual * wave, 2 * np.pi * series.position
    on_height, angle = on_wave / height, given.angles[..., 0]
    sine = np.vecdot(on_height, np.sin(turn)) * np.cos(angle) - np.vecdot(on_height, np.cos(turn)) * np.sin(angle)
    steepness = (given.amplitudes * given.sharpnesses)[..., 0]
    return np.array(
        [
            np.vecdot(series.cases, logs) - np.vecdot(trials, np.log1p(odds)),
            np.vecdot(residual, wave),
            steepness * np.vecdot(on_wave, np.log(height)),
            steepness * model.WEEK_MEAN / 2 * sine,
            np.vecdot(residual, 1 - series.position),
            np.vecdot(residual, series.position),
        ]
    )
