"""The charts of a disease in many districts: the small curve of their sum, and the heat map of their weeks."""

from collections.abc import Sequence
from functools import cache

import altair as alt
import numpy as np

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.drawing import ROWS
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.bulletin.maps import SCALE
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts

TIMES = (1.5, 2, 4, 8)
LEAST_EXCESS = 3
"""Fewer cases beyond the usual than this are no multiple of it worth showing."""
_HEAT = (palette.PALE_BLUE, *palette.HEAT)
_ROW_HEIGHT = 17


def small_curve(cases: Floats, last_year: Floats) -> Chart:
    """It has no text, so that it can be small."""
    about = msg("Small chart of the last year's weekly cases, over those of the year before.")
    return Chart(_small_curve(), {"week": np.arange(len(cases)), "cases": cases, "before": last_year}, about)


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
        (counts.NO_REPORT, np.isnan(cases)),
        (LegendEntry(counts.HIDDEN.label, palette.FAINT, "square"), small.hidden(cases)),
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
    return Chart(
        _heat_map(language.say(title), tuple((language.say(key.label), key.colour) for key in keys), language),
        columns,
        about,
    )


@cache
def _small_curve() -> str:
    weeks = alt.Chart().encode(x=alt.X("week:Q", axis=None, scale=alt.Scale(nice=False)))
    before, cases = (alt.Y(f"{name}:Q", axis=None, scale=alt.Scale(nice=False)) for name in ("before", "cases"))
    layers = (
        weeks.mark_area(color=palette.PALE_BLUE).encode(y=before),
        weeks.mark_line(color=palette.INK, strokeWidth=1.5, strokeCap="round").encode(y=cases),
    )
    chart = alt.layer(*layers, data=alt.NamedData(ROWS), width=130, height=40, padding=3, background=palette.PAPER)
    return (
        chart.configure_view(stroke=None)
        .configure(aria=False, view={"stroke": None})
        .to_json(indent=None, validate=False)
    )


@cache
def _heat_map(title: str, keys: tuple[tuple[str, str], ...], language: Language) -> str:
    colours = alt.Scale(domain=list(range(len(keys))), range=[colour for _, colour in keys])
    cells = (
        alt.Chart()
        .transform_calculate(start="time(toDate(datum.first))")
        .transform_calculate(end=f"datum.start + datum.weeks * {style.WEEK_MS}")
        .mark_rect()
        .encode(
            x=style.time_axis("start"),
            x2="end:T",
            y=alt.Y(
                "place:N",
                sort=None,
                scale=alt.Scale(paddingInner=0.1),
                axis=alt.Axis(title=None, labelLimit=130, ticks=False),
            ),
            color=alt.Color("shade:N", scale=colours, legend=None),
        )
    )
    legend = style.legend([LegendEntry(label, colour, "square") for label, colour in keys], language)
    chart = alt.layer(cells, legend).resolve_scale(color="independent").properties(height=alt.Step(_ROW_HEIGHT))
    return style.finish(style.with_room_for_labels(chart), title, language, over_weeks=False)
