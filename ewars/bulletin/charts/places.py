"""The charts of a disease in many districts: the small curve of their sum, and the heat map of their weeks."""

from collections.abc import Sequence

import numpy as np

from ewars.bulletin.charts import legends, palette
from ewars.bulletin.charts.design import OUTER_WIDTH, Design, LegendEntry, Look
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import HeatMap, SmallCurve
from ewars.bulletin.maps import SCALE
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts

TIMES = (1.5, 2, 4, 8)
LEAST_EXCESS = 3
"""Fewer cases beyond the usual than this are no multiple of it worth showing."""
_HEAT = (palette.PALE_BLUE, *palette.HEAT)
_SMALL_CURVE = Design(SmallCurve(), (), (), Look("en", height=40, width=130))


def small_curve(cases: Floats, last_year: Floats) -> Chart:
    """It has no text, so that it can be small."""
    about = msg("Small chart of the last year's weekly cases, over those of the year before.")
    return Chart(_SMALL_CURVE, {"week": np.arange(len(cases)), "cases": cases, "before": last_year}, about)


def heat_map(
    names: Sequence[str], dates: np.ndarray, cases: Floats, usual: Floats | None, language: Language, small: SmallCounts
) -> Chart:
    """A row for each place. A week is coloured by its cases against the usual or, where there is none, by its cases."""
    if usual is None:
        edges = np.unique(
            np.geomspace(max(small.below, 1), max(np.nanmax(cases, initial=0), small.below, 1), 5)[:-1].round()
        )
        shade, title = np.searchsorted(edges, cases, side="right"), msg("Cases in each week")
        labels = [language.say(0), *(language.say(msg("{n} or more", n=edge)) for edge in edges)]
        keys = [LegendEntry(label, colour, "square") for label, colour in zip(labels, SCALE, strict=False)]
    else:
        shade = np.where(
            cases - usual >= LEAST_EXCESS, np.searchsorted(TIMES, cases / np.maximum(usual, 0.5), side="right"), 0
        )
        labels = [
            language.say(msg("About usual, or less")),
            *(language.say(msg("{n} times or more", n=n)) for n in TIMES),
        ]
        keys = [LegendEntry(label, colour, "square") for label, colour in zip(labels, _HEAT, strict=True)]
        title = msg("Cases against the usual, week by week")
    unjudged = (cases >= small.below) & (usual is not None and np.isnan(usual))
    for key, cells in (
        (legends.NO_REPORT, np.isnan(cases)),
        (LegendEntry(legends.HIDDEN.label, palette.FAINT, "square"), small.hidden(cases)),
        (LegendEntry(msg("Not assessed"), palette.GREY, "square"), unjudged),
    ):
        if np.any(cells):
            shade, keys = np.where(cells, len(keys), shade), [*keys, key]
    # A run of weeks with one colour is one rectangle, which keeps the picture small.
    row, first = np.nonzero(np.diff(shade, axis=1, prepend=-1))
    weeks = np.diff(row * len(dates) + first, append=shade.size)
    columns = {
        "place": np.array(names, dtype=object)[row],
        "first": dates[first],
        "weeks": weeks,
        "shade": shade[row, first],
    }
    about = msg("Heat map of the last year's weeks, with a row for each place.")
    kind = HeatMap(tuple(key.colour for key in keys))
    return Chart(Design.of(kind, title, keys, language, height=0, width=OUTER_WIDTH), columns, about)
