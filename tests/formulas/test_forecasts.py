from itertools import pairwise

import numpy as np
import pytest
from numpy import log as ln
from numpy.testing import assert_allclose
from scipy import stats

from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled.model import Outlook, PooledModel
from ewars.methods.forecast.history import History
from ewars.methods.forecast.inputs import Predictors
from ewars.methods.forecast.model import Counts, DistrictModel, Sums
from ewars.methods.forecast.priors import DISPERSION_PRIORS, MEAN_PRIORS
from tests.formulas.page import PAGE, centred, negative_binomial, printed, series, simulated


def drawn_means(y, first, windows, trust):
    m = {windows[0]: first}
    for longer, k in pairwise(windows):
        m[k] = (trust + y[-k:].sum()) / (trust / m[longer] + len(y[-k:]))
    return m


def test_the_pooled_probability():
    mu, phi, threshold, correlation = 36, 0.2, 34, 0.45 + 0.55 * np.eye(5)
    root, noise = (mu / threshold) ** (1 / 3), 1 / (9 * threshold)
    p = stats.norm.cdf(((1 - phi / 9) * root - 1 + noise) / np.sqrt(root**2 * phi / 9 + noise))
    lattice = (np.outer(227 ** np.arange(5, dtype=np.int64), np.arange(512)) % 512 + 0.5) / 512
    heights, signals = np.linalg.cholesky(correlation) @ stats.norm.ppf(lattice), 0
    for future in (stats.rankdata(-heights, axis=1) <= round(512 * p)).T:
        weeks, period = [False, True, True, *future], [False]
        for h in range(1, 6):
            period.append(all(weeks[h : h + 3]) or (period[-1] and any(weeks[h : h + 3])))
        signals += sum(period[2:]) >= 3
    probability = (signals + 0.5) / 513

    cases, t = series(20, 40, 40), np.arange(3)
    now = Predictors(History(cases, np.zeros(1, dtype=int), {}, 0 * t, t >= 0, 52), t[-1:], fewest_counts=1)
    constants = (MEAN_PRIORS, ln(mu) - now.levels[1].item()), (DISPERSION_PRIORS, ln(phi))
    mean, dispersion = ({name: (value * (name == "constant"),) * 8 for name in names} for names, value in constants)
    outlook = Outlook(now, series(20), np.full((6, 1, 1), 34.0), series(0, 1, 1), Definition(1.25, 1, 3, 2, 4, 0.75))
    model = PooledModel(DistrictModel(mean, dispersion, (), ()), 0.4, 1, 1)
    assert model.probability(outlook, np.ones((1, 1), dtype=bool)).item() == pytest.approx(probability)
    printed(f"`p` = {p:.3f}, where the exact chance is {negative_binomial(mu, phi).sf(threshold - 1):.3f}")
    printed(f"`K` = {signals}, and the probability is {probability:.0%}.")


def priors_on_the_page(heading):
    lines = PAGE.split(heading)[1].split("\n\n")[0].replace("−", "-").splitlines()[2:]
    rows = [line.strip("| ").split(" | ") for line in lines]
    return {row[0].strip("`"): tuple(map(float, row[2:])) for row in rows}


