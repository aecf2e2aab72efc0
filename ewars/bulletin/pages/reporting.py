"""Completeness and timeliness of reports, and what became of each alert. Nothing about a person is read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.alerts.wording import answer_to
from ewars.bulletin.site import PageSection, Part
from ewars.core.arrays import Floats, Ints
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.core.weeks import Week
from ewars.detectors.status import Status
from ewars.settings.deadlines import deadline
from ewars.store.alerts import Alert, Alerts, State
from ewars.store.database import opened, uses_bot
from ewars.store.reports import Reports, Version

WEEKS = 12
MOST_ALERTS_SHOWN = 200
STATES: dict[State, Message] = {"open": msg("Open"), "ended": msg("Ended"), "withdrawn": msg("Withdrawn")}
REPORTING_COLUMNS = ["district", "year", "week", "expected", "reported", "on_time", "unknown"]
ALERT_COLUMNS = ["disease", "district", "year", "week", "level", "raised_on", "state", "answer", "escalated"]


@dataclass(frozen=True)
class Returns:
    """A row for each district and a column for each of the last weeks."""

    expected: Ints
    """The number of diseases that the district is expected to report."""
    reported: Ints
    on_time: Floats
    """Whether all that came through the bot had come by the deadline. NaN where nothing did."""
    unknown: Ints
    """The number of diseases without a count whose source is stale, so that they may have been reported."""


@dataclass(frozen=True)
class ReportingRates:
    name: Week | str
    """A week, or a district's code."""
    due: int
    complete: int
    unknown: int
    """The reports that lack only what a stale source may have. They count neither as complete nor as missing."""
    by_bot: int
    on_time: int

    @property
    def known(self) -> int:
        return self.due - self.unknown

    @property
    def completeness(self) -> float | None:
        return self.complete / self.known if self.known else None

    @property
    def timeliness(self) -> float | None:
        return self.on_time / self.by_bot if self.by_bot else None


@dataclass(frozen=True)
class AlertRow:
    alert: Alert
    raised_on: date

    @property
    def state(self) -> Message:
        return STATES[self.alert.state]

    @property
    def answer(self) -> Message | None:
        return answer_to(self.alert) if self.alert.answer or self.alert.announced else None


