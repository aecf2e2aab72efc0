import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from ewars.methods.runs import run_lengths, shifted, window_mean

flags = st.lists(st.sampled_from([0.0, 1.0, 1.0, np.nan]), min_size=1, max_size=40).map(np.array)


def test_one_missing_week_neither_counts_nor_breaks_and_two_break():
    assert run_lengths(np.array([1, 1, np.nan, 1, np.nan, np.nan, 1, 0])).tolist() == [1, 2, 2, 3, 3, 0, 1, 0]


@given(flags)
def test_runs_agree_with_counting_week_by_week(values):
    run, gap, expected = 0, 0, []
    for value in values:
        gap = gap + 1 if np.isnan(value) else 0
        run = 0 if value == 0 or gap >= 2 else run + (value == 1)
        expected.append(run)
    assert run_lengths(values).tolist() == expected


@given(flags, st.integers(1, 9))
def test_a_trailing_mean_is_that_of_pandas(values, weeks):
    expected = pd.Series(values).rolling(weeks, min_periods=1).mean()
    np.testing.assert_allclose(window_mean(values, 1 - weeks, 0), expected, atol=1e-12)


@given(flags, st.integers(-50, 50))
def test_a_shift_is_that_of_pandas(values, weeks):
    np.testing.assert_array_equal(shifted(values, weeks), pd.Series(values).shift(-weeks))
