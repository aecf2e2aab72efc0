"""Assesses every disease of a project."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ewars.analysis.belief import Belief, Course, belief
from ewars.analysis.calibration.file import Calibration
from ewars.analysis.disputes import find_disputes
from ewars.analysis.forecast.current import CaseForecast, case_forecasts
from ewars.analysis.forecast.models import models_in_force
from ewars.analysis.track_record import with_track_record
from ewars.core.arrays import whole
from ewars.core.facts import Fact
from ewars.core.levels import Level
from ewars.core.places import Hierarchy
from ewars.core.privacy import SmallCounts
from ewars.core.progress import SILENT, Progress
from ewars.core.table import UNPLACED, Panel
from ewars.core.timeline import Timeline
from ewars.detectors import DETECTORS
from ewars.detectors.aberrations.sums import assess_sums, watched_sums
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.gather import GatheredTable
from ewars.settings.project import Project


@dataclass(frozen=True, eq=False)
class Assessment:
    project: Project
    table: GatheredTable
    calibration: Calibration
    diseases: Mapping[str, DiseaseAssessment]
    """Each disease's assessment up to the bulletin's week."""
    running: Mapping[str, DiseaseAssessment]
    """The assessments up to the running week, for the diseases and districts that have anything in it."""
    sums: Mapping[str, DiseaseAssessment]
    """The regions and the country, for the diseases that have `also_watch`."""
    forecasts: Mapping[str, CaseForecast] = field(default_factory=dict)
    """The case forecasts. No level depends on them, so they are only made by `with_forecasts`."""

    @property
    def week(self) -> int:
        return self.table.week

    def latest(self, disease: str, district: str) -> DiseaseAssessment:
        """The assessment that goes furthest for the district."""
        running = self.running.get(disease)
        return (
            running
            if running and (district == UNPLACED or district in running.panel.row_of)
            else self.finished(disease, district)
        )

    def finished(self, disease: str, place: str) -> DiseaseAssessment:
        """The assessment up to the bulletin's week that has the district, or the sum with this `Place.code`."""
        sums = self.sums.get(disease)
        return sums if sums and place in sums.panel.row_of else self.diseases[disease]

    def places(self, disease: str) -> list[str]:
        """The codes of the districts and the sums that can have an alert, and that of no district."""
        own, sums = self.diseases.get(disease), self.sums.get(disease)
        districts = [*own.panel.districts, UNPLACED] if own and own.watched else []
        return [*districts, *(sums.panel.districts if sums else ())]

    def belief(self, disease: str, place: str) -> Belief:
        if disease not in self.diseases or not self._is_watched(disease, place):
            return Belief(Fact(self.week, Level.NO_DATA))
        assessed = self.latest(disease, place)
        course = Course.of(assessed, place) if place else Course.of_unplaced(assessed, self.table.whole[disease])
        dispute = self.finished(disease, place).disputes.get(place)
        return belief(course, self.table.news_weeks, single_cases=assessed.settings.each_case_is_news, dispute=dispute)

    def _is_watched(self, disease: str, place: str) -> bool:
        assessed = self.finished(disease, place)
        return assessed.watched and (place == UNPLACED or place in assessed.panel.row_of)

    def levels_in(self, disease: str, week: int) -> dict[str, Level]:
        """Each district's level in a week, but for one that only stands from an earlier week."""
        assessed = self.running.get(disease) if week > self.week else self.diseases[disease]
        if assessed is None or not assessed.panel.first <= week <= assessed.panel.last:
            return {}
        column = week - assessed.panel.first
        own = assessed.level[:, column] * (1 if assessed.held is None else ~assessed.held[:, column])
        return dict(zip(assessed.panel.districts, map(Level, own.tolist()), strict=True))

    def status(self, disease: str, place: str, week: int) -> Status:
        """That of a district, a sum or the cases of no district, in any week: outside the table there is no data."""
        assessed = self.latest(disease, place) if week > self.week else self.finished(disease, place)
        if not assessed.panel.first <= week <= assessed.panel.last:
            level = self.belief(disease, place).now.level if week > assessed.panel.last else Level.NO_DATA
            stands = level if level.raised else None
            return Status(disease, place, week, Level.NO_DATA, Level.NO_DATA.word, None, None, None, stands=stands)
        if place != UNPLACED:
            return assessed.status(place, week)
        level, cases = assessed.unplaced_level(week), whole(assessed.new_cases(UNPLACED, week))
        return Status(disease, place, week, level, level.word, cases or 0, None, assessed.action(place, level))

    def published(self, small: SmallCounts) -> "Assessment":
        """The assessment as the public site may show it; see `DiseaseAssessment.published`."""
        if not small.active:
            return self
        diseases, running, sums = (
            {key: own.published(small) for key, own in part.items()}
            for part in (self.diseases, self.running, self.sums)
        )
        forecasts = {key: replace(own, small=small) for key, own in self.forecasts.items()}
        return replace(self, diseases=diseases, running=running, sums=sums, forecasts=forecasts)

    def with_forecasts(self, progress: Progress = SILENT) -> "Assessment":
        models = models_in_force(self.project, self.table, progress)
        return replace(self, forecasts=case_forecasts(self.project, self.table, models))


