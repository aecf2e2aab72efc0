"""The fitted forecast as plain numbers, and the distributions that it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods import negative_binomial
from ewars.methods.forecast.history import History
from ewars.methods.forecast.inputs import Predictors, lag_names
from ewars.methods.forecast.priors import DISPERSION_PRIORS, MEAN_PRIORS, MOST_WEEKS

LOG_DISPERSION_RANGE = (-6.0, 2.5)
LARGEST_CHANGE = 3.0
"""No input, however wild, moves the expected count further from the present level than e to this power."""

ByHorizon: TypeAlias = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Counts:
    """Negative binomial distributions of future counts. The mean is NaN where there is no forecast."""

    mean: Floats
    dispersion: Floats

    def quantiles(self, shares: Sequence[float]) -> Floats:
        """Whole counts, along a new last axis."""
        return negative_binomial.quantile(shares, self.mean[..., None], self.dispersion[..., None])

    def __getitem__(self, cells: Any) -> "Counts":
        return Counts(self.mean[cells], self.dispersion[cells])

    def chance_up_to(self, count: Floats) -> Floats:
        return negative_binomial.chance_up_to(count, self.mean, self.dispersion)

    def chance_of_reaching(self, count: Floats) -> Floats:
        return negative_binomial.chance_of_reaching(count, self.mean, self.dispersion)


@dataclass(frozen=True)
class Together:
    """How districts move together, for each week ahead."""

    correlation: ByHorizon
    """Between two districts' departures from their forecasts, beyond Poisson noise."""
    bias: ByHorizon
    """The log of how far a sum of many districts has run above the sum of their forecasts."""


@dataclass(frozen=True, eq=False)
class Sums:
    """The parts of the forecasts of sums of districts."""

    mean: Floats
    apart: Floats
    """The dispersion if the districts were independent."""
    together: Floats
    """The dispersion if they moved as one."""
    spread: Floats
    """From 0 where one district has all the cases, towards 1 where many share them."""

    @classmethod
    def of(cls, counts: Counts, members: Mask) -> "Sums":
        """`members` has a row for each sum. Districts without a forecast are left out."""
        mean, sd = np.nan_to_num(counts.mean), np.nan_to_num(counts.mean * np.sqrt(counts.dispersion))
        total = members @ mean
        total[total == 0] = np.nan
        return cls(total, members @ sd**2 / total**2, (members @ sd / total) ** 2, 1 - members @ mean**2 / total**2)

    def counts(self, correlation: float | Floats, bias: float | Floats) -> Counts:
        return Counts(self.mean * np.exp(bias * self.spread), self.apart + correlation * (self.together - self.apart))


@dataclass(frozen=True)
class DistrictModel:
    """The forecast of a district's cases."""

    mean: dict[str, ByHorizon]
    """For each input, its effect on the log of the expected count 1, 2, … weeks ahead."""
    dispersion: dict[str, ByHorizon]
    indicators: tuple[str, ...]
    """The indicators that helped on years left out of the fit."""
    tested: tuple[str, ...]
    """The indicators that had enough values, in two years or more, to tell."""

    def __post_init__(self) -> None:
        names = {*MEAN_PRIORS, *(name for indicator in self.indicators for name in lag_names(indicator))}
        lengths = {len(part) for part in (*self.mean.values(), *self.dispersion.values())}
        if self.mean.keys() != names or self.dispersion.keys() != DISPERSION_PRIORS.keys() or lengths != {MOST_WEEKS}:
            raise ValueError("the parts of the case forecast do not fit together")

    @staticmethod
    def untaught() -> "DistrictModel":
        """The model before it has seen any data."""
        mean, dispersion = (
            {name: tuple(map(prior.at, range(1, MOST_WEEKS + 1))) for name, prior in priors.items()}
            for priors in (MEAN_PRIORS, DISPERSION_PRIORS)
        )
        return DistrictModel(mean, dispersion, (), ())

    def counts(self, predictors: Predictors, horizon: int) -> Counts:
        """The counts `horizon` weeks ahead. Past the last fitted week, dispersion grows with the distance."""
        distance = horizon + predictors.gap
        fitted = np.minimum(distance, MOST_WEEKS)
        change = np.clip(_linear(self.mean, predictors.of_mean(horizon), fitted), -LARGEST_CHANGE, LARGEST_CHANGE)
        spread = _linear(self.dispersion, predictors.of_dispersion, fitted) + np.log(distance / fitted)
        expected = np.where(predictors.known, np.exp(predictors.levels[1] + change), np.nan)
        return Counts(expected, np.exp(np.clip(spread, *LOG_DISPERSION_RANGE)))


@dataclass(frozen=True)
class CaseModel(DistrictModel):
    """The forecast of the districts, and of their sums."""

    regions: Together
    country: Together

    def __post_init__(self) -> None:
        super().__post_init__()
        if {len(part) for sums in (self.regions, self.country) for part in vars(sums).values()} != {MOST_WEEKS}:
            raise ValueError("the parts of the case forecast do not fit together")

    def forecast(self, history: History, weeks: Ints, horizons: int, doubt: Floats | float = 0) -> Counts:
        """The axes are the places, the `weeks` that forecasts are made in, and the weeks ahead.

        The places are the history's rows, then its regions, then the country. `doubt` is the relative variance of each
        row's latest count, where that is an estimate.
        """
        predictors, by_horizon = Predictors(history, weeks, self.indicators), []
        for at in range(horizons):
            own = self.counts(predictors, at + 1)
            own = Counts(own.mean, own.dispersion + doubt)
            parts = [
                Sums.of(own, members).counts(together.correlation[at], together.bias[at])
                for members, together in ((history.members, self.regions), (history.everyone, self.country))
            ]
            by_horizon.append([np.vstack([getattr(one, name) for one in (own, *parts)]) for name in vars(own)])
        return Counts(*np.stack(by_horizon, axis=-1))


def _linear(coefficients: Mapping[str, ByHorizon], inputs: Mapping[str, Floats], horizons: Ints) -> Floats:
    """Σ coefficient · input. Nearly all weeks share the nearest horizon, so only the others look theirs up."""
    nearest, total = horizons.min(initial=MOST_WEEKS), np.zeros(horizons.shape)
    further = np.nonzero(horizons > nearest)
    if not further[0].size:
        return sum((own[nearest - 1] * inputs[name] for name, own in coefficients.items()), total)
    for name, own in coefficients.items():
        term = own[nearest - 1] * (values := np.broadcast_to(inputs[name], horizons.shape))
        term[further] = np.array(own)[horizons[further] - 1] * values[further]
        total += term
    return total
