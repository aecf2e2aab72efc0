"""A district's weekly cases with whatever its method sets beside them, for its page and for the bot."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts import counts, legends, palette
from ewars.bulletin.charts.design import Design, LegendEntry, Shape
from ewars.bulletin.charts.fan import with_fan
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import Drawn, WeeklyCases
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.detectors import chart_data

PROBABILITY_KEYS = (legends.PROBABILITY, legends.ALARM_LINE, legends.ALARM)
_LINE_COLOURS = {"warning": palette.TEAL, "epidemic": palette.RED, "unused": palette.GREY, "past": palette.FAINT}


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

    keys = [legends.CASES]

    def drawn(layer: chart_data.Layer, colour: str, shape: Shape, *, dashed: bool = False) -> Drawn:
        keys.append(LegendEntry(layer.label, colour, shape))
        return Drawn(layer.name, colour, dashed)

    kind = WeeklyCases(
        cases=say(counts.CASES_A_WEEK if rates is None else msg("Cases per 1,000 people")),
        usual_range=drawn(data.usual_range, palette.PALE_BLUE, "square") if data.usual_range else None,
        marked=drawn(data.marked, palette.RED, "circle") if data.marked and not dense else None,
        shaded=drawn(data.shaded, palette.PALE_RED, "square") if data.shaded else None,
        lines=tuple(
            drawn(line, _LINE_COLOURS[line.role], "stroke", dashed=line.role in ("warning", "unused"))
            for line in data.lines
        ),
        probability=say(msg("Probability")) if data.forecast else None,
        level=None if data.levels is None else say(msg("Level")),
        fan=fan is not None,
        hidden=small.active,
        incomplete="incomplete" in columns,
        dense=dense,
        in_rates=rates is not None,
    )
    keys += counts.gap_keys(small, incomplete=kind.incomplete)
    keys += [legends.FORECAST, legends.FORECAST_RANGES] if kind.fan else []
    keys += PROBABILITY_KEYS if data.forecast else []
    keys += [] if data.levels is None else _level_keys({*data.method_levels, *data.levels[weeks].tolist()})
    readout = [
        (legends.CASES.label, "cases"),
        *(
            (one.label, one.name)
            for one in (data.usual_range, *data.lines)
            if one and getattr(one, "role", "") != "past"
        ),
        (legends.PROBABILITY.label, "probability"),
        (msg("Level"), "level"),
        (legends.FORECAST.label, "q50"),
        (msg("90% range"), "q05"),
        ("–", "q95"),
    ]
    design = Design.of(kind, data.title, keys, language, height=height)
    return Chart(design, columns, data.about, [one for one in readout if one[1] in columns])


def _level_keys(levels: Collection[int]) -> list[LegendEntry]:
    raised = (level for level in Level if level.raised and level in levels)
    return [LegendEntry(level.word, level.colour, "square") for level in (Level.NONE, *raised)]


def forecast_columns(forecast: chart_data.Probabilities, weeks: slice) -> dict[str, ArrayLike]:
    columns = {"probability": forecast.probability, "alarm": forecast.alarm, "alarm_line": forecast.alarm_threshold}
    return {name: values[weeks] for name, values in columns.items()}
