"""How a disease's levels did in the backtest, and the sentence of trust that stands beside an alert."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from ewars.core.language import Message, msg, plural
from ewars.core.levels import Level
from ewars.methods.scoring.levels import LevelScores, Ratio
from ewars.settings.base import SpanSetting, WeekSetting
from ewars.settings.disease import DiseaseSettings

PLAIN = "plain"
FEWEST_ALERTS = 3
"""With fewer alerts than this, a district's own record says less than that of all the districts."""
_NO_BEARING = {"name", "aliases", "actions", "season", "forecast", "also_watch", "retired", "select", "run_in_end"}

RULES_NAMES: dict[str, Message | str] = {
    PLAIN: msg("Plain rule"),
    "guide": msg("The guide's rules"),
    "graded": msg("Graded levels"),
    "percentile": msg("Warning values"),
    "farrington": "Farrington",
    "ears": "EARS",
}
LEVEL_MEASURES = {
    "obvious_missed": msg("Obvious epidemic weeks without a level"),
    "raised_at_start": msg("Epidemics raised at their start"),
    "false_alerts": msg("False alerts"),
    "raised": msg("Weeks with a raised level"),
    "emergency": msg("Weeks at the highest level"),
    "emergency_in_epidemic": msg("Of those, inside an epidemic"),
    "emergency_over_handful": msg("Of those, with under 10 cases in four weeks"),
}


def fingerprint(settings: DiseaseSettings, *, auto: bool) -> str:
    """A digest of the settings that replayed levels depend on. A setting at its default does not count."""
    own = {
        code: block.model_dump(mode="json", exclude_defaults=True, exclude={*_NO_BEARING, "by_district"})
        for code, block in [("", settings), *((code, settings.for_district(code)) for code in settings.by_district)]
    }
    differing = {code: block for code, block in own.items() if not code or block != own[""]}
    return hashlib.sha256(json.dumps([differing, auto], sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Trust:
    sentence: Message
    unreliable: bool
    """Fewer than half were right, by the very numbers that the sentence gives."""


@dataclass(frozen=True)
class LevelRecord:
    years: SpanSetting
    through: WeekSetting
    """The last week that the scores have seen. A bulletin of an earlier week does not show them."""
    settings: str
    """The `fingerprint` of the settings that were replayed."""
    scores: dict[str, LevelScores]
    """The scores of each set of rules, those in use first."""
    districts: dict[str, dict[str, Ratio]]
    """For each district and level key, how many of the alerts that reached that level were borne out."""

    def __post_init__(self) -> None:
        if not self.scores:
            raise ValueError("the scores are missing")

    def renamed(self, code_of: Callable[[str], str]) -> Self:
        return replace(self, districts={code_of(code): own for code, own in self.districts.items()})

    @property
    def in_use(self) -> LevelScores:
        return next(iter(self.scores.values()))

    def trust(self, district: str, level: Level) -> Trust:
        """How past alerts that reached `level` fared in the district or, where it had few, in all of them."""
        own = self.districts.get(district, {}).get(level.key, Ratio(0, 0))
        every = [counts[level.key] for counts in self.districts.values() if level.key in counts]
        total = Ratio(sum(one.part for one in every), sum(one.whole for one in every))
        if not total.whole:
            return Trust(
                msg("A replay of {years} never reached this level, so it is untested.", years=self.years), False
            )
        if own.whole >= FEWEST_ALERTS or own == total:
            sentence = plural(
                "In a replay of {years}, {right} of {n} alert of this level here was right.",
                "In a replay of {years}, {right} of the {n} alerts of this level here were right.",
                own.whole,
                years=self.years,
                right=own.part,
            )
            return Trust(sentence, 2 * own.part < own.whole)
        sentence = plural(
            "In a replay of {years}, {right} of {n} alert of this level in all districts was right.",
            "In a replay of {years}, {right} of the {n} alerts of this level in all districts were right.",
            total.whole,
            years=self.years,
            right=total.part,
        )
        return Trust(sentence, 2 * total.part < total.whole)
