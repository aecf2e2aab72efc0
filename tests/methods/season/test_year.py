import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.season import counties
from ewars.methods.season.year import SeasonYear, twice_base_angle, week_of_year, weeks_until

weeks = st.integers(1, 52)


def test_table_a1_gives_table_5_4():
    table, year = counties(), SeasonYear(6)
    assert np.round(year.week(table["Theta"])).tolist() == table["peak"].tolist()
    assert np.abs(np.exp(table["T"]) - table["ratio"]).max() <= 0.1
    starts = year.week(table["Theta"] - twice_base_angle(table["T"], table["K"]))
    assert np.abs(starts - table["start"]).max() <= 2


@given(st.floats(0.7, 6), st.floats(0.3, 10))
def test_the_curve_is_twice_its_base_at_the_start(amplitude, sharpness):
    wave = ((np.cos(twice_base_angle(amplitude, sharpness)) + 1) / 2) ** sharpness
    assert np.isclose(np.exp(amplitude * wave), 2)


@given(weeks, weeks)
def test_a_weeks_position_gives_the_week_back(start, week):
    year = SeasonYear(start)
    assert 0 < year.position(week) < 1
    assert np.isclose(week_of_year(year.week(2 * np.pi * year.position(week))), week)


def test_a_year_is_named_after_its_start():
    assert SeasonYear(6).label([2015, 2015, 2016, 2016], [6, 53, 5, 6]).tolist() == [2015, 2015, 2015, 2016]


def test_weeks_are_counted_over_new_year():
    assert [weeks_until(50, 2), weeks_until(53, 1), weeks_until(10, 10), weeks_until(11, 10)] == [4, 1, 0, 51]
