"""What a backtest found for a disease, and the sentence of it that stands beside an alarm."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ewars.core.language import msg, plural
from ewars.core.weeks import Span
from ewars.detectors.channel.evaluation import ACCEPTABLE
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.level_record import Trust
from ewars.methods.scoring.forecasts import ForecastScores
from ewars.settings.base import SpanSetting, WeekSetting
from ewars.settings.methods.channel import EwarsSettings


@dataclass(frozen=True)
class Setup:
    """Every setting that a district's backtest depends on."""

    parameters: Parameters
    exclude: tuple[SpanSetting, ...]
    pooled_indicators: tuple[str, ...]
    pooled_threshold: tuple[float, float]

    @classmethod
    def of(cls, parameters: Parameters, settings: EwarsSettings) -> "Setup":
        threshold = settings.pooled_threshold
        return cls(parameters, settings.exclude, settings.indicators, (threshold.low, threshold.high))


class AlarmCounts(NamedTuple):
    """One model in one district. The first five are weeks."""

    alarms: int
    correct: int
    signals: int
    early_alarms: int
    """The alarms that were raised outside an outbreak period."""
    early_correct: int
    outbreaks: int
    warned: int

    @property
    def tested(self) -> bool:
        return self.alarms + self.signals > 0

    @property
    def unreliable(self) -> bool:
        """By the numbers of the track record's table."""
        return self.correct < ACCEPTABLE * max(self.alarms, self.signals)

    def trust(self, years: Span, *, in_period: bool) -> Trust:
        """Alarms during an outbreak are right far more often, so they do not vouch for an alarm before one."""
        correct, alarms = (self.correct, self.alarms) if in_period else (self.early_correct, self.early_alarms)
        counts = {"years": years, "correct": correct}
        if not alarms:
            right = msg("In a replay of {years}, there was no such alarm here.", years=years)
        elif in_period:
            right = plural(
                "In a replay of {years}, {correct} of the {n} alarm here had an outbreak ahead.",
                "In a replay of {years}, {correct} of the {n} alarms here had an outbreak ahead.",
                alarms,
                **counts,
            )
        else:
            right = plural(
                "In a replay of {years}, a new outbreak followed {correct} of the {n} such alarm here.",
                "In a replay of {years}, a new outbreak followed {correct} of the {n} such alarms here.",
                alarms,
                **counts,
            )
        warned = plural(
            "An alarm came before {warned} of the {n} outbreak.",
            "An alarm came before {warned} of the {n} outbreaks.",
            self.outbreaks,
            warned=self.warned,
        )
        sentence = msg("{first} {second}", first=right, second=warned) if self.outbreaks else right
        return Trust(sentence, correct < ACCEPTABLE * alarms or self.warned < ACCEPTABLE * self.outbreaks)


@dataclass(frozen=True)
class DistrictRecord:
    setup: int
    """The position of the district's settings among those of the disease."""
    classic: AlarmCounts
    pooled: AlarmCounts


@dataclass(frozen=True)
class YearRecord:
    year: int
    outbreaks: int
    classic: float | None
    pooled: float | None
    persistence: float | None
    above: float | None = None
    """These four are the models' kappas."""


@dataclass(frozen=True)
class DiseaseRecord:
    years: SpanSetting
    through: WeekSetting
    """The last week that the scores have seen. A bulletin of an earlier week does not show them."""
    classic: ForecastScores
    pooled: ForecastScores
    persistence: ForecastScores
    by_year: tuple[YearRecord, ...]
    setups: tuple[Setup, ...]
    districts: dict[str, DistrictRecord]
    above: ForecastScores | None = None
    """A record of format 1 lacks this model."""

    @property
    def models(self) -> dict[str, ForecastScores]:
        return {
            name: scores for name in ("pooled", "classic", "persistence", "above") if (scores := getattr(self, name))
        }

    def __post_init__(self) -> None:
        if any(not 0 <= district.setup < len(self.setups) for district in self.districts.values()):
            raise ValueError("a district's settings are missing")

    def renamed(self, code_of: Callable[[str], str]) -> Self:
        return replace(self, districts={code_of(code): own for code, own in self.districts.items()})
