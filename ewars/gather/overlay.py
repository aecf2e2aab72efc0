"""Lays the bot's reports, and the centre's decisions about them, over the table from the files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.timeline import Timeline
from ewars.gather.stored import about
from ewars.settings.project import Project
from ewars.store.reports import OVERRULED, POPULATION, Figure, Item, Version


def with_counts(
    panel: Panel, counts: Sequence[Version], timeline: Timeline, project: Project, *, line_list: bool
) -> tuple[Panel, list[Finding]]:
    """A report outranks a file. One that was sent before its week ended is only the least that the count can be."""
    if not counts:
        return panel, []
    cases, incomplete, end_of = panel.cases.copy(), panel.is_incomplete.copy(), cache(timeline.end_of)
    replaced, decided, differing = {}, [], []
    for figure, sent_at, _ in counts:
        if figure.origin == OVERRULED:
            decided.append(figure)
        if figure.value is None:
            continue
        cell = panel.row_of[figure.district], figure.week - panel.first
        filed, early = float(cases[cell]), sent_at < end_of(figure.week)
        # Neither a count that may still grow, nor a list's lack of cases, speaks against a higher report.
        at_least = bool(incomplete[cell]) or (line_list and filed == 0)
        if not (early and filed > figure.value):
            cases[cell] = figure.value
        incomplete[cell] = early and (incomplete[cell] or filed != filed)
        if filed == filed and filed != figure.value and not (at_least and filed < figure.value):
            differing.append((figure, filed, float(cases[cell])))
            if cases[cell] != filed and figure.origin != OVERRULED:
                replaced[figure.district, figure.week] = filed
    overruled = frozenset((figure.district, figure.week) for figure in decided)
    laid = replace(panel, cases=cases, filed=replaced, overruled=overruled).with_incomplete(incomplete)
    differing = [one for one in differing if one[0].origin != OVERRULED]
    return laid, [*_disagreements(differing, project), *_decisions(decided, project)]


def with_deaths(panel: Panel, sent: Sequence[Version], timeline: Timeline) -> Panel:
    """A report outranks a file, unless it was sent before its week ended and the file has more."""
    if all(one.figure.value is None for one in sent):
        return panel
    filed = panel.reported_deaths
    early = [one for one in sent if one.sent_at < timeline.end_of(one.figure.week)]
    at_least = np.fmax(filed, _put(panel, filed, early))
    return replace(
        panel, deaths=_put(panel, at_least, [one for one in sent if one.sent_at >= timeline.end_of(one.figure.week)])
    )


def with_measures(panel: Panel, sent: Mapping[Item, Sequence[Version]], project: Project, *, filed: bool) -> Panel:
    """The panel with the reported indicators and populations. `filed` says whether any file has the disease."""
    indicators = dict(panel.indicators)
    for name in dict.fromkeys([*indicators, *project.indicators_of(panel.disease)]):
        if (values := sent.get(Item("indicator", name), ())) or not filed:
            indicators[name] = _put(panel, panel.indicator(name), values)
    if not (reported := [one for one in sent.get(POPULATION, ()) if one.figure.value is not None]):
        return replace(panel, indicators=indicators)
    population = _put(panel, panel.population, reported)
    for figure in sorted((one.figure for one in reported), key=lambda figure: -figure.week):
        row = panel.row_of.get(figure.district)
        if row is not None and figure.week < panel.first and np.isnan(population[row, 0]):
            population[row, 0] = figure.value
    for row in np.flatnonzero(~panel.has_population & ~np.isnan(population).all(axis=1)).tolist():
        # A new population holds from its week on. Before that, the one in the settings still does.
        if (district := project.settings.districts.get(panel.districts[row])) and district.population:
            population[row, : np.argmax(~np.isnan(population[row]))] = district.population
    return replace(panel, population=population, indicators=indicators)


def _put(panel: Panel, values: Floats, versions: Sequence[Version]) -> Floats:
    values, row_of, first, last = values.copy(), panel.row_of, panel.first, panel.last
    for figure, _, _ in versions:
        if figure.value is not None and figure.district in row_of and first <= figure.week <= last:
            values[row_of[figure.district], figure.week - first] = figure.value
    return values


def _disagreements(differing: Sequence[tuple[Figure, float, float]], project: Project) -> list[Finding]:
    """`differing` has each report with the files' count and the count that is used."""
    if not differing:
        return []
    figure, filed, used = max(differing, key=lambda one: one[0].week)
    show = SmallCounts(project.settings.hide_counts_below).show
    fields = about(figure, project) | {"filed": show(filed), "told": show(figure.value)}
    if used == figure.value:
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
    detail = "`ewars overrule` decides between them."
    return [Finding("bot-disagrees", what, count=len(differing), detail=detail)]


def _decisions(decided: Sequence[Figure], project: Project) -> list[Finding]:
    if not decided:
        return []
    latest = max(decided, key=lambda figure: figure.week)
    what = msg("{disease} in {district}, {week}: the national team has overruled the count.", **about(latest, project))
    return [Finding("overruled", what, count=len(decided), severity="note", detail="See `ewars overrule --list`.")]
