"""The pictures of the comparison page: the map, each measure week by week, and stations against a reference."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts import palette
from ewars.bulletin.charts.design import WIDTH, LegendEntry, Look, title_lines
from ewars.bulletin.charts.drawing import svg_of
from ewars.bulletin.charts.gallery import plain_columns
from ewars.bulletin.charts.plots.layers import Layer, Plot, line, whole_span
from ewars.core.arrays import Floats
from ewars.weather.globe import offsets_km
from ewars.weather.listing import MODEL
from ewars.weather.search import StationSearch

STATION_COLOURS = (palette.BLUE, palette.ORANGE, palette.TEAL, palette.PURPLE, palette.RED)
_MOST_POINTS_IN_A_RING = 400
_LABELS_APART = 0.07
"""The least distance between two labels, as a share of the map's reach from its centre."""


def station_map(search: StationSearch, rings: Sequence[Floats]) -> str:
    """The search circle and the district's outline. Examined stations carry their number in the table."""
    query, examined = search.query, search.examined
    reach = query.radius * 1.08
    turn = np.linspace(0, 2 * np.pi, 121)
    lines = [(query.radius * np.sin(turn), query.radius * np.cos(turn))]
    for ring in rings:
        thinned = np.vstack([ring[:: len(ring) // _MOST_POINTS_IN_A_RING + 1], ring[:1]])
        lines.append(offsets_km(query.latitude, query.longitude, thinned[:, 1], thinned[:, 0]))
    rows = [
        ("outline" if part else "circle", part, x, y, "")
        for part, points in enumerate(lines)
        for x, y in zip(*points, strict=True)
    ]
    labelled: list[complex] = []
    for nearby in search.stations:
        place = np.array(nearby.station.latitude), np.array(nearby.station.longitude)
        x, y = map(float, offsets_km(query.latitude, query.longitude, *place))
        label = ""
        if nearby.examined and all(abs(complex(x, y) - other) > _LABELS_APART * reach for other in labelled):
            label = str(examined.index(nearby) + 1)
            labelled.append(complex(x, y))
        rows.append(("station" if nearby.series and any(nearby.series.complete) else "other", 0, x, y, label))
    rows.append(("place", 0, 0.0, 0.0, ""))
    columns = dict(zip(("kind", "part", "x", "y", "label"), map(np.array, zip(*rows, strict=True)), strict=True))

    scale = alt.Scale(domain=[-reach, reach], nice=False)
    base = alt.Chart().encode(
        x=alt.X("x:Q", scale=scale, axis=alt.Axis(title="km east", tickCount=5)),
        y=alt.Y("y:Q", scale=scale, axis=alt.Axis(title="km north", tickCount=5)),
    )
    keys = {
        "other": LegendEntry("No data, or not read", palette.GREY, "square"),
        "station": LegendEntry("Station with data", palette.BLUE, "circle"),
        "place": LegendEntry("Your place", palette.RED, "diamond"),
    }

    def only(kind: str) -> Layer:
        return base.transform_filter(f"datum.kind === '{kind}'")

    path = {"order": "order:Q", "detail": "part:N"}
    layers = [
        only("circle").mark_line(color=palette.GREY, strokeDash=[5, 4], strokeWidth=1).encode(**path),
        only("outline").mark_line(color=palette.INK, strokeWidth=1, clip=True).encode(**path),
        *(
            only(kind).mark_point(filled=True, opacity=0.9, color=key.colour, shape=key.shape, size=size)
            for (kind, key), size in zip(keys.items(), (30, 70, 130), strict=True)
        ),
        base.transform_filter("datum.label").mark_text(dy=-12, fontSize=14, color=palette.INK).encode(text="label:N"),
    ]
    legend = [*reversed(keys.values()), *([LegendEntry("District", palette.INK, "stroke")] if rings else [])]
    title, plot = f"Stations within {query.radius:g} km", Plot(layers, over_weeks=False)
    return _drawn(plot, title, legend, columns | {"order": np.arange(len(rows))}, height=WIDTH)


def weeks_chart(
    title: str, unit: str, starts: ArrayLike, series: Mapping[str, Floats], colours: Mapping[str, str]
) -> str:
    """A line for each source, by its label."""
    layers, columns = [whole_span()], {"date": starts}
    for position, (label, values) in enumerate(series.items()):
        columns[field := f"source{position}"] = values
        y = alt.Y(f"{field}:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title=unit, tickCount=5))
        layers.append(line(y, colours[label], width=1.5, dashed=label == MODEL))
    return _drawn(Plot(layers), title, [LegendEntry(label, colours[label], "stroke") for label in series], columns)


def scatter_chart(
    title: str, unit: str, reference: str, series: Mapping[str, Floats], colours: Mapping[str, str]
) -> str:
    """Every other source against the `reference`. Sources that agree lie on the diagonal."""
    every = np.array(list(series.values()))
    scale = alt.Scale(domain=[float(np.nanmin(every)), float(np.nanmax(every))], nice=True, zero=False)
    x = alt.X("reference:Q", scale=scale, axis=alt.Axis(title=f"{reference}, {unit}", tickCount=5))
    columns: dict[str, ArrayLike] = {"reference": series[reference]}
    layers, others = [], [label for label in series if label != reference]

    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", scale=scale, axis=alt.Axis(title=unit, tickCount=5))

    for position, label in enumerate(others):
        columns[field := f"source{position}"] = series[label]
        layers.append(alt.Chart().mark_circle(color=colours[label], size=18, opacity=0.55).encode(x=x, y=y(field)))
    known = alt.Chart().transform_filter("isValid(datum.reference)")
    layers.append(known.mark_line(color=palette.GREY, strokeWidth=1).encode(x=x, y=y("reference")))
    keys = [
        *(LegendEntry(label, colours[label], "circle") for label in others),
        LegendEntry("Equal values", palette.GREY, "stroke"),
    ]
    return _drawn(Plot(layers, over_weeks=False), title, keys, columns)


def _drawn(
    plot: Plot, title: str, legend: Sequence[LegendEntry], columns: Mapping[str, ArrayLike], height: int = 200
) -> str:
    around = {"title": {"text": list(title_lines(title))}, "config": Look("en", height).config(legend)}
    return svg_of(plot.specification(legend) | around, plain_columns(columns))
