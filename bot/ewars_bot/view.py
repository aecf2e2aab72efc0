"""The weekly table and the calibration that the next `ewars build` would use, kept in memory and up to date."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ewars.alerts.deadlines import week_to_report
from ewars.alerts.review import RECENT_WEEKS
from ewars.assess.disease import DiseaseAssessment
from ewars.assess.run import assess_disease
from ewars.calibration.file import calibration_path, save_calibration
from ewars.calibration.upkeep import current_calibration
from ewars.errors import InputError
from ewars.gather import arrange
from ewars.progress import Progress
from ewars.project import Project
from ewars.season.nowcast import nowcast_of
from ewars.store.database import Database
from ewars.store.members import Scope, scopes_over
from ewars.store.overlay import indicators_of, lay_over
from ewars.store.reports import Figure, Item, Reports
from ewars.table import Panel, WeeklyTable
from ewars.weather.join import fetched_indicators, with_weather
from ewars_bot.vocabulary import Vocabulary

log = logging.getLogger(__name__)


class _Logged(Progress):
    def say(self, text: object) -> None:
        if str(text).startswith("Calibrating"):
            log.info("%s", text)


class View:
    def __init__(self, project: Project, files: WeeklyTable, database: Database, now: float) -> None:
        self.project, self.files = project, files
        self.reports = Reports(database, project.calendar)
        self.outdated = False
        """The project's files have changed, but cannot be read."""
        self._due = max(week_to_report(project, now), files.last_counted or 0)
        self._mark = self._last = 0
        self._counted: dict[str, int] = {}
        """Each disease's last week with a count, leaving out the running week."""
        self._calibrated_for: dict[str, int] = {}
        self.districts: tuple[str, ...] = ()
        self._rebuild(self._due + 1)
        if not self.districts or not self._panels:
            raise InputError(
                f"{project.document.name} needs `sources:`; or, to start with no data, `districts:` and `diseases:`."
            )
        self._calibrate()

    def catch_up(self, now: float) -> None:
        """Takes in the reports stored since the last call, by this process or another."""
        due, mark = max(self._due, week_to_report(self.project, now)), self.reports.mark()
        figures = self.reports.since(self._mark)
        last = max([self._last, due + 1, *(figure.week for figure in figures)])
        if due > self._due or last > self._last or not all(map(self._put, figures)):
            self._due = due
            self._rebuild(last)
        else:
            self._mark = mark
        if self._counted != self._calibrated_for:
            self._calibrate()

    def assess(self, disease: str, districts: Sequence[str] | None, week: int) -> DiseaseAssessment:
        """Up to the week at which the next bulletin would end, or `week` if that is later."""
        panel = self._finished(disease, max(self._newest or week, week))
        panel = panel.with_span(min(panel.first, week), panel.last)
        return assess_disease(self.project, panel, self._calibration, districts)

    def panel(self, disease: str) -> Panel:
        return self._panels[disease]

    def value(self, district: str, week: int, item: Item) -> float | None:
        """What is known now, from any source."""
        for panel, series in self._series(district, item):
            if panel.first <= week <= panel.last and not np.isnan(series[week - panel.first]):
                return float(series[week - panel.first])
        return None

    def past(self, district: str, item: Item) -> np.ndarray:
        """All known values."""
        values = np.concatenate([[], *(series for _, series in self._series(district, item))])
        return values[~np.isnan(values)]

    def diseases_of(self, district: str) -> list[str]:
        return [key for key, panel in self._panels.items() if district in panel.row_of]

    def counts_asked(self, district: str) -> list[Item]:
        """Not of a disease that comes from a line list, if there are others: a zero would outrank the listed cases."""
        diseases = self.diseases_of(district)
        return [Item("cases", key) for key in [key for key in diseases if key not in self.files.case_lists] or diseases]

    def missing_counts(self, district: str, week: int) -> list[Item]:
        return [item for item in self.counts_asked(district) if self.value(district, week, item) is None]

    def indicators_asked(self, district: str) -> list[Item]:
        used = (
            self.project.disease(key).for_district(district).indicators_used() for key in self.diseases_of(district)
        )
        names = dict.fromkeys(name for names in used for name in names)
        fetched = fetched_indicators(self.project, district) if names else frozenset()
        return [Item("indicator", name) for name in names if name not in fetched]

    def districts_in(self, scopes: Sequence[Scope]) -> list[str]:
        return [code for code in self.districts if any(scope in scopes for scope in scopes_over(self.project, code))]

    def news_from(self, now: float) -> int:
        """Where the files stop long ago, the reports that carry on from them are news too."""
        first = week_to_report(self.project, now) - RECENT_WEEKS + 1
        if self._filed is None:
            return first
        later = [week for week in self._counted.values() if week > self._filed]
        return min(first, max(self._filed + 1, max(later, default=first) - RECENT_WEEKS + 1))

    @cached_property
    def _filed(self) -> int | None:
        return self.files.last_counted

    @property
    def _newest(self) -> int | None:
        return max(self._counted.values(), default=None)

    def _finished(self, disease: str, last: int) -> Panel:
        panel = _ending_at(self._panels[disease], last)
        if disease in self.files.case_lists and (
            nowcast := nowcast_of(replace(self.files, panels={disease: panel}), disease)
        ):
            return replace(panel, incomplete=nowcast.in_panel())
        return panel

    def _population_is_set(self, disease: str, district: str) -> bool:
        """It comes from the settings, since no file gives one."""
        listed, filed = self.project.settings.districts.get(district), self.files.panels.get(disease)
        in_files = filed and district in filed.row_of and filed.has_population[filed.row_of[district]]
        return bool(listed and listed.population and not in_files)

    def _series(self, district: str, item: Item) -> list[tuple[Panel, np.ndarray]]:
        panels = [self._panels.get(item.name)] if item.kind == "cases" else self._panels.values()
        return [
            (panel, values[panel.row_of[district]])
            for panel in panels
            if panel and district in panel.row_of and (values := _array(panel, item)) is not None
        ]

    def _rebuild(self, last: int) -> None:
        """The steps of `gather`, from the files as they were last read."""
        project, mark = self.project, self.reports.mark()
        figures = self.reports.current(mark)
        last = max([last, *(figure.week for figure in figures)])
        table = with_weather(arrange(lay_over(self.files, project, figures), project, last), project)
        self._panels = dict(table.panels)
        self._mark, self._last, self._own = mark, last, set[tuple[str, Item]]()
        spans = {key: _ending_at(panel, self._due).counted_span for key, panel in self._panels.items()}
        self._counted = {key: span[1] for key, span in spans.items() if span}
        self.districts = table.districts
        self.vocabulary = Vocabulary(project, self._panels)

    def _put(self, figure: Figure) -> bool:
        """Writes the figure straight into the arrays. False where that would not equal a rebuild."""
        district, week, item, value, _ = figure
        if value is None or (item.kind == "cases" and item.name not in self.diseases_of(district)):
            return False
        for key in self.diseases_of(district):
            panel = self._panels[key]
            if (values := _array(panel, item)) is None:
                if item.kind == "indicator" and item.name in indicators_of(self.project, key):
                    return False
                continue
            if week < panel.first:
                return False
            # The settings' population fills the weeks up to the first reported one, so that boundary may move.
            cell = panel.row_of[district], week - panel.first
            if item.kind == "population" and not np.isnan(values[cell]) and self._population_is_set(key, district):
                return False
            # The arrays may be shared with `files`, which must stay as they were read.
            if (key, item) not in self._own:
                self._own.add((key, item))
                values = values.copy()
            values[cell] = value
            self._panels[key] = _with_array(panel, item, values)
        if item.kind == "cases" and week <= self._due:
            self._counted[item.name] = max(week, self._counted.get(item.name, week))
        return True

    def _calibrate(self) -> None:
        """Makes up for what the saved calibration lacks, as a build would, but replaces none and takes no lock."""
        panels = {key: self._finished(key, self._newest or self._due) for key in self._counted}
        path, table = calibration_path(self.project), WeeklyTable(self.project.calendar, panels, cut=True)
        self._calibration = current_calibration(self.project, table, _Logged())
        self._calibrated_for = dict(self._counted)
        if self._calibration.batches and not path.exists():
            save_calibration(self._calibration, path)


def _array(panel: Panel, item: Item) -> np.ndarray | None:
    if item.kind == "indicator":
        return panel.indicators.get(item.name)
    return panel.population if item.kind == "population" else panel.cases if item.name == panel.disease else None


def _with_array(panel: Panel, item: Item, values: np.ndarray) -> Panel:
    """A new panel, since the old one has cached what it worked out."""
    if item.kind == "indicator":
        return replace(panel, indicators={**panel.indicators, item.name: values})
    return replace(panel, population=values) if item.kind == "population" else replace(panel, cases=values)


def _ending_at(panel: Panel, last: int) -> Panel:
    """Like `with_span`, but without copying where it only cuts."""
    if not panel.first <= last <= panel.last:
        return panel.with_span(min(panel.first, last), last)
    weeks = np.s_[..., : last - panel.first + 1]
    return replace(
        panel,
        cases=panel.cases[weeks],
        population=panel.population[weeks],
        unplaced=panel.unplaced[weeks],
        indicators={name: values[weeks] for name, values in panel.indicators.items()},
        impossible={name: values[weeks] for name, values in panel.impossible.items()},
    )
