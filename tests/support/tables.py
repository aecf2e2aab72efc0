"""Small files as people save them, and what is read from them."""

import numpy as np
import openpyxl

from ewars.ingest.opening import open_project
from ewars.ingest.sources import read_sources

CLEAN = {
    ("North", 2023, 1): 40,
    ("North", 2023, 2): 0,
    ("North", 2023, 3): 1245,
    ("Río Sur", 2023, 1): 7,
    ("Río Sur", 2023, 2): 12,
    ("Río Sur", 2023, 3): 9,
}


def save(path, content):
    """Text, bytes, or for a workbook the rows of each sheet."""
    if isinstance(content, dict):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def read_files(folder, files, settings, until=None):
    for name, content in files.items():
        save(folder / name, content)
    (folder / "ewars.yaml").write_text(settings, encoding="utf-8")
    project = open_project(folder / "ewars.yaml")
    return read_sources(project, project.timeline(project.week_index(until, "week")))


def values(table, variable="cases", disease=None):
    """What is known, by district, year and week."""
    (panel,) = [table.panels[disease]] if disease else table.panels.values()
    grid = getattr(panel, variable) if variable in ("cases", "population") else panel.indicators[variable]
    return {
        (panel.districts[row], int(panel.years[column]), int(panel.week_numbers[column])): grid[row, column].item()
        for row, column in np.argwhere(~np.isnan(grid))
    }


def finding(table, kind):
    (found,) = [one for one in table.findings if one.kind == kind]
    return found


def warnings(table):
    return {one.kind for one in table.findings if one.severity == "warning"}
