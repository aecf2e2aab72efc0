"""Which years a backtest replays."""

import re
from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, WEEKS_A_YEAR, named_years
from ewars.settings.disease import DiseaseSettings

MOST_BY_DEFAULT = 10


def parse_years(text: str) -> range:
    found = re.fullmatch(r"\s*([0-9]{4})\s*(?:[-–]\s*([0-9]{4})\s*)?", text)
    if found and FIRST_YEAR <= int(found[1]) <= int(found[2] or found[1]) <= LAST_YEAR:
        return range(int(found[1]), int(found[2] or found[1]) + 1)
    raise InputError(f"--years: `{text}` is not a year, or a first and a last year. Write it like 2024 or 2015-2024.")


def possible_years(panel: Panel, included: Mask) -> list[int]:
    """The years in which some district has a count, and `included` counts for most weeks of two earlier years."""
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


def years_to_replay(
    panel: Panel, settings: DiseaseSettings, tuned_through: int | None, asked: Sequence[int] | None, progress: Progress
) -> list[int]:
    """The years that were `asked` for or, by default, the latest that no search for settings has seen."""
    possible = possible_years(panel, ~panel.within(settings.excluded()))
    why = "A year needs counts of its own, and two years of counts before it."
    if not possible:
        raise InputError(f"{panel.disease} has no year to replay. {why} Add earlier years.")
    if asked is None:
        seen = panel.first - 1 if tuned_through is None else tuned_through
        unseen = [year for year in possible if panel.calendar.year_span(year)[0] > seen]
        return (unseen or possible)[-MOST_BY_DEFAULT:]
    years = [year for year in possible if year in asked]
    if not years:
        raise InputError(
            f"--years: {panel.disease} can be replayed in {named_years(possible)}, not {named_years(asked)}. {why}"
        )
    if left_out := [year for year in asked if year not in years]:
        progress.warn(f"{panel.disease} cannot be replayed in {named_years(left_out)}. {why}")
    return years
