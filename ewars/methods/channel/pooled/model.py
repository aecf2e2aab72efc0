"""The pooled model as plain numbers: its probabilities, and what drives them."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit, ndtr

from ewars.core.arrays import Floats, Mask
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled.counts import dispersions, normal_score
from ewars.methods.channel.pooled.inputs import ALWAYS, REGION, SEASONS, Predictors, lags
from ewars.methods.channel.pooled.paths import PATHS, Matrix, signal_share

MOST_DRIVERS = 3
_NOTICEABLE = 0.05
"""A driver is named when it raises the expected count against the threshold by about this share."""


class Driver(IntEnum):
    """Numbers past the last are the model's indicators: two for each, above and below its average."""

    NONE = 0
    UNDER_WAY = 1
    NEAR_THRESHOLD = 2
    RISING = 3
    HIGH_FOR_MONTHS = 4
    THRESHOLD_FALLS = 5
    SEASON = 6
    REGION = 7


@dataclass(frozen=True)
class PooledModel:
    indicators: tuple[str, ...]
    """The indicators that improved the forecast."""
    coefficients: dict[str, tuple[float, ...]]
    """For each input, its effect on the log of the expected count 1, 2, … weeks ahead."""
    dispersion: tuple[tuple[float, float], ...]
    """For each week ahead, the intercept and slope that `dispersions` takes."""
    correlation: Matrix
    season: tuple[float, ...]
    correction: tuple[float, float]
    """Intercept and slope, on the log odds, from the share of paths to the probability."""
    alarm_threshold: float
    districts: int
    weeks: int
    """The number of district-weeks that the model learnt from."""

    def __post_init__(self) -> None:
        names = {*ALWAYS, *(name for indicator in self.indicators for name in lags(indicator))}
        lengths = {len(part) for part in (*self.coefficients.values(), self.correlation, *self.correlation)}
        if self.coefficients.keys() - {REGION} != names or lengths != {self.horizon}:
            raise ValueError("the parts of the pooled model do not fit together")
        if len(self.season) != WEEKS_A_YEAR or np.linalg.eigvalsh(self.correlation).min() <= 0:
            raise ValueError("the pooled model's season or correlation is impossible")

    @property
    def horizon(self) -> int:
        return len(self.dispersion)

    @property
    def uses_region(self) -> bool:
        return REGION in self.coefficients

    def reaching(self, horizon: int) -> "PooledModel":
        """The model for a longer horizon. For weeks further ahead than it learnt, it repeats the last that it did."""
        more, correlation = max(horizon - self.horizon, 0), np.array(self.correlation)
        adjacent = correlation[-1, -2] if self.horizon > 1 else 0.5
        for _ in range(more):
            last = adjacent * correlation[-1:]
            correlation = np.block([[correlation, last.T], [last, np.ones((1, 1))]])
        return replace(
            self,
            coefficients={name: effects + effects[-1:] * more for name, effects in self.coefficients.items()},
            dispersion=self.dispersion + self.dispersion[-1:] * more,
            correlation=tuple(map(tuple, correlation.tolist())),
        )

    def log_means(self, predictors: Predictors) -> Floats:
        """The log of the expected count in each week ahead: the recent level plus Σ coefficient · input."""
        # Term by term, not as a matrix product, whose rounding would depend on which districts come along.
        horizon = len(predictors.thresholds_ahead)
        total = np.repeat(predictors.level[None], horizon, axis=0)
        for name, effects in self.coefficients.items():
            total += np.array(effects[:horizon])[:, None, None] * predictors.inputs[name]
        return total

    def log_odds(self, predictors: Predictors, definition: Definition) -> Floats:
        """The log odds of a signal, before the correction, in the weeks that are `known`."""
        known = predictors.known
        log_mean = self.log_means(predictors)[:, known]
        intercept, slope = np.array(self.dispersion[: len(log_mean)]).T[..., None]
        score = normal_score(log_mean, dispersions(log_mean, intercept, slope), predictors.thresholds_ahead[:, known])
        present = (predictors.in_period[known] == 1, predictors.weeks_above[known], predictors.weeks_quiet[known])
        paths = signal_share(ndtr(score), *present, self.correlation, definition)
        return logit((paths * PATHS + 0.5) / (PATHS + 1))

    def probability(self, predictors: Predictors, definition: Definition) -> Floats:
        """Unknown in a week without a count or a threshold."""
        probability = np.full(predictors.level.shape, np.nan)
        intercept, slope = self.correction
        probability[predictors.known] = expit(intercept + slope * self.log_odds(predictors, definition))
        return probability

    def drivers(self, predictors: Predictors, weeks: Mask) -> NDArray[np.int8]:
        """A row for each of `weeks`: what most raises its expected counts against the thresholds, strongest first."""
        inputs, horizon = predictors.inputs, len(predictors.thresholds_ahead)

        def value(name: str) -> Floats:
            return inputs[name].mean(axis=0) if name in SEASONS else inputs[name]

        def effect(*names: str) -> Floats:
            terms = (np.mean(self.coefficients[n][:horizon]) * value(n) for n in names if n in self.coefficients)
            return sum(terms, np.zeros(weeks.shape))[weeks]

        rise = sum(inputs[name][weeks] for name in ("step_6", "step_3", "step_1"))
        level, threshold = predictors.level[weeks], np.log(predictors.threshold[weeks])
        pushes = {
            Driver.UNDER_WAY: np.where(predictors.in_period[weeks] == 1, np.inf, 0),
            Driver.RISING: rise,
            Driver.HIGH_FOR_MONTHS: level - rise - predictors.usual[weeks],
            Driver.THRESHOLD_FALLS: threshold - np.log(predictors.thresholds_ahead[:, weeks]).mean(axis=0),
            Driver.SEASON: effect(*SEASONS),
            Driver.REGION: effect(REGION),
        }
        columns = [pushes.get(driver, np.zeros(len(level))) for driver in Driver]
        for indicator in self.indicators:
            recent, earlier = lags(indicator)
            high = np.where(effect(recent) > effect(earlier), value(recent)[weeks], value(earlier)[weeks]) > 0
            columns += [effect(recent, earlier) * high, effect(recent, earlier) * ~high]
        strength = np.column_stack(columns)
        order = np.argsort(-strength, axis=1, kind="stable")[:, :MOST_DRIVERS]
        named = np.where(np.take_along_axis(strength, order, axis=1) >= _NOTICEABLE, order, Driver.NONE)
        named[named[:, 0] == Driver.NONE, 0] = Driver.NEAR_THRESHOLD
        return named.astype(np.int8)

    def indicator_of(self, driver: int) -> tuple[str, bool]:
        """The indicator behind a driver's number, and whether it is above its average."""
        position, below = divmod(driver - len(Driver), 2)
        return self.indicators[position], not below
