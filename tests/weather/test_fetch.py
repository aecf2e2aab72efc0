from datetime import date

import pytest
from filelock import FileLock

from ewars.app.weather.fetch import weather_in_use
from ewars.ingest.opening import open_project
from tests.support.weather import FORMS, Fault, Reading, as_dly, joined, steady

ID = "ZZM00000001"
STATION, POINT = f"station: {ID}", "latitude: 18.4, longitude: -66"
YEAR = steady("2019-12-30", "2021-01-05", PRCP=30, TAVG=210)


@pytest.fixture
def fetch(run):
    def fetch(config, *options):
        result = run("weather", "fetch", "-c", config, *options)
        assert result.status == 0, result.output
        return result.output

    return fetch


@pytest.mark.parametrize("form", FORMS)
def test_any_one_form_serves_and_is_then_tried_first(project, services, fetch, form):
    services.add_station(ID, YEAR, form)
    services.add_station("ZZM00000002", YEAR, form)
    fetch(config := project({"1": STATION.lower(), "2": "station: ZZM00000002", "3": f"{STATION}, {POINT}"}))
    assert joined(config, "rainfall", "1") == joined(config, "rainfall", "3") == [21] * 53
    assert services.requests[-2:] == [FORMS[form][0].format(code) for code in (ID, "ZZM00000002")]


def test_a_file_of_another_station_gives_way_to_the_next_form(project, services, fetch):
    services.add_station(ID, YEAR, "dly")
    services.files[f"/csv/by_station/{ID}.csv"] = as_dly("ZZM00000002", steady("2020-01-01", "2020-03-01", PRCP=0))
    fetch(config := project({"1": STATION}))
    assert joined(config, "rainfall") == [21] * 53


def test_only_new_and_provisional_days_are_asked_for(project, services, fetch, clock):
    config = project({"1": POINT}, "open_meteo_model: era5")
    fetch(config, "--from", "2020-06-01", "--to", "2020-06-30")
    fetch(config)
    assert "1 already up to date" in fetch(config)
    clock.today = date(2021, 1, 13)
    services.model = lambda *_: (25, 3, 80)
    fetch(config)
    assert services.periods == [
        ("2020-06-01", "2020-06-30"),
        ("2019-12-30", "2021-01-05"),
        ("2020-12-30", "2021-01-12"),
    ]
    assert joined(config, "rainfall")[-2:] == [14, 19]
    assert {"timezone": "auto", "models": "era5", "longitude": "-66.0"}.items() <= services.queries[0].items()
    fetch(config, "--again")
    assert joined(config, "rainfall") == [21] * 53


def test_a_long_cached_stretch_is_not_asked_for_again(project, services, fetch):
    fetch(config := project({"1": POINT}), "--from", "2020-02-01", "--to", "2020-11-30")
    fetch(config, "--to", "2030-01-01")
    assert services.periods[1:] == [("2019-12-30", "2020-01-31"), ("2020-12-01", "2021-01-05")]


def test_nulls_stay_missing_and_recent_ones_are_asked_for_again(project, services, fetch):
    services.model = lambda _, day: (25, None if day == date(2020, 1, 7) or day.year == 2021 else 2, 80)
    fetch(config := project({"1": POINT}))
    assert joined(config, "rainfall") == [14, None, *[14] * 50, None]
    services.model = lambda *_: (25, 2, 80)
    fetch(config)
    assert (services.periods[1:], joined(config, "rainfall")[-1]) == ([("2021-01-01", "2021-01-05")], 14)


def test_counts_that_ended_long_ago_do_not_cost_the_years_since(project, services, fetch, clock):
    clock.today = date(2030, 7, 3)
    fetch(project({"1": POINT}))
    assert services.periods == [("2019-12-30", "2022-01-04"), ("2030-01-02", "2030-07-02")]


def test_a_fetch_resumes_with_the_districts_that_it_did_not_reach(project, services, run, fetch):
    config = project({str(code): f"latitude: {code}, longitude: 0" for code in (1, 2, 3)})
    services.faults.append(Fault(429, times=1, matching="latitude=2", reason="Hourly API request limit exceeded."))
    assert run("weather", "fetch", "-c", config).status == 2
    fetch(config)
    assert [query["latitude"] for query in services.queries] == ["1.0", "2.0", "2.0", "3.0"]


def test_this_week_comes_before_a_backfill(project, services, fetch):
    fetch(project({"2": "latitude: 2, longitude: 0"}), "--to", "2020-12-27")
    fetch(project({"1": "latitude: 1, longitude: 0", "2": "latitude: 2, longitude: 0"}))
    assert [query["latitude"] for query in services.queries[1:]] == ["2.0", "1.0"]


