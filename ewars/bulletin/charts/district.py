"""A district's weekly cases with whatever its method sets beside them, for its page and for the bot."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.fan import FORECAST, RANGES, fan_layers, with_fan
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.strip import HEIGHT as STRIP_HEIGHT
from ewars.bulletin.charts.strip import level_keys, level_strip
from ewars.bulletin.charts.style import Layer, LegendEntry
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.detectors import chart_data

PROBABILITY = LegendEntry(msg("Outbreak probability"), palette.BLUE, "stroke")
ALARM_LINE = LegendEntry(msg("Alarm threshold"), palette.TEAL, "stroke")
ALARM = LegendEntry(msg("Alarm"), palette.ORANGE, "triangle-up")
_LINE_COLOURS = {"warning": palette.TEAL, "epidemic": palette.RED, "unused": palette.GREY, "past": palette.FAINT}


class _Drawn(NamedTuple):
    column: str
    key: LegendEntry
    dashed: bool = False


@dataclass(frozen=True)
class _Design:
    """All that the specification depends on, so that districts can share one."""

    title: str
    usual_range: _Drawn | None
    marked: _Drawn | None
    shaded: _Drawn | None
    lines: tuple[_Drawn, ...]
    forecast: bool
    fan: bool
    levels: tuple[Level, ...] | None
    incomplete: bool
    dense: bool
    in_rates: bool
    height: int


def district_chart(
    panel: Panel,
    district: str,
    data: chart_data.ChartData,
    language: Language,
    small: SmallCounts,
    weeks: slice = counts.LAST_YEAR,
    *,
    fan: Floats | None = None,
    dense: bool = False,
    rates: ArrayLike | None = None,
    height: int = 150,
) -> Chart:
    """A `dense` chart has thin lines and no dots, for many years. With `rates`, those stand in for the cases.

    `fan` has the quantiles of the forecast that was made in the last of the `weeks`.
    """
    say = language.say
    columns = counts.count_columns(panel, district, weeks, small) | ({} if rates is None else {"cases": rates})
    layers = (data.usual_range, data.marked, data.shaded, *data.lines)
    columns |= {layer.name: layer.values[weeks] for layer in layers if layer}
    if data.forecast:
        columns |= forecast_columns(data.forecast, weeks)
    if data.levels is not None:
        columns["level"] = data.levels[weeks]
    if fan is not None:
        end = range(len(panel.weeks))[weeks].stop
        coming = {one.name: np.r_[one.values[end:], one.ahead] for one in layers if one and one.ahead is not None}
        columns = with_fan(columns, coming, fan, panel.calendar, panel.first + end - 1, small)
        about = msg("{first} {second}", first=data.about, second=msg("It runs on into the forecast."))
        data = replace(data, title=msg("Cases and forecast"), about=about)

    def drawn(layer: chart_data.Layer | None, colour: str, shape: style.Shape) -> _Drawn | None:
        return _Drawn(layer.name, LegendEntry(say(layer.label), colour, shape)) if layer else None

    design = _Design(
        say(data.title),
        drawn(data.usual_range, palette.PALE_BLUE, "square"),
        None if dense else drawn(data.marked, palette.RED, "circle"),
        drawn(data.shaded, palette.PALE_RED, "square"),
        tuple(
            _Drawn(
                line.name,
                LegendEntry(say(line.label), _LINE_COLOURS[line.role], "stroke"),
                line.role in ("warning", "unused"),
            )
            for line in data.lines
        ),
        data.forecast is not None,
        fan is not None,
        None if data.levels is None else _raised({*data.method_levels, *data.levels[weeks].tolist()}),
        "incomplete" in columns,
        dense,
        rates is not None,
        height,
    )
    readout = [
        (counts.CASES.label, "cases"),
        *(
            (one.label, one.name)
            for one in (data.usual_range, *data.lines)
            if one and getattr(one, "role", "") != "past"
        ),
        (PROBABILITY.label, "probability"),
        (msg("Level"), "level"),
        (FORECAST.label, "q50"),
        (msg("90% range"), "q05"),
        ("–", "q95"),
    ]
    return Chart(
        _specification(design, language, small), columns, data.about, [one for one in readout if one[1] in columns]
    )


def _raised(levels: Collection[int]) -> tuple[Level, ...]:
    return tuple(level for level in Level if level.raised and level in levels)


def forecast_columns(forecast: chart_data.Probabilities, weeks: slice) -> dict[str, ArrayLike]:
    columns = {"probability": forecast.probability, "alarm": forecast.alarm, "alarm_line": forecast.alarm_threshold}
    return {name: values[weeks] for name, values in columns.items()}


def forecast_layers(language: Language, *, dense: bool = False) -> list[Layer]:
    def axis(field: str) -> alt.Y:
        return style.value_axis(field, language.say(msg("Probability")), at_least=0.4, form=".0%")

    return [
        style.whole_span(),
        style.line(axis("alarm_line"), ALARM_LINE.colour, width=1.5, dashed=True, steps=True),
        style.line(axis("probability"), PROBABILITY.colour, width=1 if dense else 2),
        style.marks("datum.alarm", axis("probability"), ALARM, size=16 if dense else 60),
    ]


@cache
def _specification(design: _Design, language: Language, small: SmallCounts) -> str:
    own = (design.usual_range, design.marked, design.shaded, *design.lines)
    keys = [counts.CASES, *(one.key for one in own if one), *counts.gap_keys(small, incomplete=design.incomplete)]
    keys += [FORECAST, RANGES] if design.fan else []
    panels = [(_case_layers(design, language, small), design.height)]
    if design.forecast:
        keys += [PROBABILITY, ALARM_LINE, ALARM]
        panels.append((forecast_layers(language, dense=design.dense), 70))
    if design.levels is not None:
        keys += level_keys(design.levels)
        panels.append((level_strip(language), STRIP_HEIGHT))
    return style.finish(style.stacked(panels, style.legend(keys, language)), design.title, language)


def _case_layers(design: _Design, language: Language, small: SmallCounts) -> list[Layer]:
    def axis(field: str) -> alt.Y:
        if design.in_rates:
            return style.value_axis(field, language.say(msg("Cases per 1,000 people")), at_least=0.001)
        return counts.count_axis(field, language)

    band, marked, shaded, thin = design.usual_range, design.marked, design.shaded, 1 if design.forecast else 0.9
    return [
        style.whole_span(),
        *([style.shading(f"datum.{shaded.column}", shaded.key.colour)] if shaded else []),
        counts.silent_weeks(),
        *([style.area(axis(band.column), band.key.colour)] if band else []),
        *(fan_layers(language) if design.fan else []),
        *(style.line(axis(line.column), line.key.colour, width=1.5, dashed=line.dashed) for line in design.lines),
        style.line(axis("cases"), counts.CASES.colour, width=thin if design.dense else 2),
        *([counts.hidden_weeks(axis("hidden"))] if small.active else []),
        *([counts.incomplete_weeks(axis("cases"))] if design.incomplete else []),
        *([style.marks(f"datum.{marked.column}", axis("cases"), marked.key, size=40)] if marked else []),
    ]
