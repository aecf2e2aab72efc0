"""Writes the demo project: its data, its settings, and a calibration made half a year ago."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.analysis.assessment import assess_disease
from ewars.analysis.backtest.run import backtest
from ewars.analysis.calibration.file import Calibration, calibration_path, save_calibration
from ewars.analysis.calibration.refresh import calibrate_all
from ewars.analysis.forecast.models import refit_models
from ewars.analysis.season.fit import fit_seasons
from ewars.analysis.season.places import asking
from ewars.app.demo.country import DISTRICTS, FEW_DISTRICTS, SILENT, DemoDistrict
from ewars.app.demo.dengue import RECENT_WEEKS, Ending, simulate_dengue
from ewars.app.demo.island import island
from ewars.app.demo.linelist import write_line_list
from ewars.app.demo.notifiable import simulate_notifiable
from ewars.app.demo.past import write_past
from ewars.app.demo.reports import add_simulated_reports
from ewars.core.arrays import Ints
from ewars.core.atomic import write_text
from ewars.core.cache import caching
from ewars.core.errors import InputError
from ewars.core.levels import Level
from ewars.core.progress import Progress
from ewars.core.resources import shipped
from ewars.core.spreadsheets import write_csv
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Calendar
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.settings.project import Project
from ewars.settings.schema.beside import renew_schema

SEED = 2020
YEARS, FEW_YEARS = 8, 6
CALENDAR = Calendar("iso")
MARK = ".ewars-demo"
"""Shows that the folder is a demo, and holds a digest of the settings as they were written."""
_FULL_ONLY = "  # `ewars demo --full` adds:"
STORY = {"15": Level.EMERGENCY, "12": Level.EARLY, "21": Level.INITIAL}
"""The levels of dengue in the last week. Every other district that reports is calm."""


def write_demo(folder: Path, settings_name: str, today: date, progress: Progress, *, full: bool = False) -> Project:
    """The data ends with the last complete week before `today`. The `full` demo is larger, with slow analyses."""
    if folder.exists() and not (folder / MARK).is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} holds files that are not the demo's. Name a new or an empty folder.")
    # Districts that vanished from the files would be shown as silent.
    full = full or _has_all_districts(folder)
    last, districts = CALENDAR.last_complete(today), DISTRICTS if full else FEW_DISTRICTS
    weeks = np.arange(last - (YEARS if full else FEW_YEARS) * WEEKS_A_YEAR + 1, last + 1)
    _write_settings(folder, settings_name, progress, full=full)
    renew_schema(folder / settings_name)
    table = pd.DataFrame(map(asdict, districts)).drop(columns="population")
    write_csv(folder / "districts.csv", list(table), [table])
    write_text(folder / "marenia.geojson", json.dumps(island(districts)))
    _write_dengue(folder, districts, weeks, {})
    _write_notifiable(folder, districts, weeks, full=full)
    write_line_list(folder, districts, CALENDAR, weeks, SEED)
    project = open_project(folder / settings_name)
    with caching(project.file):
        _give_a_past(project, districts, weeks, progress, full=full)
    return project


def _give_a_past(
    project: Project, districts: Sequence[DemoDistrict], weeks: Ints, progress: Progress, *, full: bool
) -> None:
    """Does what a team would have done in the last half year, and ends the dengue series at the story's levels."""
    last = int(weeks[-1])
    then = gather(project, last - RECENT_WEEKS)
    calibration = calibrate_all(project, then, auto=False, progress=progress)
    save_calibration(calibration, calibration_path(project))
    refit_models(project, then)
    _write_dengue(project.file.parent, districts, weeks, dict(_endings(project, districts, calibration, weeks)))
    if full:
        backtest(project, progress=progress)
    write_past(project, calibration, last, weeks=3 if full else 1)
    add_simulated_reports(project, weeks=12 if full else 6)
    if full and asking(project):
        fit_seasons(project, progress=progress)


def _has_all_districts(folder: Path) -> bool:
    table = folder / "districts.csv"
    return table.is_file() and len(table.read_bytes().splitlines()) > len(DISTRICTS)


def _write_settings(folder: Path, name: str, progress: Progress, *, full: bool) -> None:
    file, mark = folder / name, folder / MARK
    if file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() != mark.read_text(encoding="utf-8"):
        progress.say(f"{file} has been edited, and is kept.")
        return
    text = (shipped("config") / "demo.yaml").read_text(encoding="utf-8")
    text = text if full else text.partition(_FULL_ONLY)[0]
    write_text(mark, hashlib.sha256(text.encode()).hexdigest())
    write_text(file, text)


def _write_dengue(folder: Path, districts: Sequence[DemoDistrict], weeks: Ints, endings: Mapping[str, Ending]) -> None:
    years, numbers = CALENDAR.years_and_weeks(weeks)
    frames = []
    for district in districts:
        frame = simulate_dengue(district, numbers, SEED, endings.get(district.code, Ending()))
        frame = frame.assign(district=district.code, year=years, week=numbers)
        frames.append(frame.iloc[:-1] if district.code == SILENT else frame)
    columns = ["district", "year", "week", "cases", "deaths", "population", "rainfall", "temperature"]
    write_csv(folder / "simulated_dengue.csv", columns, frames)


def _write_notifiable(folder: Path, districts: Sequence[DemoDistrict], weeks: Ints, *, full: bool) -> None:
    years, numbers = CALENDAR.years_and_weeks(weeks)
    frames = []
    for district in districts:
        for frame in simulate_notifiable(district, numbers, SEED, salmonella=full):
            frame = frame.assign(district=district.code, year=years, week=numbers)
            frames.append(frame.iloc[:-1] if district.code == SILENT else frame)
    write_csv(folder / "simulated_notifiable.csv", ["disease", "district", "year", "week", "cases"], frames)


def _endings(
    project: Project, districts: Sequence[DemoDistrict], calibration: Calibration, weeks: Ints
) -> Iterator[tuple[str, Ending]]:
    """Finds, for each district, the first simulated ending that the real assessment puts at the story's level."""
    panel = gather(project).panels.get("dengue")
    for district in districts:
        if panel is None or district.code not in panel.row_of:
            continue
        wanted = STORY.get(district.code, Level.NONE)
        spells = (None,) if wanted is Level.NONE else range(10, 0, -1)
        for draw, spell in product(range(20), spells):
            series = simulate_dengue(district, CALENDAR.years_and_weeks(weeks)[1], SEED, Ending(spell, draw))
            tried = _with_series(panel, district.code, series)
            levels = assess_disease(project, tried, calibration, project.timeline(), [district.code]).level[0]
            if (levels[-1] == wanted) if wanted.raised else (levels[-3:] == wanted).all():
                panel = tried
                yield district.code, Ending(spell, draw)
                break


def _with_series(panel: Panel, district: str, series: pd.DataFrame) -> Panel:
    own = (np.array(panel.districts) == district)[:, None]
    indicators = {name: np.where(own, series[name], values) for name, values in panel.indicators.items()}
    return replace(panel, cases=np.where(own, series["cases"], panel.cases), indicators=indicators)
