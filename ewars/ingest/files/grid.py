"""A sheet or a CSV file as plain cells, before anything is understood about them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewars.core.arrays import Floats
from ewars.core.findings import Place

Codes: TypeAlias = NDArray[np.int32]
EMPTY = 0

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\xad]")
COLOUR_CODE = r"\x1b\[[0-9;?]*[A-Za-z]"
_CONTROL = re.compile(rf"{COLOUR_CODE}|[\0-\x08\x0e-\x1b\x7f]")
_GUARDED = re.compile(r"=\"(.*)\"|'([=+\-@].*|\d+)")


@dataclass(frozen=True, eq=False)
class Grid:
    """Each distinct cell is kept once, so that millions of rows are parsed as a few thousand values.

    A code from zero up is a position in `texts`. A negative one, -1 - n, is `numbers[n]`: a cell that is known to be a
    number, so that its point is no thousands mark.
    """

    file: str
    sheet: str | None
    codes: Codes
    texts: Sequence[str]
    numbers: Floats
    separator: str | None = None
    code_page: str | None = None
    """The code page that was assumed, if the encoding was a guess."""
    widths: Sequence[int] = ()
    """The number of cells in each of the first rows of a text file."""
    hidden: bool = False
    broken: bool = False
    """Somewhere in its workbook, a formula has an error or no result."""

    @cached_property
    def filled(self) -> np.ndarray:
        """The number of filled cells in each row."""
        return (self.codes != EMPTY).sum(axis=1, dtype=np.int16)

    def place(self, row: int | None = None) -> Place:
        return Place(self.file, self.sheet, None if row is None else int(row) + 1)

    def text(self, code: int) -> str:
        if code >= 0:
            return self.texts[code]
        number = float(self.numbers[-1 - code])
        return str(int(number)) if number.is_integer() else repr(number)

    def row(self, row: int) -> list[str]:
        return [self.text(code) for code in self.codes[row].tolist()]

    def labels(self, codes: Codes) -> "Labels":
        positions, distinct = factorize(codes)
        return Labels(positions, [self.text(code) for code in distinct.tolist()])


@dataclass(frozen=True, eq=False)
class Labels:
    """A text for each of many rows, as positions in `names`."""

    codes: Codes
    names: Sequence[str]

    @classmethod
    def same(cls, name: str, length: int) -> "Labels":
        return cls(np.broadcast_to(np.int32(0), length), [name])

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Labels":
        return cls(np.arange(len(texts), dtype=np.int32), texts).renamed(texts)

    def __getitem__(self, rows: NDArray[np.generic] | slice) -> "Labels":
        return Labels(self.codes[rows], self.names)

    def at(self, row: int) -> str:
        return self.names[self.codes[row]]

    def each(self, values: Iterable[object], dtype: type | str = bool) -> np.ndarray:
        """Spreads a value for each name over the rows."""
        own = np.array(list(values), dtype=dtype)
        return np.full(len(self.codes), own[0], own.dtype) if len(own) == 1 else own[self.codes]

    def order(self) -> list[int]:
        """The codes that are used, as they first come."""
        if len(self.names) == 1 or not len(self.codes):
            return self.codes[:1].tolist()
        return pd.unique(self.codes[np.concatenate([[True], self.codes[1:] != self.codes[:-1]])]).tolist()

    def used(self) -> list[str]:
        return [self.names[code] for code in self.order()]

    def renamed(self, names: Sequence[str]) -> "Labels":
        """The labels under new names. Names that become equal share a code."""
        code_of = {name: code for code, name in enumerate(dict.fromkeys(names))}
        if len(code_of) == len(names):
            return Labels(self.codes, list(names))
        return Labels(self.each((code_of[name] for name in names), np.int32), list(code_of))


@dataclass
class Cells:
    """Hands out the codes of a grid while it is being read."""

    texts: dict[str, int] = field(default_factory=lambda: {"": EMPTY})
    _numbers: list[Floats] = field(default_factory=list)
    _count: int = 0

    def of_texts(self, texts: Iterable[str]) -> Codes:
        return np.array([self.texts.setdefault(tidy(text), len(self.texts)) for text in texts], dtype=np.int32)

    def of_numbers(self, numbers: Floats) -> Codes:
        codes = -1 - np.arange(self._count, self._count + len(numbers), dtype=np.int32)
        self._numbers.append(numbers)
        self._count += len(numbers)
        return np.where(np.isnan(numbers), np.int32(EMPTY), codes)

    def of_rows(self, rows: Sequence[Sequence[object]], width: int) -> Codes:
        cells = np.full((len(rows), width), "", dtype=object)
        for at, row in enumerate(rows):
            cells[at, : len(row)] = row[:width]
        positions, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
        numeric = np.array([isinstance(cell, int | float) for cell in distinct], dtype=bool)
        codes = np.zeros(len(distinct), dtype=np.int32)
        codes[numeric] = self.of_numbers(distinct[numeric].astype(float))
        codes[~numeric] = self.of_texts(map(_as_text, distinct[~numeric]))
        return np.asfortranarray(codes[positions].reshape(cells.shape))

    @property
    def numbers(self) -> Floats:
        return np.concatenate([np.empty(0), *self._numbers])


def factorize(values: np.ndarray) -> tuple[Codes, np.ndarray]:
    """Sorted tables repeat a value for many rows, and then only the first of each run is looked up."""
    if len(values) < 1000 or np.count_nonzero(values[1:1000] != values[:999]) > 100:
        positions, distinct = pd.factorize(values, size_hint=1024)
        return positions.astype(np.int32), distinct
    starts = np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1])
    positions, distinct = pd.factorize(values[starts])
    return np.repeat(positions.astype(np.int32), np.diff(starts, append=len(values))), distinct


def tidy(text: str) -> str:
    """A cell's text without stray spaces, invisible marks, a terminal's colour codes, or the guard that keeps a
    spreadsheet from converting the cell.
    """
    text = text if text.isprintable() else _CONTROL.sub("", text)
    text = " ".join((text if text.isascii() else _INVISIBLE.sub("", text).strip("\u200c\u200d")).split())
    guarded = text[:1] in "='" and _GUARDED.fullmatch(text)
    return guarded[1] or guarded[2] or "" if guarded else text


def _as_text(cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def combinations(parts: Sequence[Labels | np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """A number for each row that is shared by the rows alike in all `parts`, and the first row with each number."""
    key = np.zeros(len(parts[0].codes if isinstance(parts[0], Labels) else parts[0]), dtype=np.int64)
    size = 1
    for part in parts:
        codes, distinct = (part.codes, part.names) if isinstance(part, Labels) else pd.factorize(part)
        if len(distinct) > 1:
            if size * len(distinct) >= 2**62:
                key, size = pd.factorize(key)[0], len(key)
            key *= len(distinct)
            key += codes
            size *= len(distinct)
    numbers, seen = pd.factorize(key, size_hint=1024)
    first = np.empty(len(seen), dtype=np.int64)
    first[numbers[::-1]] = np.arange(len(key) - 1, -1, -1)
    return numbers, first