@pytest.mark.parametrize(("setting", "pauses"), [("", [61]), ("throttle: false", [])])
def test_requests_are_spaced_out(project, fetch, clock, setting, pauses):
    fetch(project({"1": POINT}, setting), "--from", "1930-01-01")
    assert clock.pauses == pauses


def test_a_station_is_renewed_without_losing_what_its_new_file_lacks(project, services, fetch, clock):
    services.add_station(ID, YEAR)
    fetch(config := project({"1": STATION}))
    fetch(config)
    assert len(services.requests) == 1
    clock.today = date(2021, 1, 7)
    services.add_station(ID, [Reading(date(2020, 1, 7), "PRCP", 30, " GC"), Reading(date(2020, 1, 14), "PRCP", 40)])
    assert "dropped as failed, impossible or only presumed: 1" in fetch(config)
    assert joined(config, "rainfall")[:4] == [21, None, 22, 21]


def test_only_the_days_asked_for_join(project, services, fetch):
    services.add_station(ID, YEAR)
    fetch(config := project({"1": STATION}), "--from", "2020-01-06", "--to", "2020-01-15")
    assert joined(config, "rainfall")[:3] == [None, 21, None]


def test_an_unknown_station_does_not_hold_up_the_others(project, services, run):
    services.add_station(ID, YEAR)
    result = run("weather", "fetch", "-c", config := project({"0": "station: ZZM00000009", "1": STATION, "2": ""}))
    assert result.status == 2
    assert "ewars.yaml, line 2: NOAA" in result.output
    assert "No weather is fetched for district 2" in result.output
    assert joined(config, "rainfall") == [21] * 53


@pytest.mark.parametrize("station", ["../../x", "A/B/C", "ABC?x=1", "ABC%2F", "ABC#1", "..", "C:\\x"])
def test_a_station_id_is_never_a_path(project, services, run, station):
    result = run("weather", "fetch", "-c", project({"1": f"station: '{station}'"}))
    assert (result.status, services.requests) == (2, [])
    assert "ewars.yaml, line 2" in result.output


@pytest.mark.parametrize(
    ("district", "weather", "options", "words"),
    [
        ("", "", [], "no district has a `station`"),
        (POINT, "", ["--from", "01/02/2020"], "--from: `01/02/2020` is not a date"),
        (POINT, "", ["--to", "2020-W05"], "--to: `2020-W05` is not a date"),
        (POINT, "", ["--from", "2020-02-01", "--to", "2020-01-01"], "is after --to"),
        (POINT, "", ["--from", "2021-01-06"], "has not ended"),
        (POINT, "", ["--from", "0001-01-01"], "before 1901"),
        (POINT, "names: {rainfall: cases}", [], "already the name"),
        (POINT, "names: {rainfall: humidity}", [], "already the name"),
        (POINT, "modelled: [wind]", [], "wind"),
        (STATION, "files: nowhere", [], "there is no file or folder"),
    ],
)
def test_bad_input(project, services, run, district, weather, options, words):
    result = run("weather", "fetch", "-c", project({"1": district}, weather), *options)
    assert (result.status, services.requests) == (2, [])
    assert words in result.output


def test_given_dates_need_no_readable_counts(project, fetch, tmp_path):
    config = project({"1": POINT})
    (tmp_path / "counts.csv").unlink()
    assert "1 fetched" in fetch(config, "--from", "2020-12-01")


def test_two_fetches_do_not_run_at_once(project, run, tmp_path):
    with FileLock(tmp_path / "ewars-state" / "weather.lock"):
        assert "already being fetched" in run("weather", "fetch", "-c", project({"1": POINT})).output


def test_advice_on_names_and_on_a_station_without_humidity(project, services, fetch):
    services.add_station(ID, YEAR)
    own, disease = {"rainsum": {1: 5}}, "indicators: [rainsum, humidity]"
    output = fetch(project({"1": f"{STATION}, {POINT}"}, own=own, disease=disease))
    assert "names: {rainfall: rainsum}" in output
    assert "modelled: [humidity]" in output
    fetch(
        config := project({"1": f"{STATION}, {POINT}"}, "modelled: humidity, names: {rainfall: rainsum}", own, disease)
    )
    assert [joined(config, name)[:2] for name in ("rainsum", "humidity")] == [[5, 21], [80, 80]]


def test_the_weekly_round_fetches_only_where_asked(project, services, fetch):
    def without_weather_block(district):
        config = project({"1": district})
        config.write_text(config.read_text().replace(services.settings(), ""))
        return open_project(config)

    assert not weather_in_use(without_weather_block(POINT))
    assert weather_in_use(without_weather_block(STATION))
    assert weather_in_use(open_project(project({"1": POINT})))
    assert not weather_in_use(open_project(project({"1": ""})))
    fetch(project({"1": POINT}))
    assert weather_in_use(without_weather_block(POINT))
    assert not weather_in_use(open_project(project({"1": POINT}, "automatic: false")))
