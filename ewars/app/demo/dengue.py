"""Simulates dengue: a rainy season every year, and outbreaks that follow unusually wet, warm spells."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ewars.app.demo.country import DemoDistrict
from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.runs import window_mean

FATALITY = 0.002
SPELL_WEEKS = 12
RECENT_WEEKS = 26
"""The weeks at the end in which a spell is placed by hand, and not by chance."""


@dataclass(frozen=True)
class Ending:
    """How a district's series ends: a wet spell that began `spell` weeks ago, or none; and which draw of the noise."""

    spell: int | None = None
    draw: int = 0


def simulate_dengue(
    district: DemoDistrict, week_numbers: Ints, seed: int, ending: Ending, apart: tuple[int, int] = (70, 130)
) -> pd.DataFrame:
    """Wet spells lie so many weeks `apart`. All but the last `RECENT_WEEKS` are the same, whatever the ending."""
    weeks, past = len(week_numbers), len(week_numbers) - RECENT_WEEKS
    history = np.random.default_rng([seed, int(district.code)])
    recent = np.random.default_rng([seed, int(district.code), 1 + ending.draw])
    wet = np.zeros(weeks)
    start = int(history.integers(5, 50))
    while start < past - SPELL_WEEKS:
        wet[start : start + SPELL_WEEKS] = history.uniform(0.8, 1.2)
        start += int(history.integers(*apart))
    if ending.spell is not None:
        wet[weeks - ending.spell :] = 1
    season = np.cos(2 * np.pi * (week_numbers - 34) / WEEKS_A_YEAR)
    # Mosquitoes take some weeks to breed, and their bites some more to become cases.
    bred = np.nan_to_num(window_mean(wet, -5, -2))
    population = np.round(district.population * 1.012 ** (np.arange(weeks) // WEEKS_A_YEAR - weeks // WEEKS_A_YEAR), -2)
    expected = population / 100_000 * 3.5 * np.exp(0.4 * season + 1.8 * bred)

    def draw(random: np.random.Generator, part: slice) -> Floats:
        rain = random.gamma(6, (35 + 14 * season[part] + 65 * wet[part]) / 6)
        temperature = random.normal(26.5 + 1.1 * season[part] + 1.2 * wet[part], 0.6)
        cases = random.poisson(random.gamma(25, expected[part] / 25))
        return np.column_stack([cases, population[part], rain.round(1), temperature.round(1)])

    rows = np.vstack([draw(history, slice(None, past)), draw(recent, slice(past, None))])
    deaths = np.random.default_rng([seed, int(district.code), 0, 1]).binomial(rows[:, 0].astype(int), FATALITY)
    return pd.DataFrame(rows, columns=["cases", "population", "rainfall", "temperature"]).assign(deaths=deaths)