class Reporting(Part):
    """Absent from the site of a project that has never used the bot."""

    def write(self) -> None:
        site = self.site
        if not uses_bot(site.project):
            return
        weeks = [self._tally(site.calendar.week(week), np.s_[:, at]) for at, week in enumerate(self._weeks)][::-1]
        districts = [self._tally(code, np.s_[row]) for row, code in enumerate(site.districts)]
        site.page(
            "reporting.html",
            "reporting/page.md",
            msg("Reporting"),
            in_menu=True,
            weeks=weeks,
            districts=sorted(
                districts, key=lambda tally: (tally.complete + tally.unknown, -(tally.by_bot - tally.on_time))
            ),
            alerts=self._alerts[:MOST_ALERTS_SHOWN],
            more=len(self._alerts) > MOST_ALERTS_SHOWN,
            due=deadline(site.project, site.week),
        )
        about = msg("Which districts reported in each of the last weeks, and whether on time.")
        site.csv("reporting.csv", about, REPORTING_COLUMNS, [self._returns_frame()])
        about = msg("The alerts of the last weeks, and what became of them.")
        site.csv("alert_status.csv", about, ALERT_COLUMNS, [self._alerts_frame()])

    def front_sections(self) -> Iterator[PageSection]:
        if uses_bot(self.site.project):
            yield PageSection(
                "reporting/front.md", {"tally": self._tally(self.site.calendar.week(self.site.week), np.s_[:, -1])}
            )

    def remarks(self, status: Status) -> Iterator[Message]:
        row = self._latest.get((status.disease, status.district, status.level)) if status.level.raised else None
        if row and row.answer:
            yield msg("Status of the alert of {week}: {answer}.", week=row.alert.week, answer=row.answer)

    @cached_property
    def _weeks(self) -> list[int]:
        """The weeks that are shown, leaving out those before the first count."""
        spans = (panel.counted_span for panel in self.site.assessment.table.panels.values())
        first = min((span[0] for span in spans if span), default=self.site.week)
        return list(range(max(first, self.site.week - WEEKS + 1), self.site.week + 1))

    @cached_property
    def _stored(self) -> tuple[Sequence[Version], Sequence[Alert]]:
        site = self.site
        if not uses_bot(site.project):
            return (), ()
        with opened(site.project, site.assessment.table.identities) as database:
            first, last = site.calendar.week(self._weeks[0]), site.calendar.week(site.week)
            versions = Reports(database, site.calendar).versions(self._weeks[0])
            return versions, Alerts(database, site.calendar).between(first, last)

    @cached_property
    def _alerts(self) -> list[AlertRow]:
        """The alerts of those weeks, the latest first."""
        known = {*self.site.districts, UNPLACED}
        alerts = [
            one for one in self._stored[1] if one.district in known and one.disease in self.site.assessment.diseases
        ]
        alerts.sort(key=lambda alert: (alert.week, alert.id), reverse=True)
        return [AlertRow(alert, self.site.timeline.at(alert.raised_at).today) for alert in alerts]

    @cached_property
    def _latest(self) -> dict[tuple[str, str, Level], AlertRow]:
        rows = (row for row in reversed(self._alerts) if row.alert.state == "open")
        return {(row.alert.disease, row.alert.district, row.alert.level): row for row in rows}

    @cached_property
    def _returns(self) -> Returns:
        site, first = self.site, self._weeks[0]
        row_of, shape = {code: row for row, code in enumerate(site.districts)}, (len(site.districts), len(self._weeks))
        expected, reported, unknown = np.zeros((3, *shape), dtype=np.int64)
        table = site.assessment.table
        # A count that was sent before its week ended is not that week's report.
        final = [one for one in self._stored[0] if one.sent_at >= site.timeline.end_of(one.figure.week)]
        only_early = {one.figure.subject for one in self._stored[0]} - {one.figure.subject for one in final}
        # A line list gives every district a count, if only a zero, so it cannot show that one has reported.
        for panel in [
            panel for key, panel in table.panels.items() if key not in table.case_lists
        ] or table.panels.values():
            rows = [row_of[code] for code in panel.districts]
            expected[rows] += 1
            recent = panel.with_span(first, site.week)
            counted = ~np.isnan(recent.cases)
            for district, week, item in only_early:
                if item == ("cases", panel.disease) and district in panel.row_of and week <= site.week:
                    cell = panel.row_of[district], week - first
                    counted[cell] &= ~recent.is_incomplete[cell]
            reported[rows] += counted
            unknown[rows] += ~counted & [panel.is_stale(week) for week in self._weeks]
        on_time, due = np.full(shape, np.nan), [deadline(site.project, week).timestamp() for week in self._weeks]
        # A correction does not make a report late.
        first_sent = {version.figure.subject: version.sent_at for version in reversed(final)}
        for (district, week, item), sent_at in first_sent.items():
            if item.kind == "cases" and district in row_of and week <= site.week:
                cell = row_of[district], week - first
                on_time[cell] = np.fmin(on_time[cell], sent_at <= due[week - first])
        return Returns(expected, reported, on_time, unknown)

    def _tally(self, name: Week | str, cells: int | tuple[slice, int]) -> ReportingRates:
        expected, reported, on_time, unknown = (values[cells] for values in vars(self._returns).values())
        complete = (expected > 0) & (reported == expected)
        may_be_complete = (unknown > 0) & (reported + unknown == expected)
        counted = (expected > 0, complete, may_be_complete, on_time >= 0, on_time == 1)
        return ReportingRates(name, *(int(own.sum()) for own in counted))

    def _returns_frame(self) -> pd.DataFrame:
        districts = self.site.districts
        years, weeks = self.site.calendar.years_and_weeks(np.tile(self._weeks, len(districts)))
        keys = {"district": np.repeat(districts, len(self._weeks)), "year": years, "week": weeks}
        return pd.DataFrame(keys | {name: values.ravel() for name, values in vars(self._returns).items()})

    def _alerts_frame(self) -> pd.DataFrame:
        rows = []
        for row in self._alerts:
            alert = row.alert
            subject = (alert.disease, alert.district, alert.week.year, alert.week.week, alert.level.key)
            rows.append((*subject, row.raised_on.isoformat(), alert.state, alert.answer, int(alert.escalated)))
        return pd.DataFrame(rows, columns=ALERT_COLUMNS)
