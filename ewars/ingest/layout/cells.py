"""Reads one cell as a number: decimal commas, thousands marks, and the digits of any script."""

import math
import re
from enum import IntEnum
from functools import lru_cache

from ewars.ingest.layout.vocabulary import DASHES, is_missing, plain

_FORMS = {
    point: re.compile(
        rf"[-+]?(\d*({point}\d*)?(e[-+]?\d{{1,3}})?"
        rf"|([1-9]\d{{0,2}}([{mark}' ]\d{{3}})+|[1-9]\d?({mark}\d\d)+{mark}\d{{3}})({point}\d*)?)"
    )
    for point, mark in ((r"\.", ","), (",", r"\."))
}
_LOCAL_MARKS = str.maketrans({"٫": ".", "٬": " ", "’": "'", "،": ","})
_UNIT = re.compile(r" ?(%|mm|[cfk]|\*+|†)$")


class Cell(IntEnum):
    NUMBER = 0
    EMPTY = 1
    DASH = 2
    MISSING = 3
    TEXT = 4
    SUPPRESSED = 5
    """A small count that the file hides, such as "<5"."""


@lru_cache(maxsize=100_000)
def both_ways(text: str) -> tuple[float | None, float | None]:
    """The number if the decimal mark is a point, and if it is a comma; None where it then cannot be one."""
    if text.isdecimal() and len(text) < 16:
        return float(int(text)), float(int(text))
    words = _UNIT.sub("", plain(text).translate(_LOCAL_MARKS))
    if len(words) > 40 or not re.match(r"[-+]?[.,]?\d", words):
        return None, None
    results = []
    for form, point, mark in zip(_FORMS.values(), ".,", ",.", strict=True):
        number = float(re.sub(f"[{mark}' ]", "", words).replace(point, ".")) if form.fullmatch(words) else math.inf
        results.append(number if math.isfinite(number) else None)
    return results[0], results[1]


def is_number(text: str) -> bool:
    return both_ways(text) != (None, None)


def limit_of(text: str) -> int | None:
    """The smallest count that a mark such as "<5" or "≤4" rules out."""
    match = re.fullmatch(r"(<=?|≤|less than|fewer than|menos de|moins de) ?([1-9]\d?)", plain(text))
    return int(match[2]) + (match[1] in ("<=", "≤")) if match else None


def kind_of_cell(text: str) -> Cell:
    if not text:
        return Cell.EMPTY
    if is_number(text):
        return Cell.NUMBER
    if limit_of(text):
        return Cell.SUPPRESSED
    return Cell.DASH if set(text) <= DASHES else Cell.MISSING if is_missing(text) else Cell.TEXT
