"""Brings files, fetched weather and bot reports together in the weekly table."""

import re
from dataclasses import replace

import numpy as np

from ewars.boundaries import read_boundaries
from ewars.errors import InputError
from ewars.findings import Finding
from ewars.ingest.sources import read_sources
from ewars.language import msg
from ewars.project import Project
from ewars.season.nowcast import nowcast_of
from ewars.store.overlay import with_reports
from ewars.table import Panel, WeeklyTable
from ewars.weather.join import weather_hint, with_weather


def gather(project: Project, week: int | None = None) -> WeeklyTable:
    """The table up to `week`, with nothing in it that depends on later rows. By default, up to the last count."""
    table = with_reports(read_sources(project, week), project, week)
    last = table.last_counted if week is None else week
    if table.last_counted is None and project.settings.sources:
        until = "" if week is None else f" up to {project.calendar.week(week)}"
        raise InputError(f"{project.where('sources')}: the sources hold no counts{until}.")
    if not table.panels and not (project.settings.diseases and project.settings.districts):
        raise InputError(
            f"{project.document.name} needs `sources:`; or, to start with no data, `districts:` and `diseases:`."
        )
    last = project.calendar.last_complete(project.today()) if last is None else last
    table = _with_incomplete_marked(with_weather(arrange(table, project, last), project))
    _check_names(table, project)
    boundaries = read_boundaries(project, table.districts)
    return replace(
        table, findings=(*table.findings, *_unwatched(table, project), *(boundaries.findings if boundaries else ()))
    )


def arrange(table: WeeklyTable, project: Project, last: int) -> WeeklyTable:
    """A panel for each disease, with the districts that should report it, in natural order, and ending at `last`."""
    settings, seen = project.settings, set(table.districts)
    silent = settings.districts.keys() - seen - set(project.parents.values())
    panels, problems = {}, []
    for key in dict.fromkeys([*settings.diseases, *table.panels]):
        panel = table.panels.get(key) or Panel.blank(key, table.calendar, sorted(seen), last, last)
        disease, known = project.disease(key), sorted({*panel.districts, *silent}, key=natural_order)
        # A district may be absent only because the table was cut before its first row.
        for setting, codes in (("select", disease.select), ("by_district", disease.by_district)):
            absent = [] if table.cut else [code for code in codes if code not in {*known, *settings.districts}]
            problems += [project.unknown(code, "district", known, "diseases", key, setting, code) for code in absent]
        districts = sorted(set(disease.select), key=natural_order) or known
        panels[key] = _with_set_population(
            panel.with_districts(districts).with_span(min(panel.first, last), last), project
        )
    if problems:
        raise InputError(*problems)
    return replace(table, panels=panels)


def natural_order(text: str) -> tuple[list[tuple[int, int, str]], str]:
    """Sorts 2 before 10, whatever the case."""
    parts = re.findall(r"[0-9]{1,18}|[^0-9]+", text.casefold())
    return [(0, int(part), "") if part[0] in "0123456789" else (1, 0, part) for part in parts], text


def _with_set_population(panel: Panel, project: Project) -> Panel:
    listed = (project.settings.districts.get(code) for code in panel.districts)
    given = np.array([district.population if district else None for district in listed], dtype=float)
    if np.isnan(given).all():
        return panel
    lacking = ~panel.has_population
    return replace(panel, population=np.where(lacking[:, None], given[:, None], panel.population))


def _with_incomplete_marked(table: WeeklyTable) -> WeeklyTable:
    panels = dict(table.panels)
    for key in table.case_lists.keys() & panels.keys():
        if nowcast := nowcast_of(table, key):
            panels[key] = replace(panels[key], incomplete=nowcast.in_panel())
    return replace(table, panels=panels)


def _check_names(table: WeeklyTable, project: Project) -> None:
    problems = []
    for key, disease in project.settings.diseases.items():
        panel = table.panels[key]
        if panel.counted_span is None:
            continue
        blocks = {(key,): disease} | {
            (key, "by_district", code): disease.for_district(code) for code in disease.by_district
        }
        absent = {
            name: at
            for at, own in reversed(blocks.items())
            for name in own.indicators_used()
            if name not in panel.indicators
        }
        for name, at in absent.items():
            unknown = project.unknown(name, "indicator", list(panel.indicators), "diseases", *at, "indicators")
            problems.append(f"{unknown.rstrip()} {weather_hint(project, name)}".rstrip())
    if problems:
        raise InputError(*problems)


def _unwatched(table: WeeklyTable, project: Project) -> list[Finding]:
    """A misspelt disease shows up twice here: as settings without counts, and as counts without settings."""
    findings = []
    named = project.settings.diseases
    if project.settings.sources and (empty := [key for key in named if table.panels[key].counted_span is None]):
        findings.append(
            Finding(
                "no-counts", msg("The settings name {diseases}, but no source has counts for that.", diseases=empty)
            )
        )
    if project.settings.preset is None and (unset := [key for key in table.panels if key not in named]):
        what = msg("No method is set for {diseases}: the counts are shown, but raise no alerts.", diseases=unset)
        findings.append(Finding("no-method", what))
    return findings
