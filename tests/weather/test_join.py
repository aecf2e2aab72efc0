import os

import pytest

from ewars.core.errors import InputError
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.weather.join import fetched_indicators, weather_files, weather_hint, with_weather
from tests.support.weather import FORMS, as_csv, as_dly, joined, steady

ID = "ZZM00000001"
STATION, POINT = f"station: {ID}", "latitude: 18.4, longitude: -66"
YEAR = steady("2019-12-30", "2021-01-05", PRCP=30)


def weather_findings(config):
    found = gather(open_project(config)).findings
    return {one.kind: one for one in found if one.kind.startswith("weather") and one.severity == "warning"}


def test_without_weather_nothing_is_done(project):
    opened = open_project(project({"1": POINT}))
    table = gather(opened)
    assert with_weather(table, opened) is table
    assert fetched_indicators(opened, "1") == set()
    assert not weather_files(opened)[0].exists()


def test_the_users_values_win_and_only_a_source_in_use_is_credited(project, run):
    run("weather", "fetch", "-c", config := project({"1": POINT}, own={"rainfall": {1: 0, 3: 15}}))
    assert joined(config, "rainfall")[:4] == [0, 14, 15, 14]
    assert [credit.url for credit in gather(open_project(config)).credits] == ["https://open-meteo.com/"]
    own = dict.fromkeys(["rainfall", "temperature", "humidity"], dict.fromkeys(range(1, 54), 20))
    assert gather(open_project(project({"1": POINT}, own=own))).credits == ()


def test_each_disease_gets_its_own_districts_weather(project, services, run):
    services.model = lambda latitude, _: (latitude, 0, 50)
    districts = {str(code): f"latitude: {code}, longitude: 0" for code in (1, 2, 3)}
    run("weather", "fetch", "-c", project(districts))
    config = project(districts, disease="method: none, select: [3, 1]}, zika: {method: none")
    panels = gather(open_project(config)).panels
    assert panels["dengue"].indicator("temperature")[:, -1].tolist() == [1, 3]
    assert panels["zika"].indicator("temperature").tolist() == [[1], [2], [3]]
    assert joined(config, "temperature", "3", "2020-W02") == [3, 3]


def test_a_district_that_moves_does_not_keep_its_old_weather(project, run):
    run("weather", "fetch", "-c", project({"1": POINT}))
    config = project({"1": "latitude: 5, longitude: 5"})
    assert joined(config, "rainfall") == [None] * 53
    assert fetched_indicators(open_project(config), "1") == set()


@pytest.mark.parametrize(
    ("name", "value", "weeks", "disagrees"),
    [
        ("temperature", 25.8, 20, False),
        ("temperature", 26.5, 20, True),
        ("temperature", 26.5, 1, False),
        ("rainfall", 16, 20, False),
        ("rainfall", 2, 20, True),
        ("rainfall", 140, 2, True),
        ("humidity", 77, 20, False),
        ("humidity", 60, 20, True),
    ],
)
def test_a_history_that_disagrees_is_a_warning(project, run, name, value, weeks, disagrees):
    config = project({"1": POINT, "2": POINT}, own={name: dict.fromkeys(range(1, weeks + 1), value)})
    assert ("disagree where they overlap" in run("weather", "fetch", "-c", config).output) == disagrees
    assert {kind: one.count for kind, one in weather_findings(config).items()} == (
        {"weather-disagrees": 2} if disagrees else {}
    )


def test_rain_of_the_same_total_in_other_weeks_disagrees(project, services, run):
    services.model = lambda _, day: (25, day.isocalendar().week % 2 * 4, 80)
    config = project({"1": POINT}, own={"rainfall": {week: (week + 1) % 2 * 28 for week in range(1, 21)}})
    assert "average 14.0 and 14.0, and a typical week differs by 28.0" in run("weather", "fetch", "-c", config).output


