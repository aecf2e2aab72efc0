"""The columns and layers that every chart of weekly counts starts from."""

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts import palette, style
from ewars.bulletin.charts.style import Layer, LegendEntry
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR

LAST_YEAR = slice(-WEEKS_A_YEAR, None)
CASES = LegendEntry(msg("Cases"), palette.INK, "stroke")
NO_REPORT = LegendEntry(msg("No report"), palette.PALE_GREY, "square")
INCOMPLETE = LegendEntry(msg("Still incomplete"), palette.BLUE, "triangle-up")
HIDDEN = LegendEntry(msg("Small count, hidden"), palette.GREY, "diamond")


def count_columns(panel: Panel, district: str, weeks: slice, small: SmallCounts) -> dict[str, ArrayLike]:
    cases = panel.cases[panel.row_of[district], weeks]
    columns: dict[str, ArrayLike] = {"date": panel.calendar.starts(panel.weeks[weeks]), "cases": small.mask(cases)}
    if small.active:
        columns["hidden"] = np.where(small.hidden(cases), 0.0, np.nan)
    if panel.incomplete is not None:
        columns["incomplete"] = panel.incomplete[panel.row_of[district], weeks]
    return columns


def count_axis(field: str, language: Language) -> alt.Y:
    return style.value_axis(field, language.say(msg("Cases a week")), at_least=4, step=1)


def silent_weeks() -> Layer:
    return style.shading("!isValid(datum.cases) && !isValid(datum.hidden) && !datum.ahead", NO_REPORT.colour)


def incomplete_weeks(y: alt.Y) -> Layer:
    """Marks on the line of cases, which `y` reads."""
    return style.marks("datum.incomplete", y, INCOMPLETE, size=45)


def hidden_weeks(y: alt.Y) -> Layer:
    """Marks the weeks whose small counts are hidden. `y` reads the column `hidden`."""
    return style.marks("isValid(datum.hidden)", y, HIDDEN, size=25)


def gap_keys(small: SmallCounts, *, incomplete: bool = False) -> list[LegendEntry]:
    return [NO_REPORT, *[HIDDEN] * small.active, *[INCOMPLETE] * incomplete]
