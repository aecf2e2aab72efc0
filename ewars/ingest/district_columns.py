"""The columns of the districts' table that are no settings, such as an altitude."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ewars.core.errors import InputError
from ewars.ingest.files.side_tables import read_plain_table
from ewars.ingest.layout.cells import both_ways, is_number
from ewars.ingest.layout.vocabulary import is_missing
from ewars.settings.project import Project


@dataclass(frozen=True, eq=False)
class DistrictColumns:
    """It has no column where `districts:` names no file."""

    file: str
    cells: pd.DataFrame
    codes: Mapping[int, str]
    """The district of each row."""

    @classmethod
    def of(cls, project: Project) -> "DistrictColumns":
        if not (isinstance(file := project.document.content.get("districts"), str) and project.settings.districts):
            return cls("", pd.DataFrame(), {})
        cells = read_plain_table(project.file.parent / file)
        listed = cells.where(cells.isin(list(project.settings.districts)))
        codes = listed[listed.nunique().idxmax()].dropna()
        return cls(file, cells.loc[codes.index], codes.to_dict())

    def numbers(self, heading: str) -> dict[str, float]:
        """By district, where it has one. The column's own cells settle its decimal mark, or else the whole table's."""
        texts = {row: text for row, text in self.cells[heading].items() if text and not is_missing(text)}
        marks = _decimal_marks(list(texts.values())) or _decimal_marks(self.cells.to_numpy().ravel().tolist())
        found = {}
        for row, text in texts.items():
            where, ways = f"{self.file}, row {row}: `{text}` under `{heading}`", both_ways(text)
            if not is_number(text):
                raise InputError(f"{where} is not a number. A covariate needs one for each district.")
            numbers = {number for number in ways if number is not None}
            if len(numbers) > 1 and len(marks) != 1:
                raise InputError(f"{where} can be read in two ways. Leave out a thousands mark, or add a decimal.")
            found[self.codes[row]] = numbers.pop() if len(numbers) == 1 else ways[min(marks)] or 0
        return found


def _decimal_marks(texts: list[str]) -> set[int]:
    """0 if some text can only have a decimal point, and 1 if some can only have a decimal comma."""
    return {1 - ways.index(None) for ways in map(both_ways, texts) if ways.count(None) == 1}
