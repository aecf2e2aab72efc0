"""Draws a specification with its rows. Worker processes import this, so it imports little."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import vl_convert

from ewars.bulletin.charts.palette import dark_rules

ROWS = "rows"
"""The name of the one data set that a specification reads."""
PlainColumns: TypeAlias = Mapping[str, Sequence[object]]
Frames: TypeAlias = dict[str, tuple[str, str]]
"""What stands before and after the panels in one specification's pictures, by the panels' size."""
_WORTH_A_FRAME = 4
LIBRARY = f"charts/vega-{version('vl-convert-python')}.js"


_BARE = re.compile(r"(?s)(.*?role-frame root.*?<g>)(.*)</g><path class=\"foreground\"")
"""Splits a picture into its size and margins, and its panels."""


def svg(specification: str, columns: PlainColumns, frames: Frames | None = None) -> str:
    """A picture with its own background, which follows the page into dark mode. `frames` makes it sooner."""
    vega = _with_rows(specification, columns)
    drawn = _drawn(vega) if frames is None else _framed(vega, frames)
    return drawn.replace(">", f"><style>@media screen and (prefers-color-scheme:dark){{{dark_rules()}}}</style>", 1)


def png(specification: str, columns: PlainColumns) -> bytes:
    return vl_convert.vega_to_png(_with_rows(specification, columns), scale=2, allowed_base_urls=[])


def draw_files(specification: str, pictures: Mapping[Path, PlainColumns]) -> None:
    frames = _frames(specification) if len(pictures) >= _WORTH_A_FRAME else None
    for path, columns in pictures.items():
        path.write_text(svg(specification, columns, frames), encoding="utf-8")


def write_library(path: Path) -> None:
    """Writes the script that draws charts in the reader's browser."""
    path.write_text(_library(), encoding="utf-8")


def warm_up(earlier_site: Path) -> None:
    """Does the seconds of work that come before any chart, in a worker that has nothing else to do yet."""
    if not (earlier_site / LIBRARY).is_file():
        _library()
    vl_convert.vegalite_to_svg({"mark": "point"})


@lru_cache(maxsize=64)
def _frames(specification: str) -> Frames:
    return {}


@cache
def _library() -> str:
    return vl_convert.javascript_bundle()  # type: ignore[call-arg]


def _drawn(vega: dict[str, Any]) -> str:
    return vl_convert.vega_to_svg(vega, allowed_base_urls=[])


def _framed(vega: dict[str, Any], frames: Frames) -> str:
    """Draws the panels alone, and sets them in the title and legend of an earlier picture with panels of that size.

    Measuring text is most of the time of drawing, and half of the text is in those two.
    """
    bare = _BARE.match(_drawn({key: part for key, part in vega.items() if key not in ("title", "legends")}))
    assert bare is not None
    size, panels = bare.groups()
    if size in frames:
        return panels.join(frames[size])
    whole = _drawn(vega)
    before, found, after = whole.partition(panels)
    if found:
        frames[size] = before, after
    return whole


@lru_cache(maxsize=64)
def _compiled(specification: str) -> dict[str, Any]:
    return vl_convert.vegalite_to_vega(specification)


def _with_rows(specification: str, columns: PlainColumns) -> dict[str, Any]:
    vega = _compiled(specification)
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return vega | {"data": [data | {"values": rows} if data["name"] == ROWS else data for data in vega["data"]]}
