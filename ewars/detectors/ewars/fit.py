"""What an EWARS calibration saves for each district."""

from dataclasses import dataclass, fields

import numpy as np

from ewars.arrays import Floats, Ints
from ewars.detectors.base import Fit
from ewars.methods.ewars.channel import upper_limit
from ewars.methods.ewars.model import ClassicModel
from ewars.methods.ewars.regression import NoModel
from ewars.methods.ewars.rules import DashboardRules, Rules
from ewars.settings.base import WeekSetting
from ewars.settings.ewars import EwarsSettings


@dataclass(frozen=True)
class Parameters:
    """The values in force in a district (guide, Figure 27)."""

    indicators: tuple[str, ...]
    spline: tuple[str, ...]
    z: float
    min_cases: int
    outbreak_period: int
    alarm_window: int
    outbreak_window: int
    prediction_distance: int
    outbreak_cutoff: float
    alarm_threshold: float
    season_length: int
    dashboard_compatible: bool

    @classmethod
    def of(cls, settings: EwarsSettings) -> "Parameters":
        return cls(**{field.name: getattr(settings, field.name) for field in fields(cls)})

    @property
    def rules(self) -> Rules:
        return DashboardRules() if self.dashboard_compatible else Rules()

    @property
    def signal(self) -> tuple[int, int, float]:
        """Distance, window and cut-off, as `Rules.signals` takes them."""
        return self.prediction_distance, self.outbreak_window, self.outbreak_cutoff


@dataclass(frozen=True)
class Stage:
    """The channel, for weeks 1 to 52, and the model made from one span of weeks."""

    mean: tuple[float | None, ...]
    sd: tuple[float | None, ...]
    model: ClassicModel | NoModel

    @property
    def complete(self) -> bool:
        """The channel covers the year; week 1 aside, which the dashboard's rules drop."""
        return None not in self.mean[1:]

    def limits(self, z: float, week_numbers: Ints) -> Floats:
        return upper_limit(np.array(self.mean, dtype=float), np.array(self.sd, dtype=float), z, week_numbers)


@dataclass(frozen=True)
class DistrictFit:
    parameters: Parameters
    run_in_end: WeekSetting
    per_population: bool
    """False where no population was known: the channel is then in cases, not cases per 1,000."""
    run_in: Stage
    """Serves the run-in and evaluation weeks."""
    live: Stage
    """Made from all weeks up to the calibration, and serves those after it (step 15)."""


class EwarsFit(Fit[DistrictFit]):
    pass
