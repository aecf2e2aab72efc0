"""What a percentile calibration saves for each region."""

from dataclasses import dataclass

from ewars.detectors.base import Fit
from ewars.methods.percentiles import Verdict
from ewars.settings.base import WeekSetting


@dataclass(frozen=True)
class WarningRecord:
    """One region's row of `Scores`."""

    epidemics: int
    epidemics_warned: int
    warnings: int
    true_warnings: int
    calm_weeks: int


@dataclass(frozen=True)
class Values:
    status: Verdict
    weeks: int
    """The number of baseline weeks that have a count."""
    p90: float | None
    p95: float | None
    candidate: int | None
    """The warning value that was scored. Accepted or not, an epidemic lasts until counts fall below it."""
    epidemic_value: int | None
    warning_fixed: bool
    epidemic_fixed: bool
    weeks_at_epidemic_value: int
    record: WarningRecord | None
    """How the warning value did on the baseline."""
    held_out: tuple[int | None, int | None] | None = None
    """The candidate and the epidemic value without the weeks from the fit's `live_from` on, where they differ."""

    @property
    def warning_value(self) -> int | None:
        return self.candidate if self.status in (Verdict.ACCEPTED, Verdict.FIXED) else None

    @property
    def assessable(self) -> bool:
        """It has a usable baseline, or values set by hand."""
        return self.p95 is not None or self.warning_value is not None or self.epidemic_fixed


class PercentileFit(Fit[Values]):
    baseline_from: WeekSetting
    baseline_to: WeekSetting
    baseline_weeks: int
    """The number of weeks that could have had a count: not excluded, and within the disease's data."""
    live_from: WeekSetting | None = None
    """The last weeks of the calibration start here. They are judged by values that they did not help to make."""
