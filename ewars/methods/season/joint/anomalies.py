"""How far an indicator lay from its usual values in each year."""

import numpy as np

from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.season.crude import FEWEST_WEEKS_A_YEAR, FEWEST_YEARS, known_mean


def yearly_anomalies(values: Floats, year: Ints, week_numbers: Ints) -> Floats:
    """From series by weeks to series by years, with NaN for a year that has too few weeks. Years count from 0.

    Each week is set against the same week of all years, so that a gap in winter does not make a warm year.
    """
    grid = np.full((len(values), year[-1] + 1, WEEKS_A_YEAR), np.nan)
    usual = week_numbers <= WEEKS_A_YEAR
    grid[:, year[usual], slot_of_year(week_numbers[usual])] = values[:, usual]
    grid = np.where((~np.isnan(grid)).sum(axis=1, keepdims=True) >= FEWEST_YEARS, grid, np.nan)
    anomalies = known_mean(grid - known_mean(grid, axis=1)[:, None], axis=2)
    anomalies[np.abs(anomalies) <= 1e-9 * np.nanmax(np.abs(grid), initial=0)] = 0
    return np.where((~np.isnan(grid)).sum(axis=2) >= FEWEST_WEEKS_A_YEAR, anomalies, np.nan)
