"""Simulates a line list of campylobacter: a summer season that comes later in the north, and late reports."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.analysis.season.fit import fit_seasons, sampler_installed
from ewars.analysis.season.places import asking
from ewars.app.demo.country import DISTRICTS, DemoDistrict
from ewars.core.arrays import Ints
from ewars.core.progress import Progress
from ewars.core.spreadsheets import write_csv
from ewars.core.weeks import WEEKS_A_YEAR, Calendar
from ewars.methods.season.year import SeasonYear
from ewars.settings.project import Project

CASES_FILE, POPULATION_FILE = "simulated_campylobacter_cases.csv", "simulated_population.csv"
YEARS = 6
_AGES = np.array([0, 5, 15, 25, 35, 45, 55, 65, 90])
_AGE_SHARES = np.array([0.08, 0.16, 0.16, 0.15, 0.14, 0.12, 0.10, 0.09])
_AGE_RISKS = np.array([2.2, 0.6, 1.4, 1.4, 1.0, 0.8, 0.7, 0.5])
_BASE = 0.35 / 100_000
"""Cases a person and week in the low season."""
_UNDATED, _MISCODED = 0.06, 0.004


def write_line_list(folder: Path, calendar: Calendar, weeks: Ints, seed: int) -> None:
    """The cases of the last `YEARS` of `weeks` that were reported by their end, and the population by age and sex."""
    cases = simulate_cases(calendar, weeks[-YEARS * WEEKS_A_YEAR :], seed)
    write_csv(folder / CASES_FILE, list(cases), [cases])
    groups = [f"{low}-{high - 1}" for low, high in pairwise(_AGES[:-1])] + [f"{_AGES[-2]}+"]
    people = pd.DataFrame(
        {"district": district.code, "sex": sex, "age": group, "population": round(district.population * share / 2)}
        for district in DISTRICTS
        for sex in ("female", "male")
        for group, share in zip(groups, _AGE_SHARES, strict=True)
    )
    write_csv(folder / POPULATION_FILE, list(people), [people])


def simulate_cases(calendar: Calendar, weeks: Ints, seed: int) -> pd.DataFrame:
    cases = pd.concat([_district_cases(district, calendar, weeks, seed) for district in DISTRICTS])
    monday, sunday = str(calendar.start(int(weeks[-1]))), str(calendar.end(int(weeks[-1])))
    # A list ends with its latest onset. One prompt report makes sure that this is in the last week.
    prompt = cases.tail(1).assign(onset_date=monday, report_date=sunday)
    known = pd.concat([cases[cases["report_date"] <= sunday], prompt])
    return known.sort_values("report_date", kind="stable", ignore_index=True)


def fit_demo_seasons(project: Project, progress: Progress) -> None:
    if not asking(project):
        return
    if sampler_installed():
        fit_seasons(project, progress=progress)
    else:
        progress.say("The season model is left out. To see it, install the extra `season` and run `ewars season`.")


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
    first_days = np.repeat(np.tile(calendar.starts(weeks), 2), np.r_[local, abroad])
    size = len(first_days)
    onset = first_days + random.integers(7, size=size)
    delay = np.where(random.random(size) < _MISCODED, 0, np.ceil(random.lognormal(np.log(6), 0.7, size))).astype(int)
    group = random.choice(len(_AGE_SHARES), size, p=_AGE_SHARES * _AGE_RISKS / (_AGE_SHARES @ _AGE_RISKS))
    imported = np.where(np.arange(size) < local.sum(), "no", "yes")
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
