"""Scores a model's replayed forecasts, week by week and outbreak by outbreak, with intervals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.runs import share, shifted
from ewars.methods.scoring.confusion import Confusion
from ewars.methods.scoring.resampling import Estimate, resampler

BANDS = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.9])
"""The reliability plot cuts the probabilities at these values."""


def leads(alarm: Flags, period: Flags, horizons: Ints) -> Floats:
    """At each start of an outbreak period, the weeks since its first warning; 0 if it had none, NaN in other weeks.

    `horizons` is 0 but at a start. A warning is an alarm up to that many weeks before, and after any earlier period.
    A start in a district's first replayed week could not have had one, and is left out.
    """
    lead, open_to_warning = np.zeros(alarm.shape), horizons > 0
    for weeks in range(1, int(horizons.max()) + 1):
        open_to_warning &= (shifted(period, -weeks) != 1) & (weeks <= horizons)
        lead[open_to_warning & (shifted(alarm, -weeks) == 1)] = weeks
    return np.where((horizons > 0) & (np.cumsum(~np.isnan(period), axis=1) > 1), lead, np.nan)


@dataclass(frozen=True, eq=False)
class ForecastTally:
    """Sums over blocks of weeks, such as district-years. The blocks are the first axis."""

    weeks: Floats
    """The weeks in each of the four cells of `Confusion`."""
    before_periods: Floats
    """The same, in the weeks that were not yet in an outbreak period."""
    squared_error: Floats
    outbreaks: Floats
    """How many began, how many were warned of, and their weeks of lead."""
    band_weeks: Floats
    band_probability: Floats
    band_signals: Floats

    @classmethod
    def of(cls, probability: Floats, alarm: Flags, signal: Flags, period: Flags, lead: Floats) -> "ForecastTally":
        """A block for each row. A week is scored when it has a forecast and a signal."""
        scored = ~np.isnan(probability + signal)
        rows, bands = len(signal), len(BANDS) + 1
        band = np.nonzero(scored)[0] * bands + np.searchsorted(BANDS, probability[scored], side="right")
        views = (Confusion.of(alarm, signal), Confusion.of(alarm, np.where(period == 0, signal, np.nan)))
        weeks, before_periods = (np.column_stack(list(vars(view).values())) for view in views)
        outbreaks = np.column_stack([np.nansum(part, axis=1) for part in (lead >= 0, lead > 0, lead)])
        by_band = (
            np.bincount(band, part, rows * bands).reshape(rows, bands).astype(float)
            for part in (None, probability[scored], signal[scored])
        )
        return cls(weeks, before_periods, np.nansum((probability - signal) ** 2, axis=1), outbreaks, *by_band)

    @classmethod
    def joined(cls, parts: "list[ForecastTally]") -> "ForecastTally":
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in vars(parts[0])})

    def each(self, change: Callable[[Floats], Floats]) -> "ForecastTally":
        return ForecastTally(**{name: change(values) for name, values in vars(self).items()})

    def measures(self) -> dict[str, Floats]:
        """The fields of `ForecastScores` that are estimates."""
        weeks, before = Confusion(*self.weeks.T), Confusion(*self.before_periods.T)
        outbreaks, warned, lead = self.outbreaks.T
        return {
            "sensitivity": weeks.sensitivity,
            "ppv": weeks.ppv,
            "kappa": weeks.kappa,
            "brier": share(self.squared_error, weeks.weeks),
            "onset_sensitivity": before.sensitivity,
            "onset_ppv": before.ppv,
            "warned": share(warned, outbreaks),
            "lead": share(lead, warned),
            "false_alarms": share(weeks.false_alarms, weeks.weeks / WEEKS_A_YEAR),
        }


@dataclass(frozen=True)
class Band:
    """A point of the reliability plot."""

    weeks: int
    probability: float
    observed: Estimate


@dataclass(frozen=True)
class ForecastScores:
    weeks: int
    outbreaks: int
    sensitivity: Estimate
    ppv: Estimate
    kappa: Estimate
    brier: Estimate
    onset_sensitivity: Estimate
    onset_ppv: Estimate
    warned: Estimate
    lead: Estimate
    false_alarms: Estimate
    """The weeks of false alarm in a district-year."""
    reliability: tuple[Band, ...]

    @classmethod
    def of(cls, tally: ForecastTally) -> "ForecastScores":
        sums = tally.each(resampler(np.flatnonzero(tally.weeks.sum(axis=1) + tally.outbreaks[:, 0])))
        observed = share(sums.band_signals, sums.band_weeks)
        bands = tuple(
            Band(int(weeks), round(float(sums.band_probability[0, band] / weeks), 6), Estimate.of(observed[:, band]))
            for band, weeks in enumerate(sums.band_weeks[0])
            if weeks
        )
        estimates = {name: Estimate.of(values) for name, values in sums.measures().items()}
        return cls(int(sums.weeks[0].sum()), int(sums.outbreaks[0, 0]), reliability=bands, **estimates)
