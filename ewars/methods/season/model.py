"""The report's model of the weekly mean (4.3.1), and our priors.

    ln μ = ln I + (1 − v)·b[y] + v·b[y+1] + (T + τ[y]) · ((cos(2πv − (Θ + θ[y])) + 1) / 2) ^ (K · exp κ[y])

The report prints the weights of b the other way round, which would jump at each new year. κ acts on the logarithm of
K, so that the exponent stays positive.
"""

from typing import NamedTuple

import numpy as np

from ewars.core.arrays import Floats, Ints

BASE_SD = 3.0
"""The prior of the base level is b ~ Normal(0, BASE_SD)."""
AMPLITUDE_SD = 2.5
"""The prior of the amplitude is T ~ HalfNormal(AMPLITUDE_SD)."""
LOG_SHARPNESS_MEAN, LOG_SHARPNESS_SD = 0.4, 0.75
"""ln K is normal, which puts K between 0.3 and 6.5 with 95% probability. Θ is uniform on the circle."""
YEARLY_SDS = np.array([0.5, 0.5, 0.3])
"""The SDs of τ, κ and θ are half-normal, with these scales."""
EXTRA_SD = 0.5
"""The negative binomial has the variance μ + (αμ)², and α ~ HalfNormal(EXTRA_SD)."""
WEEK_MEAN = float(np.sinc(7 / 365))
"""0.9994, which turns the cosine into its mean over the week. Without it an exponent under ½ gives the curve a cusp at
its low point, and the likelihood a spike at each week that the low point could fall on."""
BEND = 0.05
"""T is sampled as itself above about this value, and as its logarithm below."""


class CountSeries(NamedTuple):
    """The weekly counts of one place. Every place of a disease has the same weeks."""

    cases: Floats
    """The counts, with zero in the weeks that are not `seen`."""
    seen: Floats
    offset: Floats
    """ln I, plus the logarithm of the share of the place that reported."""
    year: Ints
    """The season-year of each week, counted from 0."""
    position: Floats
    guess: float
    """Near which angle the peak is. The circle is cut open on the opposite side."""

    @classmethod
    def of(cls, cases: Floats, coverage: Floats, year: Ints, position: Floats) -> "CountSeries":
        seen = ~np.isnan(cases)
        counts, share = np.where(seen, cases, 0), np.where(seen, coverage, 1)
        mean = counts.sum() / share[seen].sum()
        angles = np.linspace(0, 2 * np.pi, 104, endpoint=False)
        near = np.exp(4 * np.cos(2 * np.pi * position - angles[:, None])) * seen
        guess = angles[(near @ np.sqrt(counts / share) / near.sum(axis=1)).argmax()]
        return cls(counts, seen.astype(float), np.log(mean * share), year - year[0], position, float(guess))

    @property
    def years(self) -> int:
        return int(self.year[-1]) + 1


class SeasonParameters(NamedTuple):
    """The last axis is the year, or has length 1. Any axes before it are draws."""

    amplitude: Floats
    """The amplitude is the report's T."""
    sharpness: Floats
    """The sharpness is the report's K."""
    angle: Floats
    """The angle of the peak is the report's Θ, in radians."""
    amplitudes: Floats
    sharpnesses: Floats
    angles: Floats
    base: Floats
    """b, with one more entry than there are years."""


def unpack(free: Floats, guess: float | Floats) -> SeasonParameters:
    """The parameters from unbounded numbers: three for T, K and Θ; then τ, κ and θ, a year after another; then b."""
    years = (free.shape[-1] - 4) // 4
    amplitude = BEND * np.logaddexp(0, free[..., 0:1] / BEND)
    log_sharpness = LOG_SHARPNESS_MEAN + free[..., 1:2]
    angle = guess + np.pi * np.tanh(free[..., 2:3] / np.pi)
    tau, kappa, theta = (free[..., 3 + at * years : 3 + (at + 1) * years] for at in range(3))
    return SeasonParameters(
        amplitude,
        np.exp(log_sharpness),
        angle,
        amplitude + tau,
        np.exp(log_sharpness + kappa),
        angle + theta,
        free[..., 3 + 3 * years :],
    )


def log_mean(given: SeasonParameters, series: CountSeries) -> Floats:
    """The model's ln μ for each week, by the formula at the top of this module."""
    return curve_terms(given, series)[-1]


def curve_terms(given: SeasonParameters, series: CountSeries) -> tuple[Floats, Floats, Floats]:
    """The cosine, brought into (0, 1); the wave, which is its power; and ln μ."""
    year, v, turn = series.year, series.position, 2 * np.pi * series.position
    # The cosine of a difference, written out: the sampler then takes a cosine for each year, not for each week.
    cosine = np.cos(turn) * np.cos(given.angles)[..., year] + np.sin(turn) * np.sin(given.angles)[..., year]
    wave = np.exp(given.sharpnesses[..., year] * np.log(height := (WEEK_MEAN * cosine + 1) / 2))
    base = (1 - v) * given.base[..., year] + v * given.base[..., year + 1]
    return height, wave, series.offset + base + given.amplitudes[..., year] * wave


def prior_scales(yearly_sds: Floats, years: int) -> Floats:
    """The prior SD of each unbounded number. That of Θ's stands in for its uniform prior."""
    overall = np.array([AMPLITUDE_SD, LOG_SHARPNESS_SD, 2.5])
    return np.concatenate([overall, np.repeat(yearly_sds, years), np.full(years + 1, BASE_SD)])


def overdispersion(series: CountSeries, mean: Floats) -> float:
    """Pearson's χ² over the number of weeks (4.4). It is near 1 where the counts are Poisson."""
    return float(series.seen @ ((series.cases - mean) ** 2 / mean) / series.seen.sum())
