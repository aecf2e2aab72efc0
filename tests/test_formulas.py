"""docs/formulas.md is programmed again from its own text. The program and the page's examples must agree with that."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy import log as ln
from numpy.testing import assert_allclose
from scipy import special, stats

from ewars.core.levels import Level
from ewars.methods.aberrations.ears import short_baseline
from ewars.methods.aberrations.levels import Verdicts
from ewars.methods.aberrations.sums import LikeWithLike
from ewars.methods.baselines import dominating_years
from ewars.methods.channel.graded.channel import robust_channel
from ewars.methods.channel.graded.levels import DEFAULT_SIZES, graded_levels
from ewars.methods.channel.limits import Baseline
from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled import inputs as pooled
from ewars.methods.channel.pooled.learning import best_threshold
from ewars.methods.channel.pooled.model import PooledModel
from ewars.methods.fatality import Fatality, above_limit
from ewars.methods.forecast.history import History
from ewars.methods.forecast.inputs import Predictors
from ewars.methods.forecast.model import Counts, Sums, district_counts
from ewars.methods.forecast.priors import DISPERSION_PRIORS, MEAN_PRIORS
from ewars.methods.scoring.intervals import interval_score
from ewars.methods.scoring.yardstick import Yardstick, plain_levels
from ewars.methods.season.nowcast import DelayedReports, completeness, nowcast, scatter
from ewars.methods.surge import surges

PAGE = (Path(__file__).parents[1] / "docs/formulas.md").read_text(encoding="utf-8")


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


def channel(cases):
    """φ, u, r, the noise line and the limit of one region's districts, from whole years of counts."""
    level = np.array([centred(y, 5) for y in cases])[:, 1:-1]
    variance = (cases[:, 1:-1] - (cases[:, :-2] + cases[:, 2:]) / 2) ** 2 / 1.5
    a, b = np.minimum((variance - level) / (level + 3) ** 2, 8).sum(1), (level**2 / (level + 3) ** 2).sum(1)
    phi = np.maximum((a + 3 * a.sum() / (b.sum() + 3)) / (b + 3), 0)[:, None]
    smooth = np.empty(cases.shape)
    for row, t in np.ndindex(cases.shape):
        around = cases[row, max(t - 3, 0) : t + 4]
        low = around[around < (around.mean() - 3) / (2 + 40 * phi[row])]
        smooth[row, t] = (low if 2 * len(low) > len(around) else around).mean()
    years = smooth.reshape(len(cases), -1, 52)[:, -5:]
    a = np.minimum(np.median(years, axis=1), (1.25 + phi) * np.quantile(years, 0.5, axis=1, method="lower"))
    b = np.mean([np.roll(a, shift, axis=1) for shift in range(-2, 3)], axis=0)
    season = 1 + b.sum(0)
    c = season * b.sum(1, keepdims=True) / season.sum()
    k = np.maximum(b, c) / (np.maximum(b, c) + 1.8)
    u = k * b + (1 - k) * c
    r = np.clip(np.exp([[8 * q(own, 0.7)] for own in ln((years + 0.5) / (u[:, None] + 0.5))]), 1.6, 2.2)
    s, v = np.minimum(2.4 + 3 * phi + 2.2 - r, 4), (1 / (u + 0.05) + phi) * (3 / 8 + 1 / (6 * years.shape[1])) / 9
    noise = (u + 0.05) * np.maximum(1 - v + s * np.sqrt(v), 0) ** 3
    limit = np.max([r * u, u + 3, noise], axis=0)

    t = np.arange(cases.shape[1])
    usual, spread = robust_channel(Baseline(cases, np.full(cases.shape, 1000.0), 2001 + t // 52, t % 52 + 1))
    assert_allclose([usual, usual + 1.25 * spread], [u, limit])
    return phi, u, r, noise, limit


@pytest.mark.parametrize("years", [2, 4, 7])
def test_the_robust_channel_of_a_region_with_an_epidemic_and_a_backlog(years):
    cases = simulated([0.3, 4, 60], 52 * years)
    cases[1, -40:-20] *= 6
    cases[2, -70] = 5000
    assert (channel(cases)[-1] > 3).all()


@pytest.mark.parametrize(
    ("words", "pair"), [("always 21", [21, 21]), ("always 1", [1, 1]), ("12 and 30 in turn", [12, 30])]
)
def test_the_robust_channel(words, pair):
    phi, u, r, noise, limit = (np.broadcast_to(one, (1, 52))[0, 25] for one in channel(series(*pair * 130)))
    printed_row(words, f"{phi:.2f}", *(f"{one:.1f}" for one in (u, r, r * u, u + 3, noise)), int(limit) + 1)


def test_the_graded_levels():
    def by_hand(y, u, threshold):
        far, e = 2 * threshold - u, np.r_[0, 0, y - u]
        lines = [threshold, max(threshold, 5), max(30, 4 * u, far)]
        recent, levels = u + e[2:] / 2 + e[1:-1] / 4 + e[:-2] / 4, [0]
        for t in range(len(y)):
            two, three = e[t + 1 : t + 3] + u, e[t : t + 3] + u
            early = three.min() >= lines[1] or two.min() >= max(lines[1], far)
            reached = [recent[t] >= lines[0], early, two.min() >= lines[2]]
            means = [(two.mean(), 0.65), (three.mean(), 0.8), (two.mean(), 0.75)]
            stands = [y[t] >= line or m - u >= part * (line - u) for line, (m, part) in zip(lines, means, strict=True)]
            held = [at + 1 for at in range(3) if reached[at] or (stands[at] and levels[-1] > at)]
            levels.append(max([0, levels[-1] - 1, *held]))
        names, same = [("none", "initial", "early", "emergency")[at] for at in levels[1:]], np.ones((1, len(y)))
        found = graded_levels(y[None], u * same, threshold * same, DEFAULT_SIZES, 0 * same, nowhere(same))
        assert [Level(one).key for one in found[0]] == names
        return lines, far, recent, names

    for y, u, threshold in zip(simulated([2, 14, 50], 500), (1, 6, 21), (4, 14, 34), strict=True):
        by_hand(np.r_[u, u, y], u, threshold)
    y = np.array([21, 40, 44, 60, 90, 100, 50, 20, 20, 20])
    lines, far, recent, names = by_hand(y, 21, 34)
    printed("the three lines are {}, {} and {}, and `far` is {}.".format(*lines, far))
    printed_row("`y`", *y)
    printed_row("`R`", *(f"{one:g}" for one in recent))
    printed_row("level", *names)


def test_surges():
    def surging(cases, threshold):
        return surges(cases, np.full(cases.shape, threshold), nowhere(cases))[0][0].tolist()

    small, large = (max(3 * threshold, threshold + 10) for threshold in (4, 20))
    for threshold, line in ((4, small), (20, large)):
        assert surging(series(line - 1, line, threshold, threshold - 1), threshold) == [False, True, True, False]
    printed(f"A threshold of 4 needs {small} cases for a surge, and a threshold of 20 needs {large}.")
    past = [0, 1, 0, 3, 0, 0, 0, 0]
    line = q(past[:4], 0.9) + 1 + 10
    assert not surging(series(*past, line - 1), np.nan)[-1]
    assert surging(series(*past, line, line / 2, line / 2 - 1), np.nan)[-3:] == [True, True, False]
    printed(f"0, 1, 0, 3, 0, 0, 0 and 0, a surge starts at {line} cases and ends below {line // 2}.")


@pytest.mark.parametrize("usual", [1, 10])
def test_a_past_epidemic(usual):
    cases, peak = np.full((2, 156), float(usual)), max(2.5 * usual, usual + 3)
    cases[:, 70:83] = [[peak], [peak - 0.1]]
    assert {year: own.tolist() for year, own in dominating_years(cases, np.arange(156) // 52).items()} == {
        1: [True, False]
    }


def test_the_short_baseline_check_and_its_levels():
    def bounds(y):
        m, sd = np.mean(y), np.std(y, ddof=1)
        return m, sd, max(m + stats.norm.ppf(0.999) * max(sd, m**0.5), 2 * m, m + 3)

    past = [3, 5, 4, 2, 6, 4, 4]
    for y in (past, [0] * 7, [50] * 7, [0, 9] * 3 + [0]):
        assert short_baseline(series(*y, 99, 99, 99)).upper[0, -1] == pytest.approx(bounds(y)[2])
    m, sd, limit = bounds(past)
    printed(f"3, 5, 4, 2, 6, 4 and 4 have `m` = {m:g} and `sd` = {sd:.2f}")
    printed(f"The limit is {limit:.2f}, and the threshold is {int(limit) + 1}.")

    y = series(*[4] * 12, 11, 12, 12, 12, 12, 5)
    u, _, limit = np.transpose([bounds(y[0, t - 9 : t - 2]) for t in range(12, 18)])
    thresholds, now = limit.astype(int) + 1, y[0, 12:]
    high = now >= max(thresholds[0], 2 * u[0])
    large = np.convolve(now - u[0], np.ones(4))[:6] >= 10
    names = np.select([high & np.r_[False, high[:-1]] & large, high], ["epidemic", "warning"], "none").tolist()
    found = Verdicts.of(y, short_baseline(y), 5, nowhere(y), short=True)
    assert [Level(one).key for one in found.level[0, 12:]] == names
    printed_row("`y`", *now.astype(int))
    printed_row("`T`", *thresholds)
    printed_row("level", *names)


def test_sums_of_districts():
    def coverage(cases):
        t, known = cases.shape[1] - 1, ~np.isnan(cases)
        old, means = known & (known.cumsum(1) >= 52), np.nancumsum(cases, 1) / known.cumsum(1)
        g = (1 + np.nansum(cases * old, 0)) / (1 + (means * old).sum(0))
        weeks = slice(max(t - 260, 0), t - 2)
        size = (0.5 + np.nansum(cases[:, weeks], 1)) / (known * g)[:, weeks].sum(1)
        members = size * known[:, t]
        found = LikeWithLike.of(cases, nowhere(cases), np.array([t]))
        assert_allclose(found.coverage[0], members @ known / members.sum())
        assert_allclose(found.cases[0], np.nansum(cases[known[:, t]], 0))
        assert found.incomplete[0] == (members.sum() < 0.9 * size.sum())
        return found.cases[0], found.coverage[0], members.sum() / size.sum()

    long = simulated([30, 20, 2], 300)
    long[1, 200:240] = long[2, -1] = np.nan
    coverage(long)
    cases = np.outer([60.0, 20, 20], np.ones(40))
    cases[:, -1], cases[1, 34] = [100, 45, np.nan], np.nan
    total, c, share = coverage(cases)
    printed(f"The sum of {total[-1]:g} is compared with a past of {total[0]:g} a week")
    printed(f"`Y` = {total[34]:g} and `c` = {c[34]:.2f}")
    printed(f"have {share:.0%} of the size")


def test_deaths():
    deaths, cases = series(0, 1, np.nan, 2), series(40, 50, 60, 70)
    died, ill = 1 + 2, 40 + 50 + 70
    assert [above_limit(deaths, cases, died / ill * by)[0, -1] for by in (0.999, 1.001)] == [True, False]
    low, high = stats.binomtest(died, ill).proportion_ci()
    assert_allclose(list(vars(Fatality.of(deaths, cases)).values()), [died / ill, low, high])
    printed(f"`D` = {died} and `C` = {ill}, which is {died / ill:.1%} ({low:.1%} to {high:.1%})")


def drawn_means(y, first, windows, trust):
    m = {windows[0]: first}
    for longer, k in pairwise(windows):
        m[k] = (trust + y[-k:].sum()) / (trust / m[longer] + len(y[-k:]))
    return m


def test_the_inputs_of_the_pooled_model():
    cases, t, u = simulated([9], 80), np.arange(80), 5 + np.arange(52) / 10
    rain, shared = np.sin(t / 3) * 4, np.cos(np.arange(52))
    m = drawn_means(cases[0], (cases[0, -52:].sum() + 0.5) / 53, (52, 13, 6, 3, 1), 6)
    x = {f"step_{k}": ln(m[k] / m[longer]) for longer, k in pairwise(m)}
    x |= {f"step_{k}_by_size": x[f"step_{k}"] * (np.clip(ln(m[1]), 0, 4) - 1.5) / 2 for k in (3, 1)}
    x |= {"constant": 1, "usual": ln((u.mean() + 0.05) / m[52])}
    for name, f in (("own_season", ln(u + u.mean() / 2)), ("shared_season", shared)):
        x[name] = f[27 + 1] - f[[27, 25, 23]].mean()
    x |= {"recent:rain": rain[-4:].clip(-3, 3).mean(), "earlier:rain": rain[-12:-4].clip(-3, 3).mean()}
    people, numbers = np.full(cases.shape, 1000.0), np.arange(81) % 52 + 1
    history = pooled.History(cases, people, t // 52, numbers, {"rain": rain[None]}, {"rain": series(0, 1)})
    rule, calm = Definition(1.25, 1, 3, 2, 4, 0.75), (0 * cases, 0 * cases)
    found = pooled.Predictors.of(history, (u[None], u[None]), shared, rule, calm, slice(79, 80), 1)
    assert {name: one.item() for name, one in found.inputs.items()} == pytest.approx(x)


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

    one = np.ones((1, 1))
    now = pooled.Predictors(
        ln(mu) * one, dict.fromkeys(pooled.ALWAYS, one), one, one, np.full((5, 1, 1), 34.0), 0 * one, 2 * one, 0 * one
    )
    fitted = dict.fromkeys(pooled.ALWAYS, (0,) * 5), ((ln(phi), 0),) * 5, tuple(map(tuple, correlation))
    model = PooledModel((), *fitted, (0,) * 52, (0, 1), 0.4, 1, 1)
    assert model.probability(now, Definition(1.25, 1, 3, 2, 4, 0.75)).item() == pytest.approx(probability)
    printed(f"`p` = {p:.3f}, where the exact chance is {negative_binomial(mu, phi).sf(threshold - 1):.3f}")
    printed(f"`K` = {signals}. With `c0` = 0 and `c1` = 1, the probability is {probability:.0%}.")


def test_the_pooled_alarm_threshold():
    signal = np.arange(1000) < 200
    alarm = np.roll(signal, 60)
    a, s = alarm.mean(), signal.mean()
    chance = a * s + (1 - a) * (1 - s)
    kappa = ((alarm == signal).mean() - chance) / (1 - chance)
    assert best_threshold(alarm * 0.9, signal * 1.0) == round((200 * (kappa / 2 + (1 - kappa) * s) + 20) / 250, 2)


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
        centres = (
            {name: tuple(map(prior.at, range(1, 9))) for name, prior in own.items()}
            for own in (MEAN_PRIORS, DISPERSION_PRIORS)
        )
        found = district_counts(*centres, Predictors(history, t[-1:]), h)[0, 0]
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


@pytest.mark.parametrize("u", [1, 8])
def test_the_yardstick_and_the_plain_rule(u):
    y = simulated([2.5 * u], 400)[0]
    usual, s, m = np.full((1, 400), float(u)), centred(y, 5), pd.Series(y).rolling(3, min_periods=1).mean()
    far, found = s >= max(3 * u, u + 5), Yardstick.of(y[None], usual)
    excess = pd.Series((y - u) * far).groupby(np.cumsum(~far)).transform("sum")
    assert_allclose(found.high[0], s >= max(2 * u, u + 3))
    assert_allclose(found.epidemic[0], far & (excess >= 100))
    assert_allclose(found.obvious[0], pd.Series(y).rolling(3).min() >= max(20, 3 * u))
    raised = emergency = False
    for count, mean, level in zip(y, m, plain_levels(y[None], usual)[0], strict=True):
        raised = mean >= (max(2 * u, u + 2.5) if raised else max(2.5 * u, u + 4)) or count >= max(3 * u, u + 10)
        emergency = mean >= (max(4 * u, u + 15) if emergency else max(5 * u, u + 20))
        assert (level > Level.NONE, level == Level.EMERGENCY) == (raised, emergency)


def test_the_weighted_interval_score():
    quantiles, tau = np.array([10.0, 16, 20, 25, 35]), np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    score = 2 * np.mean(np.maximum(tau * (30 - quantiles), (tau - 1) * (30 - quantiles)))
    assert interval_score(quantiles, np.array(30.0)) == pytest.approx(score)
    printed(f"10, 16, 20, 25 and 35, and 30 cases come. The WIS is {score:.1f}.")
