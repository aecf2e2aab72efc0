"""Keeps the published cases and deaths that have since gone missing, so that a partial export ends no level."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.archive import Edition
from ewars.store.reports import Kind


def with_published(
    panel: Panel,
    editions: Sequence[Edition],
    taken_back: Collection[tuple[str, int, Kind]],
    identities: Identities,
    project: Project,
) -> tuple[Panel, list[Finding]]:
    """A count that was hidden is not in the archive, and one that was `taken_back` is meant to be gone."""
    kept: dict[tuple[int, int], float] = {}
    deaths: dict[tuple[int, int], float] = {}
    unfinished, levels = set(), {}
    for edition in editions:
        week = edition.index_in(panel.calendar)
        if week is None or not panel.first <= week <= panel.last:
            continue
        column = week - panel.first
        for own in (own for key, own in edition.diseases.items() if identities.disease(key) == panel.disease):
            for name, count, incomplete, level in zip(
                own.districts, own.cases, own.incomplete, own.levels, strict=True
            ):
                row = panel.row_of.get(code := identities.whole(name))
                if row is None or count is None or (code, week, "cases") in taken_back:
                    continue
                if np.isnan(panel.cases[row, column]):
                    kept[row, column] = kept.get((row, column), 0) + count
                    levels[code, week] = Level.from_key(level if identities.district(name) == code else "none")
                    unfinished |= {(row, column)} if incomplete else set()
            for name, count in own.deaths.items():
                row = panel.row_of.get(code := identities.whole(name))
                if row is None or count is None or (code, week, "deaths") in taken_back:
                    continue
                if np.isnan(panel.reported_deaths[row, column]):
                    deaths[row, column] = deaths.get((row, column), 0) + count
    if not (kept or deaths):
        return panel, []
    cases, incomplete_cells = panel.cases.copy(), panel.is_incomplete.copy()
    for cell, total in kept.items():
        cases[cell], incomplete_cells[cell] = total, cell in unfinished
    if deaths:
        died = panel.reported_deaths.copy()
        died[tuple(zip(*deaths, strict=True))] = list(deaths.values())
        panel = replace(panel, deaths=died)
    row, column = max(kept | deaths, key=lambda cell: cell[1])
    what = msg(
        "{disease} in {district}, {week}: a published count is no longer in the data. It is kept as published.",
        disease=project.disease_name(panel.disease),
        district=project.district_name(panel.districts[row]),
        week=panel.calendar.week(panel.first + column),
    )
    detail = "Check that the export is whole. If the count was wrong, correct it, or use `ewars overrule`."
    finding = Finding("published-kept", what, count=len(kept | deaths), detail=detail)
    return replace(panel, cases=cases, published=levels).with_incomplete(incomplete_cells), [finding]
