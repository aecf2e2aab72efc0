"""Completeness and timeliness of reports, and what became of each alert. Nothing about a person is read."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.alerts.wording import answer_to
from ewars.bulletin.facilities.reporting import FacilityReporting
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
    """Absent from the site of a project that has no facilities, and has never used the bot."""

    def write(self) -> None:
        site, facilities, with_bot = self.site, self._facilities, uses_bot(self.site.project)
        if not (with_bot or facilities):
            return
        weeks = [self._tally(site.calendar.week(week), np.s_[:, at]) for at, week in enumerate(self._weeks)][::-1]
        districts = [
            self._tally(code, np.s_[row])
            for row, code in enumerate(site.districts)
            if not facilities or facilities.reports_as_a_whole(code)
        ]
        site.page(
            "reporting.html",
            "reporting/page.md",
            msg("Reporting"),
            in_menu=True,
            facilities=facilities,
            with_bot=with_bot,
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
        if facilities:
            facilities.write_download()
        if with_bot:
            about = msg("The alerts of the last weeks, and what became of them.")
            site.csv("alert_status.csv", about, ALERT_COLUMNS, [self._alerts_frame()])

    def front_sections(self) -> Iterator[PageSection]:
        if self._facilities:
            yield PageSection("facilities/front.md", {"facilities": self._facilities})
        elif uses_bot(self.site.project):
            yield PageSection(
                "reporting/front.md", {"tally": self._tally(self.site.calendar.week(self.site.week), np.s_[:, -1])}
            )

    def district_end_sections(self, district: str) -> Iterator[PageSection]:
        if self._facilities and (own := self._facilities.districts.get(district)):
            yield PageSection("facilities/district.md", {"facilities": self._facilities, "own": own})

    def remarks(self, status: Status) -> Iterator[Message]:
        row = self._latest.get((status.disease, status.district, status.level)) if status.level.raised else None
        if row and row.answer:
            yield msg("Status of the alert of {week}: {answer}.", week=row.alert.week, answer=row.answer)

    @cached_property
    def _facilities(self) -> FacilityReporting | None:
        return FacilityReporting(self.site, self.site.roll) if self.site.roll else None

    @property
    def _weeks(self) -> range:
        return self.site.arrivals.weeks

    @cached_property
    def _alerts(self) -> list[AlertRow]:
        """The alerts of the last weeks, the latest first."""
        site, known = self.site, {*self.site.districts, UNPLACED}
        if not uses_bot(site.project):
            return []
        with opened(site.project, site.identities) as database:
            first, last = site.calendar.week(self._weeks[0]), site.calendar.week(site.week)
            stored = Alerts(database, site.calendar).between(first, last)
        alerts = [one for one in stored if one.district in known and one.disease in site.assessment.diseases]
        alerts.sort(key=lambda alert: (alert.week, alert.id), reverse=True)
        return [AlertRow(alert, site.timeline.at(alert.raised_at).today) for alert in alerts]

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
        final = {(self._district(code, week), week, key) for code, week, key in site.arrivals.on_time}
        early = {(self._district(code, week), week, key) for code, week, key in site.arrivals.only_early} - final
        # A line list gives every district a count, if only a zero, so it cannot show that one has reported.
        for panel in [
            panel for key, panel in table.panels.items() if key not in table.case_lists
        ] or table.panels.values():
            rows = [row_of[code] for code in panel.districts]
            expected[rows] += 1
            recent = panel.with_span(first, site.week)
            counted = ~np.isnan(recent.cases)
            for district, week, key in early:
                if key == panel.disease and district in panel.row_of:
                    cell = panel.row_of[district], week - first
                    counted[cell] &= ~recent.is_incomplete[cell]
            reported[rows] += counted
            unknown[rows] += ~counted & [panel.is_stale(week) for week in self._weeks]
        on_time = np.full(shape, np.nan)
        for (code, week, _), punctual in site.arrivals.on_time.items():
            if (district := self._district(code, week)) in row_of:
                cell = row_of[district], week - first
                on_time[cell] = np.fmin(on_time[cell], punctual)
        return Returns(expected, reported, on_time, unknown)

    def _district(self, sender: str, week: int) -> str:
        """The district that a place reported for."""
        roll = self.site.roll
        return (roll and sender in roll.row_of and roll.district_of(roll.row_of[sender], week)) or sender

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
