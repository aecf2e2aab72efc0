"""Reads the tables of dBase and Stata. Their first row holds the names of the fields."""

import io
import re
import struct
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from dbfread import DBF, FieldParser
from dbfread.codepages import codepages

from ewars.core.errors import InputError
from ewars.core.text import as_utf8
from ewars.ingest.files.grid import Cells, Grid
from ewars.ingest.files.limits import check_shape

DBF_START = re.compile(rb"[\x02-\x05\x30-\x32\x43\x63\x83\x8b\xcb\xf5\xfb].[\0-\x0c][\0-\x1f].{8}\0\0", re.DOTALL)
STATA_START = re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01")
_CHUNK_ROWS = 5000


class _Fields(FieldParser):  # type: ignore[misc]
    def parse(self, field: Any, data: bytes) -> object:
        """An impossible date or number stays as it was typed, and becomes a finding later."""
        try:
            value = super().parse(field, data)
        except ValueError:
            return data.decode("latin-1")
        return "" if value is None else str(value) if isinstance(value, bool | bytes) else value


def read_dbf(data: bytes, name: str, encoding: str | None) -> Grid:
    rows, start, width = struct.unpack("<IHH", data[4:12])
    damaged = InputError(f"{name} is damaged, was not copied to its end, or is a packed DBC file. Unpack or copy it.")
    if len(data) < start + rows * width:
        raise damaged
    # Many programs leave the header's code page at zero, or write UTF-8 whatever it says.
    words = b" ".join(re.findall(rb"[!-\xff]+", data[start : start + 5_000_000]))
    guessed = None if encoding else as_utf8(words, name)[1]
    declared = codepages[data[29]][0] if data[29] and data[29] in codepages else None
    page = encoding or declared if encoding or guessed or words.isascii() else "utf-8"
    with tempfile.TemporaryDirectory() as folder:
        # The library reads only from a path, and this table may have come out of a zip.
        (path := Path(folder) / "table.dbf").write_bytes(data)
        try:
            table = DBF(
                path,
                (page or guessed or "cp1252").rpartition(" ")[2],
                parserclass=_Fields,
                recfactory=lambda fields: [value for _, value in fields],
                ignore_missing_memofile=True,
                char_decode_errors="replace",
            )
            return _grid(name, table.field_names, iter(table), rows, None if page else guessed)
        except (ValueError, struct.error):
            raise damaged from None


def read_stata(data: bytes, name: str) -> Grid:
    """Coded values are read as their labels, unless two codes share one."""
    for labelled in (True, False):
        try:
            with warnings.catch_warnings(action="ignore"):
                frame = pd.read_stata(io.BytesIO(data), convert_categoricals=labelled)
        except (ValueError, struct.error, LookupError, OverflowError, MemoryError):
            continue
        short = frame.select_dtypes("float32").columns
        frame[short] = frame[short].astype(str).astype(float)
        rows = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
        return _grid(name, list(frame.columns), rows, len(frame))
    raise InputError(f"{name} is damaged, or is no Stata file that can be read. Export it as CSV.")


def _grid(
    name: str, fields: Sequence[str], rows: Iterator[Sequence[object]], length: int, code_page: str | None = None
) -> Grid:
    check_shape(name, length, len(fields))
    cells = Cells()
    parts = [cells.of_rows([fields], len(fields))]
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        parts.append(cells.of_rows(chunk, len(fields)))
    codes = np.asfortranarray(np.concatenate(parts))
    return Grid(name, None, codes, list(cells.texts), cells.numbers, code_page=code_page)
