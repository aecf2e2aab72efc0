from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.weeks import Calendar, Week
from ewars.settings.weather import WeatherSettings
from ewars.weather.daily import Daily, Weeks

NAN = np.nan


def weekly(values, first=date(2024, 1, 1), calendar="iso", **settings):
    calendar, values = Calendar(calendar), np.array([values] * 3, dtype=float)
    daily = Daily(first.toordinal(), values)
    span = calendar.containing(first), calendar.containing(date.fromordinal(daily.last))
    return Weeks(calendar, *span, WeatherSettings(**settings)).values(daily)


@pytest.mark.parametrize(
    ("days", "settings", "expected"),
    [
        ([1, 2, 3, 4, 5, 6, 7], {}, [4, 28, 4]),
        ([0] * 7, {}, [0, 0, 0]),
        ([1, 2, 3, 4, 5, 6, NAN], {}, [3.5, NAN, 3.5]),
        ([1, 2, 3, 4, 5, NAN, NAN], {}, [3, NAN, 3]),
        ([1, 2, 3, 4, NAN, NAN, NAN], {}, [NAN, NAN, NAN]),
        ([NAN] * 7, {"min_days": 1, "min_rain_days": 1}, [NAN, NAN, NAN]),
        ([1, 2, 3, 4, 5, 6, NAN], {"min_days": 7, "min_rain_days": 6}, [NAN, 24.5, NAN]),
    ],
)
def test_a_missing_day_is_never_a_dry_one(days, settings, expected):
    np.testing.assert_array_equal(weekly(days, **settings)[:, 0], expected)


def test_the_long_last_week_of_fixed52_needs_and_sums_all_its_days():
    assert Calendar("fixed52").start(Calendar("fixed52").index(Week(2024, 52))) == date(2024, 12, 23)
    assert weekly([2] * 9, date(2024, 12, 23), "fixed52")[:, 0].tolist() == [2, 18, 2]
    np.testing.assert_array_equal(weekly([2] * 7 + [NAN] * 2, date(2024, 12, 23), "fixed52")[:, 0], [2, NAN, 2])


def test_weeks_follow_the_calendar():
    sunday_storm = [50] + [0] * 14
    np.testing.assert_array_equal(weekly(sunday_storm, date(2024, 1, 7), "mmwr")[1], [50, 0, NAN])
    np.testing.assert_array_equal(weekly(sunday_storm, date(2024, 1, 7), "iso")[1], [NAN, 0, 0])


@given(
    st.lists(st.one_of(st.just(NAN), st.integers(0, 60), st.integers(0, 5)), min_size=20, max_size=60),
    st.dates(date(2019, 12, 1), date(2021, 1, 9)),
    st.sampled_from(["iso", "mmwr", "fixed52"]),
)
def test_a_week_never_depends_on_later_days(values, first, calendar):
    kept = (Calendar(calendar).end(Calendar(calendar).containing(first) + 1) - first).days + 1
    np.testing.assert_array_equal(weekly(values, first, calendar)[:, :2], weekly(values[:kept], first, calendar))
