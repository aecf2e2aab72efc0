"""Which years a backtest replays."""

import re
from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.errors import InputError
from ewars.core.table import Panel
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, WEEKS_A_YEAR

MOST_BY_DEFAULT = 10


def parse_years(text: str) -> range:
    found = re.fullmatch(r"\s*([0-9]{4})\s*(?:[-–]\s*([0-9]{4})\s*)?", text)
    if found and FIRST_YEAR <= int(found[1]) <= int(found[2] or found[1]) <= LAST_YEAR:
        return range(int(found[1]), int(found[2] or found[1]) + 1)
    raise InputError(f"--years: `{text}` is not a year, or a first and a last year. Write it like 2024 or 2015-2024.")


def possible_years(panel: Panel, included: Mask) -> list[int]:
    """Those in which some district has a count, and `included` counts for most weeks of two earlier years."""
    counted, found = ~np.isnan(panel.cases), []
    earlier = np.zeros((len(counted), WEEKS_A_YEAR + 1), dtype=np.int64)
    for year in np.unique(panel.years).tolist():
        weeks = panel.years == year
        slots = panel.week_numbers[weeks] - 1
        # A year with a channel for only a few of its weeks says too little.
        if np.any((np.sum(earlier >= 2, axis=1) > WEEKS_A_YEAR * 3 // 4) & counted[:, weeks].any(axis=1)):
            found.append(year)
        earlier[:, slots] += counted[:, weeks] & included[weeks]
    return found


def named(years: Sequence[int]) -> str:
    """Such as 2015-2018, 2020."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
