"""The ways to turn counts into outbreaks: the guide's, the graded one, and that of WHO's R dashboard."""

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.methods.channel import outbreaks
from ewars.methods.channel.graded.channel import robust_channel
from ewars.methods.channel.limits import PER, Baseline, endemic_channel, incidence
from ewars.methods.runs import window_mean


class Rules:
    """The guide's rules. Where it is silent, what is not known stays unknown."""

    def channel(self, baseline: Baseline) -> tuple[Floats, Floats]:
        """The mean rate and its SD in weeks 1 to 52."""
        return endemic_channel(incidence(baseline.cases, baseline.population), baseline.week_numbers)

    def weeks_used(self, week_numbers: Ints) -> Mask:
        return np.ones(len(week_numbers), dtype=bool)

    def threshold(self, limit: Floats, population: Floats, min_cases: int) -> Floats:
        return outbreaks.cases_for_outbreak(limit, population, min_cases)

    def outbreak_weeks(self, cases: Floats, population: Floats, limit: Floats, min_cases: int) -> Flags:
        return outbreaks.outbreak_weeks(cases, self.threshold(limit, population, min_cases))

    def signals(self, periods: Flags, distance: int, window: int, cutoff: float) -> Flags:
        return outbreaks.outbreak_signals(periods, distance, window, cutoff)

    def training_signals(self, periods: Flags, baseline: Mask, distance: int, window: int, cutoff: float) -> Flags:
        """Signals of baseline weeks whose window lies in the baseline too."""
        signals = self.signals(np.where(baseline, periods, np.nan), distance, window, cutoff)
        return np.where(baseline, signals, np.nan)


class GradedRules(Rules):
    def channel(self, baseline: Baseline) -> tuple[Floats, Floats]:
        return robust_channel(baseline)


class DashboardRules(Rules):
    """The dashboard's rules, for comparing with it.

    It takes a missing count for a quiet week, and zero cases for an outbreak.
    """

    def weeks_used(self, week_numbers: Ints) -> Mask:
        return (week_numbers != 1) & (week_numbers != 53)

    def threshold(self, limit: Floats, population: Floats, min_cases: int) -> Floats:
        return np.abs(np.ceil(limit * population / PER - outbreaks.ROUNDING))

    def outbreak_weeks(self, cases: Floats, population: Floats, limit: Floats, min_cases: int) -> Flags:
        return (incidence(cases, population) >= limit).astype(float)

    def signals(self, periods: Flags, distance: int, window: int, cutoff: float) -> Flags:
        return (window_mean(periods, distance, distance + window - 1) >= cutoff - outbreaks.ROUNDING).astype(float)

    def training_signals(self, periods: Flags, baseline: Mask, distance: int, window: int, cutoff: float) -> Flags:
        return np.where(baseline, self.signals(periods, distance, window, cutoff), np.nan)
