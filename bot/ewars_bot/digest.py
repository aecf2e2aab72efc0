"""The week across many districts: the managers' digest, and who is missing."""

from collections.abc import Sequence
from dataclasses import dataclass

from ewars.alerts.wording import Wording
from ewars.core.levels import Level
from ewars.core.places import COUNTRY, Place
from ewars.detectors.status import Status
from ewars.store.alerts import Alert, Alerts
from ewars.store.database import Database
from ewars.store.reports import Item
from ewars_bot.view import ProjectView


@dataclass(frozen=True)
class Gap:
    district: str
    items: Sequence[Item]
    """The counts that are missing. Empty where the district has sent nothing at all."""
    stale: bool
    """A source is out of date, so the district may have reported."""


def gaps(view: ProjectView, districts: Sequence[str], week: int) -> list[Gap]:
    missing = ((code, view.missing_counts(code, week)) for code in districts)
    stale = view.files.is_stale(week)
    return [
        Gap(code, items if len(items) < len(view.counts_asked(code)) else (), stale) for code, items in missing if items
    ]


class Digest:
    """Assesses the districts once, however many managers it is then written for."""

    def __init__(
        self, view: ProjectView, database: Database, districts: Sequence[str], week: int, *, running: bool = True
    ) -> None:
        """Sums up one week. With `running`, it also has the alerts that the running week has raised so far."""
        self._view, self._week = view, week
        alerts = Alerts(database, view.project.calendar)
        self._raised: list[tuple[Status, Alert | None]] = []
        self._unassessed: list[Status] = []
        self._to_watch: list[Status] = []
        self._running: list[Status] = []
        self._standing: list[Status] = []
        self._unplaced: list[str] = []
        self._incomplete = False
        missing = {code: view.missing_counts(code, week) for code in districts}
        for key in view.vocabulary.diseases:
            if not (codes := [code for code in districts if code in view.panel(key).row_of]):
                continue
            assessed = view.assess(key, codes, week)
            self._incomplete |= assessed.panel.incomplete is not None and bool(
                assessed.panel.incomplete[:, week - assessed.panel.first].any()
            )
            if assessed.unplaced_level(week).raised:
                self._unplaced.append(key)
            for code in codes:
                if (level := assessed.level_at(code, week)).raised:
                    self._raised.append((assessed.status(code, week), _standing_alert(alerts, key, code, level)))
                elif level is Level.NO_DATA and (status := assessed.status(code, week)).stands:
                    self._standing.append(status)
                elif level is Level.NO_DATA and Item("cases", key) not in missing[code]:
                    self._unassessed.append(assessed.status(code, week))
                elif level is Level.NONE and (assessed.needs_watching(code, week) or code in assessed.disputes):
                    self._to_watch.append(assessed.status(code, week))
            sums = view.assess_sums(key) if week <= view.table.week else None
            for code in sums.panel.districts if sums else ():
                if sums and sums.level_at(code, week).raised:
                    self._raised.append(
                        (sums.status(code, week), _standing_alert(alerts, key, code, sums.level_at(code, week)))
                    )
            if running and (early := [code for code in codes if view.has_running_count(key, code)]):
                now = view.assess(key, early, view.timeline.running)
                statuses = (now.status(code, view.timeline.running) for code in early)
                self._running += [status for status in statuses if status.level.raised and not status.held]
        self._raised.sort(key=lambda pair: pair[0].urgency, reverse=True)

    def text(self, words: Wording, districts: Sequence[str]) -> str:
        view, own = self._view, set(districts)
        # A sum is for those who see all of its districts.
        others = {view.project.parents.get(code) for code in view.districts if code not in own}
        sums = {Place("region", name).code for name in set(view.project.parents.values()) - others}
        shown = own | sums | (set() if others else {COUNTRY.code})
        missing = gaps(view, districts, self._week)
        return words.render(
            "digest.txt",
            week=self._week,
            raised=[pair for pair in self._raised if pair[0].district in shown],
            unplaced=self._unplaced if len(own) == len(view.districts) else [],
            unassessed=[status for status in self._unassessed if status.district in own],
            to_watch=[status for status in self._to_watch if status.district in own],
            standing=[status for status in self._standing if status.district in own],
            running=[status for status in self._running if status.district in own],
            incomplete=self._incomplete,
            gaps=missing,
            complete=len(own) - len(missing),
            total=len(own),
            outdated=view.outdated,
        )


def _standing_alert(alerts: Alerts, disease: str, place: str, level: Level) -> Alert | None:
    standing = alerts.standing(disease, place)
    alert = alerts.get(standing.alert) if standing and standing.alert else None
    return alert if alert and alert.level == level else None
