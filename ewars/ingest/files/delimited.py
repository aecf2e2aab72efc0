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

from ewars.core.errors import InputError
from ewars.core.text import as_utf8
from ewars.ingest.files.grid import COLOUR_CODE, Cells, Codes, Grid, factorize
from ewars.ingest.files.limits import MAX_COLUMNS, check_shape

SEPARATORS = "\t;|,"
HEAD_ROWS = 2000
"""These may be ragged titles and headers. The rows after them go to pandas, which is far quicker."""
_LARGE = 10_000
_WIDE = 200
"""With more columns than this, pandas is the slower one."""
_SHORT = 8
"""Cells of fewer bytes are compared as one integer each."""
_MISSING = ["", "NA", "NaN", "nan", "NULL", "null"]
_DECIMALS = {mark: re.compile(rf"-?\d+{re.escape(mark)}(\d\d?|\d{{4,}})") for mark in ".,"}


def read_delimited(data: bytes, name: str, encoding: str | None = None) -> Grid:
    data, code_page = as_utf8(data, name, None if encoding and _is_plainly_utf8(data) else encoding)
    if b"\x1b" in data:
        # A colour code may hold a semicolon.
        data = re.sub(COLOUR_CODE.encode(), b"", data)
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
    large = len(data) - stream.tell() > _LARGE and 0 < width <= _WIDE
    rest = _rest(data, stream.tell(), separator, width, cells) if large else None
    parts = [cells.of_rows(rows, width)]
    while rest is None and (more := list(islice(records, HEAD_ROWS))):
        parts.append(cells.of_rows(more, max(map(len, more))))
    height = sum(map(len, parts)) + (len(rest[0]) if rest else 0)
    codes, start = np.zeros((height, max(part.shape[1] for part in parts)), dtype=np.int32, order="F"), 0
    for part in parts:
        codes[start : start + len(part), : part.shape[1]] = part
        start += len(part)
    for at, column in enumerate(rest or ()):
        codes[start:, at] = column
    grid = Grid(name, None, codes, list(cells.texts), cells.numbers, separator, code_page, [len(row) for row in rows])
    if len(codes) < lines - data.endswith(b"\n"):
        _check_quotes(grid, data, separator)
    return grid


def _is_plainly_utf8(data: bytes) -> bool:
    """An export that has changed to UTF-8 would give every district a new name in its old code page."""
    head = data[:1_000_000].decode(errors="replace")[:-1]
    return not head.isascii() and "\ufffd" not in head and "\0" not in head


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
    widths = {mark: _widths(lines, mark) for mark in SEPARATORS}
    usual, scores = {}, {}
    for mark, own in widths.items():
        scored = ((count * min(width - 1, 2), width) for width, count in Counter(own).items())
        scores[mark], usual[mark] = max(scored, default=(0, 0))
    if not (enough := max(scores.values()) * 0.5):
        return ","
    first = next(mark for mark in SEPARATORS if scores[mark] >= enough)
    # A mark inside the cells is not in the header, which its rival splits like every row below it.
    top = widths[first].index(usual[first]) - 1
    for rival in SEPARATORS:
        fits = top >= 0 and set(widths[rival][top:]) == {usual[rival]} and usual[rival] >= min(usual[first], 3)
        if fits and widths[first][top] == 1:
            return rival
    return first


def _widths(lines: list[str], separator: str) -> list[int]:
    try:
        return [len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        return [line.count(separator) + 1 for line in lines]


def _rest(data: bytes, start: int, separator: str, width: int, cells: Cells) -> list[Codes] | None:
    """The columns from byte `start` on. None where pandas cannot read them, as when a late row is the longest."""
    spots = range(start, len(data), max((len(data) - start) // 500, 1))
    lines = [line.decode(errors="ignore") for at in spots for line in data[at : at + 2000].split(b"\n")[1:-1][:2]]
    sample = [line.rstrip("\r").split(separator) for line in lines if line.count(separator) == width - 1]
    columns = [{row[at].strip('" ') for row in sample} for at in range(width)]
    long = [at for at, texts in enumerate(columns) if not texts or any(len(t.encode()) >= _SHORT for t in texts)]
    measured = {
        mark: [at for at in long if sum(bool(pattern.fullmatch(text)) for text in columns[at]) > len(sample) / 5]
        for mark, pattern in _DECIMALS.items()
    }
    decimal = "," if separator != "," and len(measured[","]) > len(measured["."]) else "."
    # Not "category", with which pandas makes the code 01 the number 1. Long measurements seldom repeat.
    plain = dict.fromkeys(range(width), "object")
    quick = {at: "float64" if at in measured[decimal] else "object" if at in long else f"S{_SHORT}" for at in plain}
    for kinds in (quick, plain):
        stream = io.BytesIO(data)
        stream.seek(start)
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                frame = pd.read_csv(
                    stream,
                    sep=separator,
                    names=range(width),
                    index_col=False,
                    dtype=kinds,
                    keep_default_na=False,
                    na_values={at: _MISSING for at, kind in kinds.items() if kind == "float64"},
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    decimal=decimal,
                )
            return [_coded(np.asarray(frame.pop(at), dtype=kind), cells) for at, kind in kinds.items()]
        except (ValueError, pd.errors.ParserWarning):
            continue
    return None


def _coded(column: np.ndarray, cells: Cells) -> Codes:
    if column.dtype.kind == "f":
        return cells.of_numbers(column)
    if column.dtype.kind == "O":
        positions, distinct = factorize(column)
        return cells.of_texts([*distinct.tolist(), ""])[positions]
    positions, distinct = factorize(np.ascontiguousarray(column).view(np.int64))
    texts = distinct.view(column.dtype).tolist()
    if max(map(len, texts), default=0) == _SHORT:
        raise ValueError("A cell may have been cut short.")
    return cells.of_texts(text.decode() for text in texts)[positions]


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
