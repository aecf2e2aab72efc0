import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from ewars.weather.cache import cache_path
from ewars.weather.join import fetched_indicators
from tests.support.weather import joined


@pytest.fixture
def config(project):
    """With a cache of simulated weather for the first three weeks of 2020, as the first release saved it."""
    config = project({"1": "station: ZZM00000001", "2": "latitude: 18.4, longitude: -66"})
    path = cache_path(open_project(config))
    path.parent.mkdir()
    shutil.copy(Path(__file__).parent / "formats" / "weather-1.sqlite", path)
    return config


def test_format_1_opens(config):
    assert joined(config, "rainfall")[:4] == [11.9, 11.9, 11.9, None]
    assert joined(config, "temperature")[0] == -2.55
    assert joined(config, "humidity", "2")[:4] == [80, 80, 80, None]
    assert fetched_indicators(open_project(config), "1") == {"rainfall", "temperature"}


def test_a_newer_format_is_refused_and_left_alone(config, run):
    path = cache_path(open_project(config))
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")
    before, result = path.read_bytes(), run("weather", "fetch", "-c", config)
    assert (result.status, path.read_bytes()) == (2, before)
    assert "newer version" in result.output


@pytest.mark.parametrize("kept", [20, 5000])
def test_a_damaged_cache_stops_a_build_but_not_the_bot(config, kept):
    path = cache_path(open_project(config))
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"damaged.*ewars weather fetch"):
        joined(config, "rainfall")
    assert fetched_indicators(open_project(config), "1") == set()
