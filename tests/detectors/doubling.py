"""The worked example of docs/architecture.md: a method that warns when a count is some times the district's median."""

import numpy as np
from pydantic import Field

from ewars.core.levels import Level
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import Detector, Fit
from ewars.settings.disease import DiseaseSettings


class DoublingSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.WARNING)
    times: float = Field(2, gt=1)


class DoublingFit(Fit[float]):
    """Each district's threshold."""


class DoublingDetector(Detector[DoublingSettings, DoublingFit]):
    name = "doubling"
    fit_type = DoublingFit

    def calibrate(self, panel, districts, settings, job):
        medians = np.nanmedian(panel.with_districts(districts).cases, axis=1)
        return DoublingFit(districts=dict(zip(districts, np.ceil(settings.times * medians), strict=True)))

    def assess(self, panel, districts, settings, batches):
        panel = panel.with_districts(districts)
        saved = {code: value for batch in batches for code, value in batch.fit.districts.items()}
        threshold = np.broadcast_to([[saved.get(code, np.nan)] for code in districts], panel.cases.shape)
        level = np.select([panel.cases >= threshold, panel.cases < threshold], [Level.WARNING, Level.NONE])
        return DiseaseAssessment(panel, settings, level.astype(np.int8), threshold)
