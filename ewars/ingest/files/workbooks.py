"""Reads the sheets of XLSX, XLS and ODS files."""

import io
import re
import zipfile

from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ewars.core.errors import InputError
from ewars.ingest.files.grid import Cells, Grid
from ewars.ingest.files.limits import MAX_WORKBOOK_CELLS, check_shape

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>/]*>')
_BROKEN_CELL = re.compile(rb't="e"|<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(<v ?/>|<v></v>)?</c>')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^<>]*)?)>")
_CHUNK = 1 << 24


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()))


def read_workbook(data: bytes, name: str) -> list[Grid]:
    grids = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                rows, cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False), Cells()
                codes = cells.of_rows(rows, max(map(len, rows), default=0))
                hidden = sheet.visible != SheetVisibleEnum.Visible
                grids.append(Grid(name, sheet.name, codes, list(cells.texts), cells.numbers, hidden=hidden))
    except PasswordError:
        raise InputError(f"{name} is locked with a password. Save a copy without one.") from None
    except BaseException as error:
        # The reader is written in Rust, and its panics are no `Exception`.
        if not isinstance(error, CalamineError | ValueError | OverflowError) and "Panic" not in type(error).__name__:
            raise
        raise InputError(f"{name} is damaged, or is no workbook. Open it and save it again as XLSX.") from None
    return grids


def survey(archive: zipfile.ZipFile, name: str) -> bool:
    """Refuses a value in a far corner, for which the reader would set memory aside for every cell before it.

    Returns whether any formula has an error or no result, which the reader gives as an empty cell.
    """
    broken = False
    for member in archive.infolist():
        if member.filename == "content.xml":
            _check_ods(archive.read(member), name)
            continue
        rows, columns, tail = 0, 0, b""
        # Reading to the end also proves that the member is no larger than it claims.
        with archive.open(member) as part:
            while chunk := part.read(_CHUNK):
                if cells := _FILLED_CELL.findall(tail + chunk):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    columns = max(columns, *(column_index_from_string(text.decode()) for text in letters))
                    rows = max(rows, *map(int, numbers))
                    check_shape(name, rows, columns, MAX_WORKBOOK_CELLS)
                broken = broken or bool(
                    member.filename.startswith("xl/worksheets/") and _BROKEN_CELL.search(tail + chunk)
                )
                tail = chunk[-200:]
    return broken


def _check_ods(content: bytes, name: str) -> None:
    row = column = widest = 0
    for part in _ODS_PART.finditer(content):
        repeated = re.search(rb'-repeated="(\d{1,15})', part[2])
        times = int(repeated[1]) if repeated else 1
        if part[1] == b"table":
            row = widest = 0
        elif part[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value-type" in part[2]:
                check_shape(name, row, widest := max(widest, column), MAX_WORKBOOK_CELLS)
