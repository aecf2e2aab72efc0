"""How a disease's levels did in the backtest, and the sentence of trust that stands beside an alert."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from ewars.core.language import Message, msg, plural
from ewars.core.levels import Level
from ewars.methods.scoring.levels import LevelScores, Ratio
from ewars.methods.scoring.resampling import Estimate
from ewars.settings.base import SpanSetting, WeekSetting
from ewars.settings.disease import DiseaseSettings

PLAIN = "plain"
FEWEST_ALERTS = 3
"""With fewer alerts than this, a district's own record says less than that of all the districts."""
FEWEST_EPIDEMICS = 20
"""Fewer epidemics than this cannot rank two rules, whatever their resamples say."""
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
    "raised": msg("Weeks with a raised level"),
    "raised_at_start": msg("Epidemics raised at their start"),
    "excess_to_come": msg("Extra cases still to come when the level was raised"),
    "obvious_missed": msg("Obvious epidemic weeks without a level"),
    "near_epidemic": msg("Alerts near an epidemic"),
    "near_rise": msg("Alerts near a rise"),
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
    """Fewer than half were borne out, by the very numbers that the sentence gives."""


@dataclass(frozen=True)
class EqualShare:
    """The plain rule, with its lines moved until it raises as many weeks as another rule did."""

    stretch: float
    scores: LevelScores
    lead: Estimate
    """The other rule's share of the epidemics raised at their start, less this one's."""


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
    """For each district and level key, how many of the alerts that reached that level were near a rise."""
    near_epidemic: dict[str, dict[str, Ratio]] | None = None
    """The same for an epidemic. A record of format 3 or earlier lacks this, and what follows."""
    equal_share: dict[str, EqualShare] = field(default_factory=dict)
    """For each set of rules but the plain one."""

    def __post_init__(self) -> None:
        if not self.scores:
            raise ValueError("the scores are missing")

    def renamed(self, code_of: Callable[[str], str]) -> Self:
        rises, epidemics = (
            {code_of(code): own for code, own in (counts or {}).items()}
            for counts in (self.districts, self.near_epidemic)
        )
        return replace(self, districts=rises, near_epidemic=self.near_epidemic and epidemics)

    @property
    def in_use(self) -> LevelScores:
        return next(iter(self.scores.values()))

    def verdict(self) -> Message | None:
        """Whether the rules in use were earlier than the plain rule, at an equal share of weeks raised."""
        rival, starts = self.equal_share.get(next(iter(self.scores))), self.in_use.raised_at_start
        if rival is None or not starts.whole:
            return None
        counts = msg(
            "Epidemics raised at their start: {own} of {total}, against {plain} for a plain rule that raises about as "
            "many weeks.",
            own=starts.part,
            total=starts.whole,
            plain=rival.scores.raised_at_start.part,
        )
        if starts == rival.scores.raised_at_start:
            return counts
        low, high = rival.lead.low, rival.lead.high
        if starts.whole >= FEWEST_EPIDEMICS and low is not None and high is not None and low * high > 0:
            weight = msg("That difference is unlikely to be chance.")
        else:
            weight = msg("That difference may be chance.")
        return msg("{first} {second}", first=counts, second=weight)

    def columns(self) -> list[tuple[Message | str, LevelScores]]:
        """The scorecard's columns: each set of rules, and then the plain rule at the share of weeks of each."""
        names = [RULES_NAMES.get(rules, rules) for rules in self.scores]
        equal = (
            (msg("Plain rule at the weeks of: {rules}", rules=RULES_NAMES.get(rules, rules)), rival.scores)
            for rules, rival in self.equal_share.items()
        )
        return [*zip([msg("{rules} (in use)", rules=names[0]), *names[1:]], self.scores.values(), strict=True), *equal]

    def trust(self, district: str, level: Level) -> Trust:
        """What came with past alerts that reached `level` in the district or, where it had few, in all of them."""
        own, total = _alerts(self.districts, level, district), _alerts(self.districts, level)
        if not total.whole:
            return Trust(
                msg("A replay of {years} never reached this level, so it is untested.", years=self.years), False
            )
        if here := own.whole >= FEWEST_ALERTS or own == total:
            sentence = plural(
                "In a replay of {years}, {rises} of {n} alert of this level here came with at least twice the usual "
                "cases.",
                "In a replay of {years}, {rises} of the {n} alerts of this level here came with at least twice the "
                "usual cases.",
                own.whole,
                years=self.years,
                rises=own.part,
            )
        else:
            sentence = plural(
                "In a replay of {years}, {rises} of {n} alert of this level in all districts came with at least twice "
                "the usual cases.",
                "In a replay of {years}, {rises} of the {n} alerts of this level in all districts came with at least "
                "twice the usual cases.",
                total.whole,
                years=self.years,
                rises=total.part,
            )
        if self.near_epidemic is not None:
            some, of = _alerts(self.near_epidemic, level, district if here else None)
            large = msg("An epidemic of 100 or more extra cases came with {some} of {total}.", some=some, total=of)
            sentence = msg("{first} {second}", first=sentence, second=large)
        rises = own if here else total
        return Trust(sentence, 2 * rises.part < rises.whole)


def _alerts(counts: Mapping[str, Mapping[str, Ratio]], level: Level, district: str | None = None) -> Ratio:
    """Those of one district, or of all."""
    chosen = counts.values() if district is None else [counts.get(district, {})]
    every = [own[level.key] for own in chosen if level.key in own]
    return Ratio(sum(one.part for one in every), sum(one.whole for one in every))
