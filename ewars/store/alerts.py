"""The log of alerts, and what people answered."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ewars.core.levels import Level
from ewars.core.timeline import RECENT_WEEKS
from ewars.core.weeks import Calendar, Week
from ewars.store.database import Database
from ewars.store.stored_names import among

Answer: TypeAlias = Literal["verified", "data-error", "responding"]
State: TypeAlias = Literal["open", "ended", "withdrawn"]
_RECENT_SECONDS = RECENT_WEEKS * 7 * 86400
_SINCE = "coalesce(revised_at, raised_at)"


@dataclass(frozen=True)
class Alert:
    id: int
    disease: str
    district: str
    week: Week
    level: Level
    raised_at: float
    announced: bool
    """Whether it had a message of its own, and so calls for an answer."""
    escalated: bool
    state: State
    revision: int
    """How often its cases or deaths have grown enough to be news. An answer covers one revision."""
    answer: Answer | None
    """The latest answer to its present figures."""
    outgrown: bool
    """It was answered, but only before it grew."""

    @property
    def is_live(self) -> bool:
        """A single case needs following up even after a week without one."""
        return self.state == "open" or (self.state == "ended" and self.level is Level.ALERT)


class Alerts:
    def __init__(self, database: Database, calendar: Calendar) -> None:
        self._database, self._calendar = database, calendar

    def add(self, disease: str, district: str, week: int, level: Level, now: float, *, announced: bool) -> int:
        name = self._calendar.week(week)
        return self._database.insert(
            "INSERT INTO alerts (disease, district, year, week, level, raised_at, announced) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            *(disease, district, name.year, name.week, level.key, now, announced),
        )

    def note(self, alert: int, event: Literal["escalated", "ended", "withdrawn"], now: float | None) -> None:
        """Without a time, it takes the event back."""
        self._database.run(f"UPDATE alerts SET {event}_at = ? WHERE id = ?", now, alert)

    def revise(self, alert: Alert, now: float) -> None:
        """An alert that had been answered now waits for an answer anew. One that had not goes on waiting."""
        again = ", delivered_at = NULL, escalated_at = NULL" if alert.answer else ""
        self._database.run(
            f"UPDATE alerts SET revision = revision + 1, revised_at = ?{again} WHERE id = ?", now, alert.id
        )

    def answer(self, alert: int, revision: int, person: int, answer: Answer, now: float) -> None:
        self._database.run("INSERT INTO responses VALUES (NULL, ?, ?, ?, ?, ?)", alert, person, answer, now, revision)

    def get(self, alert: int) -> Alert | None:
        return next(iter(self._select("id = ?", alert)), None)

    def of(self, disease: str, district: str) -> list[Alert]:
        districts, diseases = self._database.names.of_whole(district), self._database.names.of_disease(disease)
        return self._select(f"{among('district', districts)} AND {among('disease', diseases)}", *districts, *diseases)

    def open(self) -> list[Alert]:
        return self._select("coalesce(ended_at, withdrawn_at) IS NULL")

    def between(self, first: Week, last: Week) -> list[Alert]:
        """The alerts of these weeks, with the earlier ones that are still open."""
        return self._select(
            "(year, week) <= (?, ?) AND ((year, week) >= (?, ?) OR coalesce(ended_at, withdrawn_at) IS NULL)",
            *(last.year, last.week, first.year, first.week),
        )

    def unanswered(self, delivered_by: float, now: float) -> list[Alert]:
        """The alerts that had reached somebody by then, and that still call for an answer."""
        return self._calling_for_an_answer("delivered_at <= ?", delivered_by, now)

    def undelivered(self, raised_by: float, now: float) -> list[Alert]:
        """The alerts that have reached nobody, and are not on their way to an address that takes messages."""
        on_its_way = (
            "SELECT 1 FROM outbox JOIN addresses ON addresses.id = address WHERE alert = alerts.id AND trouble IS NULL"
        )
        condition = f"{_SINCE} <= ? AND announced AND delivered_at IS NULL AND NOT EXISTS ({on_its_way})"
        return self._calling_for_an_answer(condition, raised_by, now)

    def live(self, now: float) -> list[Alert]:
        """The open alerts, and the recent single cases."""
        alerts = self._select(f"withdrawn_at IS NULL AND (ended_at IS NULL OR {_SINCE} >= ?)", now - _RECENT_SECONDS)
        return [alert for alert in alerts if alert.is_live]

    def _calling_for_an_answer(self, condition: str, moment: float, now: float) -> list[Alert]:
        alerts = self._select(f"{condition} AND {_SINCE} >= ?", moment, now - _RECENT_SECONDS)
        return [alert for alert in alerts if alert.is_live and alert.answer is None]

    def _select(self, condition: str, *values: object) -> list[Alert]:
        rows = self._database.rows(
            "SELECT id, disease, district, year, week, level, raised_at, announced, escalated_at IS NOT NULL, "
            "CASE WHEN withdrawn_at IS NOT NULL THEN 'withdrawn' "
            "WHEN ended_at IS NOT NULL THEN 'ended' ELSE 'open' END, revision, "
            "(SELECT answer FROM responses WHERE alert = alerts.id AND revision = alerts.revision ORDER BY id DESC), "
            "EXISTS (SELECT 1 FROM responses WHERE alert = alerts.id) "
            f"FROM alerts WHERE {condition} ORDER BY id",
            *values,
        )
        names = self._database.names
        return [
            Alert(
                number,
                names.disease(disease),
                names.whole(district),
                Week(year, week),
                Level.from_key(level),
                at,
                bool(told),
                bool(again),
                state,
                revision,
                answer,
                outgrown=bool(answered) and answer is None,
            )
            for number, disease, district, year, week, level, at, told, again, state, revision, answer, answered in rows
        ]
