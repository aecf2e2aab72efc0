import json
from datetime import date

import numpy as np
import pytest

from ewars.weather.clients.ghcn_text import UnreadableFile
from ewars.weather.clients.open_meteo import calls_counted, read_reply

FIRST = date(2023, 1, 1).toordinal()


def test_the_real_reply(shared):
    content = (shared / "data/weather/open_meteo_reply.json").read_bytes()
    with pytest.raises(UnreadableFile, match="none of the weather"):
        read_reply(content, FIRST, FIRST + 9)
    reply = read_reply(content.replace(b"2m_max", b"2m_mean"), FIRST, FIRST + 9)
    assert reply.daily.values[0, :3].tolist() == [26.2, 27.0, 26.3]
    assert (reply.answered.sum(), reply.elevation) == (8, 1134)


def test_nulls_and_impossible_values_are_unknown():
    daily = {"time": ["2023-01-01", "2023-01-02", "2023-01-03"], "precipitation_sum": [0, None, -1]}
    reply = read_reply(json.dumps([{"daily": daily}]).encode(), FIRST, FIRST + 2)
    np.testing.assert_array_equal(reply.daily.values, [[np.nan] * 3, [0, np.nan, np.nan], [np.nan] * 3])


@pytest.mark.parametrize(
    "reply",
    [
        None,
        {"error": True},
        {"daily": {"time": ["2023-01-01"], "precipitation_sum": [1, 2]}},
        {"daily": {"time": ["2023-01-01"], "precipitation_sum": ["wet"]}},
        {"daily": {"time": [1672531200], "precipitation_sum": [1]}},
        {"daily": {"time": ["2023-01-01"], "precipitation_sum": [1]}, "daily_units": {"precipitation_sum": "inch"}},
    ],
)
def test_other_replies_are_refused(reply):
    with pytest.raises(UnreadableFile):
        read_reply(json.dumps(reply).encode(), FIRST, FIRST)


def test_long_requests_count_as_many_calls():
    assert (calls_counted(46), round(calls_counted(3653))) == (1, 78)
