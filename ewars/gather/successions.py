"""Merges, splits and closes the districts that the settings retire."""

import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats, known_sum
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.core.weeks import Week
from ewars.methods.runs import share
from ewars.methods.shares import OPEN_WEEKS, incomplete_sums
from ewars.settings.identities import Identities
from ewars.settings.project import Project


def with_successions(panel: Panel, identities: Identities, project: Project, due: int) -> tuple[Panel, list[Finding]]:
    """The panel without its retired districts. One that still reports cases of its own stays, with a finding."""
    findings = []
    for code, end in sorted(identities.retired_districts.items(), key=lambda item: item[1]):
        if code not in panel.row_of:
            continue
        into, later = identities.into[code], panel.cases[panel.row_of[code], panel.weeks >= end]
        if len(into) == 1:
            panel = _merged(with_set_population(panel, project, only=code), code, into[0], end, due)
            continue
        if into:
            panel = _split(panel, code, into, end, project)
        if np.nansum(later) > 0:
            findings.append(still_reporting(project.district_name(code), panel.calendar.week(end)))
        else:
            own = np.where(panel.weeks < end, panel.cases[panel.row_of[code]], np.nan)
            retired = own if panel.retired is None else known_sum([panel.retired, own])
            if panel.deaths is not None:
                deaths = [
                    panel.deaths[panel.row_of[code]],
                    *([] if panel.outside_deaths is None else [panel.outside_deaths]),
                ]
                panel = replace(panel, outside_deaths=known_sum(deaths))
            panel = replace(_without(panel, code), retired=retired)
    return panel, findings


def still_reporting(name: str, retired: Week) -> Finding:
    """The finding for a retired district or disease that has later cases."""
    what = msg(
        "{name} is retired from {week}, but has cases after that, so it is still shown.", name=name, week=retired
    )
    return Finding("retired-reports", what, detail="Move those cases, or set `retired` later.")


def with_set_population(panel: Panel, project: Project, only: str | None = None) -> Panel:
    """The settings' population, for the districts that have no other."""
    listed = project.settings.districts
    people = {code: own.population for code, own in listed.items() if own.population and only in (None, code)}
    if people.keys().isdisjoint(panel.districts):
        return panel
    given = np.array([people.get(code) for code in panel.districts], dtype=float)
    return replace(panel, population=np.where(panel.has_population[:, None], panel.population, given[:, None]))


def _merged(panel: Panel, part: str, whole: str, end: int, due: int) -> Panel:
    """Joins two districts into one.

    Before the merger the whole is the sum of both. A week that lacks one of them is incomplete by that one's share.
    """
    panel = panel.with_districts(list(dict.fromkeys([*panel.districts, whole])))
    rows, before, old = panel.rows([whole, part]), panel.weeks < end, panel.with_inherited().cases
    counted = ~np.isnan(old[rows])
    owed = np.maximum.accumulate(counted, axis=1) & np.array([np.ones_like(before), before])
    together, is_open = np.zeros(counted.shape, dtype=np.int64), panel.weeks > due - OPEN_WEEKS
    (partial,) = incomplete_sums(old[rows], panel.is_incomplete[rows], owed, together, 1, is_open)
    # A whole that is new under its code has no people of its own before the merger.
    existed = (counted & before).any(axis=1)
    people = panel.population_in_force[rows[existed]].sum(axis=0) if existed.any() else np.nan

    def put(values: np.ndarray, own: np.ndarray) -> np.ndarray:
        values = values.copy()
        values[rows[0]] = own
        return values

    def added(values: Floats | None) -> Floats | None:
        return None if values is None else put(values, known_sum(values[rows]))

    def mean(values: Floats) -> Floats:
        return share(np.nansum(values[rows], axis=0), np.sum(~np.isnan(values[rows]), axis=0, dtype=float))

    cases = put(panel.cases, known_sum(panel.cases[rows]))
    merged = replace(
        panel,
        cases=cases,
        population=put(panel.population, np.where(before, people, panel.population[rows[0]])),
        indicators={name: put(values, mean(values)) for name, values in panel.indicators.items()},
        inherited=None if panel.inherited is None else put(panel.inherited, known_sum(old[rows])),
        deaths=added(panel.deaths),
        facilities_expected=added(panel.facilities_expected),
        facilities_reported=added(panel.facilities_reported),
        consultations=added(panel.consultations),
        filed=_filed_together(panel, cases[rows[0]], part, whole),
        overruled=frozenset((whole if code == part else code, week) for code, week in panel.overruled),
    )
    return _without(merged.with_incomplete(put(panel.is_incomplete, partial)), part)


def _filed_together(panel: Panel, total: Floats, part: str, whole: str) -> Mapping[tuple[str, int], float]:
    filed, more = dict(panel.filed), defaultdict[int, float](float)
    for code, week in panel.filed:
        if code in (part, whole):
            more[week] += filed.pop((code, week)) - panel.cases[panel.row_of[code], week - panel.first]
    return filed | {(whole, week): total[week - panel.first] + extra for week, extra in more.items() if extra}


def _split(panel: Panel, whole: str, parts: tuple[str, ...], end: int, project: Project) -> Panel:
    """A part without a past of its own inherits one: each of the whole's cases goes to a part by lot.

    The chances are the parts' populations. Drawing lots keeps the noise of small counts, which a plain share would
    smooth away, and a fixed seed gives the same past in every build.
    """
    panel = panel.with_districts(list(dict.fromkeys([*panel.districts, *parts])))
    rows, source, before = panel.rows(parts), panel.row_of[whole], panel.weeks < end
    heirs = rows[np.nansum(panel.cases[rows][:, before], axis=1) == 0]
    cases, indicators = panel.cases.copy(), {name: values.copy() for name, values in panel.indicators.items()}
    cases[np.ix_(heirs, before)] = np.nan
    for values in indicators.values():
        values[heirs] = np.where(before & np.isnan(values[heirs]), values[source], values[heirs])
    inherited = np.full(cases.shape, np.nan) if panel.inherited is None else panel.inherited.copy()
    if not project.disease(panel.disease).each_case_is_news:
        people = with_set_population(panel, project).population_in_force[rows, min(before.sum(), len(before) - 1)]
        chances = np.full(len(rows), 1 / len(rows)) if np.isnan(people).any() else people / people.sum()
        past = panel.with_inherited().cases[source]
        for column in np.flatnonzero(before & ~np.isnan(past)).tolist():
            lots = np.random.default_rng([zlib.crc32(whole.encode()), panel.first + column])
            inherited[heirs, column] = lots.multinomial(int(past[column]), chances)[np.isin(rows, heirs)]
    return replace(panel, cases=cases, indicators=indicators, inherited=inherited).with_incomplete(panel.is_incomplete)


def _without(panel: Panel, district: str) -> Panel:
    return panel.with_districts([code for code in panel.districts if code != district])
