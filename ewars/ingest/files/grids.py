"""Finds a source's files, and opens each by what it holds, whatever its name ends in."""

import glob
import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ewars.core.errors import InputError
from ewars.core.text import check_bytes
from ewars.ingest.files.databases import DBF_START, STATA_START, read_dbf, read_stata
from ewars.ingest.files.delimited import read_delimited
from ewars.ingest.files.grid import EMPTY, Grid
from ewars.ingest.files.limits import MAX_FILES
from ewars.ingest.files.workbooks import is_workbook, read_workbook, survey

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".dbf", ".dta")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_HXL_TAG = re.compile(r"#[a-z]\w+( ?\+\w+)*", re.IGNORECASE)
_HXL_ROWS = 25


def matching_files(folder: Path, pattern: str) -> list[Path]:
    """The file of that name, or else those that match it as a glob, with `week9` before `week10`."""
    given = Path(pattern).expanduser()
    if (folder / given).is_file():
        return [folder / given]
    found = [folder / name for name in glob.glob(str(given), root_dir=folder, recursive=True)]  # noqa: PTH207
    files = [path for path in found if path.is_file() and not _is_litter(path.name)]
    return sorted(files, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path)))


def read_grids(path: Path, encoding: str | None = None) -> list[Grid]:
    """A grid for each sheet, or for each table in a zip."""
    check_bytes(path.name, path.stat().st_size)
    return [_without_tags(grid) for grid in _grids(path.read_bytes(), path.name, encoding, packed=False)]


def _without_tags(grid: Grid) -> Grid:
    """Empties the row of HXL tags under a header. Tags with nothing above them are the header."""
    for row in range(1, min(len(grid.codes), _HXL_ROWS)):
        cells = list(filter(None, grid.row(row)))
        if len(cells) > 1 and all(map(_HXL_TAG.fullmatch, cells)) and grid.codes[row - 1].any():
            grid.codes[row] = EMPTY
    return grid


def _grids(data: bytes, name: str, encoding: str | None, *, packed: bool) -> list[Grid]:
    if not data or data.isspace():
        raise InputError(f"{name} is empty.")
    if data.startswith(_OLD_EXCEL):
        return read_workbook(data, name)
    if DBF_START.match(data):
        return [read_dbf(data, name, encoding)]
    if STATA_START.match(data):
        return [read_stata(data, name)]
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return [read_delimited(data, name, encoding)]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(name, sum(member.file_size for member in archive.infolist()), "unpacks to")
            if is_workbook(archive):
                broken = survey(archive, name)
                return [replace(grid, broken=broken) for grid in read_workbook(data, name)]
            if packed:
                raise InputError(f"{name} is a zip inside a zip. Unpack it first.")
            return _members(archive, name, encoding)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
        raise InputError(f"{name} is damaged, or was not copied to its end. Save or download it again.") from None


def _members(archive: zipfile.ZipFile, name: str, encoding: str | None) -> list[Grid]:
    named = [(member, PurePosixPath(member.filename.replace("\\", "/"))) for member in archive.infolist()]
    tables = [(member, path) for member, path in named if path.suffix.lower() in TABLE_SUFFIXES]
    tables = [(member, path) for member, path in tables if not _is_litter(path.name)]
    # Beside a table, a text file is its read-me.
    tables = [(member, path) for member, path in tables if path.suffix.lower() != ".txt"] or tables
    if not 0 < len(tables) <= MAX_FILES:
        raise InputError(f"{name} must hold from 1 to {MAX_FILES:,} CSV, TSV, XLSX, XLS, ODS, DBF or Stata files.")
    grids, unpacked = [], 0
    for member, path in sorted(tables, key=lambda table: table[1]):
        if member.flag_bits & 1:
            raise InputError(f"{name} is locked with a password. Unpack it first.")
        with archive.open(member) as file:
            data = file.read(member.file_size)
        unpacked += len(data)
        if zipfile.is_zipfile(io.BytesIO(data)):
            unpacked += sum(inner.file_size for inner in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check_bytes(name, unpacked, "unpacks to")
        grids += _grids(data, f"{path.name} ({name})", encoding, packed=True)
    return grids


def _is_litter(name: str) -> bool:
    """The lock files of Excel and LibreOffice, and what macOS adds to a zip."""
    return name.startswith(("~$", "."))
