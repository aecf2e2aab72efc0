"""Reads a small side table, such as a list of districts, as text."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.errors import InputError
from ewars.ingest.files.grids import read_grids


def read_plain_table(path: Path) -> pd.DataFrame:
    """The first table of a file in any form that a source may have, without its titles, empty rows and footnotes.

    Cells are text, "" where empty. Columns are named as typed, and the index is each row's number in the file.
    """
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    for grid in read_grids(path):
        filled = grid.filled
        if grid.hidden or not filled.any():
            continue
        top = int(np.argmax(filled > filled.max() / 2))
        header = grid.row(top)
        if twice := [name for name, count in Counter(header).items() if name and count > 1]:
            raise InputError(f"{grid.place(top)}: two columns are called `{twice[0]}`. Rename one.")
        rows = [row for row in range(top + 1, len(filled)) if filled[row]]
        end = max((row for row in rows if filled[row] > 1), default=top)
        # Lone cells under an empty row at the end are footnotes.
        gap = next((row for row in range(end + 1, len(filled)) if not filled[row]), len(filled))
        rows = [row for row in rows if row < gap or filled.max() == 1]
        for row in rows:
            if top < len(grid.widths) and grid.codes[row, grid.widths[top] :].any():
                raise InputError(f"{grid.place(row)} has more cells than the header. Put quotes around its text.")
        frame = pd.DataFrame([grid.row(row) for row in rows], [row + 1 for row in rows], header, dtype=str)
        return frame.loc[:, [bool(name) for name in header]]
    raise InputError(f"{path.name} is empty.")
