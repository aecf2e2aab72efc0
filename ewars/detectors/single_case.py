"""`method: single-case`: one case is an alert, in the week of its onset and in that of its report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.table import UNPLACED, Panel
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import Batch, Detector, Fit
from ewars.detectors.chart_data import ChartData
from ewars.detectors.status import Status
from ewars.settings.methods.percentile import SingleCaseSettings


class SingleCaseAssessment(DiseaseAssessment):
    def default_action(self, level: Level) -> Message | None:
        if level is Level.ALERT:
            return msg("Verify and investigate now: find the source and the contacts, and notify the national level.")
        return super().default_action(level)

    def method_chart(self, district: str) -> ChartData:
        return ChartData()

    def method_status(self, district: str, week: int) -> Status:
        status = super().method_status(district, week)
        if not status.level.raised:
            return status
        trust = msg("This level rests on the reported counts, not on a forecast.")
        status = replace(status, reason=msg("A single case of this disease is an alert."), trust=trust)
        if (new := self.new_cases(district, week)) > 0 and new != status.cases:
            note = msg("These cases were reported in this week. The tables count each in its week of onset.")
            return replace(status, cases=round(new), notes=(note,))
        return status

    def unplaced_level(self, week: int) -> Level:
        counted = self.panel.unplaced[week - self.panel.first]
        return Level.ALERT if counted >= 1 or self.new_cases(UNPLACED, week) >= 1 else Level.NONE

    def columns(self) -> dict[str, np.ndarray]:
        panel = self.panel
        columns = {"alarm": np.where(self.level == Level.NO_DATA, np.nan, self.level == Level.ALERT)}
        if panel.notified:
            columns["notified"] = panel.cases.copy()
            for code, week in panel.notified:
                if code in panel.row_of and panel.first <= week <= panel.last:
                    columns["notified"][self.cell(code, week)] = self.new_cases(code, week)
        return columns


class SingleCaseDetector(Detector[SingleCaseSettings, Fit[None]]):
    name = "single-case"

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: SingleCaseSettings, batches: Sequence[Batch[Fit[None]]]
    ) -> DiseaseAssessment:
        panel = panel.with_districts(districts)
        level = np.select([panel.cases >= 1, panel.cases >= 0], [Level.ALERT, Level.NONE], Level.NO_DATA)
        for (code, week), notified in panel.notified.items():
            if notified.cases and code in panel.row_of and panel.first <= week <= panel.last:
                level[panel.row_of[code], week - panel.first] = Level.ALERT
        return SingleCaseAssessment(panel, settings, level.astype(np.int8), np.ones(level.shape))
