"""Reporting delay: the days from onset to report (report, 3.2)."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats

LONGEST_DELAY = 365


@dataclass(frozen=True, eq=False)
class Delays:
    """Every case is in exactly one of the four fields."""

    by_day: Floats
    """The cases with a delay of 0, 1, … `LONGEST_DELAY` days."""
    miscoded: int
    without_onset: int
    without_report: int

    @property
    def valid(self) -> int:
        return round(self.by_day.sum())

    def within(self, share: float) -> int | None:
        """The fewest days in which this share of the cases was reported."""
        if not self.valid:
            return None
        return int(np.searchsorted(np.cumsum(self.by_day), share * self.valid - 1e-9))


def reporting_delays(onset: np.ndarray, report: np.ndarray, cases: Floats, *, weekly_dates: bool) -> Delays:
    """A delay under a day or over a year is miscoded. Where dates stand for whole weeks, zero is a delay too."""
    days = (report.astype("datetime64[D]") - onset.astype("datetime64[D]")) / np.timedelta64(1, "D")
    valid = (days >= (0 if weekly_dates else 1)) & (days <= LONGEST_DELAY)
    return Delays(
        np.bincount(days[valid].astype(np.int64), cases[valid], LONGEST_DELAY + 1).astype(float),
        miscoded=round(cases[~valid & ~np.isnan(days)].sum()),
        without_onset=round(cases[np.isnat(onset)].sum()),
        without_report=round(cases[~np.isnat(onset) & np.isnat(report)].sum()),
    )
