"""Lays the bot's reports over the table from the files."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ewars.bulletin.privacy import SmallCounts
from ewars.findings import Finding
from ewars.language import msg
from ewars.project import Project
from ewars.store.database import opened, uses_bot
from ewars.store.pending import Pending, figures_of
from ewars.store.reports import POPULATION, Figure, Item, Reports
from ewars.table import Panel, WeeklyTable
from ewars.weeks import Calendar


@dataclass(frozen=True, eq=False)
class ReportedTable(WeeklyTable):
    mark: int = 0
    """How far the reports were read. More may arrive while a bulletin is being built."""


def with_reports(table: WeeklyTable, project: Project, until: int | None) -> WeeklyTable:
    """A case in the running week waits for that week's bulletin: alone, it would make every other district silent."""
    if not uses_bot(project):
        return table
    with opened(project) as database:
        reports = Reports(database, project.calendar)
        mark = reports.mark()
        figures, others = reports.current(mark), reports.other_calendars()
        waiting = _unconfirmed(Pending(database), reports, project)
    due = max(project.calendar.last_complete(project.today()), table.last_counted or 0)
    last = due if until is None else until
    cut = table.cut or any(last < figure.week <= due and figure.item.kind == "cases" for figure in figures)
    table = lay_over(table, project, [figure for figure in figures if figure.week <= last])
    moved = [
        Finding(
            "bot-calendar",
            msg(
                "Some bot reports used the {calendar} calendar. Each counts for the week with most of its days.",
                calendar=Calendar(name).title,
            ),
        )
        for name in others
    ]
    table = replace(table, cut=cut, findings=(*table.findings, *moved, *_waiting_finding(waiting, last, project)))
    return ReportedTable(**{name: getattr(table, name) for name in WeeklyTable.__dataclass_fields__}, mark=mark)


def _unconfirmed(pending: Pending, reports: Reports, project: Project) -> list[Figure]:
    """Counts that the bot has questioned, and that nobody has confirmed or sent anew."""
    waiting = []
    for question in (draft.content for draft in pending.questions.until(math.inf)):
        for figure in figures_of(question.entries, project.calendar):
            if figure.district and figure.item.kind == "cases":
                newer = {one.subject for one in reports.since(question.mark, figure.district)}
                waiting += [] if figure.subject in newer else [figure]
    return waiting


def _waiting_finding(waiting: Sequence[Figure], last: int, project: Project) -> list[Finding]:
    """It may be a typing error, or the very spike that matters, so the centre must hear of it."""
    if not (due := [figure for figure in waiting if figure.week <= last]):
        return []
    figure = max(due, key=lambda figure: figure.week)
    what = msg(
        "{disease} in {district}, {week}: the bot questioned a count, and nobody has confirmed it. It is not used.",
        disease=project.disease_name(figure.item.name),
        district=project.district_name(figure.district),
        week=project.calendar.week(figure.week),
    )
    return [Finding("bot-unconfirmed", what, count=len(due), detail=f"It was {figure.value:.0f}. Ask the district.")]


def indicators_of(project: Project, disease: str) -> list[str]:
    """The indicators that the disease uses in any district."""
    settings = project.disease(disease)
    blocks = [settings, *map(settings.for_district, settings.by_district)]
    return list(dict.fromkeys(name for block in blocks for name in block.indicators_used()))


def lay_over(table: WeeklyTable, project: Project, figures: Sequence[Figure]) -> WeeklyTable:
    """`table` is left as it is."""
    if not figures:
        return table
    by_item: dict[Item, list[Figure]] = defaultdict(list)
    for figure in figures:
        by_item[figure.item].append(figure)
    first, last = min(figure.week for figure in figures), max(figure.week for figure in figures)
    # A district in no file owes every disease, and still does once it has reported one of them.
    in_no_file = project.settings.districts.keys() - set(table.districts) - set(project.parents.values())
    reported = [item.name for item in by_item if item.kind == "cases"]
    panels, findings = {}, list(table.findings)
    for key in dict.fromkeys([*table.panels, *project.settings.diseases, *reported]):
        panel = table.panels.get(key) or Panel.blank(key, table.calendar, table.districts, first, last)
        counts = by_item.get(Item("cases", key), [])
        districts = dict.fromkeys([*panel.districts, *sorted(in_no_file), *(figure.district for figure in counts)])
        start = min([panel.first, *(figure.week for figure in counts)])
        panel = panel.with_districts(list(districts)).with_span(start, max(panel.last, last))
        findings += _disagreements(panel, counts, project)
        panels[key] = _laid(panel, by_item, project, from_files=key in table.panels)
    return replace(table, panels=panels, findings=tuple(findings))


def _laid(panel: Panel, by_item: Mapping[Item, list[Figure]], project: Project, *, from_files: bool) -> Panel:
    indicators = dict(panel.indicators)
    for name in dict.fromkeys([*indicators, *indicators_of(project, panel.disease)]):
        figures = by_item.get(Item("indicator", name), [])
        if figures or not from_files:
            indicators[name] = _put(panel, panel.indicator(name), figures)
    population = _put(panel, panel.population, by_item.get(POPULATION, []))
    for figure in sorted(by_item.get(POPULATION, []), key=lambda figure: -figure.week):
        row = panel.row_of.get(figure.district)
        if row is not None and figure.week < panel.first and np.isnan(population[row, 0]):
            population[row, 0] = figure.value
    for row in np.flatnonzero(~panel.has_population & ~np.isnan(population).all(axis=1)).tolist():
        # A new population holds from its week on. Before that, the one in the settings still does.
        if (district := project.settings.districts.get(panel.districts[row])) and district.population:
            population[row, : np.argmax(~np.isnan(population[row]))] = district.population
    cases = _put(panel, panel.cases, by_item.get(Item("cases", panel.disease), []))
    return replace(panel, cases=cases, population=population, indicators=indicators)


def _put(panel: Panel, values: np.ndarray, figures: Sequence[Figure]) -> np.ndarray:
    values, row_of, first = values.copy(), panel.row_of, panel.first
    for figure in figures:
        if figure.district in row_of and figure.week >= first:
            values[row_of[figure.district], figure.week - first] = figure.value
    return values


def _disagreements(panel: Panel, counts: Sequence[Figure], project: Project) -> list[Finding]:
    weeks = np.array([figure.week for figure in counts], dtype=np.int64)
    filed = panel.cases[panel.rows(figure.district for figure in counts), weeks - panel.first]
    differing = np.flatnonzero(~np.isnan(filed) & (filed != [figure.value for figure in counts]))
    if not differing.size:
        return []
    at = differing[np.argmax(weeks[differing])]
    figure, show = counts[at], SmallCounts(project.settings.hide_counts_below).show
    what = msg(
        "{disease} in {district}, {week}: the files say {filed} and the bot was told {told}. The bot's count is used.",
        disease=project.disease_name(panel.disease),
        district=project.district_name(figure.district),
        week=panel.calendar.week(figure.week),
        filed=show(filed[at]),
        told=show(figure.value),
    )
    return [Finding("bot-disagrees", what, count=len(differing))]
