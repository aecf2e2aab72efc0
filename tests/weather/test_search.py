import json
import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from ewars.app.cli.app import DEFAULT_CONFIG
from ewars.app.cli.commands.weather import _project_or_defaults
from ewars.weather.globe import distances_km
from tests.support.browser import PHONE, served, visitor
from tests.support.weather import Fault, as_dly, joined, station_line, steady

POINT, AROUND = "latitude: 18.4, longitude: -66", ["--latitude", "18.4", "--longitude", "-66"]
YEAR = steady("2019-12-30", "2021-01-03", PRCP=30, TAVG=250)


def rows(result):
    return [" ".join(line.split()) for line in result.output.splitlines() if re.match(r" (ZZ|RQ|Open)", line)]


@pytest.fixture
def three(services):
    services.add_station("ZZM00000003", YEAR, "dly", (18.4, -65.0), name="FAR")
    services.add_station("ZZM00000002", YEAR, "mirror", (18.9, -66.0), name="HILL", elevation=812)
    services.add_station("ZZM00000001", steady("2019-01-01", "2020-03-29", PRCP=0), at=(18.5, -66), elevation=-999.9)


def test_distances_equal_known_ones():
    degree = 2 * np.pi * 6371.0088 / 360
    there = distances_km(0, 179.5, np.array([0, 90, 0, 0]), np.array([-179.5, 7, -0.5, 179.5]))
    np.testing.assert_allclose(there, [degree, 90 * degree, 180 * degree, 0], atol=1e-6)


@pytest.mark.parametrize("where", [AROUND, ["--district", "1"], ["--district", "north coast"]])
def test_stations_in_range_nearest_first(project, run, three, where):
    config = project({"1": f"{POINT}, name: North Coast"})
    assert rows(run("weather", "stations", "-c", config, *where)) == [
        "ZZM00000001 SIMULATED 11.1 – 2020-03-29 0% 25% 0%",
        "ZZM00000002 HILL 55.6 812 2021-01-03 100% 100% 0%",
    ]


def test_a_search_is_cached_and_leaves_the_weekly_table_alone(project, services, run, three):
    config = project({"1": "station: ZZM00000001"})
    run("weather", "stations", "-c", config, *AROUND)
    services.requests.clear()
    result = run("weather", "stations", "-c", config, *AROUND, "--from", "2020-03-20", "--to", "2020-04-07")
    assert (rows(result)[0].split()[-2], services.requests) == ("50%", [])
    assert joined(config, "rainfall") == [None] * 53


def test_across_the_date_line(project, services, run):
    services.add_station("ZZM00000001", YEAR, at=(-16.5, -179.9))
    services.add_station("ZZM00000002", YEAR, at=(-16.5, 179.0))
    services.add_station("ZZM00000003", YEAR, at=(-16.5, -178.0))
    result = run("weather", "stations", "-c", project({"1": ""}), "--latitude", "-16.5", "--longitude", "179.9")
    assert [row.split()[2] for row in rows(result)] == ["21.3", "96.0"]


def test_nothing_in_range(project, run, three):
    result = run("weather", "stations", "-c", project({"1": ""}), *AROUND, "--radius", "5")
    assert result.status == 0
    assert "The nearest is 11 km away" in result.output


@pytest.mark.parametrize(("inventory", "chosen"), [(True, "ZZM00000002"), (False, "ZZM00000001")])
def test_too_many_are_narrowed_by_the_inventory_if_there_is_one(project, services, run, three, inventory, chosen):
    if inventory:
        services.files["/ghcnd-inventory.txt"] = (
            b"ZZM00000001  18.5000  -66.0000 PRCP 1950 1960\nZZM00000002  18.9000  -66.0000 PRCP 2019 2021\n"
        )
    result = run("weather", "stations", "-c", project({"1": ""}), *AROUND, "--limit", "1")
    assert [row.split()[0] for row in rows(result)] == [chosen]
    assert "1 more in range" in result.output


