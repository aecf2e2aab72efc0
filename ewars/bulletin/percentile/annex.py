"""The report's annex tables: diseases down, regions across."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ewars.bulletin.overview import region_link
from ewars.bulletin.site import Site
from ewars.core.language import UNKNOWN, Message, msg
from ewars.core.spreadsheets import fit_to_a4, inert_cell, put_text, save_workbook, sheet_title
from ewars.detectors.percentile.assessment import PercentileAssessment
from ewars.detectors.percentile.fit import Values
from ewars.methods.percentiles import Verdict

ON_A_SHEET = 8
FIRST_TABLE = msg("Warning and epidemic values, in cases a week")
SECOND_TABLE = msg("Diseases without a warning value: the 95th percentile, as a late warning")
FOOTNOTES = {
    "NA*": msg("NA* The 90th percentile came before no epidemic, or its specificity is under 95%."),
    "**": msg("** No cases, or too few."),
    UNKNOWN: msg("– The baseline is too short or too incomplete."),
    "†": msg("† Fixed by hand."),
    "!": msg("! The values may be stale."),
}


@dataclass(frozen=True)
class AnnexEntry:
    """A number of cases, or the report's sign for why there is none."""

    value: int | str
    marks: str = ""

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int)


@dataclass(frozen=True)
class AnnexRow:
    disease: str
    warning: Sequence[AnnexEntry]
    epidemic: Sequence[AnnexEntry]


@dataclass(frozen=True)
class Annex:
    """Both tables, for some of the districts of one parent region."""

    districts: Sequence[str]
    with_warning: Sequence[AnnexRow]
    without_warning: Sequence[AnnexRow]

    @property
    def columns(self) -> int:
        return len(self.districts) + 1

    @property
    def entries(self) -> list[AnnexEntry]:
        """Those that are printed."""
        lines = [
            *(row.warning for row in self.with_warning),
            *(row.epidemic for row in (*self.with_warning, *self.without_warning)),
        ]
        return [entry for line in lines for entry in line]


@dataclass(frozen=True)
class AnnexGroup:
    region: str | None
    title: Message | str
    sheets: Sequence[Annex]


def footnotes(entries: Iterable[AnnexEntry]) -> list[Message]:
    """Those of the signs that the entries use."""
    used = {sign for entry in entries for sign in (entry.value, *entry.marks)}
    return [note for sign, note in FOOTNOTES.items() if sign in used]


def annex_groups(site: Site, diseases: Mapping[str, PercentileAssessment]) -> list[AnnexGroup]:
    regions = site.by_region({code for disease in diseases.values() for code in disease.panel.districts})
    groups = []
    for region, codes in regions.items():
        # As in the report, a disease is in the first table if any district of the group has a warning value.
        warns = {
            key: any(entry.is_number for entry in _row(disease, codes).warning) for key, disease in diseases.items()
        }
        sheets = []
        for start in range(0, len(codes), ON_A_SHEET):
            part = codes[start : start + ON_A_SHEET]
            rows = [
                _row(disease, part)
                for disease in diseases.values()
                if not disease.panel.row_of.keys().isdisjoint(codes)
            ]
            sheets.append(Annex(part, [r for r in rows if warns[r.disease]], [r for r in rows if not warns[r.disease]]))
        title = region_link(region).title if region or len(regions) > 1 else msg("All districts")
        groups.append(AnnexGroup(region, title, sheets))
    return groups


def _row(disease: PercentileAssessment, districts: Sequence[str]) -> AnnexRow:
    rows = [disease.panel.row_of.get(code) for code in districts]
    pairs = [
        (AnnexEntry(""), AnnexEntry("")) if row is None else entries(disease.values[row], bool(disease.stale[row]))
        for row in rows
    ]
    return AnnexRow(disease.panel.disease, [pair[0] for pair in pairs], [pair[1] for pair in pairs])


def entries(values: Values | None, stale: bool) -> tuple[AnnexEntry, AnnexEntry]:
    """The warning and the epidemic value as the tables print them."""
    if values is None:
        return AnnexEntry(UNKNOWN), AnnexEntry(UNKNOWN)
    warning = values.warning_value or {Verdict.REJECTED: "NA*", Verdict.TOO_FEW: "**"}.get(values.status, UNKNOWN)
    epidemic = values.epidemic_value or ("**" if values.p95 is not None or values.epidemic_fixed else UNKNOWN)
    return AnnexEntry(warning, "†" * values.warning_fixed), AnnexEntry(
        epidemic, "†" * values.epidemic_fixed + "!" * stale
    )


def write_annex_workbook(site: Site, groups: Sequence[AnnexGroup], scores: pd.DataFrame, path: Path) -> None:
    """A sheet for each parent region, and one with every score."""
    book, say = Workbook(), site.language.say
    book.remove(book.worksheets[0])
    for group in groups:
        _write_group(site, group, book.create_sheet(sheet_title(say(group.title), book.sheetnames)))
    sheet = book.create_sheet(sheet_title(say(msg("Scores")), book.sheetnames))
    sheet.append(list(scores))
    for row in scores.astype(object).where(scores.notna(), None).itertuples(index=False):
        sheet.append([inert_cell(sheet, value) if isinstance(value, str) else value for value in row])
    sheet.freeze_panes = "C2"
    save_workbook(book, path)


def _write_group(site: Site, group: AnnexGroup, sheet: Worksheet) -> None:
    say, project, bold = site.language.say, site.project, Font(bold=True)
    heading = [
        say(project.title),
        say(group.title),
        *([say(msg("Simulated data."))] if project.settings.simulated else []),
    ]
    put_text(sheet, 1, 1, " · ".join(heading)).font = bold
    at = 2
    for annex in group.sheets:
        for title, rows in ((FIRST_TABLE, annex.with_warning), (SECOND_TABLE, annex.without_warning)):
            if not rows:
                continue
            put_text(sheet, at + 1, 1, say(title)).font = bold
            for column, code in enumerate(annex.districts, start=3):
                cell = put_text(sheet, at + 2, column, project.district_name(code))
                cell.font, cell.alignment = bold, Alignment(wrap_text=True, horizontal="right")
            at += 3
            for row in rows:
                lines = [(msg("Warning value"), row.warning), (msg("Epidemic value"), row.epidemic)]
                for label, cells in lines if title is FIRST_TABLE else lines[1:]:
                    put_text(sheet, at, 1, project.disease_name(row.disease))
                    put_text(sheet, at, 2, say(label))
                    for column, entry in enumerate(cells, start=3):
                        _put_entry(sheet, at, column, entry)
                    at += 1
    for line, footnote in enumerate(
        footnotes(entry for annex in group.sheets for entry in annex.entries), start=at + 1
    ):
        put_text(sheet, line, 1, say(footnote))
    for column in range(1, ON_A_SHEET + 3):
        sheet.column_dimensions[get_column_letter(column)].width = 22 if column < 3 else 14
    fit_to_a4(sheet)


def _put_entry(sheet: Worksheet, row: int, column: int, entry: AnnexEntry) -> None:
    if isinstance(entry.value, int):
        # The cell stays a number; the signs are in its format.
        sheet.cell(row, column, entry.value).number_format = f'"≥"0"{entry.marks}"' if entry.marks else '"≥"0'
    else:
        put_text(sheet, row, column, entry.value + entry.marks).alignment = Alignment(horizontal="right")
