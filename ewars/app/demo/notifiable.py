"""Simulates notifiable diseases: salmonella with epidemics, and rare measles."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ewars.app.demo.country import DemoDistrict
from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR

EPIDEMIC = np.array([1.7, 2.2, 4.0, 4.5, 3.0, 1.8])
"""How many times the usual count each week of a salmonella epidemic has."""
QUIET_WEEKS = 4
"""This many weeks at the end are quiet, so that the story's levels stand alone."""
MEASLES = "13"
"""The district with a case of measles in the last week."""


def simulate_notifiable(
    district: DemoDistrict, week_numbers: Ints, seed: int, *, salmonella: bool
) -> Iterator[pd.DataFrame]:
    random = np.random.default_rng([seed, int(district.code), 999])
    measles = random.poisson(0.01, len(week_numbers)).astype(float)
    measles[-QUIET_WEEKS:] = 0
    measles[-1] = district.code == MEASLES
    yield pd.DataFrame({"disease": "measles", "cases": measles})
    if salmonella:
        yield pd.DataFrame({"disease": "salmonella", "cases": _salmonella(district, week_numbers, random)})


def _salmonella(district: DemoDistrict, week_numbers: Ints, random: np.random.Generator) -> Floats:
    usual = district.population / 100_000 * 3 * np.exp(0.1 * np.cos(2 * np.pi * (week_numbers - 30) / WEEKS_A_YEAR))
    factor = np.ones(len(usual))
    for start in range(int(random.integers(10, 60)), len(usual) - 2 * len(EPIDEMIC), 70):
        factor[start : start + len(EPIDEMIC)] = EPIDEMIC
    cases = random.poisson(usual * factor).astype(float)
    cases[-QUIET_WEEKS:] = np.floor(usual[-QUIET_WEEKS:] * random.uniform(0.6, 1, QUIET_WEEKS))
    return cases
