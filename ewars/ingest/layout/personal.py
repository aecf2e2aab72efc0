"""Tells the values of a line list that many patients share from those that may point at one."""

import re

import numpy as np

from ewars.ingest.files.grid import Labels

RARE = 2
"""A patient may be on a list twice. What stands in more rows is a place, a disease or a category."""
CODE = re.compile(r"\w{1,2}|[A-Z]\d\d(\.?\d)?|\d{1,4}")


def rows_of(labels: Labels) -> dict[str, int]:
    """How many rows have each text."""
    rows = np.bincount(labels.codes, minlength=len(labels.names)).tolist()
    return {name: own for name, own in zip(labels.names, rows, strict=True) if own and name}


def categories(labels: Labels) -> list[str]:
    """The column's values that may be quoted: short codes, and those that several rows share."""
    return [name for name, rows in rows_of(labels).items() if rows > RARE or CODE.fullmatch(name)]
