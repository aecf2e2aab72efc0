"""Assesses every disease of a project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ewars.assess.disease import DiseaseAssessment
from ewars.backtest.file import with_track_record
from ewars.calibration.file import Calibration
from ewars.detectors import DETECTORS
from ewars.project import Project
from ewars.table import Panel, WeeklyTable


@dataclass(frozen=True, eq=False)
class Assessment:
    project: Project
    table: WeeklyTable
    calibration: Calibration
    diseases: Mapping[str, DiseaseAssessment]

    @property
    def week(self) -> int:
        """The bulletin's week, at which every panel ends."""
        return max(panel.last for panel in self.table.panels.values())


def assess(project: Project, table: WeeklyTable, calibration: Calibration) -> Assessment:
    diseases = {key: assess_disease(project, panel, calibration) for key, panel in table.panels.items()}
    return Assessment(project, table, calibration, diseases)


def assess_disease(
    project: Project, panel: Panel, calibration: Calibration, districts: Sequence[str] | None = None
) -> DiseaseAssessment:
    """A district's result is the same whether it is assessed alone or with the others."""
    settings = project.disease(panel.disease)
    chosen = panel.districts if districts is None else districts
    batches = calibration.batches.get(panel.disease, ())
    return with_track_record(DETECTORS[settings.method].assess(panel, chosen, settings, batches), project)
