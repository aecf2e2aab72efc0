"""`method: farrington` and `method: ears`. Their baselines move with each week, so they have no calibration."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ewars.core.table import Panel
from ewars.detectors.aberrations.assessment import AberrationAssessment, upper_bounds
from ewars.detectors.aberrations.blocks import farrington_in_blocks
from ewars.detectors.base import Batch, Detector, Fit
from ewars.detectors.chart_data import WEEKS_AHEAD
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.levels import CARRIED_WEEKS
from ewars.methods.holding import Levels
from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.aberrations import AberrationSettings, FarringtonSettings
from ewars.settings.methods.percentile import PercentileSettings

_Batches = Sequence[Batch[Fit[None]]]


class FarringtonDetector(Detector[AberrationSettings, Fit[None]]):
    name = "farrington"

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: AberrationSettings, batches: _Batches
    ) -> AberrationAssessment:
        return _assess(panel.with_districts(districts), settings, panel.first)

    def replay(
        self, panel: Panel, settings: AberrationSettings, first: int, calibrate: Callable[[Panel], _Batches]
    ) -> Levels:
        """Only the weeks that can bear on those from `first` on are fitted."""
        return _assess(panel, settings, first - CARRIED_WEEKS).with_shared_rules().level[:, first - panel.first :]

    def rivals(self, settings: AberrationSettings) -> list[DiseaseSettings]:
        return [PercentileSettings(method="percentile", surge=False, short_baseline=False, exclude=settings.exclude)]


class EarsDetector(FarringtonDetector):
    name = "ears"


def _assess(panel: Panel, settings: AberrationSettings, since: int) -> AberrationAssessment:
    longer = panel.settled().ending_at(panel.last + WEEKS_AHEAD)
    expected, upper = np.full((2, *longer.cases.shape), np.nan)
    alike = defaultdict(list)
    for code in panel.districts:
        alike[id(settings.for_district(code))].append(code)
    for codes in alike.values():
        own, part, exposure = settings.for_district(codes[0]), longer.with_districts(codes), None
        if isinstance(own, FarringtonSettings) and own.population_offset:
            exposure = np.nan_to_num(part.population_in_force, nan=1)
        if isinstance(own, FarringtonSettings):
            found = farrington_in_blocks(own, part, exposure, since)
        else:
            found = upper_bounds(own, part, exposure, np.broadcast_to(part.weeks >= since, part.cases.shape))
        expected[panel.rows(codes)], upper[panel.rows(codes)] = found.expected, found.upper
    bounds = Bounds(expected, upper)
    return AberrationAssessment.of(panel, settings, bounds[:, :-WEEKS_AHEAD], bounds[:, -WEEKS_AHEAD:])
