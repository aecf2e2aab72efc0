"""The classic model: a district's logistic regression of the signal on its alarm indicators, as plain numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.runs import window_mean


def indicator_means(values: Floats, alarm_window: int) -> Floats:
    """The mean of the values present in the last `alarm_window` weeks, this one included (step 4)."""
    return window_mean(values, 1 - alarm_window, 0)


def season_blocks(week_numbers: Ints, season_length: int) -> Ints:
    """Which set of coefficients serves each week (step 8)."""
    return slot_of_year(week_numbers) // season_length


def block_count(season_length: int) -> int:
    """The number of season blocks in a year, each with its own coefficients (step 8). The last may be short."""
    return -(-WEEKS_A_YEAR // season_length)


@dataclass(frozen=True)
class Term:
    """An indicator's part in the model: a straight line or, with four knots, a natural cubic spline (step 6)."""

    indicator: str
    knots: tuple[float, ...] = ()

    @classmethod
    def curved(cls, indicator: str, values: Floats) -> "Term":
        """Knots as R's `ns(df = 3)` sets them. Values too alike to give four different knots get a straight line."""
        knots = np.quantile(values, [0, 1 / 3, 2 / 3, 1])
        return cls(indicator, tuple(knots.tolist()) if np.all(np.diff(knots) > 0) else ())

    def columns(self, x: Floats) -> list[Floats]:
        """Truncated powers, since a spreadsheet formula can repeat them. Beyond the outer knots they are straight."""
        return [x, *bends(x, np.array(self.knots))] if self.knots else [x]


def bends(x: Floats, knots: Floats) -> list[Floats]:
    """A natural cubic spline's two columns beside `x`. The first axis of `knots` has the four of them."""
    first, _, third, last = knots
    beyond = [np.maximum(x - knot, 0) for knot in knots]
    cubes = [part * part * part for part in beyond]
    return [
        (cube - (cubes[2] * (last - knot) - cubes[3] * (third - knot)) / (last - third)) / (last - first) ** 2
        for cube, knot in zip(cubes[:2], knots[:2], strict=True)
    ]


def design(terms: Sequence[Term], means: Mapping[str, Floats]) -> Floats:
    """A row per week: 1, then each term's columns."""
    columns = [column for term in terms for column in term.columns(means[term.indicator])]
    return np.column_stack([np.ones(len(columns[0])), *columns])


@dataclass(frozen=True)
class OddsRatio:
    """The odds ratio, with its 95% interval, for one unit more of the indicator or, for a spline, for the step
    `between` its quartiles.
    """

    indicator: str
    estimate: float | None
    low: float | None
    high: float | None
    between: tuple[float, float] | None = None


@dataclass(frozen=True)
class BlockFit:
    """The fit for one block of weeks of the year."""

    coefficients: tuple[float, ...]
    weeks: int
    signals: int
    penalised: bool
    odds_ratios: tuple[OddsRatio, ...]


@dataclass(frozen=True)
class ClassicModel:
    terms: tuple[Term, ...]
    season_length: int
    blocks: tuple[BlockFit, ...]

    @property
    def penalised(self) -> bool:
        return any(block.penalised for block in self.blocks)

    def probability(self, means: Mapping[str, Floats], week_numbers: Ints) -> Floats:
        """The outbreak probability in one district (steps 11 and 12). It is unknown where an indicator is."""
        coefficients = np.array([block.coefficients for block in self.blocks])
        of_week = coefficients[season_blocks(week_numbers, self.season_length)]
        return expit(np.sum(design(self.terms, means) * of_week, axis=1))
