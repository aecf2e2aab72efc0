"""The weekly table and the calibration that the next `ewars build` would use, kept in memory and up to date."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ewars.alerts.review import News
from ewars.analysis.assessment import assess_disease, assess_sums_over
from ewars.analysis.calibration.file import calibration_path
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.analysis.forecast.current import CaseForecast, case_forecasts
from ewars.analysis.forecast.models import SavedModel, models_in_force
from ewars.analysis.forecast.words import Outlook, outlook
from ewars.core.places import Place
from ewars.core.progress import Progress
from ewars.core.table import Panel, WeeklyTable
from ewars.core.timeline import Timeline
from ewars.detectors.assessment import DiseaseAssessment
from ewars.gather.live import LiveTableBuilder
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.members import Scope, scopes_over
from ewars.store.reports import Item, Reports
from ewars.weather.join import fetched_indicators
from ewars_bot.reading.vocabulary import Vocabulary

log = logging.getLogger(__name__)


class _Logged(Progress):
    def warn(self, text: object) -> None:
        if "is missing" in str(text):
            log.warning("%s", text)

    def say(self, text: object) -> None:
        if str(text).startswith("Calibrating"):
            log.info("%s", text)


class ProjectView:
    """It has the table of `ewars build --week last`, and serves until the files change or the week ends."""

    def __init__(self, project: Project, database: Database, now: float, files: WeeklyTable | None = None) -> None:
        self.project, self._database = project, database
        self.reports = Reports(database, project.calendar)
        self.outdated = False
        """The project's files have changed, but cannot be read."""
        timeline = project.timeline().at(now)
        self._builder = LiveTableBuilder(project, replace(timeline, asked=timeline.due), files)
        self.files = self._builder.files
        self.table = self._builder.build(database)
        self._calibrated_for: dict[str, int | None] | None = None
        self._forecasts: tuple[WeeklyTable | None, dict[str, CaseForecast]] = None, {}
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
        self._builder.timeline = replace(timeline, asked=timeline.due)
        self.table = self._builder.build(self._database)

    def catch_up(self) -> None:
        """Takes in the reports stored since the last call, by this process or another."""
        if (table := self._builder.caught_up(self.table, self._database)) is not self.table:
            self.table = table
            if self.vocabulary.diseases != list(table.panels):
                self.vocabulary = Vocabulary(self.project, table.panels)
            self._calibrate()

    def assess(self, disease: str, districts: Sequence[str] | None, week: int) -> DiseaseAssessment:
        """Assesses the districts up to the latest week that has any count, or `week` if that is later."""
        panel = self.panel(disease)
        panel = panel.with_span(min(panel.first, week), max(self.table.latest or week, week))
        return assess_disease(self.project, panel, self._calibration, self.timeline, districts)

    def assess_sums(self, disease: str, district: str | None = None) -> DiseaseAssessment | None:
        """The watched regions and the country up to the due week: all of them, or those that the district is in."""
        return assess_sums_over(self.project, self.table.panels[disease], district)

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

    def news(self, now: float) -> News:
        return News.of(self.table, now)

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
        return [key for key, panel in self.table.whole.items() if district in panel.row_of]

    def counts_asked(self, district: str) -> list[Item]:
        """The diseases whose counts a district is asked for.

        One that comes from a line list is left out if there are others: a zero would outrank the listed cases.
        """
        diseases = self.diseases_of(district)
        return [Item("cases", key) for key in [key for key in diseases if key not in self.files.case_lists] or diseases]

    def missing_counts(self, district: str, week: int) -> list[Item]:
        """Neither a zero from before the week ended, nor any count sent to the bot by then, is its report."""
        return [item for item in self.counts_asked(district) if not self._is_reported(district, week, item)]

    def counts_without_cases(self, district: str, week: int) -> list[Item]:
        """The missing counts that a zero can stand for: no case of theirs was sent while the week ran."""
        return [item for item in self.missing_counts(district, week) if not self.value(district, week, item)]

    def _is_reported(self, district: str, week: int, item: Item) -> bool:
        value, panel = self.value(district, week, item), self.panel(item.name)
        if value is None or item.name in self.files.case_lists or panel.incomplete is None:
            return value is not None
        if not panel.incomplete[panel.row_of[district], week - panel.first]:
            return True
        sent = self.reports.current(district, week, item)
        return value != 0 and not (sent and sent.sent_at < self.timeline.end_of(week))

    def indicators_asked(self, district: str) -> list[Item]:
        used = (
            self.project.disease(key).for_district(district).indicators_used() for key in self.diseases_of(district)
        )
        names = dict.fromkeys(name for names in used for name in names)
        fetched = fetched_indicators(self.project, district) if names else frozenset()
        return [Item("indicator", name) for name in names if name not in fetched]

    def districts_in(self, scopes: Sequence[Scope]) -> list[str]:
        return [code for code in self.districts if any(scope in scopes for scope in scopes_over(self.project, code))]

    def _series(self, district: str, item: Item) -> list[tuple[Panel, np.ndarray]]:
        whole = self.table.whole
        return [
            (panel, values[panel.row_of[district]])
            for panel in ([whole.get(item.name)] if item.is_count else whole.values())
            if panel and district in panel.row_of and (values := _array(panel, item)) is not None
        ]

    def _calibrate(self) -> None:
        """Makes up for what the saved calibration lacks, as a build would, but replaces none and takes no lock."""
        counted = {key: panel.last_count(panel.last) for key, panel in self.table.panels.items()}
        if counted != self._calibrated_for:
            table = replace(
                self.table, panels={key: self.table.panels[key] for key in counted if counted[key] is not None}
            )
            none_yet = not calibration_path(self.project).exists()
            self._calibration = refresh_calibration(self.project, table, _Logged(), save=none_yet)
            self._calibrated_for = counted


def _array(panel: Panel, item: Item) -> np.ndarray | None:
    if item.kind == "indicator":
        return panel.indicators.get(item.name)
    return panel.population if item.kind == "population" else panel.deaths if item.kind == "deaths" else panel.cases
