"""Simulates a line list of campylobacter: a summer season that comes later in the north, and late reports."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.app.demo.country import DemoDistrict
from ewars.core.arrays import Ints
from ewars.core.spreadsheets import write_csv
from ewars.core.weeks import WEEKS_A_YEAR, Calendar
from ewars.methods.season.year import SeasonYear

CASES_FILE, POPULATION_FILE = "simulated_campylobacter_cases.csv", "simulated_population.csv"
YEARS = 4
_AGES = np.array([0, 5, 15, 25, 35, 45, 55, 65, 90])
_AGE_SHARES = np.array([0.08, 0.16, 0.16, 0.15, 0.14, 0.12, 0.10, 0.09])
_AGE_RISKS = np.array([2.2, 0.6, 1.4, 1.4, 1.0, 0.8, 0.7, 0.5])
_BASE = 0.35 / 100_000
"""Cases a person and week in the low season."""
_OUTBREAK_WEEKS = {"12": 1, "21": 2}
"""In these districts the last weeks have an outbreak, which is reported at once. It makes a warning and an epidemic."""
_UNDATED, _MISCODED = 0.06, 0.004


def write_line_list(
    folder: Path, districts: Sequence[DemoDistrict], calendar: Calendar, weeks: Ints, seed: int
) -> None:
    """The cases of the last `YEARS` of `weeks` that were reported by their end, and the population by age and sex."""
    cases = simulate_cases(districts, calendar, weeks[-YEARS * WEEKS_A_YEAR :], seed)
    write_csv(folder / CASES_FILE, list(cases), [cases])
    groups = [f"{low}-{high - 1}" for low, high in pairwise(_AGES[:-1])] + [f"{_AGES[-2]}+"]
    people = pd.DataFrame(
        {"district": district.code, "sex": sex, "age": group, "population": round(district.population * share / 2)}
        for district in districts
        for sex in ("female", "male")
        for group, share in zip(groups, _AGE_SHARES, strict=True)
    )
    write_csv(folder / POPULATION_FILE, list(people), [people])


def simulate_cases(districts: Sequence[DemoDistrict], calendar: Calendar, weeks: Ints, seed: int) -> pd.DataFrame:
    cases = pd.concat([_district_cases(district, calendar, weeks, seed) for district in districts])
    known = cases[cases["report_date"] <= str(calendar.end(int(weeks[-1])))]
    return known.sort_values("report_date", kind="stable", ignore_index=True)


def _district_cases(district: DemoDistrict, calendar: Calendar, weeks: Ints, seed: int) -> pd.DataFrame:
    years, numbers = calendar.years_and_weeks(weeks)
    season = SeasonYear(6)
    year = season.label(years, numbers) - years[0] + 1
    amplitudes, shifts = np.random.default_rng(seed).normal([[1.6], [0.0]], [[0.15], [0.1]], (2, year.max() + 1))
    angle = 3.2 + 0.2 * (district.latitude - 14.7) + shifts[year]
    wave = ((np.cos(2 * np.pi * season.position(numbers) - angle) + 1) / 2) ** 1.5
    random = np.random.default_rng([seed, int(district.code)])
    base = _BASE * district.population * random.lognormal(0, 0.2)
    local, abroad = random.poisson(base * np.exp(amplitudes[year] * wave)), random.poisson(base * 0.6, len(weeks))
    struck = np.arange(len(weeks)) >= len(weeks) - _OUTBREAK_WEEKS.get(district.code, 0)
    # The week before is quiet, or chance could make a warning's one high week into two.
    before = np.roll(struck, -1) & ~struck
    local[before], abroad[before] = np.minimum(local[before], 1), 0
    outbreak = struck * np.round(12 + 4 * base * np.exp(amplitudes[year] * wave)).astype(int)
    first_days = np.repeat(np.tile(calendar.starts(weeks), 3), np.r_[local, outbreak, abroad])
    size, source = (
        len(first_days),
        np.repeat(["local", "outbreak", "abroad"], np.sum([local, outbreak, abroad], axis=1)),
    )
    onset = first_days + np.where(source == "outbreak", random.integers(3, size=size), random.integers(7, size=size))
    delay = np.where(random.random(size) < _MISCODED, 0, np.ceil(random.lognormal(np.log(6), 0.7, size))).astype(int)
    delay[source == "outbreak"] = 2
    group = random.choice(len(_AGE_SHARES), size, p=_AGE_SHARES * _AGE_RISKS / (_AGE_SHARES @ _AGE_RISKS))
    imported = np.where(source == "abroad", "yes", "no")
    return pd.DataFrame(
        {
            "onset_date": np.where(random.random(size) < _UNDATED, "", onset.astype(str)),
            "report_date": (onset + delay).astype(str),
            "district": district.code,
            "age": random.integers(_AGES[group], _AGES[group + 1]),
            "sex": random.choice(["female", "male"], size, p=[0.47, 0.53]),
            "imported": np.where(random.random(size) < 0.03, "", imported),
        }
    )
