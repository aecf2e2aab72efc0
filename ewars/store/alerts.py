"""The alerts that were raised, what people answered, and the level at which each district was last known to stand."""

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


@dataclass(frozen=True)
class Alert:
    id: int
    disease: str
    district: str
    week: Week
    level: Level
    raised_at: float
    announced: bool
    """Whether people were told. A level that was already raised when the alerts began is only recorded."""
    escalated: bool
    state: State
    answer: Answer | None
    """The latest answer to the alert."""

    @property
    def is_live(self) -> bool:
        """A single case needs following up even after a week without one."""
        return self.state == "open" or (self.state == "ended" and self.level is Level.ALERT)


@dataclass(frozen=True)
class Standing:
    """The level that people were last told of, and the latest week that it rests on."""

    week: int
    level: Level
    alert: int | None = None
    weeks_since_fall: int = 0
    """How long before `week` the level last fell. If counts go missing, a higher level from before then is no news."""


def index_of(calendar: Calendar, week: Week) -> int:
    """The week's index in the calendar, also for a week 53 that was stored before the calendar changed."""
    return calendar.index(Week(week.year, min(week.week, calendar.weeks_in(week.year))))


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

    def note(self, alert: int, event: Literal["escalated", "ended", "withdrawn"], now: float) -> None:
        self._database.run(f"UPDATE alerts SET {event}_at = ? WHERE id = ?", now, alert)

    def move(self, alert: int, week: int) -> None:
        """Moves an alert to another week.

        This is for a level that still stands, but that corrected figures now reach in another week.
        """
        name = self._calendar.week(week)
        self._database.run("UPDATE alerts SET year = ?, week = ? WHERE id = ?", name.year, name.week, alert)

    def end_all(self, disease: str, district: str, now: float) -> None:
        for alert in self.of(disease, district):
            if alert.state == "open":
                self.note(alert.id, "ended", now)

    def answer(self, alert: int, account: int, answer: Answer, now: float) -> None:
        self._database.run("INSERT INTO responses VALUES (NULL, ?, ?, ?, ?)", alert, account, answer, now)

    def get(self, alert: int) -> Alert | None:
        return next(iter(self._select("id = ?", alert)), None)

    def of(self, disease: str, district: str) -> list[Alert]:
        condition, values = self._about(disease, district)
        return self._select(condition, *values)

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
        """The alerts that have reached nobody, and are not on their way to a chat that takes messages."""
        on_its_way = (
            "SELECT 1 FROM outbox LEFT JOIN chats ON chats.id = chat WHERE alert = alerts.id AND trouble IS NULL"
        )
        condition = f"raised_at <= ? AND announced AND delivered_at IS NULL AND NOT EXISTS ({on_its_way})"
        return self._calling_for_an_answer(condition, raised_by, now)

    def live(self, now: float) -> list[Alert]:
        """The open alerts, and the recent single cases."""
        alerts = self._select("withdrawn_at IS NULL AND (ended_at IS NULL OR raised_at >= ?)", now - _RECENT_SECONDS)
        return [alert for alert in alerts if alert.is_live]

    def _calling_for_an_answer(self, condition: str, moment: float, now: float) -> list[Alert]:
        alerts = self._select(f"{condition} AND raised_at >= ?", moment, now - _RECENT_SECONDS)
        return [alert for alert in alerts if alert.is_live and alert.answer is None]

    def standing(self, disease: str, district: str) -> Standing | None:
        """The level that people were last told of. For a merged district it is the highest among its parts."""
        condition, values = self._about(disease, district)
        columns = "year, week, level, alert, weeks_since_fall"
        rows = self._database.rows(f"SELECT {columns} FROM standing WHERE {condition}", *values)
        found = (
            Standing(index_of(self._calendar, Week(year, week)), Level.from_key(level), *rest)
            for year, week, level, *rest in rows
        )
        return max(found, key=lambda standing: (standing.level, standing.week), default=None)

    def set_standing(self, disease: str, district: str, standing: Standing) -> None:
        week, (condition, values) = self._calendar.week(standing.week), self._about(disease, district)
        self._database.run(f"DELETE FROM standing WHERE {condition}", *values)
        row = (disease, district, week.year, week.week, standing.level.key, standing.alert, standing.weeks_since_fall)
        self._database.run("INSERT INTO standing VALUES (?, ?, ?, ?, ?, ?, ?)", *row)

    def raised(self) -> dict[tuple[str, str], Standing]:
        """Gives, by disease and district, the raised levels that people were last told of."""
        names, calm = self._database.names, (Level.NONE.key, Level.NO_DATA.key)
        rows = self._database.rows("SELECT disease, district FROM standing WHERE level NOT IN (?, ?)", *calm)
        subjects = sorted({(names.disease(disease), names.whole(district)) for disease, district in rows})
        return {subject: standing for subject in subjects if (standing := self.standing(*subject))}

    def have_begun(self, disease: str) -> bool:
        """Whether a build has looked at every district of the disease before. What it found then is history."""
        return any(self._database.fact(f"alerts of {name}") for name in self._database.names.of_disease(disease))

    def begin(self, disease: str) -> None:
        self._database.set_fact(f"alerts of {disease}", "begun")

    def _about(self, disease: str, district: str) -> tuple[str, list[str]]:
        districts, diseases = self._database.names.of_whole(district), self._database.names.of_disease(disease)
        return f"{among('district', districts)} AND {among('disease', diseases)}", [*districts, *diseases]

    def _select(self, condition: str, *values: object) -> list[Alert]:
        rows = self._database.rows(
            "SELECT id, disease, district, year, week, level, raised_at, announced, escalated_at IS NOT NULL, "
            "CASE WHEN withdrawn_at IS NOT NULL THEN 'withdrawn' "
            "WHEN ended_at IS NOT NULL THEN 'ended' ELSE 'open' END, "
            "(SELECT answer FROM responses WHERE alert = alerts.id ORDER BY id DESC LIMIT 1) "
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
                *rest,
            )
            for number, disease, district, year, week, level, at, told, again, *rest in rows
        ]
