"""Builds the weekly table, for the bulletin, the bot and every other command."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.names import natural_order
from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.timeline import LATE_WEEKS, Timeline
from ewars.gather.checks import check_indicators, unwatched_findings
from ewars.gather.facilities import Facilities
from ewars.gather.gathered import GatheredTable, Marks
from ewars.gather.kept import Lost, kept_findings, lost_counts, with_kept
from ewars.gather.notifications import with_notifications
from ewars.gather.nowcast import nowcast_of
from ewars.gather.overlay import with_counts, with_deaths, with_measures
from ewars.gather.roster import Roster, chosen_districts
from ewars.gather.sent import Sent, SentItem
from ewars.gather.stored import stored_findings
from ewars.gather.successions import still_reporting, with_set_population, with_successions
from ewars.ingest.boundaries import read_boundaries
from ewars.ingest.sources import read_sources
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.alerts import Alerts
from ewars.store.archive import latest_editions
from ewars.store.database import Database, opened_if_used
from ewars.store.filings import Filings
from ewars.store.reports import Item, Reports
from ewars.weather.join import with_weather


def gather(project: Project, week: int | None = None, files: WeeklyTable | None = None) -> GatheredTable:
    """The table for the bulletin of `week`: by default, the latest finished week of which anything is known.

    `files` are the sources up to that week, if the caller has read them itself.
    """
    builder = TableBuilder(project, project.timeline(week), files and _with_late_reports_marked(files, project))
    with opened_if_used(project, builder.identities) as database:
        table = builder.build(database)
        findings = stored_findings(database, table, project) if database else []
    if table.latest is None and project.settings.sources:
        until = "" if week is None else f" up to {project.calendar.week(week)}"
        raise InputError(f"{project.where('sources')}: the sources hold no counts{until}.")
    check_indicators(table, project)
    boundaries = read_boundaries(project, table.districts)
    findings += (*unwatched_findings(table, project), *(boundaries.findings if boundaries else ()))
    return replace(table, findings=(*table.findings, *findings))


def marks_of(database: Database, project: Project) -> Marks:
    return Marks(Reports(database, project.calendar).mark(), Filings(database, project).mark())


@dataclass(frozen=True, eq=False)
class _Disease:
    """One disease's part of the table, which serves until what it was `made_from` changes."""

    made_from: Hashable
    filed: Panel
    panel: Panel | None
    """None for a disease that is retired."""
    facilities: Panel | None
    findings: list[Finding]


