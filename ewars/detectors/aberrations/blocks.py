"""Runs Farrington on blocks of districts and weeks, so that a build fits only those that are new or whose past changed.

The blocks are the same with and without a cache, and so are the results, to the last digit.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.cache import Entry, cache_in_use
from ewars.core.table import Panel
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.farrington import Parameters, farrington
from ewars.settings.methods.aberrations import FarringtonSettings

_MOST_DISTRICTS, _FEWEST_WEEKS, _FEWEST_CELLS = 256, 13, 512


def farrington_in_blocks(settings: FarringtonSettings, panel: Panel, exposure: Floats | None, since: int) -> Bounds:
    """The bounds of the weeks from `since` on."""
    cases, parameters = np.where(panel.within(settings.exclude), np.nan, panel.cases), settings.parameters
    years_back, (districts, weeks) = panel.calendar.years_back(panel.weeks, settings.years), cases.shape
    bounds, first = np.full((2, districts, weeks), np.nan), max(since - panel.first, 0)
    length = max(_FEWEST_WEEKS, _FEWEST_CELLS // max(districts, 1))
    # By the calendar, so that the blocks stay where they are when the files' first week moves.
    for start, end in pairwise(
        [first, *(at for at in range(first + 1, weeks) if (panel.first + at) % length == 0), weeks]
    ):
        if start >= end:
            continue
        columns = slice(max(start - int(years_back[start:end].max()) - parameters.window, 0), end)
        judged = np.arange(weeks)[columns] >= start
        for top in range(0, districts, _MOST_DISTRICTS):
            rows = slice(top, top + _MOST_DISTRICTS)
            past = cases[rows, columns].copy()
            # No baseline of the block reaches its latest weeks, so their counts are no reason to fit it again.
            past[:, max(past.shape[1] - parameters.skip_weeks - 1, 0) :] = np.nan
            people = None if exposure is None else exposure[rows, columns]
            fit = partial(_fitted, past, people, years_back[columns], parameters, judged)
            found = Entry.of_data(fit).get(fit) if cache_in_use() else fit()
            bounds[:, rows, start:end] = np.frombuffer(found).reshape(2, -1, end - start)
    return Bounds(*bounds)


def _fitted(cases: Floats, exposure: Floats | None, years_back: Ints, parameters: Parameters, judged: Mask) -> bytes:
    found = farrington(cases, exposure, years_back, parameters, np.broadcast_to(judged, cases.shape))
    return np.array([found.expected[:, judged], found.upper[:, judged]]).tobytes()
