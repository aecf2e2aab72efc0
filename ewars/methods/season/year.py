"""The season-year, which starts in the low season, and the report's formulas on it (5.2.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year

WEEKS_A_TURN = 365 / 7


@dataclass(frozen=True)
class SeasonYear:
    starts_week: int

    def position(self, week_numbers: ArrayLike) -> Floats:
        """The position v of each week, in (0, 1).

        The week before the first is at 0, so that `week` gives each week its own number back.
        """
        return ((slot_of_year(week_numbers) + 1 - self.starts_week) % WEEKS_A_YEAR + 1) / WEEKS_A_TURN

    def label(self, years: ArrayLike, week_numbers: ArrayLike) -> Ints:
        """The calendar year in which each week's season-year began."""
        return np.asarray(years, dtype=np.int64) - (np.asarray(week_numbers) < self.starts_week)

    def week(self, angle: ArrayLike) -> Floats:
        """The week at an angle in radians. It runs on past the end of the year: see `week_of_year`."""
        return self.starts_week - 1 + WEEKS_A_TURN * np.asarray(angle, dtype=float) / (2 * np.pi)


def week_of_year(week: ArrayLike) -> Floats:
    """Brings a week into [0.5, 52.5), so that it rounds to one from 1 to 52."""
    return (np.asarray(week, dtype=float) - 0.5) % WEEKS_A_YEAR + 0.5


def weeks_until(week: float, later: float) -> int:
    """The number of weeks from one week of the year on to the next time that it is another, from 0 to 51."""
    return int(slot_of_year(round(later)) - slot_of_year(round(week))) % WEEKS_A_YEAR


def twice_base_angle(amplitude: ArrayLike, sharpness: ArrayLike) -> Floats:
    """How far before the peak the curve passes twice its base. Zero where it never does: where T is under ln 2."""
    share = np.log(2) / np.maximum(amplitude, np.log(2))
    return np.arccos(2 * share ** (1 / np.asarray(sharpness, dtype=float)) - 1)
