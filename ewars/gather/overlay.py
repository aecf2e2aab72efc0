"""Lays the bot's reports, and the centre's decisions about them, over the table from the files."""

from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.places import Place
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.gather.sent import Cells, Sent, SentItem
from ewars.settings.project import Project
from ewars.store.reports import POPULATION, Item


def with_counts(panel: Panel, sent: SentItem, project: Project, *, line_list: bool) -> tuple[Panel, list[Finding]]:
    """A report outranks a file. One that was sent before its week ended is only the least that the count can be."""
    cells = sent.within(panel)
    if not cells.rows.size:
        return panel, []
    decided, given = cells[cells.overruled].named(panel), cells.given
    cases, incomplete = panel.cases.copy(), panel.is_incomplete.copy()
    filed, unfinished = cases[given.at], incomplete[given.at]
    cases[given.at] = used = np.where(given.early, np.fmax(filed, given.values), given.values)
    incomplete[given.at] = given.early & (unfinished | np.isnan(filed))
    # Neither a count that may still grow, nor a list's lack of cases, speaks against a higher report.
    at_least = unfinished | ((filed == 0) & line_list)
    differs = ((filed > given.values) | ((filed < given.values) & ~at_least)) & ~given.overruled
    outranked = differs & (used != filed)
    replaced = dict(zip(given[outranked].named(panel), filed[outranked].tolist(), strict=True))
    # The level that a kept count gave is not that of a report in its place.
    reported = given[(used != filed) & ~np.isnan(filed)].named(panel) if panel.kept else ()
    kept = {**panel.kept, **dict.fromkeys(panel.kept.keys() & reported, Level.NO_DATA)}
    laid = replace(panel, cases=cases, filed=replaced, overruled=frozenset(decided), kept=kept)
    findings = [*_disagreements(given[differs], panel, laid, project), *_decisions(decided, panel, project)]
    return laid.with_incomplete(incomplete), findings


def with_deaths(panel: Panel, sent: SentItem) -> Panel:
    """A report outranks a file, unless it was sent before its week ended and the file has more."""
    if not (given := sent.within(panel).given).rows.size:
        return panel
    deaths = panel.reported_deaths.copy()
    deaths[given.at] = np.where(given.early, np.fmax(deaths[given.at], given.values), given.values)
    return replace(panel, deaths=deaths)


def with_measures(panel: Panel, sent: Sent, project: Project, *, filed: bool) -> Panel:
    """The panel with the reported indicators and populations. `filed` says whether any file has the disease."""
    indicators = dict(panel.indicators)
    for name in dict.fromkeys([*indicators, *project.indicators_of(panel.disease)]):
        if (item := Item("indicator", name)) in sent.items or not filed:
            indicators[name] = _put(panel.indicator(name), sent[item].within(panel).given)
    if not (reported := sent[POPULATION].cells(panel).given).rows.size:
        return replace(panel, indicators=indicators)
    population = _put(panel.population, reported[reported.columns >= 0])
    earlier = reported[reported.columns < 0]
    for at in np.argsort(-earlier.columns).tolist():
        if np.isnan(population[earlier.rows[at], 0]):
            population[earlier.rows[at], 0] = earlier.values[at]
    for row in np.flatnonzero(~panel.has_population & ~np.isnan(population).all(axis=1)).tolist():
        # A new population holds from its week on. Before that, the one in the settings still does.
        if (district := project.settings.districts.get(panel.districts[row])) and district.population:
            population[row, : np.argmax(~np.isnan(population[row]))] = district.population
    return replace(panel, population=population, indicators=indicators)


def _put(values: Floats, given: Cells) -> Floats:
    values = values.copy()
    values[given.at] = given.values
    return values


def about(disease: str, district: str, week: int, project: Project) -> dict[str, object]:
    """The fields of a message that name a count's disease, district and week."""
    return {
        "disease": project.disease_name(disease),
        "district": project.district_name(district),
        "week": project.calendar.week(week),
    }


def _disagreements(differing: Cells, files: Panel, laid: Panel, project: Project) -> list[Finding]:
    if not differing.rows.size:
        return []
    at, show = int(np.argmax(differing.columns)), SmallCounts(project.settings.hide_counts_below).show
    row, column, told = differing.rows[at], int(differing.columns[at]), float(differing.values[at])
    fields = about(files.disease, files.districts[row], files.first + column, project)
    filed, detail = float(files.cases[row, column]), "`ewars overrule` decides between them."
    fields |= {"filed": show(filed), "told": show(told)}
    if Place.of(files.districts[row]).scope == "facility":
        # A finding is public, and a facility's counts are not.
        what = msg("{disease} in {district}, {week}: the files and the bot have different counts.", **fields)
        detail = f"The files say {filed:.0f}, the bot was told {told:.0f}, and {laid.cases[row, column]:.0f} is used."
    elif laid.cases[row, column] == told:
        what = msg(
            "{disease} in {district}, {week}: the files say {filed} and the bot was told {told}. "
            "The bot's count is used.",
            **fields,
        )
    else:
        what = msg(
            "{disease} in {district}, {week}: the bot was told {told} before the week ended, and the files say "
            "{filed}. The files' count is used.",
            **fields,
        )
    return [Finding("bot-disagrees", what, count=len(differing.rows), detail=detail)]


def _decisions(decided: list[tuple[str, int]], panel: Panel, project: Project) -> list[Finding]:
    if not decided:
        return []
    fields = about(panel.disease, *max(decided, key=lambda cell: cell[1]), project)
    what = msg("{disease} in {district}, {week}: the national team has overruled the count.", **fields)
    return [Finding("overruled", what, count=len(decided), severity="note", detail="See `ewars overrule --list`.")]
