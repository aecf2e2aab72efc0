"""Reads the sources, in the layout of the EWARS guide, into the weekly table."""

import glob
import re
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.errors import InputError
from ewars.findings import Finding, Place
from ewars.ingest.files import matching_files
from ewars.language import msg
from ewars.project import Project
from ewars.settings.sources import Source
from ewars.table import Panel, WeeklyTable

_ROLES = {
    "disease": "disease",
    "district": "district|state|region",
    "year": "year",
    "week": "week",
    "cases": r"(.*_)?cases",
    "population": "population.*",
}
_KEYS = ["disease", "district", "index"]


def source_files(project: Project) -> list[Path]:
    """Every file that the table is read from and that exists now, the list of districts included."""
    patterns = [source.file for source in project.settings.sources]
    if isinstance(districts := project.document.content.get("districts"), str):
        patterns.append(districts)
    return list(dict.fromkeys(path for pattern in patterns for path in matching_files(project.file.parent, pattern)))


def read_sources(project: Project, until: int | None) -> WeeklyTable:
    """All sources as one table. Rows after week `until` are dropped before anything is worked out from them."""
    frames: list[pd.DataFrame] = []
    findings: list[Finding] = []
    for position, source in enumerate(project.settings.sources):
        path = project.path(source.file)
        files = [path] if path.is_file() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
        if not files:
            raise InputError(f"{project.where('sources', position, 'file')}: there is no file {path}.")
        frames += [_read(file, source, project, findings) for file in files]
    if not frames:
        return WeeklyTable(project.calendar, {})
    rows = pd.concat(frames).groupby(_KEYS, as_index=False).last()
    later = rows["index"] > (np.inf if until is None else until)
    panels = {
        key: _panel(key, part.dropna(axis=1, how="all"), project) for key, part in rows[~later].groupby("disease")
    }
    return WeeklyTable(project.calendar, panels, tuple(findings), cut=bool(rows.loc[later, "cases"].notna().any()))


def _read(file: Path, source: Source, project: Project, findings: list[Finding]) -> pd.DataFrame:
    if file.suffix.lower() == ".xlsx":
        raw = pd.read_excel(file, source.sheet or 0, dtype=str, keep_default_na=False, engine="calamine")
    else:
        raw = pd.read_csv(file, dtype=str, keep_default_na=False)
    names = {column: role for column in raw for role, known in _ROLES.items() if re.fullmatch(known, column.lower())}
    raw = raw.rename(columns=names | {column: role for role, column in source.columns.items()})
    diseases = list(project.settings.diseases)
    given = {
        "disease": source.disease or (diseases[0] if len(diseases) == 1 else None),
        "district": source.district,
        "year": source.year,
    }
    for role in ("disease", "district", "year", "week"):
        if role not in raw:
            if given.get(role) is None:
                raise InputError(f"{file.name} has no `{role}` column. Name it under `columns:` in the settings.")
            raw[role] = given[role]
    numbers = raw.drop(columns=["disease", "district"]).apply(pd.to_numeric, errors="coerce")
    years, weeks = numbers.pop("year").fillna(0), numbers.pop("week").fillna(0)
    if (absent := np.flatnonzero(~project.calendar.exists(years, weeks))).size:
        row = int(absent[0])
        raise InputError(
            f"{Place(file.name, row=row + 2)}: {years[row]} has no week {weeks[row]} in the {project.calendar.title} "
            "calendar."
        )
    for name in numbers.columns.difference(["cases", "population"]):
        low, high = project.settings.indicator(name).possible(name)
        if (wrong := np.flatnonzero((numbers[name] < low) | (numbers[name] > high))).size:
            what = msg("{name} cannot be {value}, and is taken as missing.", name=name, value=numbers[name][wrong[0]])
            findings.append(Finding("impossible", what, (Place(file.name, row=int(wrong[0]) + 2),), len(wrong)))
    return numbers.assign(
        disease=raw["disease"], district=raw["district"], index=project.calendar.indices(years, weeks)
    )


def _panel(disease: str, rows: pd.DataFrame, project: Project) -> Panel:
    row, districts = pd.factorize(rows["district"])
    first, last = int(rows["index"].min()), int(rows["index"].max())
    blank = Panel.blank(disease, project.calendar, list(districts), first, last)
    grids = {"cases": blank.cases, "population": blank.population}
    for name in rows.columns.difference(_KEYS):
        grids[name] = np.full(blank.cases.shape, np.nan)
        grids[name][row, rows["index"] - first] = rows[name]
    cases, population, impossible = grids.pop("cases"), grids.pop("population"), {}
    for name, values in grids.items():
        low, high = project.settings.indicator(name).possible(name)
        if (wrong := (values < low) | (values > high)).any():
            impossible[name] = np.where(wrong, values, np.nan)
            values[wrong] = np.nan
    return Panel(disease, blank.calendar, blank.districts, first, cases, population, blank.unplaced, grids, impossible)
