"""`method: ewars`: the endemic channel, a forecast of outbreaks, and the staged response."""

from collections.abc import Collection, Sequence

from ewars.core.table import Panel
from ewars.detectors.base import Batch, CalibrationJob, Detector
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.calibrate import calibrate_districts
from ewars.detectors.channel.fit import EwarsFit
from ewars.detectors.channel.forecast import assess_districts
from ewars.settings.methods.channel import EwarsSettings


class EwarsDetector(Detector[EwarsSettings, EwarsFit]):
    name = "ewars"
    fit_type = EwarsFit

    def calibrate(
        self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, job: CalibrationJob
    ) -> EwarsFit:
        return calibrate_districts(panel, districts, settings, job)

    def unfitted(self, fit: EwarsFit) -> Collection[str]:
        return [code for code, district in fit.districts.items() if not district.live.complete]

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]
    ) -> EwarsAssessment:
        return assess_districts(panel, districts, settings, batches)
