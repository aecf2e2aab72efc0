"""Lays the readings of all sources over one another, into a panel for each disease."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.errors import InputError
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.core.timeline import Timeline
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.context import ReadingLog
from ewars.ingest.files.limits import MAX_DISEASES, MAX_DISTRICTS, MAX_TABLE_CELLS
from ewars.ingest.parse.readings import EVERY_DISEASE, UNPLACED, Readings, marked, sums
from ewars.ingest.parse.timing import ALWAYS
from ewars.settings.project import Project


@dataclass(frozen=True, eq=False)
class Layers:
    """The readings about one disease, with the earliest source first."""

    disease: str
    readings: Sequence[Readings]

    def place(
        self, variable: str, district: str, week: int, year: int, before: Readings | None = None
    ) -> tuple[Place, ...]:
        """The places in the files that the panel's value came from."""
        earlier = self.readings[: self.readings.index(before)] if before else self.readings
        for readings in reversed(earlier):
            if readings.variable == variable and district in readings.district.names:
                when = np.isin(readings.week, (year, ALWAYS)) if readings.step == "year" else readings.week == week
                own = when & (readings.district.codes == readings.district.names.index(district))
                if (own := own & ~np.isnan(readings.value)).any():
                    return (readings.first(own),)
        return ()


def layers_by_disease(readings: Sequence[Readings], project: Project) -> list[Layers]:
    counted = [name for own in readings if own.variable == "cases" for name in own.disease.used()]
    # Counts may come by the bot alone, and still need the files' populations and weather.
    keys = list(dict.fromkeys([*counted, *(project.settings.diseases if not counted else ())]))
    if len(keys) > MAX_DISEASES:
        raise InputError(f"The sources have {len(keys):,} diseases, and the limit is {MAX_DISEASES:,}.")
    layers = []
    for key in keys:
        parts = [
            own
            if len(own.disease.names) == 1
            else own[own.disease.each(name in (key, EVERY_DISEASE) for name in own.disease.names)]
            for own in readings
            if {key, EVERY_DISEASE} & set(own.disease.names)
        ]
        if parts := [part for part in parts if len(part)]:
            layers.append(Layers(key, parts))
    return layers


def blank_panels(all_layers: Sequence[Layers], project: Project, timeline: Timeline) -> list[Panel]:
    extents, cells = [], 0
    for layers in all_layers:
        counts = [own for own in layers.readings if own.variable == "cases"]
        named = (name for own in counts or layers.readings for name in own.district.used())
        regions = set(project.parents.values())
        listed = (
            name
            for own in layers.readings
            for name in own.district.names
            if name in project.settings.districts and own.variable != "cases" and name not in regions
        )
        districts = [name for name in dict.fromkeys([*named, *listed]) if not name.startswith(UNPLACED)]
        weekly = [own for own in layers.readings if own.step == "week"]
        first = min((int(own.week.min()) for own in weekly), default=timeline.present)
        last = max((int(own.week.max()) for own in weekly), default=timeline.present)
        if counts:
            # No model looks further back than a year.
            first = max(first, min(int(own.week.min()) for own in counts) - WEEKS_A_YEAR)
        cells += len(districts) * (last - first + 1) * max(len({own.variable for own in layers.readings}), 2)
        if len(districts) > MAX_DISTRICTS or cells > MAX_TABLE_CELLS:
            raise InputError(
                f"{layers.readings[0].tables[0]}: {layers.disease} has {len(districts):,} districts from "
                f"{project.calendar.week(first)} to {project.calendar.week(last)}. The limits are {MAX_DISTRICTS:,} "
                f"districts, and {MAX_TABLE_CELLS:,} values over all diseases. "
                "Look for a mistyped year, or split the project."
            )
        extents.append((layers.disease, project.calendar, districts, first, last))
    return [Panel.blank(*extent) for extent in extents]


