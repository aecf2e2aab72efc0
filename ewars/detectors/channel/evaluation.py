"""The score table of the evaluation weeks (step 14; Figures 25 and 42 of the guide)."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.methods.scoring.confusion import Confusion

ACCEPTABLE = 0.5
"""The guide's least acceptable sensitivity and PPV (2.4.4)."""
TWO_YEARS = 102
"""The guide's least evaluation period (step 10), in its own years of 51 weeks."""


@dataclass(frozen=True)
class Evaluation:
    """Each field has a value for each district."""

    COLUMNS: ClassVar[list[str]] = [
        "weeks",
        "outbreak_weeks",
        "outbreak_periods",
        "defined_outbreaks",
        "alarms",
        "correct_alarms",
        "false_alarms",
        "missed_outbreaks",
        "no_alarm_no_outbreak",
        "all_cases",
        "cases_below_threshold",
        "sensitivity",
        "ppv",
        "specificity",
        "kappa",
        "scored_weeks",
        "unreliable",
    ]

    weeks: Floats
    outbreak_weeks: Floats
    outbreak_periods: Floats
    defined_outbreaks: Floats
    all_cases: Floats
    cases_below_threshold: Floats
    confusion: Confusion

    @classmethod
    def of(
        cls,
        evaluated: Mask,
        cases: Floats,
        limit_in_cases: Floats,
        outbreak_week: Flags,
        period: Flags,
        signal: Flags,
        alarm: Flags,
    ) -> "Evaluation":
        parts = (~np.isnan(outbreak_week), outbreak_week, period, signal, cases, np.minimum(cases, limit_in_cases))
        weeks, above, periods, signals, total, below = (np.nansum(np.where(evaluated, p, 0.0), axis=1) for p in parts)
        return cls(
            weeks, above, periods, signals, total, below, Confusion.of(np.where(evaluated, alarm, np.nan), signal)
        )

    @classmethod
    def blank(cls, districts: int) -> "Evaluation":
        totals, cells = np.zeros((len(fields(cls)) - 1, districts)), np.zeros((4, districts))
        return cls(*totals, confusion=Confusion(*cells))  # type: ignore[misc]

    def put(self, rows: Ints, part: "Evaluation") -> None:
        """Fills in the evaluation of the districts of `rows`."""
        for whole, own in ((self, part), (self.confusion, part.confusion)):
            for field in fields(own):
                if field.name != "confusion":
                    getattr(whole, field.name)[rows] = getattr(own, field.name)

    @property
    def short(self) -> int:
        """The most weeks that any district was evaluated on, if that is under two years; and otherwise 0."""
        return most if (most := int(self.weeks.max(initial=0))) < TWO_YEARS else 0

    def total(self) -> "Evaluation":
        sums = {field.name: getattr(self, field.name).sum(keepdims=True) for field in fields(self)[:-1]}
        return Evaluation(**sums, confusion=self.confusion.total())

    @cached_property
    def unreliable(self) -> Mask:
        return (self.confusion.sensitivity < ACCEPTABLE) | (self.confusion.ppv < ACCEPTABLE)

    @cached_property
    def untested(self) -> Mask:
        """No scored week had an alarm or an outbreak, so there is nothing to judge the model by."""
        return self.confusion.alarms + self.confusion.signals == 0

    def frame(self) -> pd.DataFrame:
        """The columns of `evaluation.csv`. Alarm counts are unknown, not zero, where no week could be scored."""
        scores = self.confusion
        counts = {"alarms": scores.alarms, **vars(scores)}
        return pd.DataFrame(
            {name: getattr(self, name) for name in ("weeks", "outbreak_weeks", "outbreak_periods", "defined_outbreaks")}
            | {name: np.where(scores.weeks > 0, count, np.nan) for name, count in counts.items()}
            | {"all_cases": self.all_cases, "cases_below_threshold": self.cases_below_threshold}
            | {name: getattr(scores, name) for name in ("sensitivity", "ppv", "specificity", "kappa")}
            | {"scored_weeks": scores.weeks, "unreliable": np.where(self.untested, np.nan, self.unreliable)}
        )
