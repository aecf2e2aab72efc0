"""A long download, which is taken from the cache if its rows have not changed, as a past year's seldom do."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from ewars.core.background import Job
from ewars.core.cache import Entry
from ewars.core.spreadsheets import write_csv


def long_csv_job(path: Path, columns: Sequence[str], rows: Iterable[pd.DataFrame], digits: int) -> Job:
    return partial(_write, path, columns, list(rows), digits)


def _write(path: Path, columns: Sequence[str], frames: Sequence[pd.DataFrame], digits: int) -> None:
    values = [{name: _values(column) for name, column in frame.items()} for frame in frames]
    Entry.of_data(path.name, columns, digits, values).make_file(path, partial(write_csv, path, columns, frames, digits))


def _values(column: pd.Series) -> object:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(), column.cat.categories.tolist()
    return column.to_numpy()
