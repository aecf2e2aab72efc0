"""The simulated spreadsheet that the tutorial starts from. Its counts are always the same, and end with last week."""

from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
from openpyxl import Workbook

from ewars.core.atomic import replacing
from ewars.core.errors import InputError
from ewars.core.timeline import Timeline
from ewars.core.weeks import WEEKS_A_YEAR, Calendar

WEEKS = 4 * WEEKS_A_YEAR
USUAL = {"Tavish Bay": 12, "Port Maren": 20, "Duvany": 8}
"""Each district's mean count of dengue."""
LAST_COUNTS = {"Tavish Bay": (12, 10, 13, 11), "Port Maren": (24, 52, 61, 70), "Duvany": (7, 9, 8, None)}
"""The last weeks: one district is calm, one has an epidemic, and one has not reported yet."""
SLIP = ("Tavish Bay", 100, "1O")
"""A count with a letter for a digit, for `ewars check` to find."""


def write_spreadsheet(folder: Path) -> Path:
    path = folder / "simulated_counts.xlsx"
    if path.exists():
        raise InputError(f"{path} is there already. Delete it, or name another folder.")
    calendar = Calendar("iso")
    first = Timeline(calendar, ZoneInfo("UTC")).running - WEEKS
    counts = {name: _dengue(name) for name in USUAL}
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Simulated"
    sheet.append(["Simulated data: weekly cases in Marenia, a country that does not exist"])
    sheet.append([])
    sheet.append(["District", "Year", "Week", "Week start", "Dengue", "Measles"])
    for at in range(WEEKS):
        week = calendar.week(first + at)
        for name, cases in counts.items():
            if cases[at] is not None:
                sheet.append([name, week.year, week.week, calendar.start(first + at), cases[at], 0])
    sheet.column_dimensions["A"].width = sheet.column_dimensions["D"].width = 14
    with replacing(path) as draft:
        book.save(draft)
    return path


def _dengue(district: str) -> list[int | str | None]:
    """NumPy's older generator is the one that draws the same numbers in every release, and the tutorial quotes them."""
    season = 1 + 0.3 * np.sin(2 * np.pi * np.arange(WEEKS) / WEEKS_A_YEAR)
    cases = np.random.RandomState(USUAL[district]).poisson(USUAL[district] * season).tolist()
    cases[-len(LAST_COUNTS[district]) :] = LAST_COUNTS[district]
    if district == SLIP[0]:
        cases[SLIP[1]] = SLIP[2]
    return cases
