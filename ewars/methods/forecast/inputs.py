"""What the forecast knows in a week. Nothing here looks at a later one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.places import NO_REGION
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.forecast.history import SMALL, USUAL_NOISE, History
from ewars.methods.runs import share, window_mean

WINDOWS = (3 * WEEKS_A_YEAR, WEEKS_A_YEAR, 26, 13, 6, 3, 2, 1)
TRUST = 4
"""The level over a longer window counts for this many cases in the level over the next shorter one."""
FEWEST_COUNTS = 8
LONGEST_GAP = 8
"""A district needs so many counts in the last year, and one of them within so many weeks."""
LAGS = ((0, 3), (3, 7), (7, 12))
"""An indicator enters as its mean over each of these spans of weeks before."""
_LARGEST_STEP = 0.35
_FURTHEST = WEEKS_A_YEAR - 2
"""Further ahead than this, last year's curve would hold weeks that have yet to come."""
_LARGEST_SAY, _NO_TREND_SAY = 30, 10


def lag_names(indicator: str) -> list[str]:
    return [f"weeks_{first + 1}_to_{last}:{indicator}" for first, last in LAGS]


@dataclass(frozen=True, eq=False)
class Predictors:
    """Every district in some weeks. A district without a count in a week is forecast from its latest one."""

    history: History
    weeks: Ints
    """The columns that the forecasts are made in."""
    indicators: Sequence[str] = ()
    fewest_counts: int = FEWEST_COUNTS

    @cached_property
    def seen(self) -> Ints:
        return np.maximum(self.history.latest[:, self.weeks], 0)

    @cached_property
    def gap(self) -> Ints:
        """The weeks since the latest count."""
        return self.weeks - self.seen

    @cached_property
    def known(self) -> Mask:
        """Where there is a forecast."""
        return (self.gap <= LONGEST_GAP) & (self.history.totals(self.seen, WEEKS_A_YEAR)[1] >= self.fewest_counts)

    @cached_property
    def levels(self) -> dict[int, Floats]:
        """Log cases a week over each window, drawn towards the level of the one before it.

        A jump from 1 to 4 cases so moves the level far less than one from 100 to 400.
        """
        cases, weeks = self.history.totals(self.seen, WINDOWS[0])
        found = [(cases + 0.5) / np.maximum(weeks, 1)]
        for window in WINDOWS[1:]:
            cases, weeks = self.history.totals(self.seen, window)
            found.append((TRUST + cases) / (TRUST / found[-1] + weeks))
        return dict(zip(WINDOWS, np.log(found), strict=True))

    def of_mean(self, horizon: int) -> dict[str, Floats]:
        """The inputs to the log of the expected count, beyond the level of the last week."""
        history, target = self.history, self.weeks + min(horizon, _FURTHEST)
        own, shared = (history.in_earlier_years(curve, target) for curve in (history.own_curve, history.shared_curve))
        own_before, shared_before = self._curves_before
        return self._present | {
            "usual": _bounded(_yearly_mean(own - np.log(np.exp(self.levels[6]) + SMALL)), 2 * _LARGEST_STEP),
            "own_season": _yearly_mean(own - own_before),
            "shared_season": _yearly_mean(shared - shared_before),
            "holiday_ahead": _yearly_mean(history.in_earlier_years(history.holidays, target)),
        }

    @cached_property
    def of_dispersion(self) -> dict[str, Floats]:
        """The inputs to the log of the dispersion."""
        level = self.levels
        return {
            "constant": np.ones(self.seen.shape),
            "size": self._size,
            "sparse": self._present["sparse"],
            "noise": self._noise,
            "rise": self._present["rise"],
            "growth": self._present["growth"],
            "fall": np.clip(level[13] - level[2], 0, 2),
            "above_past_years": np.clip(level[6] - level[WINDOWS[0]], -3, 3),
        }

    @cached_property
    def _size(self) -> Floats:
        return (np.clip(self.levels[3], 0, 5) - 2) / 2

    @cached_property
    def _noise(self) -> Floats:
        return np.log(np.take_along_axis(self.history.noise, self.seen, axis=1) / USUAL_NOISE)

    @cached_property
    def _curves_before(self) -> list[Floats]:
        history = self.history
        return [history.in_earlier_years(curve, self.seen - 1) for curve in (history.own_curve, history.shared_curve)]

    @cached_property
    def _present(self) -> dict[str, Floats]:
        history, level = self.history, self.levels
        steps = {
            short: _bounded(level[short] - level[long], 1 if short == 1 else _LARGEST_STEP)
            for long, short in pairwise(WINDOWS)
        }
        holidays = (history.in_earlier_years(history.holidays, self.seen - back) for back in (0, 1))
        inputs = {
            "constant": np.ones(self.seen.shape),
            "sparse": np.clip(level[3], -4, 0) / 2,
            **{f"step_{window}": step for window, step in steps.items()},
            **{f"step_{window}_by_size": steps[window] * self._size for window in (3, 2, 1)},
            "steps_by_noise": sum(steps[window] for window in (6, 3, 2, 1)) * np.clip(self._noise, -1.5, 1.5),
            "drop": np.clip(level[6] - level[1] - np.log(2), 0, 3),
            "rise": np.clip(level[2] - level[13], 0, 2),
            "jump": np.clip(level[1] - level[3], 0, 1),
            "growth": self._steady_growth(),
            "holiday_now": np.sum([_yearly_mean(one) for one in holidays], axis=0),
        }
        inputs["country_week"], inputs["region_week"] = self._around(1, 3)
        inputs["country_month"], inputs["region_month"] = self._around(3, 13)
        for name in self.indicators:
            inputs |= self._weather(name)
        return inputs

    def _steady_growth(self) -> Floats:
        """The smallest of the last three rises from one fortnight to the next. Noise and backlogs have none."""
        fortnights = (self.history.totals(np.maximum(self.seen - back, -1), 2) for back in (6, 4, 2, 0))
        logs = [np.log(share(cases + TRUST, weeks)) for cases, weeks in fortnights]
        return np.nan_to_num(np.clip(np.diff(logs, axis=0).min(axis=0), 0, 1))

    def _weather(self, indicator: str) -> dict[str, Floats]:
        anomalies = self.history.anomalies(indicator)
        means = (np.nan_to_num(window_mean(anomalies, 1 - last, -first)[:, self.weeks]) for first, last in LAGS)
        return dict(zip(lag_names(indicator), means, strict=True))

    @cached_property
    def _say(self) -> Floats:
        """Those who reported have a say in a shared trend, by their size."""
        return np.minimum(np.exp(self.levels[6]), _LARGEST_SAY) * (self.known & (self.gap == 0))

    @cached_property
    def _neighbours(self) -> tuple["Predictors", "Predictors", Mask]:
        if (around := self.history.neighbours) is None:
            return self, self, self.history.regions != NO_REGION
        return Predictors(around.country, self.weeks), Predictors(around.regions, self.weeks), around.among

    def _around(self, short: int, long: int) -> tuple[Floats, Floats]:
        """The mean rise from the `long` window to the `short` one in the country, and in the rest of the region."""

        def weighted(one: Predictors) -> Floats:
            return np.array([one._say * (one.levels[short] - one.levels[long]), one._say])

        country, regions, among = self._neighbours
        own = self.history.members.astype(float)
        theirs = (regions.history.regions == np.arange(len(own))[:, None]).astype(float)
        sums = weighted(country).sum(axis=1), own.T @ (theirs @ weighted(regions)) - weighted(self) * among[:, None]
        national, regional = (total / (weight + _NO_TREND_SAY) for total, weight in sums)
        return national, regional


def _bounded(change: Floats, bound: float) -> Floats:
    """A small departure from the past is mostly noise, and fades. A large one is an outbreak, and fades less."""
    return bound * np.tanh(change / bound)


def _yearly_mean(values: Floats) -> Floats:
    """The mean over the earlier years that are known, drawn to zero where they are few."""
    known = ~np.isnan(values)
    return np.where(known, values, 0).sum(axis=0) / (known.sum(axis=0) + 1)