def filled(panel: Panel, layers: Layers, report: ReadingLog) -> Panel:
    grids = {"cases": panel.cases, "population": panel.population}
    written: set[str] = set()
    unfinished = np.zeros(panel.cases.shape, dtype=bool)
    outside_deaths = np.full(len(panel.weeks), np.nan)
    for readings in layers.readings:
        name = readings.variable
        if name not in grids:
            grids[name] = np.full(panel.cases.shape, np.nan)
        new = _grid(readings, panel, np.full(panel.cases.shape, np.nan) if name in written else grids[name])
        if name in written:
            _report_differences(grids[name], new, readings, panel, layers, report)
            np.copyto(grids[name], new, where=~np.isnan(new))
        written.add(name)
        if name == "cases":
            unfinished &= np.isnan(new)
            if readings.unfinished:
                rows, chosen = _rows(readings, panel), readings.unfinished.among(readings)
                chosen &= rows >= 0
                unfinished[rows[chosen], readings.week[chosen] - panel.first] = True
            for disease, district, week in readings.partial:
                if disease == panel.disease and district in panel.row_of:
                    unfinished[panel.row_of[district], week - panel.first] = True
        if name in ("cases", "deaths") and (unplaced := marked(readings.district, UNPLACED)).any():
            unplaced = unplaced & (readings.week >= panel.first)
            weekly = sums(readings.week[unplaced] - panel.first, readings.value[unplaced], len(panel.weeks))
            np.copyto(panel.unplaced if name == "cases" else outside_deaths, weekly, where=~np.isnan(weekly))
            if name == "cases" and (some := unplaced & (readings.value > 0)).any():
                what = msg("Cases of unknown district are in the national total, and in no district.")
                report.add("unplaced", what, readings.first(some), note=True, count=0)
    for readings in reversed(layers.readings):
        if readings.variable == "population" and readings.step == "year":
            _nearest_census(readings, panel)
    indicators = {name: grid for name, grid in grids.items() if name not in ("cases", "population")}
    if "deaths" in grids:
        panel = replace(panel, deaths=grids["deaths"], outside_deaths=outside_deaths)
    below = max(own.suppressed_below for own in layers.readings)
    return replace(panel, indicators=indicators, suppressed_below=below).with_incomplete(unfinished)


def _rows(readings: Readings, panel: Panel) -> np.ndarray:
    return readings.district.each((panel.row_of.get(name, -1) for name in readings.district.names), np.int32)


def _grid(readings: Readings, panel: Panel, grid: Floats) -> Floats:
    rows = _rows(readings, panel)
    if readings.step == "year":
        for year in np.unique(readings.week).tolist():
            own = (readings.week == year) & (rows >= 0) & ~np.isnan(readings.value)
            grid[np.ix_(rows[own], (panel.years == year) | (year == ALWAYS))] = readings.value[own, None]
    elif rows.min() >= 0 and readings.week.min() >= panel.first:
        np.put(grid, rows * np.intp(grid.shape[1]) + (readings.week - panel.first), readings.value)
    else:
        own = (rows >= 0) & (readings.week >= panel.first)
        grid[rows[own], readings.week[own] - panel.first] = readings.value[own]
    return grid


def _nearest_census(readings: Readings, panel: Panel) -> None:
    """The first week gets the latest population from before it; a district with none at all, the earliest after."""
    rows = _rows(readings, panel)
    usable = (rows >= 0) & ~np.isnan(readings.value)
    for year in np.unique(readings.week)[::-1].tolist():
        if year < panel.years[0]:
            _set_first(
                panel, rows, readings.value, usable & (readings.week == year) & np.isnan(panel.population[rows, 0])
            )
    for year in np.unique(readings.week).tolist():
        if year > panel.years[-1]:
            lacking = np.asarray(np.isnan(panel.population).all(axis=1))
            _set_first(panel, rows, readings.value, usable & (readings.week == year) & lacking[rows])


def _set_first(panel: Panel, rows: np.ndarray, values: Floats, chosen: Mask) -> None:
    panel.population[rows[chosen], 0] = values[chosen]


def _report_differences(
    old: Floats, new: Floats, readings: Readings, panel: Panel, layers: Layers, report: ReadingLog
) -> None:
    differs = np.abs(old - new) > 1e-9 * np.abs(old)
    if differs.any():
        row, column = (int(axis[0]) for axis in np.nonzero(differs))
        district, week = panel.districts[row], panel.first + column
        at = (readings.variable, district, week, int(panel.years[column]))
        places = (*layers.place(*at, before=readings), *Layers(layers.disease, [readings]).place(*at))
        what = msg(
            "Two sources disagree on {name} in {district}, {week}. The later one is used.",
            name=panel.disease if readings.variable == "cases" else readings.variable,
            district=district,
            week=str(panel.calendar.week(week)),
        )
        detail = f"It has {new[row, column]:.10g} in place of {old[row, column]:.10g}."
        report.add("sources-disagree", what, *places, count=differs.sum(), detail=detail, subject=readings.variable)
