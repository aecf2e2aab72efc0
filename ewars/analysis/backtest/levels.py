"""The replayed levels of a disease under its own rules and their rivals, and their scores."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.core.arrays import Mask
from ewars.core.language import language
from ewars.core.levels import Level
from ewars.core.places import NO_REGION, Hierarchy
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import Span
from ewars.detectors.level_record import LEVEL_MEASURES, PLAIN, EqualShare, LevelRecord
from ewars.methods.holding import Levels
from ewars.methods.scoring.levels import NEAR_WEEKS, AlertRuns, LevelScores, Ratio, Scorecard
from ewars.methods.scoring.yardstick import FEWEST_YEARS, PlainRule, Yardstick, past_median

HINDSIGHT_WEEKS = NEAR_WEEKS + 2
"""How far past the last replayed week the scores look: to a high week near an alert, and the two after that."""


@dataclass(frozen=True, eq=False)
class LevelBacktest:
    panel: Panel
    """The panel, up to the last week that the scores may see."""
    years: Sequence[int]
    replayed: Mapping[str, Levels]
    """The levels under each set of rules, those in use first. They are `no-data` outside the years."""
    ladder: Sequence[Level]
    """The raised levels of the rules in use."""
    fingerprint: str
    parents: Mapping[str, str]

    @cached_property
    def yardstick(self) -> Yardstick:
        """It covers the years on either side too, so that an epidemic at New Year is seen whole."""
        panel = self.panel
        wanted = (panel.years >= self.years[0] - 1) & (panel.years <= self.years[-1] + 1)
        return Yardstick.of(panel.cases, past_median(panel.cases, panel.years, panel.week_numbers, wanted))

    @cached_property
    def scorecard(self) -> Scorecard:
        """A region's districts have their epidemics together. A district without a region stands for itself."""
        panel, yardstick = self.panel, self.yardstick
        regions = Hierarchy(panel.districts, self.parents).region_numbers
        places = np.where(regions == NO_REGION, regions.max() + 1 + np.arange(len(regions)), regions)
        years = panel.years - panel.years[0]
        scored = np.isin(panel.years, self.years) & ~np.isnan(panel.cases + yardstick.usual)
        return Scorecard(yardstick, scored, places[:, None] * (years[-1] + 1) + years)

    @cached_property
    def _plain(self) -> PlainRule:
        return PlainRule(self.panel.cases, self.yardstick.usual)

    @cached_property
    def levels(self) -> dict[str, Levels]:
        return {**self.replayed, PLAIN: self._in_the_years(self._plain.levels())}

    def frames(self) -> Iterator[pd.DataFrame]:
        """The rows of `levels.csv`."""
        for rules, levels in self.levels.items():
            frame = self.panel.frame({"level": levels}).assign(rules=rules)
            frame["level"] = pd.Categorical.from_codes(frame["level"], [level.key for level in Level])
            yield frame[frame["year"].isin(self.years)]

    @cached_property
    def record(self) -> LevelRecord | None:
        """The scores, or None if no replayed week has the history that the yardstick needs."""
        panel, card = self.panel, self.scorecard
        if not card.scored.any():
            return None
        years, alerts = panel.years[card.scored.any(axis=0)].tolist(), card.alerts(next(iter(self.replayed.values())))
        scores = {rules: card.scores(levels) for rules, levels in self.levels.items()}
        return LevelRecord(
            Span(years[0], years[-1]),
            panel.calendar.week(panel.last),
            self.fingerprint,
            scores,
            self._by_district(alerts, alerts.near_rise),
            self._by_district(alerts, alerts.near_epidemic),
            {rules: self._equal_share(levels, scores[rules].raised.part) for rules, levels in self.replayed.items()},
        )

    def _by_district(self, alerts: AlertRuns, marked: Mask) -> dict[str, dict[str, Ratio]]:
        found: dict[str, dict[str, Ratio]] = {}
        for level in self.ladder:
            reached = alerts.highest >= level
            some, every = np.bincount(alerts.row[reached], marked[reached]), np.bincount(alerts.row[reached])
            for row in np.flatnonzero(every):
                found.setdefault(self.panel.districts[row], {})[level.key] = Ratio(int(some[row]), int(every[row]))
        return found

    def _equal_share(self, levels: Levels, raised: int) -> EqualShare:
        stretch = self._plain.stretch_for(raised, self.scorecard.scored)
        rival = self._in_the_years(self._plain.levels(stretch))
        return EqualShare(round(stretch, 3), self.scorecard.scores(rival), self.scorecard.lead(levels, rival))

    def _in_the_years(self, levels: Levels) -> Levels:
        return np.where(np.isin(self.panel.years, self.years), levels, Level.NO_DATA).astype(np.int8)

    def summarise(self, progress: Progress) -> None:
        if (record := self.record) is None:
            progress.say(
                f"The levels of {self.panel.disease} cannot be scored: a year needs {FEWEST_YEARS} years before it."
            )
            return
        columns = record.columns()
        rows = [[str(label), *(in_words(own, name) for _, own in columns)] for name, label in LEVEL_MEASURES.items()]
        title = f"{self.panel.disease}, {record.years}: the levels. 95% intervals are in brackets"
        progress.table(title, ["", *(str(name) for name, _ in columns)], rows)
        if verdict := record.verdict():
            progress.say(str(verdict))


def in_words(scores: LevelScores, measure: str) -> str:
    if not (ratio := getattr(scores, measure)).whole:
        return language("en").say(None)
    interval = " ({:.1%} to {:.1%})".format(*scores.intervals[measure]) if measure in scores.intervals else ""
    return f"{ratio.share:.1%} of {ratio.whole:,}{interval}"
