"""Draws a specification with its rows. Worker processes import this, so it imports little."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import vl_convert

from ewars.bulletin.charts.palette import dark_rules

ROWS = "rows"
"""The name of the one data set that a specification reads."""
PlainColumns: TypeAlias = Mapping[str, Sequence[object]]


def svg(specification: str, columns: PlainColumns) -> str:
    """A picture with its own background, which follows the page into dark mode."""
    drawn = vl_convert.vega_to_svg(_with_rows(specification, columns), allowed_base_urls=[])
    return drawn.replace(">", f"><style>@media screen and (prefers-color-scheme:dark){{{dark_rules()}}}</style>", 1)


def png(specification: str, columns: PlainColumns) -> bytes:
    return vl_convert.vega_to_png(_with_rows(specification, columns), scale=2, allowed_base_urls=[])


def draw_files(pictures: Sequence[tuple[Path, str, PlainColumns]]) -> None:
    for path, specification, columns in pictures:
        path.write_text(svg(specification, columns), encoding="utf-8")


@lru_cache(maxsize=64)
def _compiled(specification: str) -> dict[str, Any]:
    return vl_convert.vegalite_to_vega(specification)


def _with_rows(specification: str, columns: PlainColumns) -> dict[str, Any]:
    vega = _compiled(specification)
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return vega | {"data": [data | {"values": rows} if data["name"] == ROWS else data for data in vega["data"]]}
