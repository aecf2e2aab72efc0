"""Writes the demo project: its data, its settings, and a calibration made half a year ago."""

import hashlib
import json
from collections.abc import Iterator, Mapping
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
from ewars.app.demo.country import DISTRICTS, SILENT
from ewars.app.demo.dengue import RECENT_WEEKS, Ending, simulate_dengue
from ewars.app.demo.island import island
from ewars.app.demo.linelist import write_line_list
from ewars.app.demo.notifiable import simulate_notifiable
from ewars.app.demo.past import write_past
from ewars.app.demo.reports import add_simulated_reports
from ewars.core.arrays import Ints
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.levels import Level
from ewars.core.progress import Progress
from ewars.core.resources import shipped
from ewars.core.spreadsheets import write_csv
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Calendar
from ewars.detectors.percentile.fit import PercentileFit
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.settings.project import Project
from ewars.settings.schema.beside import renew_schema

SEED = 2020
YEARS = 8
CALENDAR = Calendar("iso")
MARK = ".ewars-demo"
"""Shows that the folder is a demo, and holds a digest of the settings as they were written."""
STORY = {"15": Level.EMERGENCY, "12": Level.EARLY, "21": Level.INITIAL}
"""The levels of dengue in the last week. Every other district that reports is calm."""
MEASLES = "13"
"""The district with a case of measles. Two others get a warning and an epidemic of salmonella."""


def write_demo(folder: Path, settings_name: str, today: date, progress: Progress) -> Project:
    """The data ends with the last complete week before `today`."""
    if folder.exists() and not (folder / MARK).is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} holds files that are not the demo's. Name a new or an empty folder.")
    last = CALENDAR.last_complete(today)
    weeks = np.arange(last - YEARS * WEEKS_A_YEAR + 1, last + 1)
    _write_settings(folder, settings_name, progress)
    renew_schema(folder / settings_name)
    districts = pd.DataFrame(map(asdict, DISTRICTS)).drop(columns="population")
    write_csv(folder / "districts.csv", list(districts), [districts])
    write_text(folder / "marenia.geojson", json.dumps(island()))
    _write_dengue(folder, weeks, {})
    _write_notifiable(folder, weeks, {})
    write_line_list(folder, CALENDAR, weeks, SEED)
    project = open_project(folder / settings_name)
    calibration = calibrate_all(project, gather(project, last - RECENT_WEEKS), auto=False, progress=progress)
    save_calibration(calibration, calibration_path(project))
    _write_dengue(folder, weeks, dict(_endings(project, calibration, weeks)))
    _write_notifiable(folder, weeks, dict(_last_counts(calibration)))
    backtest(project, progress=progress)
    write_past(project, calibration, last)
    add_simulated_reports(project)
    return project


def _write_settings(folder: Path, name: str, progress: Progress) -> None:
    file, mark = folder / name, folder / MARK
    if file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() != mark.read_text(encoding="utf-8"):
        progress.say(f"{file} has been edited, and is kept.")
        return
    text = (shipped("config") / "demo.yaml").read_text(encoding="utf-8")
    write_text(mark, hashlib.sha256(text.encode()).hexdigest())
    write_text(file, text)


def _write_dengue(folder: Path, weeks: Ints, endings: Mapping[str, Ending]) -> None:
    years, numbers = CALENDAR.years_and_weeks(weeks)
    frames = []
    for district in DISTRICTS:
        frame = simulate_dengue(district, numbers, SEED, endings.get(district.code, Ending()))
        frame = frame.assign(district=district.code, year=years, week=numbers)
        frames.append(frame.iloc[:-1] if district.code == SILENT else frame)
    columns = ["district", "year", "week", "cases", "deaths", "population", "rainfall", "temperature"]
    write_csv(folder / "simulated_dengue.csv", columns, frames)


def _write_notifiable(folder: Path, weeks: Ints, last_counts: Mapping[tuple[str, str], int]) -> None:
    years, numbers = CALENDAR.years_and_weeks(weeks)
    frames = []
    for district in DISTRICTS:
        for frame in simulate_notifiable(district, numbers, SEED):
            frame = frame.assign(district=district.code, year=years, week=numbers)
            if count := last_counts.get((frame["disease"].iloc[0], district.code)):
                frame.loc[frame.index[-1], "cases"] = count
            frames.append(frame.iloc[:-1] if district.code == SILENT else frame)
    write_csv(folder / "simulated_notifiable.csv", ["disease", "district", "year", "week", "cases"], frames)


def _last_counts(calibration: Calibration) -> Iterator[tuple[tuple[str, str], int]]:
    """Counts for the last week that reach the story's levels."""
    yield ("measles", MEASLES), 1
    for batch in calibration.batches.get("salmonella", ()):
        if isinstance(batch.fit, PercentileFit):
            values = {code: own for code, own in batch.fit.districts.items() if code not in (*STORY, SILENT, MEASLES)}
            warned = next((code for code, own in values.items() if own.warning_value), None)
            if warned:
                yield ("salmonella", warned), values.pop(warned).warning_value or 0
            for code, own in list(values.items())[-1:]:
                yield ("salmonella", code), 2 * (own.epidemic_value or 0)


def _endings(project: Project, calibration: Calibration, weeks: Ints) -> Iterator[tuple[str, Ending]]:
    """Finds, for each district, the first simulated ending that the real assessment puts at the story's level."""
    panel = gather(project).panels.get("dengue")
    for district in DISTRICTS:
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
