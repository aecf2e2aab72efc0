"""The arrays that the method works on, for districts that share their parameters."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.core.table import Panel
from ewars.detectors.channel.fit import Parameters
from ewars.methods.channel.limits import PER
from ewars.methods.channel.model import indicator_means
from ewars.methods.channel.outbreaks import outbreak_periods


def denominators(panel: Panel, per_population: Mask) -> Floats:
    """The population or, for a district whose channel is in cases, the number that makes a rate equal its count."""
    return np.where(per_population[:, None], panel.population_in_force, PER)


@dataclass(frozen=True, eq=False)
class ChannelSeries:
    panel: Panel
    parameters: Parameters
    used: Mask
    """Which of the panel's columns these are."""
    weeks: Ints
    week_numbers: Ints
    cases: Floats
    population: Floats
    means: dict[str, Floats]

    @classmethod
    def of(cls, panel: Panel, parameters: Parameters, per_population: Mask) -> "ChannelSeries":
        used = parameters.rules.weeks_used(panel.week_numbers)
        cleaned = not parameters.dashboard_compatible
        means = {
            name: indicator_means(panel.indicator(name, cleaned=cleaned)[:, used], parameters.alarm_window)
            for name in parameters.indicators
        }
        population = denominators(panel, per_population)[:, used]
        weeks, numbers, cases = panel.weeks[used], panel.week_numbers[used], panel.cases[:, used]
        return cls(panel, parameters, used, weeks, numbers, cases, population, means)

    def means_of(self, row: int) -> dict[str, Floats]:
        return {name: values[row] for name, values in self.means.items()}

    def outbreaks(self, limit: Floats) -> tuple[Flags, Flags]:
        """Outbreak weeks and outbreak periods against `limit`."""
        weeks = self.parameters.rules.outbreak_weeks(self.cases, self.population, limit, self.parameters.min_cases)
        return weeks, outbreak_periods(weeks, self.parameters.outbreak_period)
