"""Compares a district's levels with what its people were last told, and tells them the difference, once.

The bot and a build both come here, inside a transaction, so whichever sees a change first is the one to announce it.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ewars.alerts.post import Post
from ewars.alerts.wording import Wording
from ewars.arrays import whole
from ewars.assess.disease import DiseaseAssessment
from ewars.assess.status import Status
from ewars.levels import Level
from ewars.store.alerts import UNPLACED, Alerts, Standing, index_of
from ewars.store.outbox import Letter

RECENT_WEEKS = 4
"""A level of an older week is history, not news."""


@dataclass(frozen=True)
class Review:
    alerts: Alerts
    post: Post
    assessed: DiseaseAssessment
    district: str
    news_from: int
    now: float
    typed: Collection[int] = ()
    """The weeks that somebody has just reported. Empty in a build."""

    def run(self) -> None:
        known = self.alerts.standing(self._disease, self.district)
        standing = self._withdraw(known)
        self._raise_single_cases(first_time=known is None)
        week = self._assessed_before(self.assessed.panel.last + 1)
        # People may know of a later week than this assessment has.
        if week is not None and week >= self.news_from and not (standing and standing.week > self.assessed.panel.last):
            standing = self._follow(standing, self._worst_unsettled(week))
        if standing and standing != known:
            self.alerts.set_standing(self._disease, self.district, standing)

    def _withdraw(self, standing: Standing | None) -> Standing | None:
        panel, told = self.assessed.panel, set()
        for alert in reversed(self.alerts.of(self._disease, self.district)):
            week = index_of(panel.calendar, alert.week)
            in_view = panel.first <= week <= panel.last and (week >= self.news_from or week in self.typed)
            if alert.state == "withdrawn" or not in_view or (level := self._level(week)) >= alert.level:
                continue
            self.alerts.note(alert.id, "withdrawn", self.now)
            successor, stands = None, standing is not None and standing.alert == alert.id
            if stands:
                successor = self._record(week, announced=True) if level.raised else None
                before = self._assessed_before(week + 1)
                standing = Standing(week, Level.NONE if before is None else self._level(before), successor)
            # A level that stood without being announced was still seen in the bulletin.
            if (alert.announced or stands) and week not in told:
                told.add(week)
                self._tell("withdrawn", week, alert.level, successor)
        return standing

    def _raise_single_cases(self, *, first_time: bool) -> None:
        """Each week with a case is an alert of its own, also when it is reported late."""
        panel = self.assessed.panel
        for week in range(max(self.news_from, panel.first), panel.last + 1):
            if self._level(week) is Level.ALERT and self._alert_at(week) is None:
                news = not first_time or week in self.typed or (week == panel.last and not self.typed)
                alert = self._record(week, announced=news)
                if news:
                    self._tell("raised", week, Level.NONE, alert)

    def _follow(self, standing: Standing | None, week: int) -> Standing:
        level = self._level(week)
        if level is Level.ALERT:
            return Standing(week, level, self._alert_at(week))
        previous = self._assessed_before(week)
        before = Level.NONE if previous is None or week - previous > RECENT_WEEKS else self._level(previous)
        if standing is None:
            if not self.typed and level <= before:
                return Standing(week, level, self._record(week, announced=False) if level.raised else None)
            standing = Standing(week - 1, Level.NONE if level.raised else before)
        # A level that fell and rose again between two reviews is a new alert.
        if level > standing.level or (level.raised and level > before and week - standing.week > 1):
            self.alerts.end_all(self._disease, self.district, self.now)
            alert = self._record(week, announced=True)
            self._tell("raised", week, standing.level, alert)
            return Standing(week, level, alert)
        if level == standing.level:
            return replace(standing, week=week)
        self.alerts.end_all(self._disease, self.district, self.now)
        lower = self._record(week, announced=True) if level.raised else None
        self._tell("ended" if week > standing.week else "withdrawn", week, standing.level, lower)
        return Standing(week, level, lower)

    @property
    def _disease(self) -> str:
        return self.assessed.panel.disease

    def _level(self, week: int) -> Level:
        if self.district == UNPLACED:
            return self.assessed.unplaced_level(week)
        return self.assessed.level_at(self.district, week)

    def _assessed_before(self, week: int) -> int | None:
        """Silence neither raises nor ends anything."""
        panel = self.assessed.panel
        if self.district == UNPLACED:
            return week - 1 if week > panel.first else None
        found = np.flatnonzero(self.assessed.level[panel.row_of[self.district], : week - panel.first])
        return panel.first + int(found[-1]) if found.size else None

    def _worst_unsettled(self, latest: int) -> int:
        """Late reports raise a line list's earlier weeks first, so a low count after them ends nothing yet."""
        panel = self.assessed.panel
        if panel.incomplete is None or self.district == UNPLACED:
            return latest
        unsettled = panel.weeks[panel.incomplete[panel.row_of[self.district]]].tolist()
        return max([latest, *unsettled], key=lambda week: (self._level(week), week))

    def _alert_at(self, week: int) -> int | None:
        name, alerts = self.assessed.panel.calendar.week(week), self.alerts.of(self._disease, self.district)
        return next((alert.id for alert in alerts if alert.week == name and alert.state != "withdrawn"), None)

    def _record(self, week: int, *, announced: bool) -> int:
        return self.alerts.add(self._disease, self.district, week, self._level(week), self.now, announced=announced)

    def _status(self, week: int) -> Status:
        if self.district != UNPLACED:
            return self.assessed.status(self.district, week)
        level, panel = self._level(week), self.assessed.panel
        cases, action = whole(panel.unplaced[week - panel.first]), self.assessed.action(UNPLACED, level)
        return Status(self._disease, UNPLACED, week, level, level.word, cases, None, action)

    def _tell(self, event: Literal["raised", "ended", "withdrawn"], week: int, was: Level, alert: int | None) -> None:
        if not (followers := self.post.followers(self.district)):
            return
        status = self._status(week)

        def write(words: Wording) -> Letter:
            text = words.render("alert.txt", event=event, status=status, was=was)
            return Letter(text, words.answer_buttons(alert) if alert else ())

        for member in followers:
            self.post.send(member, write, alert=alert)
