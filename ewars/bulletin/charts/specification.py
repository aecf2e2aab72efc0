"""A design in Vega-Lite: whole, or as its title, its plot and its legend apart."""

import json
from collections.abc import Sequence
from typing import Any, TypeAlias

from ewars.bulletin.charts.design import LEFT, PADDING, Design, LegendEntry, Look
from ewars.bulletin.charts.kinds import Kind
from ewars.core.cache import Entry

Specification: TypeAlias = dict[str, Any]


def whole(design: Design) -> Specification:
    title = {"title": {"text": list(design.title)}} if design.title else {}
    return _plot(design.kind, design.legend) | title | {"config": design.look.config(design.legend)}


def plot_alone(kind: Kind, look: Look) -> Specification:
    return _plot(kind, ()) | {"config": look.config()}


def title_alone(lines: Sequence[str]) -> Specification:
    """With the plot's own margin, the title is as far from it as in the whole."""
    margins = {"left": PADDING, "top": PADDING, "right": PADDING, "bottom": 0}
    title = {"text": list(lines), "offset": 10 - PADDING}
    return _plot(None, ()) | {"title": title, "padding": margins, "config": Look("en", 0, 0).config()}


def legend_alone(legend: tuple[LegendEntry, ...], *, wide: bool) -> Specification:
    """It begins where most plots do."""
    margins = {"left": LEFT, "top": 0, "right": PADDING, "bottom": PADDING}
    config: dict[str, Any] = Look("en", 0, 0, wide=wide).config(legend)
    config["legend"]["offset"] -= PADDING
    return _plot(None, legend) | {"padding": margins, "config": config}


def _plot(kind: Kind | None, legend: tuple[LegendEntry, ...]) -> Specification:
    def make() -> bytes:
        from ewars.bulletin.charts import plots  # Altair takes most of a second to import

        made = plots.plot_of(kind).specification(legend) if kind else plots.without_plot(legend)
        return json.dumps(made).encode()

    return json.loads(Entry.lasting("plot", kind, legend).get(make))
