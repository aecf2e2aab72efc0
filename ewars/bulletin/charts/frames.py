"""Draws the title, the months and the legend once, for all the pictures over weeks that share a specification.

Measuring text is most of the time of drawing, and most of the text is in those three.
"""

import re
from collections.abc import Sequence
from typing import Any

import vl_convert

_BARE = re.compile(
    r"(?P<size>.*?role-frame root.*?<g>)(?P<above>.*(?P<ticks>role-axis-tick.*?))"
    r'(?P<below><g class="mark-rule role-axis-domain.*)</g><path class="foreground"',
    re.DOTALL,
)
"""Splits a picture where the months' names are missing: between the ticks and the line of its time axis."""


def draw_whole(vega: dict[str, Any]) -> str:
    return vl_convert.vega_to_svg(vega, allowed_base_urls=[])


class Frames:
    def __init__(self) -> None:
        self._known: dict[tuple[object, ...], tuple[str, str, str]] = {}

    def draw(self, vega: dict[str, Any], dates: Sequence[object]) -> str:
        """The same text as `draw_whole`. A frame serves the pictures of its weeks whose panels have the same size."""
        if (bare := _BARE.match(draw_whole(_without_frame(vega)))) is None:
            return draw_whole(vega)
        key = (bare["size"], bare["ticks"], *dates)
        if key in self._known:
            title, months, legend = self._known[key]
            return title + bare["above"] + months + bare["below"] + legend
        title, above, rest = (whole := draw_whole(vega)).partition(bare["above"])
        months, below, legend = rest.partition(bare["below"])
        if above and below:
            self._known[key] = title, months, legend
        return whole


def _without_frame(group: dict[str, Any]) -> dict[str, Any]:
    bare = {key: part for key, part in group.items() if key not in ("title", "legends")}
    if "axes" in bare:
        bare["axes"] = [axis | {"labels": False} if axis["orient"] == "bottom" else axis for axis in bare["axes"]]
    if "marks" in bare:
        bare["marks"] = [*map(_without_frame, bare["marks"])]
    return bare
