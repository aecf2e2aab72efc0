"""The surveillance workbook (guide, step 16): a sheet per district, in which someone offline can type a week."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from openpyxl import Workbook

from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.channel.workbook.graded import GradedSheet
from ewars.bulletin.channel.workbook.guide import GuideSheet
from ewars.bulletin.site import Part
from ewars.core.background import Job
from ewars.core.cache import Entry
from ewars.core.language import msg
from ewars.core.privacy import SmallCounts
from ewars.core.spreadsheets import save_workbook, sheet_title
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.settings.project import Project

MOST_SHEETS = 200
MOST_SHEETS_WITH_ALERTS = 50


class SurveillanceWorkbook(Part):
    def write(self) -> None:
        site = self.site
        sheets = [
            (disease, code) for disease in ewars_diseases(site).values() for code in site.by_name(disease.batch_of)
        ]
        about = msg("The surveillance workbook. Type a week's numbers, without a connection, and see the response.")
        if len(sheets) > MOST_SHEETS:
            sheets.sort(key=lambda sheet: -sheet[0].level_at(sheet[1], site.week))
            sheets = sheets[:MOST_SHEETS_WITH_ALERTS]
            about = msg(
                "The surveillance workbook of the districts with the highest levels. Ask the centre for others."
            )
        if sheets:
            path = site.download("workbook.xlsx", about)
            write = partial(write_workbook, site.project, sheets, path, site.small_counts)
            # A large site's results take as long to digest as its few sheets take to write.
            site.background.keep(write if site.large else partial(self._unless_cached, sheets, path, write))

    def _unless_cached(self, sheets: Sequence[tuple[EwarsAssessment, str]], path: Path, write: Job) -> None:
        project = self.site.project
        made_from = (sheets, project.settings, project.language.wording, self.site.small_counts)
        Entry.of_data("workbook", *made_from).make_file(path, write)


def write_workbook(
    project: Project, sheets: Sequence[tuple[EwarsAssessment, str]], path: Path, small: SmallCounts
) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    several = len({disease.panel.disease for disease, _ in sheets}) > 1
    for disease, code in sheets:
        name = project.district_name(code) + (f" ({project.disease_name(disease.panel.disease)})" if several else "")
        kind = GradedSheet if disease.settings.graded else GuideSheet
        kind(book.create_sheet(sheet_title(name, book.sheetnames)), project, disease, code, small).write()
    save_workbook(book, path)
