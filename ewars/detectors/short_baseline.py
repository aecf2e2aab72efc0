"""The short-baseline check, for the weeks that a disease's own method has too little history to judge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.detectors.status import Status
from ewars.detectors.verdicts import SHORT_BASELINE, explained
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.ears import BASELINE_WEEKS, GUARD_WEEKS, short_baseline
from ewars.methods.aberrations.levels import MIN_CASES, Verdicts
from ewars.methods.holding import Levels
from ewars.methods.runs import window_sum


@dataclass(frozen=True, eq=False)
class ShortCheck:
    weeks: Mask
    """The cells that it judged."""
    verdicts: Verdicts

    @classmethod
    def of(cls, panel: Panel, wanted: Mask, bounds: Bounds | None = None) -> "ShortCheck":
        """`bounds` are those of `short_baseline`, where the panel's own counts are not the baseline."""
        bounds = bounds or short_baseline(panel.settled().cases)
        verdicts = Verdicts.of(panel.cases, bounds, MIN_CASES, panel.is_incomplete, short=True)
        return cls(wanted & (verdicts.level != Level.NO_DATA), verdicts)

    def levels(self, ladder: Sequence[Level]) -> Levels:
        """Its warning is the method's lowest level, and its epidemic the next. It never declares an emergency."""
        own, raised = self.verdicts.level, [level for level in ladder if level.raised][:2]
        return np.select([own == Level.WARNING, own == Level.EPIDEMIC], [raised[0], raised[-1]], own).astype(np.int8)

    def explain(self, status: Status, cell: tuple[int, int], actions: Mapping[str, str], small: SmallCounts) -> Status:
        return explained(status, self.verdicts, cell, actions, small).with_note(SHORT_BASELINE)


def gives_counts_away(cases: Floats, small: SmallCounts) -> Mask:
    """The weeks whose short baseline holds a hidden count, which could be worked out from their thresholds."""
    return window_sum(small.hidden(cases).astype(float), -BASELINE_WEEKS - 2 * GUARD_WEEKS, -1)[0] > 0
