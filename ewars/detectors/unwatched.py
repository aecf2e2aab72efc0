"""`method: none`: counts are shown, and nothing raises an alert."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import Batch, Detector, Fit
from ewars.detectors.chart_data import ChartData
from ewars.detectors.status import Status
from ewars.settings.disease import DiseaseSettings


class UnwatchedAssessment(DiseaseAssessment):
    watched = False

    def method_chart(self, district: str) -> ChartData:
        return ChartData()

    def method_status(self, district: str, week: int) -> Status:
        status = super().method_status(district, week)
        return replace(status, notes=(*status.notes, msg("This disease is counted, but raises no alerts.")))


class UnwatchedDetector(Detector[DiseaseSettings, Fit[None]]):
    name = "none"

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: DiseaseSettings, batches: Sequence[Batch[Fit[None]]]
    ) -> DiseaseAssessment:
        panel = panel.with_districts(districts)
        level = np.where(np.isnan(panel.cases), Level.NO_DATA, Level.NONE).astype(np.int8)
        return UnwatchedAssessment(panel, settings, level, np.full(level.shape, np.nan))
