"""Assesses every disease of a project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ewars.analysis.calibration.file import Calibration
from ewars.analysis.disputes import find_disputes
from ewars.analysis.forecast.current import CaseForecast, case_forecasts
from ewars.analysis.forecast.models import models_in_force
from ewars.analysis.track_record import with_track_record
from ewars.core.levels import Level
from ewars.core.places import COUNTRY
from ewars.core.privacy import SmallCounts
from ewars.core.progress import SILENT, Progress
from ewars.core.table import UNPLACED, Panel
from ewars.core.timeline import Timeline
from ewars.detectors import DETECTORS
from ewars.detectors.aberrations.sums import assess_sums, watched_sums
from ewars.detectors.assessment import DiseaseAssessment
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


def assess(project: Project, table: GatheredTable, calibration: Calibration) -> Assessment:
    diseases = {key: assess_disease(project, panel, calibration, table.timeline) for key, panel in table.panels.items()}
    running = {}
    for key, panel in table.whole.items():
        if panel.last > table.week and panel.last_count(panel.last) == panel.last:
            counted = ~np.isnan(panel.cases[:, -1]) | (panel.reported_deaths[:, -1] > 0)
            codes = [code for code, row in panel.row_of.items() if counted[row] or (code, panel.last) in panel.notified]
            running[key] = assess_disease(project, panel, calibration, table.timeline, codes)
            # A disputed count may change the running week's level alone.
            diseases[key] = replace(diseases[key], disputes={**diseases[key].disputes, **running[key].disputes})
    sums = {key: own for key, panel in table.panels.items() if (own := assess_sums_over(project, panel))}
    return Assessment(project, table, calibration, diseases, running, sums)


def assess_sums_over(project: Project, panel: Panel, district: str | None = None) -> DiseaseAssessment | None:
    """The disease's watched regions and its country: all of them, or those that the `district` is in."""
    settings = project.disease(panel.disease)
    places = watched_sums(panel, settings, project.parents) if settings.also_watch and panel.districts else []
    if district is not None:
        places = [place for place in places if place == COUNTRY or place.name == project.parents.get(district)]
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
