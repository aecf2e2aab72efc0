"""How close a fit could come to the simulated counties' peaks, if it were told nearly everything else."""

from collections.abc import Sequence

import numpy as np

from benchmarks.season import true_peak, weekly_shares

_SHIFTS = np.linspace(-15, 15, 601)
"""The weeks by which a county's whole curve may be moved from the truth."""


class Oracle:
    """It knows each county's true curve in every year, but for one shift in time, and gives the posterior median."""

    def __init__(self, names: Sequence[str], later: np.ndarray, points: np.ndarray) -> None:
        self._peaks = np.array([*map(true_peak, names, later)])
        self._logs = np.log(
            [weekly_shares(name, own + _SHIFTS[:, None]) for name, own in zip(names, later, strict=True)]
        )
        plane = np.column_stack([np.ones(len(names)), points])
        residuals = self._peaks - plane @ np.linalg.lstsq(plane, self._peaks)[0]
        self._prior = -(((residuals[:, None] + _SHIFTS) / residuals.std()) ** 2) / 2

    def alone(self, cases: np.ndarray) -> np.ndarray:
        """Each peak from the county's own weekly counts."""
        return self._medians(np.vecdot(self._logs, cases[:, None]))

    def pooled(self, cases: np.ndarray) -> np.ndarray:
        """It is also told the true peaks' mean, their slopes to the north and east, and their SD around that."""
        return self._medians(np.vecdot(self._logs, cases[:, None]) + self._prior)

    def _medians(self, logs: np.ndarray) -> np.ndarray:
        below = np.exp(logs - logs.max(axis=1, keepdims=True)).cumsum(axis=1)
        return self._peaks + _SHIFTS[(below < below[:, -1:] / 2).sum(axis=1)]
