"""What the track record keeps of a disease's case forecasts. It is saved as JSON."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ewars.core.places import Place, Scope
from ewars.methods.scoring.intervals import IntervalScores
from ewars.settings.base import SpanSetting, WeekSetting


@dataclass(frozen=True)
class CaseRecord:
    years: SpanSetting
    through: WeekSetting
    """The last week that the scores saw."""
    scores: dict[Scope, list[IntervalScores]]
    """For each week ahead."""
    worse_than_flat: dict[Scope, list[str]]
    """The places where it was, over all the weeks ahead together."""

    def was_worse(self, place: Place) -> bool:
        return place.name in self.worse_than_flat.get(place.scope, ())

    def renamed(self, code_of: Callable[[str], str]) -> "CaseRecord":
        districts = [code_of(code) for code in self.worse_than_flat.get("district", ())]
        return replace(self, worse_than_flat={**self.worse_than_flat, "district": districts})
