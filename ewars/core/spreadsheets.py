"""Writes CSV and XLSX files in which users' text stays text, and never becomes a formula."""

import csv
import gzip
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from ewars.core.atomic import replacing

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CHUNK_ROWS = 200_000


def inert(text: str) -> str:
    """A CSV file cannot mark a cell as text, so what a spreadsheet would run gets a leading apostrophe."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def write_csv(path: Path, columns: Sequence[str], frames: Iterable[pd.DataFrame], digits: int = 15) -> None:
    """UTF-8, with true and false as 1 and 0. What is unknown, or absent from a frame, is empty.

    A path that ends in `.gz` is compressed.
    """
    with replacing(path) as draft, draft.open("wb") as plain, _text(plain, path.suffix == ".gz") as file:
        csv.writer(file, lineterminator="\n").writerow(inert(column) for column in columns)
        for frame in frames:
            for start in range(0, len(frame), _CHUNK_ROWS):
                part = frame.iloc[start : start + _CHUNK_ROWS]
                cells = [_cells(part[name], digits) if name in part else [""] * len(part) for name in columns]
                file.write("\n".join(map(",".join, zip(*cells, strict=True))) + "\n")


def _text(file: BinaryIO, compressed: bool) -> io.TextIOWrapper:
    if compressed:
        # Without a name or a time inside, the same rows give the same bytes, and git stores them once.
        return io.TextIOWrapper(gzip.GzipFile("", "wb", 3, file, mtime=0), encoding="utf-8", newline="")
    return io.TextIOWrapper(file, encoding="utf-8", newline="")


def _cells(column: pd.Series, digits: int) -> list[str]:
    # Weekly columns repeat few values many times, so each is formatted once.
    codes, values = pd.factorize(column)
    if values.dtype.kind == "f":
        form = f".{digits}g"
        cells = [str(int(value)) if value.is_integer() else format(value, form) for value in values.tolist()]
    else:
        cells = [_cell(value, digits) for value in values.tolist()]
    texts = np.array([*cells, ""], dtype=object)
    return texts[codes].tolist()


def _cell(value: object, digits: int) -> str:
    if isinstance(value, int | float):
        return str(int(value)) if float(value).is_integer() else f"{value:.{digits}g}"
    text = inert(str(value))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def save_workbook(book: Workbook, path: Path) -> None:
    """Without the time of saving inside, the same cells give the same bytes."""
    book.properties.created = book.properties.modified = datetime(*ZipInfo().date_time)
    ExcelWriter(book, ZipFile(timed := io.BytesIO(), "w")).save()
    with replacing(path) as draft, ZipFile(timed) as parts, ZipFile(draft, "w") as timeless:
        for name in parts.namelist():
            timeless.writestr(ZipInfo(name), parts.read(name), ZIP_DEFLATED)


def inert_cell(sheet: Worksheet, text: str) -> Cell:
    """A cell for `sheet.append` whose text is never taken for a formula."""
    cell = Cell(sheet, 1, 1, ILLEGAL_CHARACTERS_RE.sub(" ", text))
    cell.data_type = "s"
    return cell


def fit_to_a4(sheet: Worksheet) -> None:
    """Sets the sheet to print on A4 in landscape, one page wide."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize, sheet.page_setup.orientation, sheet.page_setup.fitToHeight = 9, "landscape", 0


def put_text(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", text))
    assert isinstance(cell, Cell)
    cell.data_type = "s"
    return cell


def sheet_title(name: str, taken: Iterable[str]) -> str:
    """The nearest title that Excel accepts and that no other sheet has."""
    used = {title.casefold() for title in taken} | {"history"}
    base = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name).strip()[:31].strip() or "_"
    title, number = base, 1
    while title.casefold() in used:
        number += 1
        title = f"{base[: 30 - len(str(number))]}~{number}"
    return title
