"""The weekly table and the calibration that the next `ewars build` would use, kept in memory and up to date."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from ewars.alerts.review import Review
from ewars.analysis.assessment import Assessment, assess, assess_disease
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.analysis.forecast.current import CaseForecast, case_forecasts
from ewars.analysis.forecast.models import SavedModel, models_in_force
from ewars.analysis.forecast.words import Outlook, outlook
from ewars.core.places import Place
from ewars.core.progress import Progress
from ewars.core.table import Panel, WeeklyTable
from ewars.core.timeline import Timeline
from ewars.detectors.assessment import DiseaseAssessment
from ewars.gather.builder import TableBuilder, marks_of
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.reports import Item, Reports
from ewars.weather.join import fetched_indicators
from ewars_bot.reading.vocabulary import Vocabulary

log = logging.getLogger(__name__)


class _Logged(Progress):
    """The bot says of the calibration what a build would, but each thing once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def warn(self, text: object) -> None:
        if str(text) not in self._said:
            self._said.add(str(text))
            log.warning("%s", text)

    def say(self, text: object) -> None:
        log.info("%s", text)


class ProjectView:
    """It has the table of `ewars build --week last`, and serves until the files change or the week ends."""

    def __init__(self, project: Project, database: Database, now: float, files: WeeklyTable | None = None) -> None:
        self.project, self._database = project, database
        self.reports = Reports(database, project.calendar)
        self.outdated = False
        """The project's files have changed, but cannot be read."""
        timeline = project.timeline().at(now)
        self._builder = TableBuilder(project, replace(timeline, asked=timeline.due), files)
        self.files, self._progress = self._builder.files, _Logged()
        self._calibrated_for: object = None
        self._forecasts: tuple[WeeklyTable | None, dict[str, CaseForecast]] = None, {}
        self.table = self._builder.build(database)
        self.vocabulary = Vocabulary(project, self.table.panels)
        self._calibrate()

    @property
    def timeline(self) -> Timeline:
        return self.table.timeline

    @property
    def districts(self) -> tuple[str, ...]:
        return self.table.districts

    def carry_on(self, now: float) -> None:
        """Goes on with the files as they were last read, into a new week if one has begun."""
        self.outdated, timeline = True, self.project.timeline().at(now)
        if timeline.due != self.timeline.due:
            self._builder = TableBuilder(self.project, replace(timeline, asked=timeline.due), self.files)
            self.table = self._builder.build(self._database)

    def state_of_files(self) -> tuple[int, int]:
        """Changes with the week, and when anybody adds to the record what the files have."""
        return self.table.week, marks_of(self._database, self.project).filings

    def is_behind(self, districts: Sequence[str] | None = None) -> bool:
        """Whether the table lacks anything that is stored; with `districts`, a report for one of those."""
        if marks_of(self._database, self.project) == self.table.marks:
            return False
        places = (code for one in districts or () for code in (one, *self.facilities_of(one)))
        return districts is None or any(self.reports.since(self.table.marks.reports, code) for code in places)

    def catch_up(self) -> None:
        """Takes in what was stored since the last call, by this process or another."""
        if self.is_behind():
            self.table = self._builder.build(self._database)
            if self.vocabulary.diseases != list(self.table.panels):
                self.vocabulary = Vocabulary(self.project, self.table.panels)
            self._calibrate()

    @contextmanager
    def reviewing(self, only: Mapping[str, Collection[str]] | None, now: float) -> Iterator[Review]:
        """A transaction with a review of all that is stored. It begins after the assessment, which takes time."""
        while True:
            self.catch_up()
            assessment = assess(self.project, self.table, self._calibration, only)
            with self._database.writing():
                if not self.is_behind():
                    yield Review(self._database, assessment, now)
                    return

    def assessment(self, districts: Sequence[str], week: int, *, running: bool) -> Assessment:
        """That of a bulletin for `week`. With `running`, it has the running week too, if that is the next."""
        table = self.table if week == self.table.week else self.table.ending_at(week)
        assessment = assess(self.project, table, self._calibration, dict.fromkeys(table.panels, districts))
        return assessment if running else replace(assessment, running={})

    def assess(self, disease: str, districts: Sequence[str] | None, week: int) -> DiseaseAssessment:
        """Assesses the districts up to the latest week that has any count, or `week` if that is later."""
        panel = self.panel(disease)
        panel = panel.with_span(min(panel.first, week), max(self.table.latest or week, week))
        return assess_disease(self.project, panel, self._calibration, self.timeline, districts)

    def forecast(self, disease: str, week: int) -> CaseForecast | None:
        """The one of the due week. It is made when somebody asks, and serves until the next report."""
        if week != self.table.week or not self.project.disease(disease).forecast_weeks:
            return None
        if self._forecasts[0] is not self.table:
            self._forecasts = self.table, case_forecasts(self.project, self.table, self._models)
        return self._forecasts[1].get(disease)

    def outlook(self, assessed: DiseaseAssessment, district: str, week: int) -> Outlook | None:
        if (forecast := self.forecast(assessed.panel.disease, week)) is None:
            return None
        so_far = self.value(district, week + 1, Item("cases", assessed.panel.disease))
        return outlook(forecast, Place("district", district), assessed, so_far)

    @cached_property
    def _models(self) -> dict[str, SavedModel]:
        return models_in_force(self.project, self.table, save=False)

    def panel(self, disease: str) -> Panel:
        return self.table.whole[disease]

    def value(self, district: str, week: int, item: Item) -> float | None:
        """The value that is known now, from any source."""
        for panel, series in self._series(district, item):
            if panel.first <= week <= panel.last and not np.isnan(series[week - panel.first]):
                return float(series[week - panel.first])
        return None

    def has_running_count(self, disease: str, district: str) -> bool:
        """Whether the running week has cases or deaths. A zero so far says nothing."""
        week = self.timeline.running
        counts = (self.value(district, week, Item(kind, disease)) for kind in ("cases", "deaths"))
        return any(counts) or (district, week) in self.panel(disease).notified

    def past(self, district: str, item: Item) -> np.ndarray:
        """All the known values of the item in the district."""
        values = np.concatenate([[], *(series for _, series in self._series(district, item))])
        return values[~np.isnan(values)]

    def diseases_of(self, district: str) -> list[str]:
        """A facility reports those of its district."""
        district = self.district_of(district, self.table.week)
        return [key for key, panel in self.table.whole.items() if district in panel.row_of]

    def district_of(self, code: str, week: int) -> str:
        """The district that the counts of a facility, or of a district, go to in that week."""
        place = Place.of(code)
        facility = self.project.facilities.get(place.name) if place.scope == "facility" else None
        return self.table.identities.whole(facility.district(week) if facility else code)

    def facilities_of(self, district: str) -> list[str]:
        return [place.code for place in self.table.tree.facilities_in(district)]

    def facilities_due(self, district: str, week: int) -> list[str]:
        """Those that are to report the week. None is, once the district has a total of its own for every disease."""
        own = [code for code in self.facilities_of(district) if self._is_open(code, week)]
        return (
            [] if own and all(self._has_own_total(district, week, one) for one in self.counts_asked(district)) else own
        )

    def has_reported(self, facility: str, week: int) -> bool:
        return len(self.missing_counts(facility, week)) < len(self.counts_asked(facility))

    def _is_open(self, code: str, week: int) -> bool:
        return (place := Place.of(code)).scope != "facility" or self.project.facilities[place.name].is_open(week)

    def _has_own_total(self, district: str, week: int, item: Item) -> bool:
        filed, sent = self.table.filed[item.name], self.reports.current(district, week, item)
        if sent is not None and sent.sent_at >= self.timeline.end_of(week):
            return True
        is_inside = district in filed.row_of and filed.first <= week <= filed.last
        return is_inside and filed.cases[filed.row_of[district], week - filed.first] >= 0

    def counts_asked(self, district: str) -> list[Item]:
        """The diseases whose counts a district is asked for.

        One that comes from a line list is left out if there are others: a zero would outrank the listed cases.
        """
        diseases = self.diseases_of(district)
        return [Item("cases", key) for key in [key for key in diseases if key not in self.files.case_lists] or diseases]

    def missing_counts(self, district: str, week: int) -> list[Item]:
        """Neither a zero from before the week ended, nor any count sent to the bot by then, is its report."""
        asked = self.counts_asked(district)
        return [item for item in asked if self._is_open(district, week) and not self._is_reported(district, week, item)]

    def counts_without_cases(self, district: str, week: int) -> list[Item]:
        """The missing counts that a zero can stand for: no case of theirs was sent while the week ran."""
        return [item for item in self.missing_counts(district, week) if not self.value(district, week, item)]

    def _is_reported(self, district: str, week: int, item: Item) -> bool:
        value, panel = self.value(district, week, item), self._panels(district)[item.name]
        if value is None or item.name in self.files.case_lists or panel.incomplete is None:
            return value is not None
        if not panel.incomplete[panel.row_of[district], week - panel.first]:
            return True
        sent = self.reports.current(district, week, item)
        return value != 0 and not (sent and sent.sent_at < self.timeline.end_of(week))

    def indicators_asked(self, district: str) -> list[Item]:
        if Place.of(district).scope == "facility":
            return []
        used = (
            self.project.disease(key).for_district(district).indicators_used() for key in self.diseases_of(district)
        )
        names = dict.fromkeys(name for names in used for name in names)
        fetched = fetched_indicators(self.project, district) if names else frozenset()
        return [Item("indicator", name) for name in names if name not in fetched]

    def districts_in(self, places: Collection[Place]) -> list[str]:
        """For a facility it is the district that it lies in."""
        tree = self.table.tree
        wanted = {
            tree.parent(place) if place.scope == "facility" and place.name in tree.districts else place
            for place in places
        }
        return [code for code in self.districts if not wanted.isdisjoint(tree.upwards(Place.of(code)))]

    def _panels(self, code: str) -> Mapping[str, Panel]:
        return self.table.facility_panels if Place.of(code).scope == "facility" else self.table.whole

    def _series(self, district: str, item: Item) -> list[tuple[Panel, np.ndarray]]:
        whole = self._panels(district)
        return [
            (panel, values[panel.row_of[district]])
            for panel in ([whole.get(item.name)] if item.is_count else whole.values())
            if panel and district in panel.row_of and (values := _array(panel, item)) is not None
        ]

    def _calibrate(self) -> None:
        """Makes good the saved calibration, as a build does. Only a new week or district can leave it lacking."""
        extent = [(key, own.districts, own.last_count(own.last)) for key, own in self.table.panels.items()]
        if extent != self._calibrated_for:
            self._calibration = refresh_calibration(self.project, self.table, self._progress)
            self._calibrated_for = extent


def _array(panel: Panel, item: Item) -> np.ndarray | None:
    if item.kind == "indicator":
        return panel.indicators.get(item.name)
    return panel.population if item.kind == "population" else panel.deaths if item.kind == "deaths" else panel.cases
