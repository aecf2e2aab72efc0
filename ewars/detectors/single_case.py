"""`method: single-case`: one case is an alert."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ewars.assess.disease import DiseaseAssessment
from ewars.assess.status import Status
from ewars.detectors.base import Batch, Detector, Fit
from ewars.language import Message, msg
from ewars.levels import Level
from ewars.settings.percentile import SingleCaseSettings
from ewars.table import Panel


class SingleCaseAssessment(DiseaseAssessment):
    def default_action(self, level: Level) -> Message | None:
        if level is Level.ALERT:
            return msg("Verify and investigate now: find the source and the contacts, and notify the national level.")
        return super().default_action(level)

    def status(self, district: str, week: int) -> Status:
        status = super().status(district, week)
        if not status.level.raised:
            return status
        trust = msg("This level rests on the reported counts, not on a forecast.")
        return replace(status, reason=msg("A single case of this disease is an alert."), trust=trust)

    def unplaced_level(self, week: int) -> Level:
        return Level.ALERT if self.panel.unplaced[week - self.panel.first] >= 1 else Level.NONE

    def columns(self) -> dict[str, np.ndarray]:
        return {"alarm": np.where(np.isnan(self.panel.cases), np.nan, self.level == Level.ALERT)}


class SingleCaseDetector(Detector[SingleCaseSettings, Fit[None]]):
    name = "single-case"
    settings_type = SingleCaseSettings

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: SingleCaseSettings, batches: Sequence[Batch[Fit[None]]]
    ) -> DiseaseAssessment:
        panel = panel.with_districts(districts)
        level = np.select([panel.cases >= 1, panel.cases >= 0], [Level.ALERT, Level.NONE], Level.NO_DATA)
        return SingleCaseAssessment(panel, settings, level.astype(np.int8), np.ones(level.shape))
