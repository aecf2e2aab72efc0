"""A sum of districts, compared like with like: each week against the past of the districts that reported in it."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.runs import LONG_SILENCE, share

LEAST_COVERAGE = 0.5
"""Districts stand for the whole if they usually have this share of its cases."""
WHOLE_COVERAGE = 0.9
"""Below this share, a sum is incomplete: it can raise a level, and never ends one."""
_LEAST_IN_BASELINE = 0.05
_SIZE_WEEKS, _SKIPPED_WEEKS, _FEWEST_WEEKS = 5 * WEEKS_A_YEAR, 2, 4


@dataclass(frozen=True, eq=False)
class LikeWithLike:
    """A row for each week that is judged, with the whole series as it is seen from there."""

    cases: Floats
    coverage: Floats
    """The share of the row's districts that reported in each week, by their usual cases. It is NaN where too small."""
    present: Mask
    """Marks, for each row, the districts in its own week's sum."""
    incomplete: Mask
    lacking: Ints
    """For each row, how many districts are expected to report and are not in it."""

    @classmethod
    def of(cls, cases: Floats, unfinished: Mask, columns: Ints) -> "LikeWithLike":
        """A district joins once it has a few weeks of its own, so that its arrival is no rise.

        Where those who reported are too few to stand for the whole, their cases are set against everyone's past.
        """
        reported, counts = 1.0 - np.isnan(cases), np.nan_to_num(cases)
        weeks, total = (np.pad(np.cumsum(one, axis=1), ((0, 0), (1, 0))) for one in (reported, counts))

        def between(running: Floats, first: int, last: int) -> Floats:
            return (running[:, np.maximum(columns + last + 1, 0)] - running[:, np.maximum(columns + first, 0)]).T

        past = between(weeks, -_SIZE_WEEKS, -_SKIPPED_WEEKS - 1)
        # A district that has only reported in the low season is larger than its counts so far.
        established = reported * (weeks[:, 1:] >= WEEKS_A_YEAR)
        usual = np.sum(established * total[:, 1:] / np.maximum(weeks[:, 1:], 1), axis=0)
        season = (np.sum(established * counts, axis=0) + 1) / (usual + 1)
        seasons = np.pad(np.cumsum(reported * season, axis=1), ((0, 0), (1, 0)))
        had, at_risk = (between(one, -_SIZE_WEEKS, -_SKIPPED_WEEKS - 1) for one in (total, seasons))
        size = np.nan_to_num(share(had + 0.5, at_risk))
        expected = (past >= _FEWEST_WEEKS) & (between(weeks, -LONG_SILENCE, 0) > 0)
        present, whole = expected & (reported[:, columns].T > 0), np.sum(size * expected, axis=1)
        enough = np.sum(size * present, axis=1) >= LEAST_COVERAGE * whole
        members = np.where(enough[:, None], present, expected).astype(float)
        settled = reported * ~unfinished
        coverage = share((members * size) @ settled, np.sum(members * size, axis=1, keepdims=True))
        sums, now = members @ (counts * settled), (np.arange(len(columns)), columns)
        sums[now], coverage[now] = (
            np.where(present.any(axis=1), np.sum(present * counts[:, columns].T, axis=1), np.nan),
            1,
        )
        complete = np.sum(size * present * settled[:, columns].T, axis=1) >= WHOLE_COVERAGE * whole
        coverage[~(coverage >= _LEAST_IN_BASELINE)] = np.nan
        return cls(sums, coverage, present, ~complete, np.sum(expected & ~present, axis=1))
