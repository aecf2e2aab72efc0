"""The columns and the legend that every chart of weekly counts starts from."""

import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts.design import LegendEntry
from ewars.bulletin.charts.legends import HIDDEN, INCOMPLETE, NO_REPORT
from ewars.core.language import msg
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR

LAST_YEAR = slice(-WEEKS_A_YEAR, None)
CASES_A_WEEK = msg("Cases a week")


def count_columns(panel: Panel, district: str, weeks: slice, small: SmallCounts) -> dict[str, ArrayLike]:
    cases = panel.cases[panel.row_of[district], weeks]
    columns: dict[str, ArrayLike] = {"date": panel.calendar.starts(panel.weeks[weeks]), "cases": small.mask(cases)}
    if small.active:
        columns["hidden"] = np.where(small.hidden(cases), 0.0, np.nan)
    if panel.incomplete is not None:
        columns["incomplete"] = panel.incomplete[panel.row_of[district], weeks]
    return columns


def gap_keys(small: SmallCounts, *, incomplete: bool = False) -> list[LegendEntry]:
    return [NO_REPORT, *[HIDDEN] * small.active, *[INCOMPLETE] * incomplete]
