"""`method: ewars`: the endemic channel, a forecast of outbreaks, and the staged response."""

from collections.abc import Collection, Sequence

from ewars.detectors.base import Batch, Detector, Job
from ewars.detectors.ewars.assessment import EwarsAssessment
from ewars.detectors.ewars.calibrate import calibrate_districts
from ewars.detectors.ewars.fit import EwarsFit
from ewars.detectors.ewars.forecast import assess_districts
from ewars.settings.ewars import EwarsSettings
from ewars.table import Panel


class EwarsDetector(Detector[EwarsSettings, EwarsFit]):
    name = "ewars"
    settings_type = EwarsSettings
    fit_type = EwarsFit

    def calibrate(self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, job: Job) -> EwarsFit:
        return calibrate_districts(panel, districts, settings, job)

    def unfitted(self, fit: EwarsFit) -> Collection[str]:
        return [code for code, district in fit.districts.items() if not district.live.complete]

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]
    ) -> EwarsAssessment:
        return assess_districts(panel, districts, settings, batches)
