"""Reads columns of numbers. Whether 1.234 is a thousand or about one is settled for a column at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.ingest.books import MOST_CASES, sum_of
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Codes, Grid
from ewars.ingest.layout.cells import both_ways, kind_of_cell
from ewars.ingest.questions import Answer, Question

WHOLE = ("cases", "deaths", "population")
_MARKS = ("point", "comma")


@dataclass(frozen=True, eq=False)
class CellNumbers:
    values: Floats
    kinds: NDArray[np.int8]
    """The kind of `Cell` that each value came from."""


def read_numbers(grid: Grid, columns: Mapping[str, Codes], rows: Codes, context: Context) -> dict[str, CellNumbers]:
    """Each column's own cells settle its decimal mark, then those of the other columns."""
    used = {name: _text_codes(codes, len(grid.texts)) for name, codes in columns.items()}
    ways = {name: [both_ways(grid.texts[code]) for code in codes] for name, codes in used.items()}
    votes = {name: _votes(pairs) for name, pairs in ways.items()}
    results = {}
    for name, codes in columns.items():
        torn = [code for code, pair in zip(used[name], ways[name], strict=True) if _is_torn(pair)]
        way = 0
        if torn:
            place = grid.place(rows[np.argmax(np.isin(codes, torn))])
            others = {vote for own in votes.values() for vote in own}
            mark, sure = _decimal_mark(name, [grid.texts[code] for code in torn], votes[name], others, grid, context)
            if mark is None:
                question = (
                    f"`{grid.texts[torn[0]]}` may have a thousands mark or a decimal mark. Which is the decimal mark?"
                )
                raise Question(place, question, [Answer(f"the {own}", {"decimal": own}) for own in _MARKS])
            way = mark
            context.guesses.append({"decimal": _MARKS[way]})
            if not sure:
                what = msg("A mark inside a count or a population is read as a thousands mark.")
                detail = f"`{grid.texts[torn[0]]}` is one. If that is wrong, set `decimal:`."
                context.report.add("thousands", what, place, detail=detail, note=True)
        # Negative codes count from the end, which is where the grid's numbers go.
        values = np.concatenate(
            [np.full(len(grid.texts), np.nan), grid.numbers[::-1] if codes.min(initial=0) < 0 else []]
        )
        kinds = np.zeros(len(values), dtype=np.int8)
        for code, pair in zip(used[name], ways[name], strict=True):
            if (number := pair[way] if pair[way] is not None else pair[1 - way]) is not None:
                values[code] = number
            else:
                kinds[code] = kind_of_cell(grid.texts[code])
        results[name] = CellNumbers(values[codes], kinds[codes] if kinds.any() else np.zeros(len(codes), dtype=np.int8))
        if torn and name == "cases":
            context.books.found += sum_of(results[name].values) - sum_of_cells(grid, codes)
    return results


def sum_of_cells(grid: Grid, codes: Codes) -> float:
    """The sum of the numbers in the cells. A mark that could be either is a thousands mark, as in most counts."""
    numbers = codes < 0
    known = grid.numbers[-1 - codes[numbers]] if numbers.any() else np.zeros(0)
    times = np.bincount(codes[~numbers] if len(known) else codes)
    used = np.flatnonzero(times)
    values = [max(filter(None, both_ways(grid.texts[code])), key=abs, default=0) for code in used.tolist()]
    return sum_of(known) + sum(
        n * value for n, value in zip(times[used].tolist(), values, strict=True) if abs(value) <= MOST_CASES
    )


def _text_codes(codes: Codes, texts: int) -> list[int]:
    seen = np.zeros(texts, dtype=bool)
    seen[codes if codes.min(initial=0) >= 0 else codes[codes >= 0]] = True
    return np.flatnonzero(seen).tolist()


def _is_torn(pair: tuple[float | None, float | None]) -> bool:
    return None not in pair and pair[0] != pair[1]


def _votes(pairs: list[tuple[float | None, float | None]]) -> set[int]:
    return {1 - pair.index(None) for pair in pairs if pair.count(None) == 1}


def _decimal_mark(
    name: str, torn: list[str], own: set[int], others: set[int], grid: Grid, context: Context
) -> tuple[int | None, bool]:
    """0 for a point, 1 for a comma, None if it cannot be told; and whether the file or the settings say so."""
    if context.source.decimal:
        stated = _MARKS.index(context.source.decimal)
        return (None if context.source.shape and own == {1 - stated} else stated), True
    marks = {"," in text for text in torn}
    if own or len(marks) > 1:
        return (min(own), True) if len(own) == 1 else (None, False)
    as_thousands = 0 if marks == {True} else 1
    if name in WHOLE:
        if others == {as_thousands}:
            return as_thousands, True
        # 12.000 may be twelve, written with three decimals.
        doubtful = others == {1 - as_thousands} or (name == "cases" and all(text.endswith("000") for text in torn))
        return (None if doubtful else as_thousands), False
    if len(others) == 1:
        return min(others), True
    return (0, True) if grid.separator == "," and marks == {False} else (None, False)
