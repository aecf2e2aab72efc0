from datetime import date, timedelta

import epiweeks
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.weeks import Calendar, Span, Week, dhis2_days, year_of_week_near

ISO, MMWR, FIXED = Calendar("iso"), Calendar("mmwr"), Calendar("fixed52")
days = st.dates(date(1901, 1, 1), date(2198, 12, 31))
calendars = st.sampled_from([ISO, MMWR, FIXED])


def week_of(calendar, day):
    return calendar.week(calendar.containing(day))


@pytest.mark.parametrize(
    ("calendar", "day", "week"),
    [
        (ISO, date(2021, 1, 2), "2020-W53"),
        (ISO, date(2024, 12, 30), "2025-W01"),
        (ISO, date(2025, 12, 31), "2026-W01"),
        (MMWR, date(2025, 12, 31), "2025-W53"),
        (FIXED, date(2024, 1, 7), "2024-W01"),
        (FIXED, date(2024, 12, 31), "2024-W52"),
    ],
)
def test_days_at_the_turn_of_the_year(calendar, day, week):
    assert str(week_of(calendar, day)) == week


@given(days)
def test_each_calendar_agrees_with_a_separate_reckoning(day):
    assert week_of(ISO, day) == Week(*day.isocalendar()[:2])
    assert week_of(MMWR, day) == Week(*epiweeks.Week.fromdate(day, "cdc").weektuple())
    assert week_of(FIXED, day) == Week(day.year, min((day.timetuple().tm_yday - 1) // 7 + 1, 52))


@given(calendars, days)
def test_weeks_tile_the_days(calendar, day):
    index = calendar.containing(day)
    assert calendar.start(index) <= day <= calendar.end(index)
    assert calendar.end(index) + timedelta(days=1) == calendar.start(index + 1)
    assert calendar.index(calendar.week(index)) == index
    assert calendar.end(calendar.last_complete(day)) < day


@given(calendars, days)
def test_a_printed_week_reads_back(calendar, day):
    week = week_of(calendar, day)
    assert Week.parse(str(week)) == Week.parse(f"{week.year}{week.week:02d}") == week


@pytest.mark.parametrize("text", ["2013", "2013-W54", "2013-W00", "W40", "2013-40-1", ""])
def test_what_is_no_week_is_refused(text):
    with pytest.raises(ValueError, match="is not a week"):
        Week.parse(text)


def test_a_week_that_the_calendar_lacks_is_refused_by_name():
    with pytest.raises(ValueError, match="2024 has no week 53 in the ISO calendar"):
        ISO.index(Week(2024, 53))
    assert ISO.exists(np.array([2020, 2024]), np.array([53, 53])).tolist() == [True, False]


def test_a_span_of_years_covers_week_53():
    first, last = Span(2019, 2020).indices(ISO)
    assert (ISO.week(first), ISO.week(last)) == (Week(2019, 1), Week(2020, 53))


@pytest.mark.parametrize(("calendar", "weekday"), [(ISO, 0), (MMWR, 6)])
def test_dhis2_weeks_agree_with_the_calendars_that_start_on_their_day(calendar, weekday):
    for year in range(2014, 2027):
        for number in (1, 52, 53):
            expected = None
            if calendar.exists(year, number):
                index = calendar.index(Week(year, number))
                expected = calendar.start(index), calendar.end(index)
            assert dhis2_days(Week(year, number), weekday) == expected


def test_a_date_gives_the_year_of_a_week_near_it():
    assert year_of_week_near(1, date(2024, 12, 30)) == 2025
    assert year_of_week_near(53, date(2021, 1, 2)) == 2020
    assert year_of_week_near(30, date(2021, 1, 2)) is None
