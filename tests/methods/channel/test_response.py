import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.levels import Level
from ewars.methods.channel.response import response_levels

GAP = np.nan


def levels(alarms, above):
    above = np.array(above, dtype=float)
    return [Level(level).key for level in response_levels(np.array(alarms, dtype=float), above, ~np.isnan(above))]


def test_alarms_in_a_row_climb_the_levels():
    expected = ["none", "initial", "early", "emergency", "emergency", "none"]
    assert levels([1, 1, 1, 1, 1, 0], [0] * 6) == expected


def test_four_outbreak_weeks_are_an_emergency_without_any_forecast():
    assert levels([GAP] * 5, [1, 1, GAP, 1, 1]) == ["none", "none", "no-data", "none", "emergency"]


def test_a_forecast_raises_the_level_of_a_silent_district():
    assert levels([1, 1], [GAP, GAP]) == ["no-data", "initial"]


@given(st.lists(st.tuples(*[st.sampled_from([0, 1, GAP])] * 2), min_size=1, max_size=30))
def test_silence_is_never_calm_and_later_weeks_change_nothing(weeks):
    alarms, above = zip(*weeks, strict=True)
    found = levels(alarms, above)
    assert all(level != "none" for level, week in zip(found, above, strict=True) if np.isnan(week))
    half = len(weeks) // 2 + 1
    assert levels(alarms[:half], above[:half]) == found[:half]