def assess(
    project: Project, table: GatheredTable, calibration: Calibration, only: Mapping[str, Collection[str]] | None = None
) -> Assessment:
    """With `only`, it has those districts of those diseases, and the watched sums that they are in."""
    diseases, running, sums = {}, {}, {}
    for key, panel in table.panels.items():
        if only is not None and key not in only:
            continue
        codes = panel.districts if only is None else [code for code in dict.fromkeys(only[key]) if code in panel.row_of]
        diseases[key], so_far = assess_disease(project, panel, calibration, table.timeline, codes), table.whole[key]
        if so_far.last > table.week and so_far.last_count(so_far.last) == so_far.last:
            counted = ~np.isnan(so_far.cases[:, -1]) | (so_far.reported_deaths[:, -1] > 0)
            early = [code for code in codes if counted[so_far.row_of[code]] or (code, so_far.last) in so_far.notified]
            running[key] = assess_disease(project, so_far, calibration, table.timeline, early)
            # A disputed count may change the running week's level alone.
            diseases[key] = replace(diseases[key], disputes={**diseases[key].disputes, **running[key].disputes})
        if own := _assess_sums(project, panel, codes):
            sums[key] = own
    return Assessment(project, table, calibration, diseases, running, sums)


def _assess_sums(project: Project, panel: Panel, districts: Sequence[str]) -> DiseaseAssessment | None:
    """The disease's watched regions that the `districts` are in, and its country."""
    settings = project.disease(panel.disease)
    if not (settings.also_watch and districts):
        return None
    above = set(Hierarchy(districts, project.parents).places)
    places = [one for one in watched_sums(panel, settings, project.parents) if one in above]
    small = SmallCounts(project.settings.hide_counts_below)
    return assess_sums(panel, settings, project.parents, places, small) if places else None


def assess_disease(
    project: Project, panel: Panel, calibration: Calibration, timeline: Timeline, districts: Sequence[str] | None = None
) -> DiseaseAssessment:
    """A district's result is the same whether it is assessed alone or with the others."""
    settings, batches = project.disease(panel.disease), calibration.batches.get(panel.disease, ())

    def judge(counts: Panel, codes: Sequence[str]) -> DiseaseAssessment:
        result = DETECTORS[settings.method].judge(counts.with_inherited(), codes, settings, batches)
        if counts.inherited is None:
            return result
        result = replace(result, panel=counts.with_districts(codes))
        result.level[result.on_estimates] = Level.NO_DATA
        return result

    result = judge(panel, panel.districts if districts is None else districts)
    result = replace(result, disputes=find_disputes(result, panel, timeline.due, judge), running_week=timeline.running)
    return with_track_record(result, project, auto=any(batch.auto for batch in batches))
