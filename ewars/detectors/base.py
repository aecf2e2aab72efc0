"""What a detection method must provide."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar, cast

import pandas as pd
from pydantic import BaseModel, ConfigDict, JsonValue, ValidationError

from ewars.core.levels import Level
from ewars.core.progress import SILENT, Progress
from ewars.core.table import Panel
from ewars.core.weeks import Week
from ewars.detectors.assessment import DiseaseAssessment
from ewars.methods.holding import Levels
from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.project import Project

D = TypeVar("D")
HELD_OUT_WEEKS = 4
"""A calibration's last weeks are judged by thresholds made without them: as many as the longest run behind a level."""


class Fit(BaseModel, Generic[D]):
    """What a method learnt about some districts. It is saved as JSON, so its shape is part of the file format."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    districts: dict[str, D]

    @classmethod
    def upgraded(cls, saved: Any, format_: int) -> Any:
        """A fit as it was saved in that format of `calibration.json`, in today's shape."""
        return saved

    def renamed(self, code_of: Callable[[str], str]) -> Self:
        return self.model_copy(update={"districts": {code_of(code): own for code, own in self.districts.items()}})

    def only(self, districts: Collection[str]) -> Self:
        return self.model_copy(update={"districts": {code: self.districts[code] for code in districts}})


S = TypeVar("S", bound=DiseaseSettings)
F = TypeVar("F", bound=BaseModel)


@dataclass(frozen=True)
class Batch(Generic[F]):
    """Districts that were calibrated together, with the same settings."""

    method: str
    made: date
    through: Week
    """The last week that the calibration saw. Later weeks are live."""
    auto: bool
    settings: Mapping[str, JsonValue]
    cases: Mapping[str, int]
    """Each district's total up to `through`, by which a rewritten history is noticed."""
    fit: F
    indicated: Mapping[str, int] = field(default_factory=dict)
    """Each district's weeks with a count and all its indicators, by which a history that came later is noticed."""
    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The retired districts whose past counted for each district, by which a later merger or split is noticed."""

    def has_settings(self, settings: DiseaseSettings) -> bool:
        """Whether it was made with these settings, as far as a calibration depends on them."""
        if self.method != settings.method:
            return False
        try:
            then = settings.model_validate({**self.settings, "method": self.method})
        except ValidationError:
            return False
        # To a search, a default that is typed out is pinned, and one that is left out is free.
        return then.for_calibration(as_typed=self.auto) == settings.for_calibration(as_typed=self.auto)

    @property
    def districts(self) -> list[str]:
        return list(self.cases)

    def only(self, districts: Collection[str]) -> "Batch[Any]":
        cases = {code: total for code, total in self.cases.items() if code in districts}
        return replace(self, cases=cases, fit=cast(Any, self.fit).only(cases))

    def renamed(self, code_of: Callable[[str], str]) -> "Batch[Any]":
        return replace(
            self,
            cases={code_of(code): total for code, total in self.cases.items()},
            indicated={code_of(code): weeks for code, weeks in self.indicated.items()},
            parts={code_of(code): sorted(map(code_of, own)) for code, own in self.parts.items()},
            fit=cast(Any, self.fit).renamed(code_of),
        )


@dataclass(frozen=True)
class CalibrationJob:
    """What a calibration is asked to do, and where it reports progress."""

    auto: bool = False
    parents: Mapping[str, str] = field(default_factory=dict)
    progress: Progress = SILENT


class ForecastRecord(Protocol):
    """What the track record keeps of a method's forecasts. It is saved as JSON."""

    def renamed(self, code_of: Callable[[str], str]) -> Self: ...


class ForecastBacktest(Protocol):
    def frames(self) -> Iterator[pd.DataFrame]:
        """The rows of `backtest.csv`."""

    @property
    def record(self) -> ForecastRecord: ...

    def summarise(self, progress: Progress) -> None: ...


class Detector(ABC, Generic[S, F]):
    name: ClassVar[str]
    fit_type: type[F] | None = None
    """A subclass of `Fit`; None for a method that needs no calibration."""
    record_type: type[ForecastRecord] | None = None
    """The type of the method's forecast record, or None for a method without outbreak probabilities."""

    def calibrate(self, panel: Panel, districts: Sequence[str], settings: S, job: CalibrationJob) -> F:
        """Fits `districts`, all of which have these `settings`. The panel has the other districts too."""
        raise NotImplementedError(f"{self.name} is not calibrated")

    def unfitted(self, fit: F) -> Collection[str]:
        """Districts that had too little history for any threshold. They are tried again when there is more."""
        return ()

    def summarise(self, assessed: Any, before: Sequence[Batch[Any]], project: Project, progress: Progress) -> None:
        """Says what `ewars calibrate` should print about its own assessment. `before` is the calibration before."""
        levels = Counter(assessed.level[:, -1].tolist())
        words = ", ".join(f"{levels[level]:,} {str(level.word).lower()}" for level in reversed(Level) if levels[level])
        if self.fit_type is not None:
            progress.say(f"{assessed.panel.disease} is calibrated. In its last week: {words}.")

    def judge(
        self, panel: Panel, districts: Sequence[str], settings: S, batches: Sequence[Batch[F]]
    ) -> DiseaseAssessment:
        """The method's own assessment, with the rules that all methods share laid over it."""
        return self.assess(panel, districts, settings, batches).with_shared_rules()

    def replay(self, panel: Panel, settings: S, first: int, calibrate: Callable[[Panel], Sequence[Batch[F]]]) -> Levels:
        """Returns the levels from week `first` on, as a calibration on the weeks before would have given them."""
        batches = calibrate(panel.ending_at(first - 1)) if self.fit_type else ()
        return self.judge(panel, panel.districts, settings, batches).level[:, first - panel.first :]

    def rivals(self, settings: S) -> list[DiseaseSettings]:
        """The other rules that a backtest scores beside these. By default they are the guide's, as published."""
        return [
            EwarsSettings(
                method="ewars", model="pooled", surge=False, short_baseline=False, exclude=settings.excluded()
            )
        ]

    def tuned_through(self, panel: Panel, settings: S, batches: Sequence[Batch[F]]) -> int | None:
        """The last week that a search for the settings has seen, if there was one. Later years are the fair test."""
        return None

    def backtest_forecasts(
        self, panel: Panel, settings: S, batches: Sequence[Batch[F]], years: Sequence[int], job: CalibrationJob
    ) -> ForecastBacktest | None:
        """Replays the outbreak probabilities of a method that has any."""
        return None

    @abstractmethod
    def assess(
        self, panel: Panel, districts: Sequence[str], settings: S, batches: Sequence[Batch[F]]
    ) -> DiseaseAssessment:
        """Assesses every week of `districts`.

        A week's result may depend on the batches and on weeks up to it, nothing else.
        """
