"""The plots whose time axis runs over weeks."""

import altair as alt

from ewars.bulletin.charts import kinds, legends, palette
from ewars.bulletin.charts.design import LegendEntry
from ewars.bulletin.charts.plots.layers import (
    WEEK_MS,
    Layer,
    Plot,
    area,
    count_axis,
    line,
    marks,
    plot_of,
    shading,
    time_axis,
    value_axis,
    whole_span,
)
from ewars.core.levels import Level

_STRIP_HEIGHT = 21
_BAR_HEIGHTS = {Level.NONE: 3, Level.INITIAL: 9, Level.WARNING: 13, Level.EARLY: 15}
"""A higher level is a taller bar, so that the strip also reads in grey. The highest fill it."""
_LEVEL_SHAPES = {Level.NO_DATA: "cross", Level.EARLY: "triangle-up", Level.EMERGENCY: "square"}


@plot_of.register
def _weekly_cases(kind: kinds.WeeklyCases) -> Plot:
    def axis(field: str) -> alt.Y:
        return value_axis(field, kind.cases, at_least=0.001) if kind.in_rates else count_axis(field, kind.cases)

    band, marked, shaded, thin = kind.usual_range, kind.marked, kind.shaded, 1 if kind.probability else 0.9
    layers = [
        whole_span(),
        *([shading(f"datum.{shaded.column}", shaded.colour)] if shaded else []),
        _silent_weeks(),
        *([area(axis(band.column), band.colour)] if band else []),
        *(_fan(kind.cases) if kind.fan else []),
        *(line(axis(one.column), one.colour, width=1.5, dashed=one.dashed) for one in kind.lines),
        line(axis("cases"), legends.CASES.colour, width=thin if kind.dense else 2),
        *([_hidden_weeks(axis("hidden"))] if kind.hidden else []),
        *([_incomplete_weeks(axis("cases"))] if kind.incomplete else []),
    ]
    if marked:
        layers.append(marks(f"datum.{marked.column}", axis("cases"), LegendEntry("", marked.colour, "circle"), size=40))
    below = [(_probabilities(kind.probability, dense=kind.dense), 70)] if kind.probability else []
    return Plot(layers, [*below, (_level_strip(kind.level), _STRIP_HEIGHT)] if kind.level else below)


def _silent_weeks() -> Layer:
    return shading("!isValid(datum.cases) && !isValid(datum.hidden) && !datum.ahead", legends.NO_REPORT.colour)


def _incomplete_weeks(y: alt.Y) -> Layer:
    return marks("datum.incomplete", y, legends.INCOMPLETE, size=45)


def _hidden_weeks(y: alt.Y) -> Layer:
    return marks("isValid(datum.hidden)", y, legends.HIDDEN, size=25)


def _fan(title: str) -> list[Layer]:
    """Each week is a step, so that a single week ahead shows too."""
    weeks, colour = alt.Chart().transform_filter("datum.ahead"), legends.FORECAST.colour
    bands = [
        weeks.mark_rect(fill=colour, opacity=0.25).encode(
            x=time_axis("start"), x2="end:T", y=count_axis(low, title), y2=f"{high}:Q"
        )
        for low, high in (("q05", "q95"), ("q25", "q75"))
    ]
    return [*bands, line(count_axis("q50", title), colour)]


def _probabilities(title: str, *, dense: bool = False) -> list[Layer]:
    def axis(field: str) -> alt.Y:
        return value_axis(field, title, at_least=0.4, form=".0%")

    return [
        whole_span(),
        line(axis("alarm_line"), legends.ALARM_LINE.colour, width=1.5, dashed=True, steps=True),
        line(axis("probability"), legends.PROBABILITY.colour, width=1 if dense else 2),
        marks("datum.alarm", axis("probability"), legends.ALARM, size=16 if dense else 60),
    ]


