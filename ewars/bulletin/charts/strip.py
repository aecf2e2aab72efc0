"""The level of each week, as a strip under a chart."""

from collections.abc import Sequence

import altair as alt

from ewars.bulletin.charts import style
from ewars.bulletin.charts.style import Layer, LegendEntry
from ewars.core.language import Language, msg
from ewars.core.levels import Level

HEIGHT = 21
_HEIGHTS = {Level.NONE: 3, Level.INITIAL: 9, Level.WARNING: 13, Level.EARLY: 15}
"""A higher level is a taller bar, so that the strip also reads in grey. The highest fill it."""


def level_keys(levels: Sequence[Level]) -> list[LegendEntry]:
    return [LegendEntry(level.word, level.colour, "square") for level in (Level.NONE, *levels)]


def level_strip(language: Language) -> list[Layer]:
    """A week without a level is a gap."""
    axis = alt.Axis(
        title=language.say(msg("Level")), labels=False, ticks=False, grid=False, titleAngle=0, titleX=-32, titleY=16
    )
    floor = alt.Y("floor:Q", scale=alt.Scale(domain=[0, HEIGHT]), axis=axis)
    heights, colours = [_HEIGHTS.get(level, HEIGHT) for level in Level], [level.colour for level in Level]
    bars = (
        alt.Chart()
        .transform_filter(f"datum.level >= {int(Level.NONE)}")
        .transform_calculate(floor="0", top=f"{heights}[datum.level]")
        .mark_rect(fill=alt.ExprRef(f"{colours}[datum.level]"))
        .encode(x=style.time_axis("start"), x2="end:T", y=floor, y2="top:Q")
    )
    return [style.whole_span(), bars]
