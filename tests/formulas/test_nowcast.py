import numpy as np
import pandas as pd
import pytest
from numpy import log as ln
from numpy.testing import assert_allclose
from scipy import special, stats

from ewars.methods.season.nowcast import DelayedReports, completeness, nowcast, scatter
from tests.formulas.page import negative_binomial, printed_row, simulated


def test_the_usual_delay_and_how_it_varies():
    random = np.random.default_rng(1)
    row, age = random.integers(2, size=3000), random.integers(60, size=3000)
    delay = random.poisson(0.5 + row + age % 3 / 2)
    row, age, delay = (one[delay <= age] for one in (row, age, delay))
    weights, d = (row == [[0], [1]]) * 0.5 ** (age / 26), np.arange(53)
    exactly, at_most = weights @ (delay[:, None] == d), weights @ ((delay[:, None] <= d) & (age[:, None] >= d))
    hazard = (exactly + 30 * exactly.sum(0) / (at_most.sum(0) + 0.5)) / (at_most + 30)
    share = np.transpose([np.prod(1 - hazard[:, within + 1 :], axis=1) for within in d])
    reports = DelayedReports(row, age, delay, np.ones(len(row)))
    assert_allclose(completeness(reports, 2), share)

    cells = pd.DataFrame({"row": row, "age": age, "e": delay <= 1})[age >= 3].groupby(["row", "age"]).e
    row, age, e, n = cells.agg(["sum", "size"]).reset_index().to_numpy().T
    k, f = 0.5 ** (age / 52) / (1 + 0.05 * n) ** 2, share[row, 1]
    rho = (k @ ((e - n * f) ** 2 / (f * (1 - f)) - n) + 25) / (k @ (n * (n - 1)) + 500)
    assert scatter(reports, share, 3)[1] == pytest.approx(rho)


def test_the_nowcast():
    def estimates(counts, shares):
        a, b = counts[:51], counts[1:52]
        k = 1 / (1 + 0.05 * (a + b) / 2) ** 2
        x, s = k @ ((b - a) ** 2 - a - b), k @ (a * b + ((a + b) ** 2 - a - b) / 4) / 2
        drift, (m, v, g), rows = np.clip((x + 2000 * (x + 25) / (s + 500)) / (s + 2000), 0.01, 2), (1, 100, 0), []
        for y, f in zip(counts, shares, strict=True):
            pi, weight = np.ones(1), 1
            if f < 1:
                a, b = np.array([f, 1 - f]) * (1 / 0.05 - 1)
                width = min(special.polygamma(1, [a, b]).sum() ** 0.5, 2)
                pi = special.expit(special.logit(f) + np.linspace(-4, 4, 25) * width)
                weight = pi**a * (1 - pi) ** b
            m1, alpha = max(m * np.exp(0.7 * g), 0.02), np.array([[1 / min(v + drift * (1 + v), 100)], [0.5]])
            beta = alpha / [[m1], [5 * (m1 + 1)]]
            weight = weight * np.array([[1], [0.003]]) * stats.nbinom.pmf(y, alpha, beta / (beta + pi))
            weight, rate = weight / weight.sum(), (alpha + y) / (beta + pi)
            square, mean = rate**2 * (1 + 1 / (alpha + y)), np.sum(weight * rate)
            relative = np.sum(weight * square) / mean**2 - 1
            m, v, g = mean, relative, 0.7 * g + 0.3 * np.clip(ln(mean / m) / (1 + 10 * (v + relative)), -1, 1)
            if f < 1:
                late = np.sum(weight * rate * (1 - pi))
                to_come = negative_binomial(late, np.sum(weight * square * (1 - pi) ** 2) / late**2 - 1)
                rows.append(y + np.r_[to_come.ppf([0.5, 0.05, 0.95]), late])
        found = nowcast(counts[None], shares[None], np.full(3, 0.05))
        assert_allclose(np.vstack(list(vars(found).values())).T, rows)
        return rows

    shares = np.r_[np.ones(52), 0.9, 0.7, 0.3]
    estimates(simulated([15], 55)[0], shares)
    counts = np.r_[[20.0] * 52, 18, 16, 12]
    for age, (median, low, high, _) in zip((2, 1, 0), estimates(counts, shares), strict=True):
        printed_row(age, int(counts[-1 - age]), shares[-1 - age], f"{median:g}", f"{low:g} to {high:g}")
