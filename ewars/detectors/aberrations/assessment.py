"""The result of Farrington or EARS, and what it means in words."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.chart_data import ChartData, Layer, ThresholdLine
from ewars.detectors.short_baseline import gives_counts_away
from ewars.detectors.status import Status
from ewars.detectors.verdicts import explained, step_to_take
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.ears import USUAL_ALPHA, ears
from ewars.methods.aberrations.farrington import farrington
from ewars.methods.aberrations.levels import Verdicts
from ewars.settings.methods.aberrations import AberrationSettings, EarsSettings, FarringtonSettings


def upper_bounds(settings: AberrationSettings, panel: Panel, exposure: Floats | None, wanted: Mask) -> Bounds:
    """The bounds of at least the `wanted` cells. With an `exposure`, the counts are taken in proportion to it."""
    cases = np.where(panel.within(settings.exclude), np.nan, panel.cases)
    if isinstance(settings, FarringtonSettings):
        years_back = panel.calendar.years_back(panel.weeks, settings.years)
        return farrington(cases, exposure, years_back, settings.parameters, wanted)
    assert isinstance(settings, EarsSettings)
    return ears(
        cases if exposure is None else cases / exposure,
        settings.variant,
        settings.alpha or USUAL_ALPHA[settings.variant],
    )


@dataclass(frozen=True, eq=False)
class AberrationAssessment(DiseaseAssessment):
    settings: AberrationSettings
    usual: Floats = field(kw_only=True)
    verdicts: Verdicts
    ahead: Bounds
    """Those of the coming weeks, as far as the counts so far give them."""

    @classmethod
    def of(cls, panel: Panel, settings: AberrationSettings, bounds: Bounds, ahead: Bounds) -> Self:
        least = np.array([settings.for_district(code).min_cases for code in panel.districts], dtype=float)[:, None]
        verdicts = Verdicts.of(
            panel.cases, bounds, least, panel.is_incomplete, short=isinstance(settings, EarsSettings)
        )
        return cls(panel, settings, verdicts.level, bounds.threshold, verdicts, ahead, usual=bounds.expected)

    @property
    def on_short_baseline(self) -> Mask:
        return super().on_short_baseline | isinstance(self.settings, EarsSettings)

    def open_to_surges(self) -> Mask:
        """Where there is a threshold, a surge is an alarm anyway."""
        return np.isnan(self.threshold)

    def published(self, small: SmallCounts) -> Self:
        ahead = np.array([self.ahead.expected.round(), self.ahead.threshold - 1])
        if isinstance(self.settings, EarsSettings):
            coming = np.pad(self.panel.cases, ((0, 0), (0, ahead.shape[2])))
            ahead[:, gives_counts_away(coming, small)[:, -ahead.shape[2] :]] = np.nan
        return replace(super().published(small), ahead=Bounds(*ahead))

    def columns(self) -> dict[str, np.ndarray]:
        """Farrington's own alarm needs the minimum of cases. That of EARS does not."""
        above = np.where(self.small.hidden(self.panel.cases) & (self.level <= Level.NONE), np.nan, self.verdicts.above)
        alarm = above * self.verdicts.enough if isinstance(self.settings, FarringtonSettings) else above
        limit = (
            np.where(np.isnan(self.verdicts.bounds.upper), np.nan, self.threshold - 1)
            if self.small.active
            else self.verdicts.bounds.upper
        )
        return {"limit": limit, "outbreak_week": above, "alarm": alarm}

    def method_chart(self, district: str) -> ChartData:
        row = self.panel.row_of[district]
        own = ~np.isnan(self.verdicts.bounds.upper[row])
        expected, threshold = np.where(own, [self.usual[row].round(1), self.threshold[row]], np.nan)
        return ChartData(
            msg("Cases against the expected count"),
            msg("Chart of the weekly cases against the expected count and the threshold."),
            marked=Layer("raised", msg("Raised level"), self.level[row] > Level.NONE),
            lines=[
                ThresholdLine(
                    "expected", msg("Expected"), expected, "warning", ahead=self.ahead.expected[row].round(1)
                ),
                ThresholdLine("threshold", msg("Threshold"), threshold, ahead=self.ahead.threshold[row]),
            ],
        )

    def method_status(self, district: str, week: int) -> Status:
        status, cell = super().method_status(district, week), self.cell(district, week)
        actions = self.settings.for_district(district).actions
        if status.level.raised and self.verdicts.level[cell] <= Level.NONE:
            return replace(
                status, action=step_to_take(1 if self.held is None or not self.held[cell] else 2, status.level, actions)
            )
        if status.reported and status.level is Level.NO_DATA:
            return status.with_note(msg("There is no threshold, because there are too few earlier counts."))
        return explained(status, self.verdicts, cell, actions, self.small)
