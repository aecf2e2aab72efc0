"""What the pooled model knows in each week. Nothing here looks at a later week."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.channel.limits import PER
from ewars.methods.channel.outbreaks import Definition, cases_for_outbreak
from ewars.methods.runs import run_lengths, share, trailing_sums

WINDOWS = (WEEKS_A_YEAR, 13, 6, 3, 1)
TRUST = 6
"""The level over a longer window counts for this many cases in the level over the next shorter one."""
STEPS = ("step_13", "step_6", "step_3", "step_1", "step_3_by_size", "step_1_by_size")
SEASONS = ("own_season", "shared_season")
ALWAYS = ("constant", *STEPS, "usual", *SEASONS)
REGION = "region"


def lags(indicator: str) -> tuple[str, str]:
    """The names of an indicator's inputs: the last 4 weeks, and the 8 before them."""
    return f"recent:{indicator}", f"earlier:{indicator}"


def levels(cases: Floats) -> list[Floats]:
    """Log cases a week over each of `WINDOWS`, each drawn towards the one before it.

    A jump from 1 to 4 cases so moves the level far less than one from 100 to 400, and a missing week not at all.
    """
    totals, weeks = trailing_sums(cases, WINDOWS), trailing_sums(1.0 - np.isnan(cases), WINDOWS)
    found = [(totals[0] + 0.5) / (weeks[0] + 1)]
    for total, counted in zip(totals[1:], weeks[1:], strict=True):
        found.append((TRUST + total) / (TRUST / found[-1] + counted))
    return [np.log(level) for level in found]


def trends(cases: Floats) -> Floats:
    """The log of the last 3 weeks' level over the last 13 weeks'; unknown in a week without a count."""
    _, months, _, weeks, _ = levels(cases)
    return np.where(np.isnan(cases), np.nan, weeks - months)


def region_trend(members: Floats, own: Floats) -> Floats:
    """The mean of the `members`' trends, drawn to zero where few have reported.

    `own` has a row for each district that asks: its trend if it is a member, which is then left out, or else NaN.
    """
    total, reporting = np.nansum(members, axis=0), np.sum(~np.isnan(members), axis=0)
    return (total - np.nan_to_num(own)) / (reporting - ~np.isnan(own) + 2)


def indicator_norms(values: Floats, baseline: Mask) -> Floats:
    """Each district's mean and SD; unknown with under half a year of values, or no variation."""
    seen = np.where(baseline, values, np.nan)
    weeks = np.sum(~np.isnan(seen), axis=1, dtype=float)
    mean = share(np.nansum(seen, axis=1), weeks)
    sd = np.sqrt(share(np.nansum((seen - mean[:, None]) ** 2, axis=1), weeks))
    usable = (weeks >= WEEKS_A_YEAR / 2) & (sd > 1e-9 * np.abs(mean))
    return np.where(usable[:, None], np.column_stack([mean, sd]), np.nan)


@dataclass(frozen=True, eq=False)
class History:
    cases: Floats
    population: Floats
    years: Ints
    week_numbers: Ints
    """These run on past the last week, for as far as is forecast."""
    indicators: Mapping[str, Floats]
    norms: Mapping[str, Floats]
    """The mean and SD of each indicator, from `indicator_norms`."""
    region: Floats | None = None
    """The trend in the rest of the region, from `region_trend`."""

    @cached_property
    def levels(self) -> list[Floats]:
        return levels(self.cases)

    @cached_property
    def inputs(self) -> dict[str, Floats]:
        """The model's inputs that do not depend on the channel. A missing indicator counts as an average one."""
        steps = list(np.diff(self.levels, axis=0))
        size = (np.clip(self.levels[-1], 0, 4) - 1.5) / 2
        inputs = dict(zip(STEPS, [*steps, steps[-2] * size, steps[-1] * size], strict=True))
        inputs["constant"] = np.ones(self.cases.shape)
        if self.region is not None:
            inputs[REGION] = self.region
        for name, values in self.indicators.items():
            mean, sd = self.norms[name].T[..., None]
            month, quarter = trailing_sums(np.clip((values - mean) / sd, -3, 3), (4, 12))
            inputs |= zip(lags(name), (month / 4, (quarter - month) / 8), strict=True)
        return inputs


@dataclass(frozen=True, eq=False)
class Predictors:
    """Some weeks of some districts. An array with three axes has the weeks ahead as its first."""

    level: Floats
    inputs: Mapping[str, Floats]
    usual: Floats
    """The log of the channel's mean, in cases."""
    threshold: Floats
    thresholds_ahead: Floats
    in_period: Flags
    weeks_above: Ints
    weeks_quiet: Ints

    @classmethod
    def of(
        cls,
        history: History,
        channel: tuple[Floats, Floats],
        season: Floats,
        definition: Definition,
        outbreaks: tuple[Flags, Flags],
        weeks: slice,
        horizon: int,
    ) -> "Predictors":
        """`season` is the log of the usual cases by week of the year; `outbreaks` holds the weeks and the periods."""
        (mean, sd), (outbreak_weeks, periods) = channel, outbreaks
        population = history.population[:, weeks]
        columns = np.arange(history.cases.shape[1])[weeks]
        slots = slot_of_year(history.week_numbers[columns + np.arange(horizon + 1)[:, None]])
        limits = (mean + definition.z * sd)[:, slots].swapaxes(0, 1)
        thresholds = cases_for_outbreak(limits, population, definition.min_cases)
        for ahead in range(1, horizon + 1):
            # A week of the year that has no limit, as when nobody reports at New Year, borrows the one before it.
            np.copyto(thresholds[ahead], thresholds[ahead - 1], where=np.isnan(thresholds[ahead]))
        typical = share(np.nansum(mean, axis=1), np.sum(~np.isnan(mean), axis=1, dtype=float))[:, None]
        filled = np.where(np.isnan(mean), typical, mean)
        own = np.log(filled + np.maximum(typical, 1e-12) / 2)
        inputs = {name: values[:, weeks] for name, values in history.inputs.items()}
        inputs["usual"] = np.log(typical * population / PER + 0.05) - history.levels[0][:, weeks]
        inputs |= zip(SEASONS, (_seasonal_change(own, slots), _seasonal_change(season[None], slots)), strict=True)
        return cls(
            history.levels[-1][:, weeks],
            inputs,
            np.log(filled[:, slots[0]] * population / PER + 0.05),
            thresholds[0],
            thresholds[1:],
            periods[:, weeks],
            run_lengths(outbreak_weeks)[:, weeks],
            run_lengths(1 - outbreak_weeks)[:, weeks],
        )

    @classmethod
    def joined(cls, parts: Sequence["Predictors"]) -> "Predictors":
        """The same districts, in the weeks of all the parts."""
        inputs = {name: np.concatenate([part.inputs[name] for part in parts], axis=-1) for name in parts[0].inputs}
        names = [name for name in vars(parts[0]) if name != "inputs"]
        return cls(inputs=inputs, **{n: np.concatenate([getattr(part, n) for part in parts], axis=-1) for n in names})

    @property
    def known(self) -> Mask:
        """The weeks with a count and a threshold."""
        return np.asarray(~np.isnan(self.in_period + self.threshold))


def _seasonal_change(season: Floats, slots: Ints) -> Floats:
    """The usual seasonal change from the last month to each week ahead."""
    lately = (season + np.roll(season, 2, axis=1) + np.roll(season, 4, axis=1)) / 3
    return season[:, slots[1:]].swapaxes(0, 1) - lately[:, slots[0]]
