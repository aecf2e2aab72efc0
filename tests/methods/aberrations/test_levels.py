import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.levels import Level
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.ears import ears, short_baseline
from ewars.methods.aberrations.levels import Verdicts

LETTERS = {Level.NO_DATA: "?", Level.NONE: ".", Level.WARNING: "w", Level.EPIDEMIC: "E"}


def letters(cases, bounds, *, short=False):
    return "".join(
        map(LETTERS.get, Verdicts.of(cases, bounds, 5, np.zeros(cases.shape, dtype=bool), short=short).level[0])
    )


@pytest.mark.parametrize(
    ("counts", "expected", "upper", "levels"),
    [
        ([10, 90, 10], 10, 19, ".w."),
        ([25, 25, 18, 18, 25], 10, 19, "wEE.w"),
        ([25, 25, 11], 10, 19, "wE."),
        ([25, np.nan, 25, np.nan, np.nan, 20], 10, 19, "w?E??E"),
        ([2, 2, 2, 2], 0.2, 1, "..ww"),
    ],
)
def test_levels(counts, expected, upper, levels):
    cases = np.array([counts], dtype=float)
    assert letters(cases, Bounds(np.full(cases.shape, expected), np.full(cases.shape, upper))) == levels


@pytest.mark.parametrize("method", [short_baseline, *(lambda c, v=v: ears(c, v, 0.001) for v in ("C1", "C2", "C3"))])
def test_an_outbreak_does_not_end_by_entering_its_own_baseline(method):
    cases = np.array([[4, 6, 5, 7, 4, 5, 6, 5, 4, 6, *[50] * 15, 5, 5]], dtype=float)
    assert letters(cases, method(cases), short=True)[10:] == "w" + "E" * 14 + ".."


def test_c3_sounds_where_the_published_statistic_passes_its_limit():
    cases = np.random.default_rng(1).negative_binomial(5, 0.1, (1, 500)).astype(float)
    windows = np.lib.stride_tricks.sliding_window_view(cases[0], 7)[:-3]
    c2 = (cases[0, 9:] - windows.mean(axis=1)) / windows.std(axis=1, ddof=1)
    c3 = np.convolve(np.maximum(c2 - 1, 0), np.ones(3), "valid")
    alarm = (cases >= ears(cases, "C3", 0.025).threshold)[0, 11:]
    assert alarm.sum() > 20
    np.testing.assert_array_equal(alarm, (c3 > 1.959964) & (c2[2:] > 0))


@given(st.lists(st.sampled_from([0, 0, 1, 2, 3, 8, 40, 300, np.nan]), min_size=12, max_size=50), st.integers(1, 11))
def test_no_level_rests_on_a_handful_of_cases_or_on_later_weeks(counts, cut):
    cases = np.array([counts], dtype=float)
    levels = letters(cases, short_baseline(cases), short=True)
    assert levels.startswith(letters(cases[:, :-cut], short_baseline(cases[:, :-cut]), short=True))
    for week, level in enumerate(levels):
        assert level in "?." or np.nansum(counts[max(week - 4, 0) : week + 1]) >= 5
        assert level != "E" or np.nansum(counts[: week + 1]) >= 10
