"""What the report's tables say of a place, from the draws. Estimates are posterior medians, with 95% intervals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.season.convergence import Diagnosis
from ewars.methods.season.crude import FEWEST_WEEKS_A_YEAR, WINDOW
from ewars.methods.season.model import CountSeries, SeasonParameters, log_mean, overdispersion
from ewars.methods.season.sampling import Posterior, sample
from ewars.methods.season.year import SeasonYear, twice_base_angle, week_of_year

Verdict: TypeAlias = Literal["ok", "not-converged", "no-season"]
LEAST_RATIO = 1.05
UNREPEATED = 0.2
"""With a crude p-value above this, whatever peak the model finds does not come back often enough to be a season."""
_QUANTILES = (0.5, 0.025, 0.975)
_CURVE_DRAWS = 1000


@dataclass(frozen=True)
class Interval:
    """A posterior median with its 95% interval.

    For weeks of the year, `low` is above `high` when the interval runs over New Year.
    """

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class SeasonShape:
    """The usual season, or that of one year."""

    amplitude: Interval
    sharpness: Interval
    angle: Interval
    peak_week: Interval
    ratio: Interval
    start_week: Interval | None
    """The start of the twice-base period, or None where the ratio is under 2."""


@dataclass(frozen=True)
class Curve:
    """The mean count of each week; None where it had no count."""

    value: tuple[float | None, ...]
    low: tuple[float | None, ...]
    high: tuple[float | None, ...]


@dataclass(frozen=True)
class PlaceFit:
    verdict: Verdict
    diagnosis: Diagnosis
    cases: float
    overdispersion: float
    usual: SeasonShape
    years: tuple[SeasonShape | None, ...]
    """Each year's estimates, or None for a year with too few weeks, or without those of the peak."""
    yearly_sds: tuple[Interval, ...]
    """The SDs of the yearly deviations τ, κ and θ."""
    base: tuple[Interval | None, ...]
    """b at the start of each year, and at the end of the last. None where no week is near."""
    curve: Curve


def fit_place(
    series: CountSeries, year: SeasonYear, crude_p: float, seed: Sequence[int], draws: int, negative_binomial: bool
) -> PlaceFit:
    """Samples the report's model (4.3.1) for one place."""
    give_up = partial(is_hopeless, year=year, crude_p=crude_p)
    posterior = sample(series, seed, draws, negative_binomial=negative_binomial, give_up=give_up)
    return sum_up(posterior, series, year, hopeless=give_up(posterior.parameters))


def is_hopeless(parameters: SeasonParameters, year: SeasonYear, crude_p: float) -> bool:
    """A flat series leaves the peak's place and shape open, and the sampler would search for long."""
    return crude_p > UNREPEATED or (crude_p > 0.01 and is_flat(parameters, year))


def sum_up(posterior: Posterior, series: CountSeries, year: SeasonYear, *, hopeless: bool) -> PlaceFit:
    """Sums up one place's draws as the report's tables do."""
    given = posterior.parameters
    verdict: Verdict = "not-converged"
    if posterior.diagnosis.converged or hopeless:
        verdict = "no-season" if hopeless or is_flat(given, year) else "ok"
    thinned = SeasonParameters(*(values[:: max(1, len(values) // _CURVE_DRAWS)] for values in given))
    means = np.exp(log_mean(thinned, series))
    at_peak = np.cos(2 * np.pi * series.position - np.median(given.angle)) > np.cos(np.pi * WINDOW / WEEKS_A_YEAR)
    known = np.bincount(series.year, series.seen) >= FEWEST_WEEKS_A_YEAR
    known &= np.bincount(series.year, series.seen * at_peak) > 2 * WINDOW / 3
    near = np.r_[np.bincount(series.year, series.seen * (1 - series.position)), 0]
    near[1:] += np.bincount(series.year, series.seen * series.position)
    return PlaceFit(
        verdict,
        posterior.diagnosis,
        float(series.cases.sum()),
        _rounded(overdispersion(series, means.mean(axis=0))),
        shape(given.amplitude[:, 0], given.sharpness[:, 0], given.angle[:, 0], year),
        tuple(
            shape(given.amplitudes[:, at], given.sharpnesses[:, at], given.angles[:, at], year) if known[at] else None
            for at in range(series.years)
        ),
        tuple(map(interval_of, posterior.scales.T[:3])),
        tuple(interval_of(values) if weight >= 2 else None for values, weight in zip(given.base.T, near, strict=True)),
        Curve(
            *(
                tuple(_rounded(mean) if seen else None for mean, seen in zip(row, series.seen, strict=True))
                for row in np.quantile(means, _QUANTILES, axis=0)
            )
        ),
    )


def is_flat(parameters: SeasonParameters, year: SeasonYear) -> bool:
    """The peak could be anywhere in half a year, or could be hardly above the base."""
    early, late = np.quantile(year.week(parameters.angle), _QUANTILES[1:])
    least = np.exp(np.quantile(parameters.amplitude, _QUANTILES[1]))
    return bool(late - early > WEEKS_A_YEAR / 2 or least < LEAST_RATIO)


def shape(amplitude: Floats, sharpness: Floats, angle: Floats, year: SeasonYear) -> SeasonShape:
    """The season's peak, ratio and start, from draws of T, K and Θ.

    The angles must not have been brought into one turn: they are ordered as they are.
    """
    angle = angle - 2 * np.pi * np.floor(np.median(angle) / (2 * np.pi))
    start = year.week(angle - twice_base_angle(amplitude, sharpness))
    return SeasonShape(
        interval_of(amplitude),
        interval_of(sharpness),
        interval_of(angle),
        interval_of(year.week(angle), week_of_year),
        interval_of(np.exp(amplitude)),
        interval_of(start, week_of_year) if np.median(amplitude) > np.log(2) else None,
    )


def interval_of(draws: Floats, then: Callable[[Floats], Floats] = np.asarray) -> Interval:
    return Interval(*map(_rounded, then(np.quantile(draws, _QUANTILES))))


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
