"""The look that all charts share, and the layers of a chart over weeks.

A chart is about 460 px wide with 14 px text, or twice that for one that fills a wide screen, so that all are scaled
alike. Its rows are one data set; a chart over weeks has their first days in `date`.
Specifications are slow to make, so the functions that make them are cached. Users' text goes in the rows or in
titles, never in field names or expressions.
"""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeAlias

import altair as alt
from babel import numbers

from ewars.bulletin.charts import palette
from ewars.bulletin.charts.drawing import ROWS
from ewars.core.language import Language, Message

WIDTH, WIDE = 380, 875
"""The width of the plot."""
LEFT = 76
"""Where the plot begins, from the left of the picture."""
OUTER_WIDTH = LEFT + WIDTH + 6
Layer: TypeAlias = Any
"""Altair has no common type for the charts that can be layered."""
Shape: TypeAlias = Literal["stroke", "square", "circle", "triangle-up", "diamond"]
WEEK_MS = 604_800_000
_TIMES = (
    {"calculate": "time(toDate(datum.date))", "as": "start"},
    {"calculate": f"datum.start + {WEEK_MS // 2}", "as": "middle"},
    {"calculate": f"datum.start + {WEEK_MS}", "as": "end"},
)


@dataclass(frozen=True)
class LegendEntry:
    """An entry of a legend."""

    label: Message | str
    colour: str
    shape: Shape


def finish(chart: Layer, title: Message | str, language: Language, *, over_weeks: bool = True) -> str:
    """The specification as JSON, in the language and the shared look."""
    # Not by the chart's own methods, each of which makes a deep copy of it.
    datasets: dict[str, object] = {}
    context = {"data": alt.NamedData(ROWS), "top_level": False, "datasets": datasets}
    specification = chart.to_dict(validate=False, context=context)
    specification |= {"$schema": alt.SCHEMA_URL, "data": {"name": ROWS}, "datasets": datasets}
    specification["title"] = {"text": textwrap.wrap(language.say(title), 50)}
    if over_weeks:
        specification["transform"] = [*specification.get("transform", ()), *_TIMES]
    specification["config"] = _config(language)
    return json.dumps(specification)


@cache
def widened(specification: str) -> str:
    """The same chart for a whole wide column."""

    def wider(part: dict[str, Any]) -> dict[str, Any]:
        if part.get("width") in (WIDTH, OUTER_WIDTH):
            tall = isinstance(part.get("height"), int) and part["height"] > 100
            return part | {"width": part["width"] + WIDE - WIDTH} | ({"height": part["height"] + 70} if tall else {})
        if "columns" in part:
            return part | {"columns": 2 * part["columns"]}
        return part | {"tickCount": 12} if "labelExpr" in part else part

    return json.dumps(json.loads(specification, object_hook=wider))


def with_room_for_labels(chart: Layer) -> Layer:
    """For a single panel with long labels: its plot shrinks, so that the picture is as wide as the others."""
    return chart.properties(width=OUTER_WIDTH, autosize=alt.AutoSizeParams(type="fit-x", contains="padding"))


def legend(keys: Sequence[LegendEntry], language: Language) -> Layer:
    """An empty layer that brings the legend, so that the other layers can have fixed colours."""
    keys = list({language.say(key.label): key for key in keys}.values())
    labels = [language.say(key.label) for key in keys]
    colours = alt.Scale(domain=labels, range=[key.colour for key in keys])
    shown = alt.Legend(title=None, columns=2 if max(map(len, labels)) <= 26 else 1)
    return (
        alt.Chart()
        .transform_filter("false")
        .mark_point(opacity=1)
        .encode(
            fill=alt.Fill("key:N", scale=colours, legend=shown),
            stroke=alt.Stroke("key:N", scale=colours, legend=shown),
            shape=alt.Shape("key:N", scale=alt.Scale(domain=labels, range=[key.shape for key in keys]), legend=shown),
        )
    )


def time_axis(field: str = "middle") -> alt.X:
    """Months, with the year in place of January."""
    label = "utcFormat(datum.value, utcdate(datum.value) > 1 ? '%d %b' : utcmonth(datum.value) ? '%b' : '%Y')"
    axis = alt.Axis(
        title=None,
        tickCount=6,
        labelExpr=label,
        grid=False,
        labelOverlap=True,
        labelFlush=False,
    )
    return alt.X(f"{field}:T", scale=alt.Scale(type="utc"), axis=axis)


