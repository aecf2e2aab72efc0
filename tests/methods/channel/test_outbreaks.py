import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ewars.methods.channel.outbreaks import cases_for_outbreak, outbreak_periods, outbreak_signals

flags = st.lists(st.sampled_from([0.0, 1.0, 0.0, 1.0, np.nan]), min_size=1, max_size=50).map(np.array)


def test_the_threshold_is_the_first_count_above_the_limit():
    limits = np.array([0.0, 0.03, 0.031, 0.07])
    assert cases_for_outbreak(limits, np.array(100_000.0), 1).tolist() == [1, 4, 4, 8]
    assert cases_for_outbreak(limits, np.array(100_000.0), 5).tolist() == [5, 5, 5, 8]


def test_a_period_starts_and_ends_at_the_third_week_and_is_not_backdated():
    weeks = np.array([1, 1, 0, 1, 1, 1, 0, 1, 0, 0, 0, 0.0])
    assert outbreak_periods(weeks, 3).tolist() == [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0]


@given(flags, st.integers(1, 5))
def test_periods_agree_with_a_week_by_week_machine(weeks, length):
    on, last, run, gap, expected = False, None, 0, 0, []
    for week in weeks:
        if np.isnan(week):
            gap += 1
            run, on = 0 if gap >= 2 else run, on and gap < 13
            expected.append(np.nan)
            continue
        run, last, gap = run + 1 if week == last else 1, week, 0
        on = bool(week) if run >= length else on
        expected.append(on)
    np.testing.assert_array_equal(outbreak_periods(weeks, length), expected)


@given(flags, st.integers(0, 4), st.integers(1, 5), st.sampled_from([0.25, 0.6, 0.75, 1]))
def test_a_signal_is_known_only_when_its_whole_window_is(periods, distance, window, cutoff):
    for week, signal in enumerate(outbreak_signals(periods, distance, window, cutoff)):
        ahead = periods[week + distance : week + distance + window]
        if len(ahead) < window or np.isnan(ahead).any():
            assert np.isnan(signal)
        else:
            assert signal == (ahead.mean() >= cutoff)


def test_a_period_outlasts_a_short_silence_but_not_a_long_one():
    after = [outbreak_periods(np.array([1, 1, 1, *[np.nan] * silent, 0]), 3)[-1] for silent in (12, 13)]
    assert after == [1, 0]
