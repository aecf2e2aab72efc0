"""The layers that plots share, and how a plot is put together.

Axes and scales are given as mappings, which Altair copies many times sooner than its own classes for them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, singledispatch
from typing import Any, TypeAlias

import altair as alt

from ewars.bulletin.charts.design import ROWS, LegendEntry
from ewars.bulletin.charts.kinds import Kind

Layer: TypeAlias = Any
"""Altair has no common type for the charts that can be layered."""
WEEK_MS = 604_800_000
_TIMES = (
    {"calculate": "time(toDate(datum.date))", "as": "start"},
    {"calculate": f"datum.start + {WEEK_MS // 2}", "as": "middle"},
    {"calculate": f"datum.start + {WEEK_MS}", "as": "end"},
)


@dataclass(frozen=True)
class Plot:
    layers: Sequence[Layer]
    """Those of the main panel, whose size is the `Look`'s."""
    below: Sequence[tuple[Sequence[Layer], int]] = ()
    """The layers and the height of further panels, on the same time axis. Only the last panel labels it."""
    over_weeks: bool = True
    """The layers can read each week's `start`, `middle` and `end`."""
    room_for_labels: bool = False
    """The `Look`'s width is that of the whole picture, and the panel shrinks by its long labels."""
    row_height: int | None = None
    """The panel is as high as its rows need."""
    padding: int | None = None

    def specification(self, legend: Sequence[LegendEntry] = ()) -> dict[str, Any]:
        """In Vega-Lite, without a title or a `config`."""
        keys = [legend_layer(legend)] if legend else []
        whole: dict[str, Any] = {"data": alt.NamedData(ROWS)}
        whole |= {"transform": list(_TIMES)} if self.over_weeks else {}
        whole |= {"autosize": {"type": "fit-x", "contains": "padding"}} if self.room_for_labels else {}
        whole |= {"height": alt.Step(self.row_height)} if self.row_height else {}
        whole |= {"padding": self.padding} if self.padding else {}
        if not self.below:
            return _to_dict(alt.layer(*self.layers, *keys, resolve={"scale": {"color": "independent"}}, **whole))
        *upper, (last, height) = ((self.layers, alt.Undefined), *self.below)
        unlabelled = alt.Chart().transform_filter("false").mark_rule().encode(x=time_axis().axis(None))
        panels = [alt.layer(unlabelled, *layers, height=own) for layers, own in upper]
        return _to_dict(alt.vconcat(*panels, alt.layer(*last, *keys, height=height), **whole))


@singledispatch
def plot_of(kind: Kind) -> Plot:
    raise NotImplementedError(kind)


def without_plot(legend: Sequence[LegendEntry]) -> dict[str, Any]:
    """A specification with nothing in its panel, for its `legend` or for a title."""
    layer = legend_layer(legend) if legend else alt.Chart().transform_filter("false").mark_point()
    return _to_dict(alt.layer(layer, data=alt.NamedData(ROWS)))


def _to_dict(chart: Layer) -> dict[str, Any]:
    """The tests validate every kind. A program that calls ewars may have chosen a theme for its own charts."""
    with alt.theme.enable("none"):
        return chart.to_dict(validate=False)


def legend_layer(entries: Sequence[LegendEntry]) -> Layer:
    """An empty layer that brings the legend, so that the other layers can have fixed colours."""
    labels = [entry.label for entry in entries]
    colours = {"domain": labels, "range": [entry.colour for entry in entries]}
    shapes = {"domain": labels, "range": [entry.shape for entry in entries]}
    return (
        alt.Chart()
        .transform_filter("false")
        .mark_point(opacity=1)
        .encode(
            fill=alt.Fill("key:N", scale=colours, title=None),
            stroke=alt.Stroke("key:N", scale=colours, title=None),
            shape=alt.Shape("key:N", scale=shapes, title=None),
        )
    )


def time_axis(field: str = "middle") -> alt.X:
    """Months, with the year in place of January."""
    label = "utcFormat(datum.value, utcdate(datum.value) > 1 ? '%d %b' : utcmonth(datum.value) ? '%b' : '%Y')"
    axis = {"title": None, "labelExpr": label, "grid": False, "labelOverlap": True, "labelFlush": False}
    return alt.X(f"{field}:T", scale={"type": "utc"}, axis=axis)


def value_axis(field: str, title: str, *, at_least: float, form: str = ",~f", step: float | None = None) -> alt.Y:
    """An axis from zero up to `at_least`, or further if the values need it."""
    axis = {"title": title, "format": form, "tickCount": 4, **({"tickMinStep": step} if step else {})}
    return alt.Y(f"{field}:Q", scale={"domain": {"unionWith": [0, at_least]}, "nice": True}, axis=axis, stack=None)


def count_axis(field: str, title: str) -> alt.Y:
    return value_axis(field, title, at_least=4, step=1)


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
