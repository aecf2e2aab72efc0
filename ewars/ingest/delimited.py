"""Reads CSV and its kin, whatever the separator."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from ewars.errors import InputError
from ewars.ingest.grid import Cells, Codes, Grid
from ewars.ingest.limits import MAX_COLUMNS, check_shape
from ewars.ingest.text import as_utf8

SEPARATORS = "\t;|,"
HEAD_ROWS = 2000
"""These may be ragged titles and headers. The rows after them go to pandas, which is far quicker."""
_WIDE = 200
"""With more columns than this, pandas is the slower one."""
_DECIMALS = {mark: re.compile(rf"-?\d+{re.escape(mark)}(\d\d?|\d{{4,}})") for mark in ".,"}


def read_delimited(data: bytes, name: str, encoding: str | None = None) -> Grid:
    data, code_page = as_utf8(data, name, encoding)
    if re.match(rb"\s*(<[!?a-zA-Z][^,;\t\n]*>\s*[<\n]|\[?\s*\{\s*\")", data[:2000]):
        raise InputError(
            f"{name} holds a web page, XML or JSON, not a table. Export it as CSV, or open it and save it as XLSX."
        )
    if data.count(b"\r", 0, 1 << 20) > data.count(b"\r\n", 0, 1 << 20) + 1:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = data.count(b"\n") + 1
    check_shape(name, lines, 1)
    declared = re.match(rb'"?sep=(.)"?[^\w\n]*\n', data)
    separator = declared[1].decode() if declared else _separator(data[:400_000].decode(errors="ignore"))
    stream = io.BytesIO(data)
    records = _records(stream, separator, name, lines)
    rows = list(islice(records, HEAD_ROWS))
    if declared:
        rows[0] = []
    cells, width = Cells(), max(map(len, rows), default=0)
    check_shape(name, lines, width)
    rest, position = None, stream.tell()
    if position < len(data) and 0 < width <= _WIDE:
        rest = _rest(stream, separator, rows[len(rows) // 2 :], width, cells)
        stream.seek(position)
    parts = [cells.of_rows(rows, width), *([] if rest is None else [rest])]
    while rest is None and (more := list(islice(records, HEAD_ROWS))):
        parts.append(cells.of_rows(more, max(map(len, more))))
    codes = np.zeros((sum(map(len, parts)), max(part.shape[1] for part in parts)), dtype=np.int32, order="F")
    start = 0
    for part in parts:
        codes[start : start + len(part), : part.shape[1]] = part
        start += len(part)
    grid = Grid(name, None, codes, list(cells.texts), cells.numbers, separator, code_page, [len(row) for row in rows])
    if len(codes) < lines - data.endswith(b"\n"):
        _check_quotes(grid, data, separator)
    return grid


def _records(stream: io.BytesIO, separator: str, name: str, lines: int) -> Iterator[list[str]]:
    def text() -> Iterator[str]:
        for line in iter(stream.readline, b""):
            if len(line) > MAX_COLUMNS:
                check_shape(name, 1, line.count(separator.encode()) + 1)
            yield line.decode()

    reader, last, widest = csv.reader(text(), delimiter=separator, skipinitialspace=separator != " "), 0, 0
    try:
        for record in reader:
            last = reader.line_num
            if len(record) > widest:
                check_shape(name, lines, widest := len(record))
            yield record
    except csv.Error:
        raise InputError(
            f"{name}, row {last + 1}: a quotation mark is never closed, or a cell is far too long. Mend that row."
        ) from None


def _separator(sample: str) -> str:
    """The one that gives most rows the same number of cells. Commas come last: they are also decimal marks."""
    lines = [line for line in sample.split("\n")[:300] if line.strip()]
    scores = {}
    for separator in SEPARATORS:
        try:
            widths = Counter(map(len, csv.reader(lines, delimiter=separator, skipinitialspace=True)))
        except csv.Error:
            widths = Counter(line.count(separator) + 1 for line in lines)
        scores[separator] = max((count * min(width - 1, 2) for width, count in widths.items()), default=0)
    enough = max(scores.values()) * 0.5
    return next(mark for mark in SEPARATORS if scores[mark] >= enough) if enough else ","


def _rest(stream: io.BytesIO, separator: str, sample: list[list[str]], width: int, cells: Cells) -> Codes | None:
    """None where pandas cannot read it, as when a late row is longer than the first ones."""
    columns = [{row[at] for row in sample if at < len(row)} for at in range(width)]
    shares = {
        mark: [sum(bool(pattern.fullmatch(cell)) for cell in column) / len(sample) for column in columns]
        for mark, pattern in _DECIMALS.items()
    }
    decimal = "," if separator != "," and sum(shares[","]) > sum(shares["."]) else "."
    # Measurements seldom repeat, so keeping them as text would be slow.
    measured = [at for at in range(width) if shares[decimal][at] > 0.2]
    start = stream.tell()
    for floats in (measured, []) if measured else ([],):
        stream.seek(start)
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                frame = pd.read_csv(
                    stream,
                    sep=separator,
                    names=range(width),
                    index_col=False,
                    # Not "category": pandas would make the code 01 the number 1.
                    dtype={at: "float64" if at in floats else object for at in range(width)},
                    keep_default_na=False,
                    na_values={at: ["", "NA", "NaN", "nan", "NULL", "null"] for at in floats},
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    decimal=decimal,
                )
        except (ValueError, pd.errors.ParserWarning):
            continue
        codes = np.empty(frame.shape, dtype=np.int32, order="F")
        for at in range(width):
            column = frame.pop(at)
            if at in floats:
                codes[:, at] = cells.of_numbers(column.to_numpy())
            else:
                positions, distinct = pd.factorize(column.to_numpy())
                codes[:, at] = cells.of_texts([*distinct.tolist(), ""])[positions]
        return codes
    return None


def _check_quotes(grid: Grid, data: bytes, separator: str) -> None:
    """A stray quotation mark makes one cell of all the rows up to the next."""
    marks = Counter(width for width in grid.widths if width).most_common(1)[0][0] - 1 if any(grid.widths) else 0
    for quoted in re.finditer(rb'(?:^|(?<=[\n,;|\t]))"((?:[^"]+|"")*+)("?)', data):
        breaks = quoted[1].rstrip().count(b"\n")
        if breaks and (not quoted[2] or quoted[1].count(separator.encode()) >= max(marks, 1) * breaks):
            row = data.count(b"\n", 0, quoted.start()) + 1
            raise InputError(
                f"{grid.file}, row {row}: a quotation mark is not closed, and swallows the rows after it. Mend it."
            )
