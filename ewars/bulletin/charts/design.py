"""All that a chart's look depends on, as plain values that can name its picture and be sent to a worker.

A chart is about 460 px wide with 14 px text, or twice that for one that fills a wide screen, so that all are scaled
alike. Users' text goes in the rows or in titles, never in field names or expressions.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple, Self, TypeAlias

from babel import Locale, numbers

from ewars.bulletin.charts import palette
from ewars.bulletin.charts.kinds import Kind
from ewars.core.language import Language, Message

ROWS = "rows"
"""The name of the one data set that a chart reads. A chart over weeks has their first days in the column `date`."""
WIDTH, WIDE = 380, 875
"""The width of the plot."""
LEFT, PADDING = 76, 6
"""Where the plot begins, from the left of the picture; and the margin around the picture."""
OUTER_WIDTH = LEFT + WIDTH + PADDING
Shape: TypeAlias = Literal["stroke", "square", "circle", "triangle-up", "diamond"]


class LegendEntry(NamedTuple):
    label: Message | str
    colour: str
    shape: Shape


@dataclass(frozen=True)
class Look:
    """The size of the main panel, and the language of numbers and months."""

    locale: str
    height: int
    width: int = WIDTH
    wide: bool = False

    def config(self, legend: Sequence[LegendEntry] = ()) -> dict[str, object]:
        """Vega-Lite's `config`. Plots leave their size to it, so that one plot serves narrow and wide screens."""
        ink, short = palette.INK, all(len(str(entry.label)) <= 26 for entry in legend)
        text = {"labelColor": ink, "titleColor": ink, "labelFontSize": 14, "titleFontSize": 14}
        # Measuring text is most of the time of drawing, and any limit has each label measured again and again.
        text |= {"labelLimit": 0}
        return {
            "aria": False,
            "background": palette.PAPER,
            "font": "sans-serif",
            "padding": PADDING,
            "view": {
                "stroke": None,
                **dict.fromkeys(("continuousWidth", "discreteWidth"), self.width),
                **dict.fromkeys(("continuousHeight", "discreteHeight"), self.height),
            },
            "concat": {"spacing": 10},
            "title": {"color": ink, "fontSize": 16, "anchor": "start", "offset": 10},
            "axis": {
                **text,
                **dict.fromkeys(("domainColor", "tickColor"), palette.GREY),
                "gridColor": palette.GRID,
                "titleFontWeight": "normal",
            },
            "axisY": {"minExtent": 52, "domain": False},
            "axisTemporal": {"tickCount": 12 if self.wide else 6},
            "legend": {
                **text,
                "orient": "bottom",
                "columns": (1 + short) * (1 + self.wide),
                "offset": 10,
                "symbolSize": 120,
                "symbolStrokeWidth": 2.5,
            },
            "locale": _locale(self.locale),
        }


@dataclass(frozen=True)
class Design:
    """Its texts are in the reader's language."""

    kind: Kind
    title: tuple[str, ...]
    """A line each."""
    legend: tuple[LegendEntry, ...]
    look: Look

    @classmethod
    def of(
        cls,
        kind: Kind,
        title: Message | str,
        legend: Sequence[LegendEntry],
        language: Language,
        *,
        height: int,
        width: int = WIDTH,
    ) -> Self:
        entries = {(label := language.say(one.label)): one._replace(label=label) for one in legend}
        return cls(kind, title_lines(language.say(title)), (*entries.values(),), Look(language.code, height, width))

    def widened(self) -> Self:
        """The same chart for a whole wide column."""
        look = self.look
        return replace(self, look=Look(look.locale, look.height + 70, look.width + WIDE - WIDTH, wide=True))


@cache
def title_lines(title: str) -> tuple[str, ...]:
    return tuple(textwrap.wrap(title, 50))


def _locale(code: str) -> dict[str, object]:
    locale = Locale.parse(code)
    months, days = locale.months["stand-alone"], locale.days["stand-alone"]
    sunday_first = (6, 0, 1, 2, 3, 4, 5)
    return {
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
    }
