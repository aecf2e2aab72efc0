"""The replayed levels of a disease under its own rules and their rivals, and their scores."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.core.language import language
from ewars.core.levels import Level
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import Span
from ewars.detectors.level_record import LEVEL_MEASURES, PLAIN, LevelRecord
from ewars.methods.holding import Levels
from ewars.methods.scoring.levels import NEAR_WEEKS, AlertRuns, LevelScores, Ratio
from ewars.methods.scoring.yardstick import FEWEST_YEARS, Yardstick, past_median, plain_levels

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

    @cached_property
    def yardstick(self) -> Yardstick:
        """It covers the years on either side too, so that an epidemic at New Year is seen whole."""
        panel = self.panel
        wanted = (panel.years >= self.years[0] - 1) & (panel.years <= self.years[-1] + 1)
        return Yardstick.of(panel.cases, past_median(panel.cases, panel.years, panel.week_numbers, wanted))

    @cached_property
    def levels(self) -> dict[str, Levels]:
        plain = plain_levels(self.panel.cases, self.yardstick.usual)
        plain[:, ~np.isin(self.panel.years, self.years)] = Level.NO_DATA
        return {**self.replayed, PLAIN: plain}

    def frames(self) -> Iterator[pd.DataFrame]:
        """The rows of `levels.csv`."""
        for rules, levels in self.levels.items():
            frame = self.panel.frame({"level": levels}).assign(rules=rules)
            frame["level"] = pd.Categorical.from_codes(frame["level"], [level.key for level in Level])
            yield frame[frame["year"].isin(self.years)]

    @cached_property
    def record(self) -> LevelRecord | None:
        """The scores, or None if no replayed week has the history that the yardstick needs."""
        panel, yardstick = self.panel, self.yardstick
        scored = np.isin(panel.years, self.years) & ~np.isnan(panel.cases + yardstick.usual)
        if not scored.any():
            return None
        alerts = AlertRuns.of(next(iter(self.replayed.values())), yardstick, scored)
        districts: dict[str, dict[str, Ratio]] = {}
        for level in self.ladder:
            rows, borne_out = alerts.row[alerts.highest >= level], alerts.borne_out[alerts.highest >= level]
            right, raised = np.bincount(rows, borne_out), np.bincount(rows)
            for row in np.flatnonzero(raised):
                districts.setdefault(panel.districts[row], {})[level.key] = Ratio(int(right[row]), int(raised[row]))
        years = panel.years[scored.any(axis=0)].tolist()
        scores = {rules: LevelScores.of(levels, yardstick, scored) for rules, levels in self.levels.items()}
        return LevelRecord(
            Span(years[0], years[-1]), panel.calendar.week(panel.last), self.fingerprint, scores, districts
        )

    def summarise(self, progress: Progress) -> None:
        if (record := self.record) is None:
            progress.say(
                f"The levels of {self.panel.disease} cannot be scored: a year needs {FEWEST_YEARS} years before it."
            )
            return
        rows = [
            [str(label), *(_in_words(getattr(scores, name)) for scores in record.scores.values())]
            for name, label in LEVEL_MEASURES.items()
        ]
        progress.table(
            f"{self.panel.disease}, {record.years}: the levels, those in use first", ["", *record.scores], rows
        )


def _in_words(ratio: Ratio) -> str:
    return f"{ratio.share:.1%} ({ratio.part:,} of {ratio.whole:,})" if ratio.whole else language("en").say(None)
