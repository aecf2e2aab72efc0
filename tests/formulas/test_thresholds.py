import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from ewars.core.levels import Level
from ewars.methods.aberrations.ears import short_baseline
from ewars.methods.aberrations.levels import Verdicts
from ewars.methods.aberrations.sums import LikeWithLike
from ewars.methods.baselines import dominating_years
from ewars.methods.channel.graded.channel import robust_channel
from ewars.methods.channel.graded.levels import DEFAULT_SIZES, graded_levels
from ewars.methods.channel.limits import Baseline
from ewars.methods.fatality import Fatality, above_limit
from ewars.methods.surge import surges
from tests.formulas.page import centred, nowhere, printed, printed_row, q, series, simulated


def channel(y):
    """φ, u, r, the noise line and the limit of a district, from whole years of counts."""
    level, variance = centred(y, 5)[1:-1], (y[1:-1] - (y[:-2] + y[2:]) / 2) ** 2 / 1.5
    a, b = np.minimum((variance - level) / (level + 3) ** 2, 8).sum(), (level**2 / (level + 3) ** 2).sum()
    phi, t = np.clip(a / (b + 3), 0, 2), np.arange(len(y))
    around = ([count for at in t[w::52][-5:] for count in y[max(at - 3, 0) : at + 4]] for w in range(52))
    medians = [np.quantile(counts, 0.5, method="lower") for counts in around]
    if len(y) == 104:
        low, high = np.sort(np.reshape([np.median(y[max(at - 3, 0) : at + 4]) for at in t], (2, 52)), axis=0)
        medians = np.where(high > 5 * (low + 1), low, medians)
    u = np.mean([np.roll(medians, shift) for shift in range(-2, 3)], axis=0)
    seen, expected = (np.convolve(one, np.ones(13))[: len(y)] + 1 for one in (y, u[t % 52]))
    busy, years = max(q(seen / expected, 0.9), 1), y.reshape(-1, 52).mean(1)[-5:] + 1
    u *= max(np.min(years[1:] / years[:-1]), 1) ** 2 if len(years) == 5 else 1
    r, m = min(1.6 * busy, 2.25), (u + 0.5) * (1 + phi**2)
    v = (1 / m + phi) / 24
    noise = m * (1 - v + (2 + 1.5 / busy**2) * np.sqrt(v)) ** 3
    limit = np.max([r * u, u + 3, noise], axis=0)

    usual, spread = robust_channel(Baseline(y[None], np.full((1, len(y)), 1000.0), 2001 + t // 52, t % 52 + 1))
    assert_allclose(np.vstack([usual, usual + 1.25 * spread]), [u, limit])
    return phi, u, r, noise, limit


@pytest.mark.parametrize("years", [2, 4, 7])
def test_the_robust_channel_with_an_epidemic_a_backlog_and_growth(years):
    cases = simulated([0.3, 4, 60, 20], 52 * years)
    cases[1, -40:-20] *= 6
    cases[2, -70] = 5000
    cases[3] *= 1 + np.arange(52 * years) // 52
    assert all((channel(y)[-1] >= 3).all() for y in cases)


@pytest.mark.parametrize(
    ("words", "turns"),
    [("always 21", [21] * 4), ("always 1", [1] * 4), ("15, 20, 30 and 20 in turn", [15, 20, 30, 20])],
)
def test_the_robust_channel(words, turns):
    phi, u, r, noise, limit = (np.broadcast_to(one, 52)[25] for one in channel(series(*turns * 65)[0]))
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
            stands = [y[t] >= line or recent[t] - u >= 0.75 * (line - u) for line in lines]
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
    y, seasons = simulated([40], 130)[0], set()
    for t in range(60, 130):
        p, (m, _, limit) = [np.median(y[at - 55 : at - 48]) for at in range(t - 3, t + 4)], bounds(y[t - 9 : t - 2])
        seasons.add(season := max(p) > (m + limit) / 2)
        found = short_baseline(y[None])[0, t]
        assert (found.expected, found.upper) == pytest.approx((max(m, p[3]), 2 * max(p)) if season else (m, limit))
    assert len(seasons) == 2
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