def test_a_splice_that_cannot_be_checked_and_a_missing_last_week(project, run):
    config = project({"1": POINT}, own={"rainfall": {1: 14}}, disease="indicators: [rainfall]")
    run("weather", "fetch", "-c", config, "--from", "2020-03-01", "--to", "2020-12-27")
    findings = weather_findings(config)
    assert findings.keys() == {"weather-unchecked", "weather-missing"}
    assert "2020-W53. Run `ewars weather fetch`" in str(findings["weather-missing"])


def test_the_bot_still_asks_for_what_a_station_lacks_or_has_stopped_measuring(project, services, run):
    services.add_station(ID, YEAR + steady("2020-01-01", "2020-08-31", TAVG=200))
    config = project({"1": STATION, "2": POINT, "3": ""}, "names: {rainfall: rain}")
    run("weather", "fetch", "-c", config)
    asked = [fetched_indicators(open_project(config), code) for code in "1234"]
    assert asked == [{"rain"}, {"rain", "temperature", "humidity"}, set(), set()]


def test_hints_for_an_indicator_that_is_not_there(project, services, run):
    assert weather_hint(open_project(project({"1": POINT})), "ovitraps") == ""
    assert "give the districts a `station`" in weather_hint(open_project(project({"1": ""})), "rainfall")
    config = project({"1": STATION})
    assert weather_hint(open_project(config), "humidity") == "To fetch it, run `ewars weather fetch`."
    services.add_station(ID, YEAR)
    run("weather", "fetch", "-c", config)
    assert "modelled: [humidity]" in weather_hint(open_project(config), "humidity")


@pytest.mark.parametrize(
    ("form", "name", "entry"),
    [
        ("dly", f"{ID}.dly", "got"),
        ("gzip", f"{ID} (1).csv.gz", "got/*.gz"),
        ("mirror", "airport.csv", "got/airport.csv"),
    ],
)
def test_downloaded_files_work_in_place_of_the_network(project, services, run, tmp_path, form, name, entry):
    (tmp_path / "got").mkdir()
    (tmp_path / "got" / name).write_bytes(FORMS[form][1](ID, YEAR))
    opened = open_project(config := project({"1": STATION}, f"files: '{entry}'"))
    assert joined(config, "rainfall") == [21] * 53
    assert fetched_indicators(opened, "1") == {"rainfall"}
    assert tmp_path / "got" / name in weather_files(opened)
    assert "ends on 2021-01-05" in run("weather", "fetch", "-c", config).output
    assert services.requests == []


def test_the_newest_file_of_a_station_wins(project, tmp_path):
    (tmp_path / f"{ID}.dly").write_bytes(as_dly(ID, YEAR))
    os.utime(tmp_path / f"{ID}.dly", (1e9, 1e9))
    (tmp_path / f"{ID}.csv").write_bytes(as_csv(ID, steady("2020-01-06", "2020-01-12", PRCP=10)))
    assert joined(project({"1": STATION}, "files: 'ZZ*'"), "rainfall")[:3] == [21, 7, 21]


@pytest.mark.parametrize(
    ("content", "words"), [(as_dly(ID, YEAR)[:400], "line 2"), (as_dly("ZZM00000002", YEAR), "holds the station")]
)
def test_a_bad_file_is_named(project, tmp_path, content, words):
    (tmp_path / f"{ID}.dly").write_bytes(content)
    with pytest.raises(InputError, match=f"{ID}.dly.*{words}"):
        joined(project({"1": STATION}, f"files: {ID}.dly"), "rainfall")


@pytest.mark.parametrize(("name", "own"), [("temperature", 298.15), ("temperature", 77), ("humidity", 0.8)])
def test_a_history_in_another_unit_is_continued_in_that_unit(project, run, name, own):
    config = project({"1": POINT}, own={name: dict.fromkeys(range(1, 21), own)})
    run("weather", "fetch", "-c", config)
    assert joined(config, name)[-1] == pytest.approx(own)
    assert list(weather_findings(config)) == ["weather-unit"]
