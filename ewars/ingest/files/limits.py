"""The limits on how much is read.

Each limit lies well above 5,570 districts over 15 years, which is 4.3 million rows.
"""

from ewars.core.errors import InputError

MAX_ROWS = 12_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 150_000_000
MAX_WORKBOOK_CELLS = 40_000_000
"""The limit for a workbook is lower, because a sheet is held in memory cell by cell."""
MAX_FILES = 10_000
MAX_DISTRICTS = 20_000
MAX_DISEASES = 500
MAX_TABLE_CELLS = 100_000_000
"""Districts times weeks, over all diseases and indicators."""


def check_shape(name: str, rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    for size, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"{name} has {size:,} {what}, and the limit is {limit:,}. "
                "Delete any stray cells far outside the table, or split the file."
            )
