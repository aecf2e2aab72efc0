"""A long download, which is copied from the earlier site if its rows have not changed, as a past year's seldom do."""

import hashlib
import shutil
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import ewars
from ewars.core.background import Job
from ewars.core.spreadsheets import write_csv


def long_csv_job(
    path: Path, columns: Sequence[str], rows: Iterable[pd.DataFrame], digits: int, earlier: Path | None
) -> Job:
    """`earlier` is the same folder of the earlier site. An empty file beside the download is named after its rows."""
    frames = list(rows)
    (mark := path.with_name(f".{path.name}.{_digest(frames, ewars.__version__, columns, digits)}")).touch()
    if earlier and (earlier / mark.name).is_file() and (earlier / path.name).is_file():
        return partial(shutil.copyfile, earlier / path.name, path)
    return partial(write_csv, path, columns, frames, digits)


def _digest(frames: Sequence[pd.DataFrame], *form: object) -> str:
    """Every column must hold numbers or categories."""
    digest = hashlib.sha256(repr(form).encode())
    for name, column in (item for frame in frames for item in frame.items()):
        is_named = isinstance(column.dtype, pd.CategoricalDtype)
        values = np.ascontiguousarray(column.cat.codes if is_named else column)
        digest.update(repr((name, values.dtype.str, len(values), is_named and list(column.cat.categories))).encode())
        digest.update(values.view(np.uint8).data)
    return digest.hexdigest()[:16]
