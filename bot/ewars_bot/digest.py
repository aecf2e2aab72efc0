"""The week across many districts: the managers' digest, and who is missing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ewars.alerts.unconfirmed import districts_of
from ewars.alerts.wording import Wording
from ewars.analysis.situation import Situation
from ewars.core.places import COUNTRY, Place
from ewars.core.table import UNPLACED
from ewars.detectors.status import Status
from ewars.store.alerts import Alert, Alerts
from ewars.store.database import Database
from ewars.store.pending import unconfirmed_counts
from ewars.store.reports import Figure, Item
from ewars_bot.view import ProjectView


@dataclass(frozen=True)
class Gap:
    district: str
    items: Sequence[Item]
    """The counts that are missing. Empty where the district has sent nothing at all."""
    stale: bool
    """A source is out of date, so the district may have reported."""


@dataclass(frozen=True)
class Waiting:
    """A count that was sent, and is not stored until its sender answers a question."""

    figure: Figure
    districts: Sequence[str]
    """It is for one of these."""


@dataclass(frozen=True)
class SilentFacilities:
    district: str
    due: int
    codes: Sequence[str]
    """Those that have sent nothing."""


@dataclass(frozen=True)
class Returns:
    """Which of some districts have reported a week."""

    total: int
    complete: int
    gaps: Sequence[Gap]
    """What has not been sent at all."""
    waiting: Sequence[Waiting]
    """It has the counts of later weeks too."""
    silent: Sequence[SilentFacilities]

    @classmethod
    def of(cls, view: ProjectView, database: Database, districts: Sequence[str], week: int) -> "Returns":
        own, stale = set(districts), view.files.is_stale(week)
        waiting = [
            Waiting(count.figure, codes)
            for count in unconfirmed_counts(database, view.project.calendar)
            for codes in [districts_of(count, database)]
            if count.figure.week >= week and any(view.district_of(code, count.figure.week) in own for code in codes)
        ]
        sent = {one.figure.subject for one in waiting}
        missing = {code: items for code in districts if (items := view.missing_counts(code, week))}
        unsent = ((code, [item for item in items if (code, week, item) not in sent]) for code, items in missing.items())
        gaps = [
            Gap(code, items if len(items) < len(view.counts_asked(code)) else (), stale)
            for code, items in unsent
            if items
        ]
        silent = [
            SilentFacilities(code, len(due), lacking)
            for code in districts
            if (due := view.facilities_due(code, week))
            and (lacking := [one for one in due if not view.has_reported(one, week)])
        ]
        complete = len(own - missing.keys() - {one.district for one in silent})
        return cls(len(own), complete, gaps, [one for one in waiting if one.figure.value], silent)


class Digest:
    """Assesses the districts once, however many managers it is then written for."""

    def __init__(
        self, view: ProjectView, database: Database, districts: Sequence[str], week: int, *, running: bool = True
    ) -> None:
        """Sums up one week. With `running`, it also has what the running week has brought so far."""
        self._view, self._database, self._week = view, database, week
        self._situation = Situation(view.assessment(districts, week, running=running))
        self._open = Alerts(database, view.project.calendar).open()

    def text(self, words: Wording, districts: Sequence[str]) -> str:
        view, situation, own = self._view, self._situation, set(districts)
        # A sum is for those who see all of its districts.
        others = {view.project.parents.get(code) for code in view.districts if code not in own}
        sums = {Place("region", name).code for name in set(view.project.parents.values()) - others}
        shown = own | sums | (set() if others else {COUNTRY.code, UNPLACED})

        def among(statuses: Iterable[Status]) -> list[Status]:
            return [status for status in statuses if status.district in shown]

        returns = Returns.of(view, self._database, districts, self._week)
        missing = {(code, item.name) for code in own for item in view.missing_counts(code, self._week)}
        running = [status for status in among(situation.running) if status.level.raised and not status.held]
        listed = [*among(situation.alerts), *running]
        return words.render(
            "digest.txt",
            week=self._week,
            raised=[(status, self._alert_of(status)) for status in among(situation.alerts)],
            unplaced=list(dict.fromkeys(status.disease for status in among(situation.unplaced))),
            unassessed=[one for one in among(situation.unassessed) if (one.district, one.disease) not in missing],
            to_watch=[status for status in among(situation.to_watch) if status.watch],
            standing=among(situation.standing),
            running=running,
            answers={(status.disease, status.district): self._alert_of(status) for status in running},
            deaths=[status for status in among(situation.deaths) if status not in listed],
            disputes=[one for one in situation.disputes if one.district in own],
            incomplete=any(status.incomplete for status in among(situation.statuses)),
            **vars(returns),
            outdated=view.outdated,
        )

    def _alert_of(self, status: Status) -> Alert | None:
        """The open alert of its level. Where each case is an alert, it is that of its week."""
        week, subject = self._view.project.calendar.week(status.week), (status.disease, status.district, status.level)
        own = [one for one in self._open if (one.disease, one.district, one.level) == subject]
        return max(own, key=lambda one: (one.week == week, one.id), default=None)
