"""The workbook's formulas, recalculated by LibreOffice, against the bulletin's own numbers."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from ewars.core.levels import Level
from ewars.core.weeks import Week
from tests.support.browser import program
from tests.support.projects import DENGUE, assessed, dengue_rows, write_project

SETTINGS = (
    DENGUE
    + """\
    by_district:
      2: {spline: [rainfall], season_length: 13, alarm_window: 5, min_cases: 12}
      3: {dashboard_compatible: true}
      4: {indicators: []}
districts: {1: {name: "=1+1"}}
"""
)
COLUMNS = {"Cases": "cases", "rainfall": "rainfall", "temperature": "temperature", "Population": "population"}


def recalculated(path, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        program("soffice", "libreoffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder,
        path,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    return pd.read_excel(folder / path.name, sheet_name=None, header=4, index_col=0, engine="openpyxl")


def type_in(sheet, rows):
    column = {cell.value: cell.column for cell in sheet[5]}
    line = {cell.value: cell.row for cell in sheet["A"]}
    for row in rows.to_dict("records"):
        for header, name in COLUMNS.items():
            if (week := f"{row['year']}-W{row['week']:02d}") in line and header in column and pd.notna(row[name]):
                sheet.cell(line[week], column[header], row[name])


def test_weeks_typed_offline_get_the_numbers_of_the_next_bulletin(sources, tmp_path):
    rows = dengue_rows(["1", "2", "3", "4"], last=2021, spell=20)
    new = rows["year"] == 2021
    rows.loc[new & rows["week"].between(20, 27), ["cases", "rainfall"]] = [400, 140.0]
    rows.loc[new & rows["week"].isin([10, 22, 30, 31]), "cases"] = None
    rows.loc[new & rows["week"].between(12, 17), "rainfall"] = None
    rows = rows[~new | (rows["week"] <= 48)]
    path = sources(write_project(tmp_path, SETTINGS, rows.query("year < 2021"))) / "data/workbook.xlsx"
    book, codes = load_workbook(path), {"=1+1": "1", "District 2": "2", "District 3": "3", "District 4": "4"}
    for title, code in codes.items():
        type_in(book[title], rows[(rows["year"] == 2021) & (rows["district"] == code)])
    assert book["=1+1"]["A1"].data_type == "s"
    book.save(path)

    sheets = recalculated(path, tmp_path / "recalculated")
    disease = assessed(write_project(tmp_path, SETTINGS, rows)).diseases["dengue"]
    weekly = disease.weekly()
    weekly.index = [f"{year}-W{week:02d}" for year, week in zip(weekly["year"], weekly["week"], strict=True)]
    seen = set()
    for title, code in codes.items():
        expected = weekly[weekly["district"] == code].loc["2020-W47":]
        found = sheets[title].loc[expected.index]
        np.testing.assert_allclose(found["Probability"].astype(float), expected["probability"], atol=1e-9)
        np.testing.assert_array_equal(found["Threshold"], expected["threshold"])
        levels = [Level.from_key(key) for key in expected["level"]]
        weeks = [disease.panel.calendar.index(Week.parse(name)) for name in expected.index]
        statuses = [disease.status(code, week) for week in weeks]
        words = [str(one.word) if one.watch else f"{one.level.shape} {one.word}" for one in statuses]
        assert found["Level"].tolist() == words
        assert found["Action"].tolist() == [str(status.action) for status in statuses]
        assert sheets[title].loc["2021-W49":, "Level"].isna().all()
        seen.update(levels)
    assert seen == {Level.NO_DATA, Level.NONE, Level.INITIAL, Level.EARLY, Level.EMERGENCY}


def test_the_graded_sheet_gives_the_levels_of_the_next_bulletin(sources, tmp_path):
    settings = DENGUE.split("    indicators")[0] + "    rules: graded\n"
    settings += "    by_district: {2: {sizes: {early: 40, emergency: {per_100000: 90, times: 2}}}}\n"
    rows, random = dengue_rows(["1", "2", "3", "4"], last=2021), np.random.default_rng(3)
    new = rows["year"] == 2021
    waves = np.exp(np.maximum(2.6 * np.sin(np.arange(new.sum()) / 4.5), 0) + random.normal(0, 0.35, new.sum()))
    rows.loc[new, "cases"] = (rows.loc[new, "cases"] * waves).round()
    rows.loc[new & (random.random(len(rows)) < 0.12), "cases"] = None
    rows.loc[new & (rows["district"] == "4") & rows["week"].between(9, 24), "cases"] = None
    rows = rows[~new | (rows["week"] <= 48)]
    path = sources(write_project(tmp_path, settings, rows.query("year < 2021"))) / "data/workbook.xlsx"
    book = load_workbook(path)
    for code in "1234":
        type_in(book[f"District {code}"], rows[(rows["year"] == 2021) & (rows["district"] == code)])
    book.save(path)

    sheets = recalculated(path, tmp_path / "recalculated")
    disease, seen = assessed(write_project(tmp_path, settings, rows)).diseases["dengue"], set()
    weeks = range(disease.panel.last - 52, disease.panel.last + 1)
    for code in "1234":
        found = sheets[f"District {code}"].loc[[str(disease.panel.calendar.week(week)) for week in weeks]]
        statuses = [disease.status(code, week) for week in weeks]
        assert found["Usual"].tolist() == [round(one.usual) for one in statuses]
        assert found["Threshold"].tolist() == [one.threshold for one in statuses]
        words = [str(one.word) if one.watch else f"{one.level.shape} {one.word}" for one in statuses]
        assert found["Level"].tolist() == words
        seen.update(one.level for one in statuses)
    assert seen == {Level.NO_DATA, Level.NONE, Level.INITIAL, Level.EARLY, Level.EMERGENCY}


@pytest.mark.usefixtures("undrawn")
def test_the_command_writes_a_regions_sheets_and_overwrites_nothing(run, tmp_path):
    config = write_project(tmp_path, DENGUE + "districts: {1: {parent: North}, 3: {parent: North}}\n")
    arguments = ("workbook", "North", "--out", tmp_path / "north.xlsx", "-c", config)
    assert run(*arguments).status == 0
    assert load_workbook(tmp_path / "north.xlsx").sheetnames == ["District 1", "District 3"]
    assert run(*arguments).status == 2
