"""Runs a chart of weekly counts on into the forecast."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ewars.analysis.forecast.export import QUANTILE_COLUMNS
from ewars.core.arrays import Floats
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import Calendar
from ewars.methods.scoring.intervals import MEDIAN


def with_fan(
    columns: Mapping[str, ArrayLike],
    coming: Mapping[str, np.ndarray],
    quantiles: Floats,
    calendar: Calendar,
    week: int,
    small: SmallCounts,
) -> dict[str, ArrayLike]:
    """The `columns`, which end at `week`, with a row for each week ahead. `coming` has what is known of those.

    A range whose end is hidden is drawn as wide as it may be.
    """
    weeks, past = len(quantiles), len(np.asarray(columns["date"]))
    widest = np.where(np.arange(quantiles.shape[1]) < MEDIAN, 0.0, small.below)
    widest[MEDIAN] = np.nan
    shown = np.where(small.hidden(quantiles), widest, quantiles)
    ahead = {**coming, "date": calendar.starts(week + 1 + np.arange(weeks))}
    unknown_ahead, unknown_past = np.full(weeks, np.nan), np.full(past, np.nan)
    longer: dict[str, ArrayLike] = {
        name: np.concatenate([values, ahead.get(name, unknown_ahead)[:weeks]]) for name, values in columns.items()
    }
    fan = {name: np.concatenate([unknown_past, own]) for name, own in zip(QUANTILE_COLUMNS, shown.T, strict=True)}
    return longer | fan | {"ahead": np.arange(past + weeks) >= past}
