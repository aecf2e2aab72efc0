"""What an EWARS calibration saves for each district."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import Calendar, slot_of_year
from ewars.detectors.base import Batch, Fit
from ewars.methods.channel.limits import upper_limit
from ewars.methods.channel.model import ClassicModel
from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled.model import PooledModel
from ewars.methods.channel.regression import NoModel
from ewars.methods.channel.rules import DashboardRules, GradedRules, Rules
from ewars.methods.forecast.model import DistrictModel
from ewars.settings.base import WeekSetting
from ewars.settings.methods.channel import EwarsSettings

ModelName: TypeAlias = Literal["classic", "pooled"]
DEFINING = ("z", "outbreak_period", "outbreak_window", "prediction_distance", "outbreak_cutoff")
"""The searched settings that say what is forecast, not how."""
MOST_IN_THE_COUNTRY = 50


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
    """The alarm threshold of the classic model."""
    season_length: int
    dashboard_compatible: bool
    graded: bool = False
    new_normal: WeekSetting | None = None

    @classmethod
    def of(cls, settings: EwarsSettings) -> "Parameters":
        return cls(**{own.name: settings.value(own.name) for own in fields(cls)})

    @property
    def rules(self) -> Rules:
        return DashboardRules() if self.dashboard_compatible else GradedRules() if self.graded else Rules()

    @property
    def signal(self) -> tuple[int, int, float]:
        """Distance, window and cut-off, as `Rules.signals` takes them."""
        return self.prediction_distance, self.outbreak_window, self.outbreak_cutoff

    @property
    def definition(self) -> Definition:
        return Definition(self.z, self.min_cases, self.outbreak_period, *self.signal)


@dataclass(frozen=True)
class ChannelFit:
    """The channel, for weeks 1 to 52, and the classic model made from one span of weeks."""

    mean: tuple[float | None, ...]
    sd: tuple[float | None, ...]
    model: ClassicModel | NoModel

    @property
    def complete(self) -> bool:
        """The channel covers the year; week 1 aside, which the dashboard's rules drop."""
        return None not in self.mean[1:]

    def means(self, week_numbers: Ints) -> Floats:
        return np.array(self.mean, dtype=float)[slot_of_year(week_numbers)]

    def limits(self, z: float, week_numbers: Ints) -> Floats:
        return upper_limit(np.array(self.mean, dtype=float), np.array(self.sd, dtype=float), z, week_numbers)


@dataclass(frozen=True)
class Trial:
    """One setting that the search tried: a column of the guide's Figure 44."""

    indicators: tuple[str, ...]
    spline: tuple[str, ...]
    z: float
    outbreak_period: int
    alarm_window: int
    outbreak_window: int
    prediction_distance: int
    outbreak_cutoff: float
    alarm_threshold: float
    kappa: float
    """The setting's kappa on the forward splits of the run-in."""


@dataclass(frozen=True)
class Search:
    searched: tuple[str, ...]
    """Which of the seven settings were free."""
    tried: int
    splits: int
    best: tuple[Trial, ...]
    """The best trials, the winner first.

    The list is empty when nothing beat chance, so that the settings stayed as given.
    """

    @property
    def redefined(self) -> bool:
        """The search chose what counts as an outbreak."""
        return bool(self.best) and not set(self.searched).isdisjoint(DEFINING)

    def winner(self, given: Parameters) -> Parameters:
        if not self.best:
            return given
        return replace(given, **{name: value for name, value in vars(self.best[0]).items() if name != "kappa"})


@dataclass(frozen=True)
class DistrictFit:
    parameters: Parameters
    run_in_end: WeekSetting
    per_population: bool
    """Whether the channel is in cases per 1,000. It is in cases where no population was known."""
    run_in: ChannelFit
    """The fit that serves the run-in and evaluation weeks."""
    live: ChannelFit
    """Made from all weeks up to the calibration, and serves those from the fit's `live_from` on (step 15)."""
    parent: str | None = None
    """The region whose trend the pooled model follows."""
    search: Search | None = None
    held_out: tuple[tuple[float | None, float | None], ...] = ()
    """For the calibration's own weeks from `live_from` on, the mean and the limit of a channel made without them."""


@dataclass(frozen=True)
class PooledModelFit:
    model: PooledModel
    regions: dict[str, tuple[str, ...]]
    """The districts that make each parent region's trend."""
    country: tuple[str, ...]
    """Those that make the country's trend and season."""


@dataclass(frozen=True)
class PooledFit:
    run_in: PooledModelFit
    live: PooledModelFit


@dataclass(frozen=True)
class Choice:
    """Each model's kappa on the forward splits of the run-in; None where they could not be compared."""

    classic: float | None
    pooled: float | None

    @property
    def winner(self) -> ModelName:
        return "classic" if (self.classic or 0) > max(self.pooled or 0, 0) else "pooled"


class EwarsFit(Fit[DistrictFit]):
    pooled: PooledFit | None = None
    """If there is one, it raises the alarms. The classic models are kept all the same."""
    choice: Choice | None = None
    """How the model was chosen, with `model: best`."""
    live_from: WeekSetting | None = None
    """The first week that the live fit serves. If None, it is the week after the calibration."""

    def renamed(self, code_of: Callable[[str], str]) -> Self:
        def regions(stage: PooledModelFit) -> PooledModelFit:
            members = {name: tuple(map(code_of, own)) for name, own in stage.regions.items()}
            return replace(stage, regions=members, country=tuple(map(code_of, stage.country)))

        pooled = self.pooled and PooledFit(regions(self.pooled.run_in), regions(self.pooled.live))
        return super().renamed(code_of).model_copy(update={"pooled": pooled})

    @classmethod
    def upgraded(cls, saved: Any, format_: int) -> Any:
        """Up to format 2, the pooled model had a regression of its own. The untaught forecast of cases replaces it."""
        if format_ > 2:
            return saved
        for district in saved["districts"].values():
            for stage in ("run_in", "live"):
                district[stage].pop("norms", None)
        for stage in (saved.get("pooled") or {}).values():
            threshold = stage["model"]["alarm_threshold"]
            stage["model"] = PooledModel(DistrictModel.untaught(), float(threshold), districts=0, weeks=0)
            stage["country"] = list(saved["districts"])[:MOST_IN_THE_COUNTRY]
        return saved


def first_live_week(batch: Batch[EwarsFit], calendar: Calendar) -> int:
    return calendar.index(batch.fit.live_from) if batch.fit.live_from else calendar.index(batch.through) + 1
