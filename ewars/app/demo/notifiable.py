"""Simulates notifiable diseases: salmonella with epidemics, rare measles, and seasonal chickenpox and influenza."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ewars.app.demo.country import DemoDistrict
from ewars.core.arrays import Ints
from ewars.core.weeks import WEEKS_A_YEAR

EPIDEMIC = np.array([1.7, 2.2, 4.0, 4.5, 3.0, 1.8])
"""How many times the usual count each week of a salmonella epidemic has."""
QUIET_WEEKS = 4
"""This many weeks at the end are quiet, so that the story's levels stand alone."""


def simulate_notifiable(district: DemoDistrict, week_numbers: Ints, seed: int) -> Iterator[pd.DataFrame]:
    random, weeks = np.random.default_rng([seed, int(district.code), 999]), len(week_numbers)
    season = np.cos(2 * np.pi * (week_numbers - 30) / WEEKS_A_YEAR)
    usual = district.population / 100_000 * 3 * np.exp(0.1 * season)
    factor = np.ones(weeks)
    for start in range(int(random.integers(10, 60)), weeks - 2 * len(EPIDEMIC), 70):
        factor[start : start + len(EPIDEMIC)] = EPIDEMIC
    salmonella = random.poisson(usual * factor).astype(float)
    salmonella[-QUIET_WEEKS:] = np.floor(usual[-QUIET_WEEKS:] * random.uniform(0.6, 1, QUIET_WEEKS))
    measles = random.poisson(0.01, weeks).astype(float)
    measles[-QUIET_WEEKS:] = 0
    chickenpox = random.poisson(district.population / 100_000 * 5 * np.exp(-0.7 * season)).astype(float)
    expected = district.population / 100_000 * 6 * np.exp(-1.2 * season)
    influenza = random.poisson(expected * random.gamma(20, 1 / 20, weeks)).astype(float)
    influenza[-QUIET_WEEKS:] = np.floor(expected[-QUIET_WEEKS:] * random.uniform(0.8, 1.05, QUIET_WEEKS))
    series = {"salmonella": salmonella, "measles": measles, "chickenpox": chickenpox, "influenza": influenza}
    for disease, cases in series.items():
        yield pd.DataFrame({"disease": disease, "cases": cases})
