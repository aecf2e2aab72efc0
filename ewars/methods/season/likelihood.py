"""The negative binomial likelihood of each year's counts, with its derivatives. α is zero for Poisson counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ewars.core.arrays import Floats
from ewars.methods.season import model
from ewars.methods.season.model import CountSeries, SeasonParameters


class YearlyTerms(NamedTuple):
    """The log likelihood, less its terms in α alone, and its derivatives."""

    logarithm: Floats
    by_amplitude: Floats
    by_log_sharpness: Floats
    by_angle: Floats
    by_first_base: Floats
    by_last_base: Floats
    zeros: Floats
    """Minus the logarithm of the chance of a year without a case, over the `size`. The derivative by α needs it."""


def size_of(extra: Floats) -> Floats:
    """The negative binomial's size, from α."""
    return 1 / (extra**2 + 1e-9)


def by_year(places: Sequence[CountSeries], precision: DTypeLike = float) -> CountSeries:
    """One series of places by years by weeks, in which each year is the first: `curve_terms` then looks nothing up."""
    year = places[0].year
    week = np.arange(len(year)) - np.searchsorted(year, year)

    def folded(values: Sequence[Floats]) -> Floats:
        grid = np.zeros((len(values), year[-1] + 1, week.max() + 1), dtype=precision)
        grid[:, year, week] = values
        return grid

    cases, seen, offset = (folded([getattr(one, name) for one in places]) for name in ("cases", "seen", "offset"))
    return CountSeries(cases, seen, offset, np.zeros(1, dtype=np.int64), folded([places[0].position])[0], 0)


def year_by_year(given: SeasonParameters) -> SeasonParameters:
    """The parameters for a series `by_year`: each year has b at its two ends."""
    ends = np.stack([given.base[..., :-1], given.base[..., 1:]], axis=-1)
    return SeasonParameters._make([*(values[..., None] for values in given[:-1]), ends])


def yearly_terms(given: SeasonParameters, series: CountSeries, size: Floats) -> YearlyTerms:
    height, wave, logs = model.curve_terms(given, series)
    odds, trials = np.exp(logs) / size, series.cases + series.seen * size
    residual, growth = series.cases - trials * (odds / (1 + odds)), np.log1p(odds)
    on_wave, turn = residual * wave, 2 * np.pi * series.position
    on_height, angle = on_wave / height, given.angles[..., 0]
    sine = np.vecdot(on_height, np.sin(turn)) * np.cos(angle) - np.vecdot(on_height, np.cos(turn)) * np.sin(angle)
    steepness = (given.amplitudes * given.sharpnesses)[..., 0]
    return YearlyTerms(
        np.vecdot(series.cases, logs) - np.vecdot(trials, growth),
        np.vecdot(residual, wave),
        steepness * np.vecdot(on_wave, np.log(height)),
        steepness * model.WEEK_MEAN / 2 * sine,
        np.vecdot(residual, 1 - series.position),
        np.vecdot(residual, series.position),
        np.vecdot(series.seen, growth),
    )


def by_base(at_start: Floats, at_end: Floats) -> Floats:
    """The derivative by each b, which starts one year and ends another."""
    slopes = np.zeros((*at_start.shape[:-1], at_start.shape[-1] + 1))
    slopes[..., :-1] = at_start
    slopes[..., 1:] += at_end
    return slopes