@pytest.mark.parametrize(("kind", "status"), [(404, 0), (503, 2)])
def test_a_station_that_cannot_be_read_is_not_shown_as_empty(project, services, run, three, kind, status):
    services.faults.append(Fault(kind, matching="ZZM00000001"))
    result = run("weather", "stations", "-c", project({"1": ""}), *AROUND)
    assert result.status == status
    assert ["not read" in row for row in rows(result)] == [True, False]


def test_an_outage_of_the_list(project, services, run, three, clock):
    search = ("weather", "stations", "-c", project({"1": ""}), *AROUND)
    services.faults.append(Fault("cut", times=3, matching="stations.txt"))
    result = run(*search)
    assert (result.status, rows(result)) == (2, [])
    assert "download ghcnd-stations.txt" in result.output
    run(*search)
    clock.today = date(2021, 3, 1)
    services.faults.append(Fault(503, matching="stations.txt"))
    result = run(*search)
    assert (result.status, len(rows(result))) == (0, 2)
    assert "older copy" in result.output


def test_offline_with_downloaded_files(project, services, run, tmp_path):
    (tmp_path / "noaa").mkdir()
    listed = station_line("ZZM00000001", 18.5, -66) + station_line("ZZM00000002", 18.6, -66)
    (tmp_path / "noaa" / "ghcnd-stations.txt").write_text(listed)
    (tmp_path / "noaa" / "ZZM00000002.dly").write_bytes(as_dly("ZZM00000002", YEAR))
    result = run("weather", "stations", "-c", project({"1": ""}, "files: noaa"), *AROUND, "--offline")
    assert (result.status, services.requests) == (0, [])
    assert ["100%" in row for row in rows(result)] == [False, True]


def test_coordinates_need_no_settings_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert _project_or_defaults(DEFAULT_CONFIG).state == Path.cwd() / "ewars-state"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "Say where"),
        (["--latitude", "18"], "Say where"),
        (["--latitude", "101.6", "--longitude", "3.1"], "--latitude: 101.6 is not between"),
        (["--latitude", "1", "--longitude", "nan"], "--longitude"),
        ([*AROUND, "--radius", "0"], "--radius"),
        ([*AROUND, "--from", "2020-01-01", "--to", "2020-01-09"], "No whole week"),
        ([*AROUND, "--out", "counts.csv"], "end its name with .html"),
        (["--district", "1"], "has no `latitude`"),
        (["--district", "7"], "is not under `districts:`"),
    ],
)
def test_bad_input(project, services, run, options, words):
    result = run("weather", "stations", "-c", project({"1": ""}), *options)
    assert (result.status, services.requests) == (2, [])
    assert words in result.output


def test_the_page(project, services, run, three, tmp_path, browser):
    services.add_station("ZZM00000004", YEAR, at=(18.0, -66), name="<script>alert(1)</script>")
    ring = [[-66.2, 18.2], [-65.8, 18.2], [-65.8, 18.6], [-66.2, 18.6], [-66.2, 18.2]]
    area = {"type": "Feature", "properties": {"id": "1"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    (tmp_path / "map.geojson").write_text(json.dumps(area))
    config = project({"1": "name: '<img src=x>{{7*7}}'"}, more="map: map.geojson\n")
    assert run("weather", "stations", "-c", config, "--district", "1", "--out", tmp_path / "s.html").status == 0
    assert services.queries[0]["latitude"] == "18.4"
    assert joined(config, "humidity") == [None] * 53

    with served(tmp_path) as base, visitor(browser, base + "s.html", PHONE) as page:
        page.goto(base + "s.html")
        text = " ".join(page.inner_text("body").split())
        assert page.locator("figure svg").count() == 6
        assert page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")
    assert "near <img src=x>{{7*7}}" in text
    assert "Open-Meteo (modelled) differs 53 -7.0 7.0" in text
    assert "ZZM00000002 agrees 53 0.0 0.0" in text
    assert "District" in text


def test_the_page_is_written_without_open_meteo_or_any_station(project, services, run, three, tmp_path):
    services.faults.append(Fault(503, matching="archive"))
    result = run("weather", "stations", "-c", project({"1": ""}), *AROUND, "--radius", "1", "--out", tmp_path)
    assert "HTTP 503" in result.output
    assert "were not fetched" in (tmp_path / "stations.html").read_text(encoding="utf-8")
