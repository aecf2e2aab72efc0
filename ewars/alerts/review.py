"""Compares a district's levels with what its people were last told, and tells them the difference, once.

The bot and a build both come here, inside a transaction, so whichever sees a change first is the one to announce it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.history import LevelHistory
from ewars.alerts.wording import Wording
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.core.timeline import LATE_WEEKS
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.gather import GatheredTable
from ewars.store.alerts import Alert, Alerts, Standing, index_of
from ewars.store.database import Database
from ewars.store.outbox import OutgoingMessage
from ewars.store.told import Told


@dataclass(frozen=True)
class News:
    """Which weeks people are told about."""

    first: int
    present: int
    """The latest finished week that has any count. What was raised before it when the alerts began is history."""
    late_cases_from: int
    now: float

    @classmethod
    def of(cls, table: GatheredTable, now: float) -> "News":
        first, due = table.news_from, table.timeline.due
        return cls(first, table.latest_finished or due, min(first, due - LATE_WEEKS + 1), now)


class Review:
    def __init__(
        self,
        database: Database,
        dispatcher: Dispatcher,
        assessed: DiseaseAssessment,
        district: str,
        news: News,
        typed: Collection[int] = (),
    ) -> None:
        """`typed` has the weeks that somebody has just reported or overruled. It is empty in a build."""
        self._database, self._alerts = database, Alerts(database, assessed.panel.calendar)
        self._dispatcher, self._assessed, self._history = dispatcher, assessed, LevelHistory(assessed, district)
        self._disease, self._district, self._news, self._typed = assessed.panel.disease, district, news, typed
        self._told: set[int] = set()
        """The weeks whose figures this review has sent."""

    def run(self) -> None:
        known = self._alerts.standing(self._disease, self._district)
        begun = self._alerts.have_begun(self._disease)
        first_look = known is None and not begun
        standing, latest = self._withdraw(known), self._history.latest
        if self._assessed.settings.each_case_is_news:
            self._raise_single_cases(first_look=first_look, begun=begun)
        elif latest is not None:
            self._tell_passed(latest, first_look=first_look)
        if latest is not None and (latest >= self._news.first or (standing and standing.level.raised)):
            standing = self._bring_up_to_date(standing, latest, first_look=first_look)
        if standing and standing != known:
            self._alerts.set_standing(self._disease, self._district, standing)
        self._tell_deaths(first_look=first_look)
        self._tell_dispute()

    def _withdraw(self, standing: Standing | None) -> Standing | None:
        """Takes back the alerts whose week no longer has their level. A count that has gone missing takes back none."""
        history, told = self._history, set()
        single = self._assessed.settings.each_case_is_news
        for week, alert in reversed(self._live_alerts()):
            level, typed = history.level(week), week in self._typed
            recent = week >= (self._news.late_cases_from if single else self._news.first)
            if level >= alert.level or not (typed or (recent and level is not Level.NO_DATA)):
                continue
            stands = standing is not None and standing.alert == alert.id
            if stands and not single and history.latest is not None and history.standing(history.latest) >= alert.level:
                self._alerts.move(alert.id, history.reached(history.latest))
                continue
            self._alerts.note(alert.id, "withdrawn", self._news.now)
            successor = None
            if stands:
                left = max(history.standing(week), Level.NONE)
                successor = self._record(history.reached(week), announced=True) if level.raised else None
                standing = Standing(week, left, successor)
            # A level that stood without being announced was still seen in the bulletin.
            if (alert.announced or stands) and week not in told:
                told.add(week)
                # What is left of an alert that is over must not be taken for today's level.
                latest = history.latest if level.raised and not stands else None
                later = history.status(latest) if latest is not None and latest > week else None
                self._tell("withdrawn", week, alert.level, successor, later)
        return standing

    def _raise_single_cases(self, *, first_look: bool, begun: bool) -> None:
        """Each week in which a case became known is an alert of its own, also when that is learnt late."""
        news, alerted = self._news, {week for week, _ in self._live_alerts()}
        for week in self._history.weeks_with_new_cases(news.late_cases_from):
            if week in alerted:
                continue
            recent = week >= (news.present if first_look else news.first) and week >= news.first
            announced = recent or begun or week in self._typed
            alert = self._record(week, announced=announced)
            if announced:
                self._tell("raised", week, Level.NONE, alert)
            elif week < news.first:
                self._alerts.note(alert, "ended", news.now)

    def _tell_passed(self, latest: int, *, first_look: bool) -> None:
        """A level that rose and fell between two reviews, as when weeks arrive together or late."""
        history = self._history
        for week in sorted(history.rises(self._news.first), key=lambda week: -history.standing(week)):
            weeks = history.spell(week)
            if weeks[-1] < latest and not self._is_known(weeks, level := history.standing(week)):
                announced = not first_look or week in self._typed
                self._alerts.note(self._record(week, announced=announced), "ended", self._news.now)
                if announced:
                    self._send(
                        "passed.txt",
                        None,
                        status=history.status(week),
                        level=level,
                        after=history.status(weeks[-1] + 1),
                    )

    def _bring_up_to_date(self, standing: Standing | None, latest: int, *, first_look: bool) -> Standing:
        if standing and self._knows_more(standing, latest):
            return standing
        if self._assessed.settings.each_case_is_news and self._history.standing(latest).raised:
            told = self._follow_single_cases(standing, latest)
        else:
            told = self._follow(standing, latest, first_look=first_look)
        return told if told is standing else replace(told, weeks_since_fall=self._history.weeks_since_fall(told.week))

    def _knows_more(self, standing: Standing, latest: int) -> bool:
        """Whether people know of a later week, whose count has since gone missing or been found incomplete.

        The earlier weeks then end nothing. Nor do they raise a level that people have heard of, and heard the end of,
        unless the week that ended it is still there: then that week has been corrected.
        """
        history, level, settled = self._history, self._history.standing(latest), self._history.settled(latest)
        if settled >= standing.week or standing.week in self._typed:
            return False
        if level < standing.level and history.level(standing.week) is not Level.NO_DATA:
            # Its count is still there. A complete week since the alert has ended the level that it only carried on.
            return all(settled <= week for week, alert in self._live_alerts() if alert.id == standing.alert)
        fell_in = standing.week - standing.weeks_since_fall
        return level <= standing.level or (settled < fell_in and self._is_known(history.spell(latest), level))

    def _follow_single_cases(self, standing: Standing | None, latest: int) -> Standing:
        """Each case has been told already. One whose alert has ended is not opened again."""
        history, since = self._history, self._history.spell(latest)[0]
        alerts = [(week, alert.id) for week, alert in self._live_alerts() if week >= since and alert.state == "open"]
        if alerts:
            return Standing(history.settled(latest), history.standing(latest), max(alerts)[1])
        return standing or Standing(history.settled(latest), Level.NONE)

    def _follow(self, standing: Standing | None, latest: int, *, first_look: bool) -> Standing:
        history, level = self._history, max(self._history.standing(latest), Level.NONE)
        weeks, reached, settled = history.spell(latest), history.reached(latest), history.settled(latest)
        if standing is None:
            if first_look and not self._typed and (not level.raised or self._was_raised_before(weeks[0])):
                return Standing(settled, level, self._record(reached, announced=False) if level.raised else None)
            ends = first_look and not level.raised and history.level(latest - 1).raised
            standing = Standing(latest - 1, history.level(latest - 1) if ends else Level.NONE)
        if level == standing.level and (not level.raised or self._is_known(weeks, level, still_open=True)):
            return Standing(settled, level, standing.alert)
        # A level that is no higher is a new alert if the old one has ended since people were last told.
        # So is a lower one that only an unfinished count has reached: the last complete week does not show it.
        unfinished = level < standing.level and weeks[0] > history.last_complete(latest)
        came_back = level.raised and (weeks[0] > standing.week + 1 or unfinished)
        is_news, fell = level > standing.level or came_back, level < standing.level
        self._alerts.end_all(self._disease, self._district, self._news.now)
        alert = self._record(reached, announced=is_news or fell) if level.raised else None
        if fell:
            ended_in = history.last_complete(weeks[0] - 1 if came_back else latest)
            self._tell("ended", ended_in, standing.level, None if came_back else alert)
        if is_news:
            self._tell("raised", reached, standing.level, alert)
        return Standing(settled, level, alert)

    def _was_raised_before(self, week: int) -> bool:
        """A rise in a week whose count is still growing has only just been seen."""
        return week < self._news.present and self._history.is_complete(week)

    def _tell_deaths(self, *, first_look: bool) -> None:
        """Deaths that call for an alert are news even where the level was raised already, or they are learnt late.

        So is a correction that leaves none of them.
        """
        assessed, news, name = self._assessed, self._news, self._assessed.panel.calendar.week
        if assessed.fatal is None or self._district == UNPLACED:
            return
        panel, told = assessed.panel, Told(self._database, "deaths", self._disease, self._district)
        # What this review has sent takes the place of what people knew.
        for week in self._told:
            told.forget(name(week))
        row, known = panel.row_of[self._district], told.weeks()
        recent = panel.weeks >= news.late_cases_from
        for week in panel.weeks[recent & assessed.fatal[row]].tolist():
            status = self._history.status(week)
            is_history = first_look and week < news.present and week not in self._typed
            if not (is_history or week in self._told or (status.deaths,) in told.of(name(week))):
                self._send("deaths.txt", None, status=status)
                told.forget(name(week))
            told.add(name(week), (status.deaths,), news.now)
        for week in panel.weeks[recent & (panel.reported_deaths[row] == 0)].tolist() if known else ():
            if str(name(week)) in known:
                self._send("deaths.txt", None, status=self._history.status(week))
                told.forget(name(week))

    def _tell_dispute(self) -> None:
        if (
            dispute := self._assessed.disputes.get(self._district)
        ) is None or dispute.week < self._news.late_cases_from:
            return
        told = Told(self._database, "dispute", self._disease, self._district)
        week, figures = self._assessed.panel.calendar.week(dispute.week), (dispute.filed, dispute.reported)
        if figures not in told.of(week):
            about = self._assessed.describe_dispute(dispute)
            for member in self._dispatcher.managers(self._district):
                self._dispatcher.send(
                    member,
                    lambda words: OutgoingMessage(
                        words.render("dispute.txt", disease=self._disease, district=self._district, about=about)
                    ),
                )
        told.add(week, figures, self._news.now)

    def _live_alerts(self) -> list[tuple[int, Alert]]:
        """The alerts that were not withdrawn, with their weeks, the oldest first."""
        calendar, alerts = self._assessed.panel.calendar, self._alerts.of(self._disease, self._district)
        return [(index_of(calendar, alert.week), alert) for alert in alerts if alert.state != "withdrawn"]

    def _is_known(self, weeks: Sequence[int], level: Level, *, still_open: bool = False) -> bool:
        return any(
            week in weeks and alert.level >= level and (alert.state == "open" or not still_open)
            for week, alert in self._live_alerts()
        )

    def _record(self, week: int, *, announced: bool) -> int:
        level = self._history.standing(week)
        return self._alerts.add(self._disease, self._district, week, level, self._news.now, announced=announced)

    def _tell(
        self,
        event: Literal["raised", "ended", "withdrawn"],
        week: int,
        was: Level,
        alert: int | None,
        later: Status | None = None,
    ) -> None:
        self._send("alert.txt", alert, event=event, status=self._history.status(week), was=was, later=later)

    def _send(self, template: str, alert: int | None, *, status: Status, **context: object) -> None:
        self._told |= {own.week for own in (status, *context.values()) if isinstance(own, Status)}

        def write(words: Wording) -> OutgoingMessage:
            return OutgoingMessage(
                words.render(template, status=status, **context), words.answer_buttons(alert) if alert else ()
            )

        for member in self._dispatcher.followers(self._district):
            self._dispatcher.send(member, write, alert=alert)
