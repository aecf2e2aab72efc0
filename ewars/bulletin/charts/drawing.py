"""Draws a specification with its rows. Worker processes import this, so it imports little."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import vl_convert

from ewars.bulletin.charts.frames import Frames, draw_whole
from ewars.bulletin.charts.palette import dark_rules

ROWS = "rows"
"""The name of the one data set that a specification reads."""
PlainColumns: TypeAlias = Mapping[str, Sequence[object]]
_WORTH_A_FRAME = 4
LIBRARY = f"charts/vega-{version('vl-convert-python')}.js"


def svg(specification: str, columns: PlainColumns, frames: Frames | None = None) -> str:
    """A picture with its own background, which follows the page into dark mode. `frames` makes it sooner."""
    vega = _with_rows(specification, columns)
    drawn = frames.draw(vega, columns["date"]) if frames and "date" in columns else draw_whole(vega)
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
    return Frames()


@cache
def _library() -> str:
    return vl_convert.javascript_bundle()  # type: ignore[call-arg]


@lru_cache(maxsize=64)
def _compiled(specification: str) -> dict[str, Any]:
    return vl_convert.vegalite_to_vega(specification)


def _with_rows(specification: str, columns: PlainColumns) -> dict[str, Any]:
    vega = _compiled(specification)
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return vega | {"data": [data | {"values": rows} if data["name"] == ROWS else data for data in vega["data"]]}
