"""Keeps the log of alerts in step with the news, so that each alert can be answered, followed up and counted."""

from ewars.alerts.news import Change
from ewars.analysis.belief import Belief
from ewars.core.facts import LEVEL, Subject
from ewars.core.levels import Level
from ewars.core.weeks import Calendar
from ewars.store.alerts import Alert, Alerts
from ewars.store.database import Database


class AlertLog:
    """That of one disease and place. It has an alert for each level or, where each case is one, for each week."""

    def __init__(self, database: Database, calendar: Calendar, subject: Subject, held: Belief) -> None:
        self._alerts, self._calendar, self._subject, self._held = Alerts(database, calendar), calendar, subject, held

    def record(self, change: Change, now: float) -> None:
        held, alerts = self._held, self._alerts
        if change.event == "withdrawn":
            for alert in self._live():
                if self._is_withdrawn(alert, change):
                    alerts.note(alert.id, "withdrawn", now)
        elif change.event == "passed":
            alerts.note(self._add(change.week, change.was.level, now, announced=False), "ended", now)
        elif change.event == "raised" and held.single_cases:
            for week in {change.week, *change.also}.intersection(held.reached) - {*map(self._week, self._live())}:
                self._add(week, held.weeks[week].level, now, announced=week == change.week)
        elif change.grew and (grown := self.about(change)):
            alerts.revise(grown, now)
        if held.single_cases or LEVEL in change.facts:
            self._follow_level(change, now)

    def about(self, change: Change) -> Alert | None:
        """The alert that a message about the change asks people to answer."""
        held, live = self._held, self._live()[::-1]
        if held.single_cases and (own := [alert for alert in live if self._week(alert) == change.week]):
            return own[0] if change.event in ("raised", "resumed", "cases", "deaths") else None
        if LEVEL in change.facts or (change.event == "deaths" and change.week in held.current_outbreak):
            return next((alert for alert in live if alert.state == "open"), None)
        return None

    def _is_withdrawn(self, alert: Alert, change: Change) -> bool:
        held, week = self._held, self._week(alert)
        if week in (change.week, *change.also):
            return held.weeks[week].level < alert.level and (alert.state != "open" or not self._stands(alert))
        return alert.state == "open" and LEVEL in change.facts and not (held.single_cases or self._stands(alert))

    def _stands(self, alert: Alert) -> bool:
        held, week = self._held, self._week(alert)
        if held.single_cases:
            return week in held.current_outbreak and (week not in held.weeks or held.weeks[week].level.raised)
        return alert.level == held.now.level

    def _follow_level(self, change: Change, now: float) -> None:
        """Ends the alerts that no longer stand, and sees that one is open for a level that does."""
        held, alerts = self._held, self._alerts
        for alert in self._live():
            is_replaced = change.event == "raised" and not held.single_cases
            if alert.state == "open" and (is_replaced or not self._stands(alert)):
                alerts.note(alert.id, "ended", now)
        if not held.now.level.raised or LEVEL not in change.facts or any(one.state == "open" for one in self._live()):
            return
        earlier = [one for one in self._live() if self._stands(one) and self._week(one) in held.current_outbreak]
        if earlier and change.event in ("resumed", "withdrawn"):
            alerts.note(earlier[-1].id, "ended", None)
        else:
            self._add(held.now.week, held.now.level, now, announced=True)

    def _add(self, week: int, level: Level, now: float, *, announced: bool) -> int:
        return self._alerts.add(*self._subject, week, level, now, announced=announced)

    def _live(self) -> list[Alert]:
        return [alert for alert in self._alerts.of(*self._subject) if alert.state != "withdrawn"]

    def _week(self, alert: Alert) -> int:
        return self._calendar.stored_index(alert.week)
