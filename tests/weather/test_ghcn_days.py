import gzip
from collections import defaultdict
from contextlib import suppress
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.weeks import Calendar, Week
from ewars.settings.weather import WeatherSettings
from ewars.weather.clients.ghcn_days import read_station
from ewars.weather.clients.ghcn_text import UnreadableFile
from ewars.weather.daily import Weeks
from tests.support.weather import FORMS, Reading, as_csv, as_dly, steady

ID, DAY, NAN = "ZZM00000001", date(2020, 2, 29), np.nan
WEEK = steady("2020-02-24", "2020-03-01", TAVG=253, PRCP=17)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([("TAVG", -53), ("PRCP", 1234), ("RHAV", 81)], [-5.3, 123.4, 81]),
        ([("TAVG", -9999), ("PRCP", -9999), ("RHAV", 81)], [NAN, NAN, 81]),
        ([("TMAX", 301), ("TMIN", 200)], [25.05, NAN, NAN]),
        ([("TMAX", 300), ("TMIN", 200), ("TAVG", 240, "H S")], [24, NAN, NAN]),
        ([("TMAX", 300), ("TMIN", 200), ("TAVG", 240, " GC")], [25, NAN, NAN]),
        ([("TMAX", 300, " IC"), ("TMIN", 200), ("PRCP", 5, " XC")], [NAN, NAN, NAN]),
        ([("TMAX", 100), ("TMIN", 200), ("PRCP", -4), ("RHAV", 130)], [NAN, NAN, NAN]),
        ([("PRCP", 0, "T C")], [NAN, 0, NAN]),
        ([("PRCP", 0, "P C")], [NAN, NAN, NAN]),
        ([("MDPR", 300), ("DAPR", 3), ("SNWD", 10)], [NAN, NAN, NAN]),
    ],
)
def test_units_and_flags(form, readings, expected):
    days = read_station(FORMS[form][1](ID, [Reading(DAY, *reading) for reading in readings]))
    assert days.station == ID
    np.testing.assert_allclose(days.daily.between(DAY.toordinal(), DAY.toordinal())[:, 0], expected)


@given(
    st.dictionaries(
        st.tuples(st.dates(date(2019, 12, 1), date(2020, 3, 31)), st.sampled_from(["PRCP", "TAVG", "TMAX", "TMIN"])),
        st.tuples(st.integers(-300, 500), st.sampled_from(["  C", " OC", "T S", "P 0", "   "])),
        min_size=1,
    )
)
def test_all_forms_give_the_same_days(given):
    readings = [Reading(*key, *value) for key, value in given.items()]
    first, *others = (read_station(write(ID, readings)).daily for _, write in FORMS.values())
    for other in others:
        assert other.first == first.first
        np.testing.assert_array_equal(other.values, first.values)


@given(st.sampled_from([as_csv, as_dly]), st.integers(0, 500), st.binary(max_size=4), st.integers(0, 4))
def test_damage_never_raises_anything_else(write, at, put, removed):
    content = write(ID, WEEK)
    with suppress(UnreadableFile):
        assert read_station(content[:at] + put + content[at + removed :]).daily.values.shape[0] == 3


@pytest.mark.parametrize(
    "content",
    [
        as_csv(ID, WEEK, header=True).decode().replace(",", ";").replace("\n", "\r\n").encode("utf-16"),
        b"\xef\xbb\xbf"
        + as_csv(ID, WEEK).replace(b",202002", b",2020-02-").replace(b",202003", b",2020-03-")
        + b"\n\n",
        b"\r\n".join(line.rstrip() for line in as_dly(ID, WEEK).splitlines()),
    ],
)
def test_files_saved_again(content):
    assert read_station(content).daily.values[:2].tolist() == [[25.3] * 7, [1.7] * 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"<html>Sign in</html>", "not a GHCN-Daily station file"),
        (b"STATION,NAME,DATE,PRCP\nZZM00000001,X,2020-01-01,0.12\n", "by_station"),
        (as_csv(ID, WEEK)[:-7], "cut short or damaged at line 14"),
        (as_dly(ID, WEEK)[:-30], "cut short or damaged at line 4"),
        (gzip.compress(as_csv(ID, WEEK), mtime=0)[:-9], "cut short"),
        (as_csv(ID, WEEK).replace(b",17,", b",1.7,"), "whole tenths at line 2"),
        (as_csv(ID, WEEK).replace(b"20200301", b"01/03/2020"), "date .* line 13"),
        (as_csv(ID, WEEK).replace(b",17,", b",1.000,"), "whole tenths at line 2"),
        (as_csv(ID, WEEK).replace(b"PRCP", b"PRCP."), "element code, such as PRCP, at line 2"),
        (as_csv(ID, WEEK) + as_csv("ZZM00000002", WEEK), "2 stations"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(UnreadableFile, match=message):
        read_station(content)


def test_the_real_station_equals_a_plain_calculation(shared):
    path, readings = shared / "data/weather/CA006105978.dly", defaultdict(dict)
    for line in path.read_text().splitlines():
        for day in range(31):
            cell = line[21 + 8 * day : 29 + 8 * day]
            if cell[:5] != "-9999" and cell[6] == " ":
                readings[date(int(line[11:15]), int(line[15:17]), day + 1)][line[17:21]] = int(cell[:5]) / 10
    warmth, rain = defaultdict(list), defaultdict(list)
    for day, of in readings.items():
        week = Week(*day.isocalendar()[:2])
        if "TAVG" in of or ("TMAX" in of and "TMIN" in of):
            warmth[week].append(of["TAVG"] if "TAVG" in of else (of["TMAX"] + of["TMIN"]) / 2)
        if "PRCP" in of:
            rain[week].append(of["PRCP"])

    iso = Calendar("iso")
    first, last = iso.year_span(1977)[0], iso.year_span(2022)[1]
    values = Weeks(iso, first, last, WeatherSettings()).values(read_station(path.read_bytes()).daily)
    found = [{iso.week(first + at): value for at, value in enumerate(row) if not np.isnan(value)} for row in values]
    assert found[0] == pytest.approx({week: sum(days) / len(days) for week, days in warmth.items() if len(days) >= 5})
    assert found[1] == pytest.approx({week: sum(days) for week, days in rain.items() if len(days) == 7})
    assert [len(weeks) for weeks in found] == [1405, 966, 0]