def value_axis(field: str, title: str, *, at_least: float, form: str = ",~f", step: float | None = None) -> alt.Y:
    """An axis from zero up to `at_least`, or further if the values need it."""
    axis = alt.Axis(title=title, format=form, tickCount=4, tickMinStep=step or alt.Undefined)
    return alt.Y(f"{field}:Q", scale=alt.Scale(domain={"unionWith": [0, at_least]}, nice=True), axis=axis, stack=None)


@cache
def whole_span() -> Layer:
    """Keeps every week on the time axis, even those at its ends that have no value.

    It also keeps room for a label or a mark at the very edge, so that every district's panels have the same size.
    """
    ends = alt.Chart().transform_aggregate(start="min(start)", end="max(end)")
    return ends.mark_rule(opacity=0, x2Offset=1).encode(x=time_axis("start"), x2="end:T", y=alt.value(-7))


@cache
def shading(where: str, colour: str) -> Layer:
    """Shades the weeks for which the expression `where` holds."""
    weeks = alt.Chart().transform_filter(where)
    return weeks.mark_rect(fill=colour, stroke=colour, strokeWidth=0.5).encode(x=time_axis("start"), x2="end:T")


def line(y: alt.Y, colour: str, *, width: float = 2, dashed: bool = False, steps: bool = False) -> Layer:
    """A line that is broken at gaps. The round cap leaves a dot for a lone week between two gaps."""
    mark = alt.Chart().mark_line(
        color=colour,
        strokeWidth=width,
        strokeCap="round",
        strokeJoin="round",
        strokeDash=[5, 4] if dashed else alt.Undefined,
        interpolate="step" if steps else "linear",
    )
    return mark.encode(x=time_axis(), y=y)


def area(y: alt.Y, colour: str, *, steps: bool = False) -> Layer:
    return alt.Chart().mark_area(color=colour, interpolate="step" if steps else "linear").encode(x=time_axis(), y=y)


def marks(where: str, y: alt.Y, key: LegendEntry, size: int = 55) -> Layer:
    points = alt.Chart().transform_filter(where)
    return points.mark_point(filled=True, color=key.colour, shape=key.shape, size=size, opacity=1).encode(
        x=time_axis(), y=y
    )


def panel(layers: Sequence[Layer], height: int) -> Layer:
    return alt.layer(*layers).properties(width=WIDTH, height=height)


def stacked(panels: Sequence[tuple[Sequence[Layer], int]], legend: Layer) -> Layer:
    """Panels of these layers and heights on one time axis, which only the last one labels."""
    *upper, (layers, height) = panels
    last = panel([*layers, legend], height)
    unlabelled = alt.Chart().transform_filter("false").mark_rule().encode(x=time_axis().axis(None))
    return alt.vconcat(*(panel([unlabelled, *own], tall) for own, tall in upper), last) if upper else last


def _config(language: Language) -> dict[str, object]:
    locale, ink = language.locale, palette.INK
    months, days = locale.months["stand-alone"], locale.days["stand-alone"]
    sunday_first = (6, 0, 1, 2, 3, 4, 5)
    return {
        "aria": False,
        "background": palette.PAPER,
        "font": "sans-serif",
        "padding": 6,
        "view": {"stroke": None},
        "concat": {"spacing": 10},
        "title": {"color": ink, "fontSize": 16, "anchor": "start", "offset": 10},
        "axis": {
            **dict.fromkeys(("labelColor", "titleColor"), ink),
            **dict.fromkeys(("domainColor", "tickColor"), palette.GREY),
            **dict.fromkeys(("labelFontSize", "titleFontSize"), 14),
            # Measuring text is most of the time of drawing, and any limit has each label measured again and again.
            "labelLimit": 0,
            "gridColor": palette.GRID,
            "titleFontWeight": "normal",
        },
        "axisY": {"minExtent": 52, "domain": False},
        "legend": {
            **dict.fromkeys(("labelColor", "titleColor"), ink),
            **dict.fromkeys(("labelFontSize", "titleFontSize"), 14),
            "orient": "bottom",
            "offset": 10,
            "labelLimit": 0,
            "symbolSize": 120,
            "symbolStrokeWidth": 2.5,
        },
        "locale": {
            "number": {
                "decimal": numbers.get_decimal_symbol(locale),
                "thousands": numbers.get_group_symbol(locale),
                "grouping": [3],
                "currency": ["", ""],
            },
            "time": {
                "dateTime": "%x %X",
                "date": "%Y-%m-%d",
                "time": "%H:%M",
                "periods": ["AM", "PM"],
                "days": [days["wide"][day] for day in sunday_first],
                "shortDays": [days["abbreviated"][day] for day in sunday_first],
                "months": [months["wide"][month] for month in range(1, 13)],
                "shortMonths": [months["abbreviated"][month] for month in range(1, 13)],
            },
        },
    }