def case_inputs(cases, h):
    """m(1) and the inputs to μ and to φ of the first district, in one region with the others."""

    def soft(x, bound):
        return bound * np.tanh(x / bound)

    def past(value):
        backs = [back for i in range(1, 6) if t - 1 - (back := round(i * 365.25 / 7)) >= 0]
        return sum(value(t - back) for back in backs) / (len(backs) + 1)

    every = [drawn_means(y, (y[-156:].sum() + 0.5) / len(y[-156:]), (156, 52, 26, 13, 6, 3, 2, 1), 4) for y in cases]
    y, t, m = cases[0], cases.shape[1] - 1, every[0]
    d, a = np.diff(y)[-104:], (y[1:] + y[:-1])[-104:] / 2
    noise = ln(max((0.4 + np.sum((d**2 / 2 - a) / (a + 2) ** 2)) / (4 + np.sum(a**2 / (a + 2) ** 2)), 0.005) / 0.1)
    size, own, shared = (np.clip(ln(m[3]), 0, 5) - 2) / 2, ln(1.5 + centred(y, 5)), ln(1.5 + centred(cases.sum(0), 5))
    holiday = ln(1.5 + cases.sum(0)) - shared
    both = {
        "constant": 1,
        "sparse": np.clip(ln(m[3]), -4, 0) / 2,
        "rise": np.clip(ln(m[2] / m[13]), 0, 2),
        "growth": np.clip(np.diff(ln((y[-8:].reshape(4, 2).sum(1) + 4) / 2)).min(), 0, 1),
    }
    x = both | {f"step_{k}": soft(ln(m[k] / m[longer]), 1 if k == 1 else 0.35) for longer, k in pairwise(m)}
    x |= {f"step_{k}_by_size": x[f"step_{k}"] * size for k in (3, 2, 1)} | {
        "steps_by_noise": sum(x[f"step_{k}"] for k in (6, 3, 2, 1)) * np.clip(noise, -1.5, 1.5),
        "drop": np.clip(ln(m[6] / m[1] / 2), 0, 3),
        "jump": np.clip(ln(m[1] / m[3]), 0, 1),
        "usual": soft(past(lambda s: own[s + h] - ln(m[6] + 1.5)), 0.7),
        "own_season": past(lambda s: own[s + h] - own[s - 1]),
        "shared_season": past(lambda s: shared[s + h] - shared[s - 1]),
        "holiday_ahead": past(lambda s: holiday[s + h]),
        "holiday_now": past(lambda s: holiday[s]) + past(lambda s: holiday[s - 1]),
    }
    for place, others in (("country", every), ("region", every[1:])):
        for span, (k, longer) in {"week": (1, 3), "month": (3, 13)}.items():
            weights = [min(one[6], 30) for one in others]
            x[f"{place}_{span}"] = np.dot(weights, [ln(one[k] / one[longer]) for one in others]) / (sum(weights) + 10)
    fall, above = np.clip(ln(m[13] / m[2]), 0, 2), np.clip(ln(m[6] / m[156]), -3, 3)
    return m[1], x, both | {"size": size, "noise": noise, "fall": fall, "above_past_years": above}


def test_the_forecast_of_cases():
    priors = [priors_on_the_page(f"| input to `{name}` |") for name in "μφ"]
    assert priors == [MEAN_PRIORS, DISPERSION_PRIORS]

    def forecast(cases, h):
        level, *inputs = case_inputs(cases, h)
        change, spread = (
            sum((first + (last - first) * ln(h) / ln(8)) * x[name] for name, (first, last, _) in own.items())
            for own, x in zip(priors, inputs, strict=True)
        )
        mu, phi = level * np.exp(np.clip(change, -3, 3)), np.exp(np.clip(spread, -6, 2.5))
        t = np.arange(cases.shape[1])
        history = History(cases, np.zeros(len(cases), dtype=int), {}, t // 52, t >= 0, 365.25 / 7)
        found = DistrictModel.untaught().counts(Predictors(history, t[-1:]), h)[0, 0]
        assert_allclose([found.mean, found.dispersion], [mu, phi])
        return level, mu, phi

    for mean, last in ((0.3, 0), (8, 0), (40, 400)):
        cases = simulated([mean, 5, 50], 330)
        cases[0, -1] = last
        forecast(cases, 3)
    level, mu, phi = forecast(series(*[20] * 40, 22, 25, 28, 32, 37, 43, 50, 58), 4)
    low, median, high = negative_binomial(mu, phi).ppf([0.05, 0.5, 0.95])
    printed(f"`m(1)` = {level:.1f}. Four weeks ahead, `μ` = {mu:.1f} and `φ` = {phi:.3f}")
    printed(f"{median:g} cases, with a 90% range of {low:g} to {high:g}.")


def test_the_forecast_of_a_sum():
    mu, phi = np.array([60.0, 40]), np.array([0.1, 0.2])
    apart, together, spread = phi @ mu**2 / 100**2, (mu @ phi**0.5) ** 2 / 100**2, 1 - mu @ mu / 100**2
    mean, dispersion = 100 * np.exp(0.05 * spread), apart + 0.25 * (together - apart)
    found = Sums.of(Counts(mu, phi), np.ones((1, 2), dtype=bool)).counts(0.25, 0.05)
    assert_allclose([found.mean, found.dispersion], [[mean], [dispersion]])
    printed(f"`apart` = {apart:.3f}, `together` = {together:.3f} and `spread` = {spread:.2f}")
    printed(f"a mean of {mean:.1f} and a dispersion of {dispersion:.3f}.")
