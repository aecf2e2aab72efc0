"""Reads `districts:` from a CSV file."""

import csv
from pathlib import Path

from ewars.errors import InputError


def read_districts(path: Path, where: str) -> dict[str, dict[str, str | None]]:
    """The same blocks that the settings file could hold, by district code."""
    if not path.is_file():
        raise InputError(f"{where}: there is no file {path}.")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [{key.strip().lower(): value or None for key, value in row.items()} for row in csv.DictReader(file)]
    return {str(row.pop("code", None) or row.pop("district")): row for row in rows}
