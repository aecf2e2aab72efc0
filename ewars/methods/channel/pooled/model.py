"""From the forecast of cases to the probability of an outbreak, and what drives it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Mask
from ewars.methods.channel.outbreaks import Definition, outbreak_periods
from ewars.methods.channel.pooled.paths import PATHS, signal_share
from ewars.methods.forecast.inputs import Predictors, lag_names
from ewars.methods.forecast.model import DistrictModel
from ewars.methods.forecast.priors import MOST_WEEKS
from ewars.methods.runs import latest_known, run_lengths

ALARM_THRESHOLD = 0.4
"""Well-calibrated probabilities have their best kappa at about half of that kappa, which is near 0.8 on real dengue."""
CORRELATION = 0.45
"""Between the forecast's errors in any two of the coming weeks. The scores hardly move between 0.3 and 0.6."""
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
    COUNTRY = 8


@dataclass(frozen=True, eq=False)
class Outlook:
    """Some weeks of some districts, as the channel and the forecast of cases see them."""

    predictors: Predictors
    usual: Floats
    thresholds: Floats
    """Along the first axis: this week's, and those of the weeks ahead."""
    outbreak_weeks: Flags
    """Those of the whole history. An incomplete count below the threshold is unknown."""
    definition: Definition

    @property
    def in_period(self) -> Mask:
        periods = outbreak_periods(self.outbreak_weeks, self.definition.length)
        return np.asarray(latest_known(periods)[:, self.predictors.weeks] == 1)


@dataclass(frozen=True)
class PooledModel:
    cases: DistrictModel
    alarm_threshold: float
    districts: int
    weeks: int
    """The districts and the district-weeks that the forecast learnt from."""

    @property
    def indicators(self) -> tuple[str, ...]:
        return self.cases.indicators

    def probability(self, outlook: Outlook, wanted: Mask) -> Floats:
        """The chance of a signal in the `wanted` weeks that have a forecast of cases and a threshold."""
        predictors, above = outlook.predictors, outlook.outbreak_weeks
        known = wanted & predictors.known & ~np.isnan(outlook.thresholds[0])
        chances = np.array(
            [
                self.cases.counts(predictors, ahead)[known].chance_of_reaching(threshold[known])
                for ahead, threshold in enumerate(outlook.thresholds[1:], start=1)
            ]
        )
        runs = (run_lengths(flags)[:, predictors.weeks][known] for flags in (above, 1 - above))
        paths = signal_share(chances, outlook.in_period[known], next(runs), next(runs), CORRELATION, outlook.definition)
        probability = np.full(known.shape, np.nan)
        probability[known] = (paths * PATHS + 0.5) / (PATHS + 1)
        return probability

    def drivers(self, outlook: Outlook, weeks: Mask) -> NDArray[np.int8]:
        """A row for each of `weeks`: what most raises its expected counts against the thresholds, strongest first."""
        ahead = min(outlook.definition.horizon // 2 + 1, MOST_WEEKS)
        inputs, levels = outlook.predictors.of_mean(ahead), outlook.predictors.levels

        def value(name: str) -> Floats:
            return np.broadcast_to(inputs[name], weeks.shape)[weeks]

        def effects(*names: str) -> Floats:
            return np.array([self.cases.mean[name][ahead - 1] * value(name) for name in names])

        thresholds = np.log(outlook.thresholds[:, weeks])
        pushes = {
            Driver.UNDER_WAY: np.where(outlook.in_period[weeks], np.inf, 0),
            Driver.RISING: (levels[1] - levels[13])[weeks],
            Driver.HIGH_FOR_MONTHS: levels[13][weeks] - np.log(outlook.usual[weeks] + 0.5),
            Driver.THRESHOLD_FALLS: thresholds[0] - thresholds[1:].mean(axis=0),
            Driver.SEASON: effects("own_season", "shared_season").sum(axis=0),
            Driver.REGION: effects("region_week", "region_month").sum(axis=0),
            Driver.COUNTRY: effects("country_week", "country_month").sum(axis=0),
        }
        columns = [pushes.get(driver, np.zeros(weeks.sum())) for driver in Driver]
        for indicator in self.indicators:
            by_lag = effects(*(names := lag_names(indicator)))
            high = np.choose(by_lag.argmax(axis=0), [value(name) for name in names]) > 0
            columns += [by_lag.sum(axis=0) * high, by_lag.sum(axis=0) * ~high]
        strength = np.column_stack(columns)
        order = np.argsort(-strength, axis=1, kind="stable")[:, :MOST_DRIVERS]
        named = np.where(np.take_along_axis(strength, order, axis=1) >= _NOTICEABLE, order, Driver.NONE)
        named[named[:, 0] == Driver.NONE, 0] = Driver.NEAR_THRESHOLD
        return named.astype(np.int8)

    def indicator_of(self, driver: int) -> tuple[str, bool]:
        """The indicator behind a driver's number, and whether it is above its average."""
        position, below = divmod(driver - len(Driver), 2)
        return self.indicators[position], not below