class TableBuilder:
    """Reads the files and the archive once. It can then build the table as often as reports come in."""

    def __init__(self, project: Project, timeline: Timeline, files: WeeklyTable | None = None) -> None:
        """`files` are those of an earlier builder, if neither they nor the week have changed since."""
        self.project, self.timeline = project, timeline
        self.files = files or _with_late_reports_marked(read_sources(project, timeline), project)
        self.identities = Identities(project.settings, timeline.present, self.files.districts, self.files.panels)
        until = project.calendar.week(timeline.running if timeline.until is None else timeline.until)
        self._editions = latest_editions(project, until, LATE_WEEKS)
        self._published = [week for one in self._editions if (week := one.index_in(project.calendar)) is not None]
        self._case_lists = {key: self._with_mergers(listed) for key, listed in self.files.case_lists.items()}
        self._facilities = Facilities(project, self.identities, timeline)
        self._filed = {
            key: self._facilities.beside_districts(panel, self.files.facility_panels.get(key))
            for key, panel in self.files.panels.items()
        }
        self._sent, self._filings_read = Sent(timeline), -1
        self._lost: dict[str, Lost] = {}
        self._diseases: dict[str, _Disease] = {}
        self._weather: tuple[Hashable, WeeklyTable] | None = None

    def build(self, database: Database | None, *, weather: bool = True) -> GatheredTable:
        """The `database` is None for a project without the bot."""
        project, timeline, marks = self.project, self.timeline, self._read(database)
        alerted = Alerts(database, project.calendar).open() if database and timeline.until is None else ()
        edition = self._editions[-1] if self._editions else None
        roster = Roster.of(self._facilities, self.files, self._sent, alerted, edition)
        looks_back, end = self.files.looks_back or self._sent.has_later_counts, self._last_week()
        parts = {key: self._disease(key, own, end, looks_back=looks_back) for key, own in roster.districts.items()}
        whole = {key: part.panel for key, part in parts.items() if part.panel}
        if not any(panel.districts for panel in whole.values()) and not project.settings.sources:
            raise InputError(
                f"{project.document.name} needs `sources:`; or, to start with no data, `districts:` and `diseases:`."
            )
        week = timeline.bulletin_week(*(panel.last_count(timeline.due) for panel in whole.values()), *self._published)
        running = timeline.until is None and any(
            p.last_count(timeline.running) == timeline.running for p in whole.values()
        )
        last = max(week, timeline.running) if running else week
        table = WeeklyTable(project.calendar, {key: panel.ending_at(last) for key, panel in whole.items()})
        table = self._with_weather(table, week) if weather else table
        findings = [*self.files.findings, *(one for part in parts.values() for one in part.findings)]
        if self._sent.mark:
            findings += self._facilities.unknown(
                [code for own in self._sent.items.values() for code in own.districts()]
            )
        filed = (panel.last_count(timeline.due) for panel in self.files.panels.values())
        return GatheredTable(
            project.calendar,
            {key: panel.ending_at(week) for key, panel in table.panels.items()},
            (*findings, *roster.findings(table, project), *table.findings),
            self._case_lists,
            (*self.files.credits, *table.credits),
            looks_back,
            {key: own.ending_at(last) for key in whole if (own := parts[key].facilities)},
            timeline=timeline,
            identities=self.identities,
            week=week,
            whole=table.panels,
            files=self.files,
            filed={key: parts[key].filed for key in whole},
            marks=marks,
            tree=project.tree(self.identities, timeline.present),
            last_filed=max((one for one in filed if one is not None), default=None),
        )

    def _read(self, database: Database | None) -> Marks:
        """Takes in what has been added to the record."""
        timeline, filings = self.timeline, database and Filings(database, self.project)
        if database:
            database.follow(self.identities)
            self._sent.catch_up(Reports(database, self.project.calendar))
        if (mark := filings.mark() if filings else 0) != self._filings_read:
            recent = filings.latest(timeline.due - LATE_WEEKS + 1) if filings else {}
            seen = {key: own for key, own in recent.items() if key[1] <= (timeline.until or timeline.running)}
            lost = (
                lost_counts(self._as_seen, seen, self._editions, self._sent, self._facilities)
                if seen or self._editions
                else {}
            )
            self._diseases = self._diseases if lost == self._lost else {}
            self._lost, self._filings_read = lost, mark
        return Marks(self._sent.mark, mark)

    @cached_property
    def _as_seen(self) -> WeeklyTable:
        """The files alone, with both the facilities' rows and their districts' sums."""
        if not self._facilities.all:
            return self.files
        panels = {}
        for key, filed in self._filed.items():
            sums = self._facilities.added_up(filed, SentItem(), SentItem())[0].with_districts(filed.districts)
            is_sum = np.array([code not in self._facilities.all for code in filed.districts])[:, None]
            cases, deaths = (
                np.where(is_sum, sums.cases, filed.cases),
                np.where(is_sum, sums.reported_deaths, filed.reported_deaths),
            )
            panels[key] = replace(filed, cases=cases, deaths=deaths).with_incomplete(
                np.where(is_sum, sums.is_incomplete, filed.is_incomplete)
            )
        return replace(self.files, panels=panels)

    def _last_week(self) -> int:
        """The last that any source, or the bulletin, needs."""
        ends = [*self._published, *(panel.last for panel in self.files.panels.values())]
        ends += [week for own in self._sent.items.values() for week in own.weeks()]
        ends += [week for lost in self._lost.values() for _, week in lost]
        return max(ends if self.timeline.asked is None else [*ends, self.timeline.asked], default=self.timeline.present)

    def _disease(self, key: str, districts: Collection[str], last: int, *, looks_back: bool) -> _Disease:
        project, sent, lost = self.project, self._sent, self._lost.get(key, {})
        cases, deaths = sent[Item("cases", key)], sent[Item("deaths", key)]
        made_from = (frozenset(districts), last, cases.changes, deaths.changes, sent.measure_changes())
        if key in self._diseases and self._diseases[key].made_from == made_from:
            return self._diseases[key]
        files = self._filed.get(key) or self._facilities.beside_districts(
            Panel.blank(key, project.calendar, [], last, last), None
        )
        first = min([files.first, *cases.weeks(), *deaths.weeks(), *(week for _, week in lost)])
        rows = [*files.districts, *sorted(set(districts) - files.row_of.keys())]
        filed = with_kept(files.with_districts(rows).with_span(first, last), lost, self.identities)
        panel, findings = with_counts(filed, cases, project, line_list=key in self._case_lists)
        panel = with_measures(with_deaths(panel, deaths), sent, project, filed=key in self.files.panels)
        panel = self._facilities.with_consultations_matched(panel, files)
        panel, facilities, differences = self._facilities.added_up(panel, cases, deaths)
        findings += differences
        is_expected = self._is_expected(panel, findings)
        expected = self._as_expected(panel, findings, looks_back=looks_back) if is_expected else None
        self._diseases[key] = _Disease(made_from, filed, expected, facilities, findings)
        return self._diseases[key]

    def _is_expected(self, panel: Panel, findings: list[Finding]) -> bool:
        """A retired disease is not, unless it still has cases."""
        if (end := self.identities.retired_diseases.get(panel.disease)) is None:
            return True
        if not np.nansum(panel.national_cases()[panel.weeks >= end]):
            return False
        findings.append(still_reporting(self.project.disease_name(panel.disease), panel.calendar.week(end)))
        return True

    def _as_expected(self, panel: Panel, findings: list[Finding], *, looks_back: bool) -> Panel:
        """The panel with today's districts, in natural order, and with its unfinished counts marked."""
        project, identities, key = self.project, self.identities, panel.disease
        panel, found = with_successions(panel, identities, project, self.timeline.due)
        chosen = chosen_districts(project, key, panel.districts, looks_back=looks_back)
        present = {
            later for code in chosen for later in ((code,) if code in panel.row_of else identities.successors(code))
        }
        present -= identities.retired_districts.keys() - panel.row_of.keys()
        panel = with_set_population(panel.with_districts(sorted(present, key=natural_order)), project)
        if key in self._case_lists and project.disease(key).each_case_is_news:
            panel, undated = with_notifications(panel, self._case_lists[key], self.timeline, project)
            found += undated
        findings += (*found, *kept_findings(panel, project))
        return panel.with_incomplete(panel.is_incomplete | (panel.weeks > self.timeline.due))

    def _with_weather(self, table: WeeklyTable, week: int) -> WeeklyTable:
        """No count bears on the weather, so it is joined anew only for other districts, weeks or indicators."""
        shapes = tuple((key, panel.districts, panel.first, panel.last) for key, panel in table.panels.items())
        made_from = shapes, week, self._sent.measure_changes()
        if self._weather is None or self._weather[0] != made_from:
            self._weather = made_from, with_weather(table, self.project, week)
        joined = self._weather[1]
        panels = {key: replace(own, indicators=joined.panels[key].indicators) for key, own in table.panels.items()}
        return replace(joined, panels=panels)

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
