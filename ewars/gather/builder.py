"""Builds the weekly table, for the bulletin, the bot and every other command."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.names import natural_order
from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.timeline import LATE_WEEKS, Timeline
from ewars.gather.checks import check_indicators, unwatched_findings
from ewars.gather.gathered import GatheredTable
from ewars.gather.notifications import with_notifications
from ewars.gather.nowcast import nowcast_of
from ewars.gather.overlay import with_counts, with_deaths, with_measures
from ewars.gather.published import with_published
from ewars.gather.roster import Roster, alerts_without_counts, chosen_districts, unheard_members
from ewars.gather.stored import Stored
from ewars.gather.successions import still_reporting, with_set_population, with_successions
from ewars.ingest.boundaries import read_boundaries
from ewars.ingest.sources import read_sources
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.archive import latest_editions
from ewars.store.database import Database, opened, uses_bot
from ewars.store.reports import Item, Version
from ewars.weather.join import with_weather


def gather(project: Project, week: int | None = None, files: WeeklyTable | None = None) -> GatheredTable:
    """The table for the bulletin of `week`: by default, the latest finished week of which anything is known.

    `files` are the sources up to that week, if the caller has read them itself.
    """
    table = TableBuilder(project, project.timeline(week), files and _with_late_reports_marked(files, project)).build()
    if table.latest is None and project.settings.sources:
        until = "" if week is None else f" up to {project.calendar.week(week)}"
        raise InputError(f"{project.where('sources')}: the sources hold no counts{until}.")
    check_indicators(table, project)
    boundaries = read_boundaries(project, table.districts)
    findings = (*unwatched_findings(table, project), *(boundaries.findings if boundaries else ()))
    return replace(table, findings=(*table.findings, *findings))


class TableBuilder:
    """Reads the files and the archive once. It can then build the table as often as reports come in."""

    def __init__(self, project: Project, timeline: Timeline, files: WeeklyTable | None = None) -> None:
        """`files` are those of an earlier builder, if neither they nor the week have changed since."""
        self.project, self.timeline = project, timeline
        self.files = files or _with_late_reports_marked(read_sources(project, timeline), project)
        self.identities = Identities(project.settings, timeline.present, self.files.districts, self.files.panels)
        until = project.calendar.week(timeline.running if timeline.until is None else timeline.until)
        self._editions = latest_editions(project, until, LATE_WEEKS)

    def build(self, database: Database | None = None, *, weather: bool = True) -> GatheredTable:
        project, timeline, stored = self.project, self.timeline, self._read(database)
        roster = Roster.of(project, self.files, stored, self._editions[-1] if self._editions else None, self.identities)
        sent: dict[Item, list[Version]] = defaultdict(list)
        for version in stored.versions:
            sent[version.figure.item].append(version)
        looks_back = self.files.looks_back or stored.has_later_counts
        case_lists = {key: self._with_mergers(listed) for key, listed in self.files.case_lists.items()}
        findings, whole = [*self.files.findings, *stored.findings], {}
        for key, districts in roster.districts.items():
            panel = self._with_reports(key, sorted(districts), sent, findings)
            if self._is_expected(panel, findings):
                whole[key] = self._as_expected(panel, sent, case_lists.get(key), findings, looks_back=looks_back)
        if not any(panel.districts for panel in whole.values()) and not project.settings.sources:
            raise InputError(
                f"{project.document.name} needs `sources:`; or, to start with no data, `districts:` and `diseases:`."
            )
        published = (edition.index_in(project.calendar) for edition in self._editions)
        week = timeline.bulletin_week(*(panel.last_count(timeline.due) for panel in whole.values()), *published)
        running = timeline.until is None and any(
            p.last_count(timeline.running) == timeline.running for p in whole.values()
        )
        last = max(week, timeline.running) if running else week
        whole = {key: panel.ending_at(last) for key, panel in whole.items()}
        table = WeeklyTable(project.calendar, whole, (), case_lists, self.files.credits, looks_back)
        findings += [*roster.findings(table, project), *unheard_members(stored, table, project)]
        findings += alerts_without_counts(stored, table, project)
        table = replace(table, findings=tuple(findings))
        table = with_weather(table, project, week) if weather else table
        filed = (panel.last_count(timeline.due) for panel in self.files.panels.values())
        return GatheredTable(
            **vars(table) | {"panels": panels_ending_at(table.panels, week)},
            timeline=timeline,
            identities=self.identities,
            week=week,
            whole=table.panels,
            mark=stored.mark,
            last_filed=max((one for one in filed if one is not None), default=None),
        )

    def _read(self, database: Database | None) -> Stored:
        if database is not None:
            database.follow(self.identities)
            return Stored.read(database, self.project, self.timeline)
        if not uses_bot(self.project):
            return Stored()
        with opened(self.project, self.identities) as own:
            return Stored.read(own, self.project, self.timeline)

    def _with_reports(
        self, disease: str, districts: Sequence[str], sent: Mapping[Item, Sequence[Version]], findings: list[Finding]
    ) -> Panel:
        """The files' panel with the bot's figures, over all the weeks that either of them, or the bulletin, needs."""
        timeline, filed = self.timeline, self.files.panels.get(disease)
        counts = sent.get(Item("cases", disease), ())
        weeks = [one.figure.week for one in counts if one.figure.value is not None]
        published = (week for edition in self._editions if (week := edition.index_in(timeline.calendar)) is not None)
        ends = [*weeks, *published, *(panel.last for panel in self.files.panels.values())]
        ends += [version.figure.week for item, own in sent.items() if item.kind != "cases" for version in own]
        last = max(ends if timeline.asked is None else [*ends, timeline.asked], default=timeline.present)
        panel = filed or Panel.blank(disease, timeline.calendar, districts, last, last)
        panel = panel.with_districts(districts).with_span(min([panel.first, *weeks]), last)
        panel, found = with_counts(panel, counts, timeline, self.project, line_list=disease in self.files.case_lists)
        findings += found
        panel = with_deaths(panel, sent.get(Item("deaths", disease), ()), timeline)
        return with_measures(panel, sent, self.project, filed=filed is not None)

    def _is_expected(self, panel: Panel, findings: list[Finding]) -> bool:
        """A retired disease is not, unless it still has cases."""
        if (end := self.identities.retired_diseases.get(panel.disease)) is None:
            return True
        if not np.nansum(panel.national_cases()[panel.weeks >= end]):
            return False
        findings.append(still_reporting(self.project.disease_name(panel.disease), panel.calendar.week(end)))
        return True

    def _as_expected(
        self,
        panel: Panel,
        sent: Mapping[Item, Sequence[Version]],
        listed: CaseList | None,
        findings: list[Finding],
        *,
        looks_back: bool,
    ) -> Panel:
        """The panel with today's districts, in natural order, and with its unfinished counts marked."""
        project, identities, key = self.project, self.identities, panel.disease
        panel, found = with_successions(panel, identities, project)
        findings += found
        chosen = chosen_districts(project, key, panel.districts, looks_back=looks_back)
        present = {
            later for code in chosen for later in ((code,) if code in panel.row_of else identities.successors(code))
        }
        present -= identities.retired_districts.keys() - panel.row_of.keys()
        panel = with_set_population(panel.with_districts(sorted(present, key=natural_order)), project)
        if listed is None:
            counts = (*sent.get(Item("cases", key), ()), *sent.get(Item("deaths", key), ()))
            void = (one.figure for one in counts if one.figure.value is None)
            taken_back = {(identities.whole(figure.district), figure.week, figure.item.kind) for figure in void}
            panel, found = with_published(panel, self._editions, taken_back, identities, project)
        elif project.disease(key).each_case_is_news:
            panel, found = with_notifications(panel, listed, self.timeline, project)
        else:
            found = []
        findings += found
        return panel.with_incomplete(panel.is_incomplete | (panel.weeks > self.timeline.due))

    def _with_mergers(self, listed: CaseList) -> CaseList:
        merged = {code: whole for code in self.identities.into if (whole := self.identities.whole(code)) != code}
        return (
            replace(listed, rows=listed.rows.assign(district=listed.rows["district"].replace(merged)))
            if merged
            else listed
        )


def _with_late_reports_marked(files: WeeklyTable, project: Project) -> WeeklyTable:
    """Where each case is news, a late one belongs to the week of its report, so no earlier week waits for it."""
    panels = dict(files.panels)
    for key in files.case_lists.keys() & panels.keys():
        if not project.disease(key).each_case_is_news and (nowcast := nowcast_of(files, key)):
            panels[key] = panels[key].with_incomplete(panels[key].is_incomplete | nowcast.in_panel())
    return replace(files, panels=panels)


def panels_ending_at(panels: Mapping[str, Panel], week: int) -> dict[str, Panel]:
    return {key: panel.ending_at(week) for key, panel in panels.items()}