def _level_strip(title: str) -> list[Layer]:
    """A week without a level is a gap."""
    axis = {"title": title, "labels": False, "ticks": False, "grid": False}
    axis |= {"titleAngle": 0, "titleX": -32, "titleY": 16}
    floor = alt.Y("floor:Q", scale={"domain": [0, _STRIP_HEIGHT]}, axis=axis)
    heights, colours = [_BAR_HEIGHTS.get(level, _STRIP_HEIGHT) for level in Level], [level.colour for level in Level]
    bars = (
        alt.Chart()
        .transform_filter(f"datum.level >= {int(Level.NONE)}")
        .transform_calculate(floor="0", top=f"{heights}[datum.level]")
        .mark_rect(fill=alt.ExprRef(f"{colours}[datum.level]"))
        .encode(x=time_axis("start"), x2="end:T", y=floor, y2="top:Q")
    )
    return [whole_span(), bars]


@plot_of.register
def _probability(kind: kinds.Probability) -> Plot:
    return Plot(_probabilities(kind.probability))


@plot_of.register
def _response(kind: kinds.Response) -> Plot:
    numbers, words = map(list, zip(*kind.levels, strict=True))
    levels = [Level(number) for number, _ in kind.levels]
    # The words are looked up in a table, so that no translation has to stand in an expression.
    lookup = alt.InlineData([{"number": number, "word": word} for number, word in kind.levels])
    shapes = [_LEVEL_SHAPES.get(level, "circle") for level in levels]
    points = (
        alt.Chart()
        .transform_lookup("level", alt.LookupData(lookup, "number", ["word"]))
        .mark_point(filled=True, size=42, opacity=1, strokeWidth=1.5)
        .encode(
            x=time_axis(),
            y=alt.Y("word:N", scale={"domain": words}, axis={"title": None, "grid": True, "labelLimit": 190}),
            color=alt.Color("level:N", scale={"domain": numbers, "range": [one.colour for one in levels]}, legend=None),
            shape=alt.Shape("level:N", scale={"domain": numbers, "range": shapes}, legend=None),
        )
    )
    return Plot([whole_span(), points], room_for_labels=True)


@plot_of.register
def _nowcast(kind: kinds.Nowcast) -> Plot:
    def axis(field: str) -> alt.Y:
        return count_axis(field, kind.cases)

    estimated = alt.Chart().transform_filter("isValid(datum.high)")
    interval = estimated.mark_rule(color=legends.NOWCAST_INTERVAL.colour, strokeWidth=2)
    layers = [
        whole_span(),
        _silent_weeks(),
        interval.encode(x=time_axis(), y=axis("low"), y2="high:Q"),
        line(axis("cases"), legends.CASES.colour),
        _hidden_weeks(axis("hidden")),
        _incomplete_weeks(axis("cases")),
        marks("isValid(datum.median)", axis("median"), legends.NOWCAST),
    ]
    return Plot(layers)


@plot_of.register
def _share_reported(kind: kinds.ShareReported) -> Plot:
    share = value_axis("share", kind.share, at_least=1, form=".0%")
    absent = shading("datum.share < 1", legends.NO_REPORT.colour)
    return Plot([absent, area(share, legends.REPORTED.colour, steps=True)])


@plot_of.register
def _small_curve(_: kinds.SmallCurve) -> Plot:
    weeks = alt.Chart().encode(x=alt.X("week:Q", axis=None, scale={"nice": False}))
    before, cases = (alt.Y(f"{name}:Q", axis=None, scale={"nice": False}) for name in ("before", "cases"))
    layers = (
        weeks.mark_area(color=palette.PALE_BLUE).encode(y=before),
        weeks.mark_line(color=palette.INK, strokeWidth=1.5, strokeCap="round").encode(y=cases),
    )
    return Plot(layers, over_weeks=False, padding=3)


@plot_of.register
def _heat_map(kind: kinds.HeatMap) -> Plot:
    colours = {"domain": list(range(len(kind.colours))), "range": list(kind.colours)}
    names = {"title": None, "labelLimit": 130, "ticks": False}
    cells = (
        alt.Chart()
        .transform_calculate(start="time(toDate(datum.first))")
        .transform_calculate(end=f"datum.start + datum.weeks * {WEEK_MS}")
        .mark_rect()
        .encode(
            x=time_axis("start"),
            x2="end:T",
            y=alt.Y("place:N", sort=None, scale={"paddingInner": 0.1}, axis=names),
            color=alt.Color("shade:N", scale=colours, legend=None),
        )
    )
    return Plot([cells], over_weeks=False, room_for_labels=True, row_height=17)
