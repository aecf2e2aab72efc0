"""Looks for what is suspicious in a finished panel. Nothing here changes a value."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from rapidfuzz.distance import OSA

from ewars.core.arrays import Mask
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.core.table import Panel
from ewars.ingest.clean.panels import Layers
from ewars.ingest.context import ReadingLog
from ewars.ingest.parse.readings import UNPLACED

POPULATION_JUMP = 1.25
_CODES_FOR_MISSING = (999, 9999, 99999, 999999)
_TELLING_WORD = re.compile(
    r"\d+|\b(?:[a-z]|[ivx]+|north|south|east|west|nor[dt]e?|su[drl]|[eo]u?e?ste?|leste|upper|lower)\b"
)


def check_panel(panel: Panel, layers: Layers, report: ReadingLog) -> None:
    def first(variable: str, chosen: Mask) -> tuple[str, str, tuple[Place, ...], tuple[int, int]]:
        row, column = divmod(int(chosen.argmax()), chosen.shape[1])
        district, week = panel.districts[row], panel.first + column
        return (
            district,
            str(panel.calendar.week(week)),
            layers.place(variable, district, week, panel.years[column]),
            (row, column),
        )

    if not panel.districts:
        return
    counted = ~np.isnan(panel.cases)
    gaps = np.maximum.accumulate(counted, axis=1) & np.maximum.accumulate(counted[:, ::-1], axis=1)[:, ::-1] & ~counted
    if gaps.any():
        _, week, _, _ = first("cases", gaps)
        district, _, places, _ = first("cases", np.roll(gaps, -1, axis=1))
        what = msg(
            "After this row there is a gap: {district} has no count of {disease} for {week}.",
            district=district,
            disease=panel.disease,
            week=week,
        )
        detail = "If weeks without a row had no cases, set `absent: zero`." if not (panel.cases == 0).any() else ""
        report.add("gap", what, *places, count=gaps.sum(), detail=detail)
    if not np.isnan(panel.population).all():
        people = panel.population_in_force if np.isnan(panel.population).any() else panel.population
        jumps = np.zeros(people.shape, dtype=bool)
        ratio = people[:, 1:] / people[:, :-1]
        jumps[:, 1:] = (ratio > POPULATION_JUMP) | (ratio < 1 / POPULATION_JUMP)
        if jumps.any():
            district, week, places, (row, column) = first("population", jumps)
            what = msg(
                "The population of {district} jumps from {before} to {after} in {week}.",
                district=district,
                week=week,
                before=people[row, column - 1],
                after=people[row, column],
            )
            report.add("population-jump", what, *places, count=0 if report.count("population-jump") else jumps.sum())
        if (crowded := panel.cases > people).any():
            district, week, places, _ = first("cases", crowded)
            what = msg("{district} has more cases than people in {week}.", district=district, week=week)
            report.add("cases-above-population", what, *places, count=crowded.sum())
    if (coded := _codes_for_missing(panel)).any():
        district, week, places, _ = first("cases", coded)
        what = msg(
            "The count of {district} in {week} looks like a code for a missing value, but is used.",
            district=district,
            week=week,
        )
        report.add("missing-code", what, *places, count=coded.sum(), detail="If it is one, list it under `missing:`.")
    # `running_totals` judges a whole source. One district may send them among others that do not.
    if not report.count("cumulative") and (running := _running_totals(panel)).any():
        district, _, places, _ = first("cases", running & counted)
        what = msg(
            "The counts of {district} only rise through the year, as running totals do, but are used as weekly counts.",
            district=district,
        )
        report.add("cumulative", what, *places, count=running.any(axis=1).sum())


def _codes_for_missing(panel: Panel) -> Mask:
    found = panel.cases >= _CODES_FOR_MISSING[0]
    for row in np.flatnonzero(found.any(axis=1)):
        coded = np.isin(panel.cases[row], _CODES_FOR_MISSING)
        found[row] = coded & (panel.cases[row] > 5 * np.nan_to_num(panel.cases[row, ~coded]).max(initial=0))
    return found


def _running_totals(panel: Panel) -> Mask:
    found = np.zeros(panel.cases.shape, dtype=bool)
    for year in np.unique(panel.years):
        columns = np.flatnonzero(panel.years == year)
        steps = np.diff(panel.cases[:, columns[0] : columns[-1] + 1], axis=1)
        found[~(steps < 0).any(axis=1) & ((steps > 0).sum(axis=1) >= 20), columns[0] : columns[-1] + 1] = True
    return found


def check_side_districts(panels: Sequence[Panel], all_layers: Sequence[Layers], report: ReadingLog) -> None:
    """A population file that spells a district otherwise leaves it without one."""
    known = {district for panel in panels for district in panel.districts}
    told = set()
    for readings in (own for layers in all_layers for own in layers.readings if own.variable != "cases"):
        names = readings.district.names
        strange = [name not in known and name not in told and not name.startswith(UNPLACED) for name in names]
        if any(strange) and (chosen := readings.district.each(strange)).any():
            used = readings.district[chosen].used()
            told.update(used)
            what = msg("{district} has no counts, so its other values are not used.", district=used[0])
            report.add("side-district", what, readings.first(chosen), count=len(used))


def check_names(places: Mapping[str, Place], panels: Sequence[Panel], report: ReadingLog) -> None:
    """Two names a letter apart are more likely one district if they never report the same week."""
    names = list(places)
    keys = [spelling_key(name) for name in names]
    pairs = []
    by_number: dict[str, int] = {}
    for at, key in enumerate(keys):
        if key.isdecimal() and (other := by_number.setdefault(key.lstrip("0"), at)) != at:
            pairs.append((other, at))
    # Names a letter apart become equal when at most one letter is taken from each.
    shortened: dict[str, list[int]] = {}
    for at, key in enumerate(keys):
        if 5 <= sum(map(str.isalpha, key)) <= 100:
            for form in {key, *(key[:cut] + key[cut + 1 :] for cut in range(len(key)) if not key[cut].isdigit())}:
                shortened.setdefault(form, []).append(at)
    pairs += [
        (one, other)
        for one, other in sorted({pair for group in shortened.values() for pair in combinations(group[:50], 2)})
        if OSA.distance(keys[one], keys[other]) <= 1
        and _TELLING_WORD.findall(keys[one]) == _TELLING_WORD.findall(keys[other])
    ]
    for one, other in pairs[:2000]:
        pair = [names[one], names[other]]
        together = any(
            (panel.cases[panel.rows(pair)] >= 0).all(axis=0).any()
            for panel in panels
            if pair[0] in panel.row_of and pair[1] in panel.row_of
        )
        what = msg("{names} are nearly the same name, and are kept as two districts.", names=pair)
        detail = "If they are one, list the wrong name in its `aliases` under `districts:`."
        report.add("similar-names", what, places[pair[0]], places[pair[1]], detail=detail, note=together)
