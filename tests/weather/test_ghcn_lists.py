import pytest

from ewars.weather.clients.ghcn_lists import Station, read_inventory, read_stations
from ewars.weather.clients.ghcn_text import UnreadableFile
from tests.support.weather import station_line


def test_the_real_list(shared):
    stations = read_stations((shared / "data/weather/ghcnd-stations_excerpt.txt").read_bytes())
    assert len(stations) == 15
    assert stations[12] == Station("RQW00011641", 18.4325, -66.0106, 3.0, "SAN JUAN L M MARIN INTL AP")
    assert stations[13] == Station("RSM00021982", 70.9831, -178.4833, 2.0, "OSTROV VRANGELJA")


def test_unknown_elevation_and_an_id_that_is_a_path():
    lines = station_line("ZZM00000001", 1, 2, -999.9, "A\x1b[2J") + station_line("../../../ab", 1, 2)
    assert read_stations(b"\n" * 70_000 + lines.encode()) == [Station("ZZM00000001", 1, 2, None, "A[2J")]


def test_the_inventory_counts_only_the_weather_that_is_used():
    lines = [
        f"ZZM00000001  18.4000  -66.0000 {rest}" for rest in ("PRCP 1990 2001", "TMAX 1995 2010", "SNWD 1950 2020")
    ]
    assert read_inventory("\n".join(lines).encode()) == {"ZZM00000001": (1990, 2010)}


@pytest.mark.parametrize("read", [read_stations, read_inventory])
@pytest.mark.parametrize("content", [b"", b"<html>Sign in</html>", b"ZZM00000001  18.4000  -6"])
def test_other_content_is_refused(read, content):
    with pytest.raises(UnreadableFile):
        read(content)
