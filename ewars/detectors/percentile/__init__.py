"""`method: percentile`: a warning value and an epidemic value for each region, from its own past counts."""

from collections.abc import Collection, Sequence
from typing import Any

from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.detectors.base import Batch, CalibrationJob, Detector
from ewars.detectors.percentile.assessment import PercentileAssessment, assess_regions
from ewars.detectors.percentile.calibrate import calibrate_regions
from ewars.detectors.percentile.fit import PercentileFit
from ewars.detectors.percentile.summary import say_percentile_values
from ewars.settings.methods.percentile import PercentileSettings
from ewars.settings.project import Project


class PercentileDetector(Detector[PercentileSettings, PercentileFit]):
    name = "percentile"
    fit_type = PercentileFit

    def calibrate(
        self, panel: Panel, districts: Sequence[str], settings: PercentileSettings, job: CalibrationJob
    ) -> PercentileFit:
        return calibrate_regions(panel, districts, settings)

    def unfitted(self, fit: PercentileFit) -> Collection[str]:
        return [code for code, values in fit.districts.items() if not values.assessable]

    def assess(
        self,
        panel: Panel,
        districts: Sequence[str],
        settings: PercentileSettings,
        batches: Sequence[Batch[PercentileFit]],
    ) -> PercentileAssessment:
        return assess_regions(panel.with_districts(districts), settings, batches)

    def summarise(
        self, assessed: PercentileAssessment, before: Sequence[Batch[Any]], project: Project, progress: Progress
    ) -> None:
        say_percentile_values(assessed, before, project, progress)
