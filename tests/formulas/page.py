"""docs/formulas.md is programmed again from its own text. The program and the page's examples must agree with that."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

PAGE = (Path(__file__).parents[2] / "docs/formulas.md").read_text(encoding="utf-8")


def printed(text):
    assert text in " ".join(PAGE.split())


def printed_row(*cells):
    printed(f"| {' | '.join(map(str, cells))} |")


def series(*counts):
    return np.array([counts], dtype=float)


def nowhere(cases):
    return np.zeros(cases.shape, dtype=bool)


def centred(values, weeks):
    return pd.Series(values).rolling(weeks, center=True, min_periods=1).mean().to_numpy()


def q(values, share):
    return np.quantile(values, share, method="inverted_cdf")


def negative_binomial(mean, dispersion):
    return stats.nbinom(1 / dispersion, 1 / (1 + dispersion * mean))


def simulated(means, weeks):
    """Seasonal, noisy counts that differ from year to year, with a row for each of the `means`."""
    random, t = np.random.default_rng(3), np.arange(weeks)
    shape = np.exp(np.sin(t / 52 * 2 * np.pi) + 0.15 * np.sin(t / 23))
    return random.poisson(np.outer(means, shape) * random.gamma(12, 1 / 12, (len(means), weeks))).astype(float)
