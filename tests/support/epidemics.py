"""Simulated counts whose districts move together."""

import numpy as np


def moving_together(districts=20, weeks=312, seed=1, size=20.0, shared=0.12, weather=None):
    """Poisson counts around a season and a log level that wanders, partly with the others'. `weather` adds to it."""
    random, level = np.random.default_rng(seed), np.zeros(districts)
    sizes, cases = size * random.lognormal(0, 0.7, districts), np.empty((districts, weeks))
    for week in range(weeks):
        level = 0.93 * level + random.normal(0, 0.08, districts) + random.normal(0, shared)
        extra = 0 if weather is None or week < 5 else 0.3 * weather[:, week - 5]
        cases[:, week] = random.poisson(sizes * np.exp(level + extra + 0.5 * np.sin(2 * np.pi * week / 52)))
    return cases
