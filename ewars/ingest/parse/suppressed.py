"""Reads the marks that stand for a count too small to publish. Such a week was reported, and is not missing."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ewars.core.language import msg
from ewars.ingest.books import Reason, sum_of
from ewars.ingest.context import Context, quoted
from ewars.ingest.files.grid import Codes, Grid
from ewars.ingest.layout.cells import Cell, limit_of
from ewars.ingest.parse.readings import Readings
from ewars.ingest.questions import Answer, Question

_USUAL_LIMITS = (5, 10)
_FEWEST_MARKS = 3


def with_suppressed(
    readings: Readings, grid: Grid, codes: Codes, kinds: NDArray[np.int8], context: Context
) -> Readings:
    """Puts the middle of its range in the place of each suppressed count. It writes into the values and `kinds`."""
    source, values = context.source, readings.value
    stated = bool(source.suppressed or source.missing)
    rows = np.arange(len(values)) if stated else np.flatnonzero((kinds >= Cell.MISSING) | (values < 0))
    if not len(rows):
        return readings
    cells = grid.labels(codes[rows])
    missing = rows[cells.each(text in source.missing for text in cells.names)]
    context.books.leave(Reason.MARKS, sum_of(values[missing]))
    values[missing], kinds[missing] = np.nan, Cell.MISSING
    limits = cells.each(
        (
            0 if text in source.missing else limit_of(text) or source.suppressed_below * (text in source.suppressed)
            for text in cells.names
        ),
        np.int32,
    )
    odd = (limits == 0) & ((kinds[rows] >= Cell.MISSING) | (values[rows] < 0)) & ~np.isin(rows, missing)
    if odd.any():
        times = np.bincount(cells.codes[odd], minlength=len(cells.names))
        _doubt_marks(dict(zip(cells.names, times.tolist(), strict=True)), readings, rows[odd][0], context)
    if not (small := limits > 0).any():
        return readings
    context.books.leave(Reason.HIDDEN, sum_of(values[rows[small]]) - (limits[small] // 2).sum())
    values[rows[small]], kinds[rows[small]] = limits[small] // 2, Cell.NUMBER
    below = int(limits.max())
    what = msg(
        "The file hides counts under {n}. Each is taken as {middle}, so sums that include them are estimates.",
        n=below,
        middle=below // 2,
    )
    context.report.add("suppressed", what, readings.place(rows[small][0]), count=0, note=True)
    return replace(readings, suppressed_below=below)


def _doubt_marks(times: dict[str, int], readings: Readings, row: int, context: Context) -> None:
    """A star is the usual mark. Any other is suspected if it is frequent where the smallest counts never come."""
    smallest = int(np.min(readings.value[readings.value > 0], initial=1000))
    gap = 2 < smallest <= 21
    marks = [text for text, n in times.items() if n and (set(text) <= set("*†") or (gap and n >= _FEWEST_MARKS))]
    marks = [text for text in marks if text.lower() not in ("na", "n/a", "nan", "null")]
    if 0 < len(marks) <= _FEWEST_MARKS:
        limits = sorted({smallest, *(limit for limit in _USUAL_LIMITS if limit < smallest)}) if gap else _USUAL_LIMITS
        answers = [
            Answer(f"a count from 1 to {limit - 1}", {"suppressed": marks, "suppressed_below": limit})
            for limit in limits
        ]
        text = f"What does {quoted(marks)} stand for? The smallest count that is written is {smallest}."
        context.doubt(Question(readings.place(row), text, [*answers, Answer("no report", {"missing": marks})]), "marks")
