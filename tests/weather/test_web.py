"""Faults of a service, as a user of `ewars weather fetch` meets them."""

import pytest

from tests.support.quick import quick_builds
from tests.support.socks import socks_proxy, use_proxy
from tests.support.weather import FORMS, Fault, joined, steady, weather_services

STATION, POINT = "station: ZZM00000001", "latitude: 18.4, longitude: -66"
FAULTS = {429: "HTTP 429", 503: "HTTP 503", "hang": "timed out", "cut": "cut short", "cut-unstated": "cut short"}


@pytest.fixture(autouse=True)
def station(services):
    services.add_station("ZZM00000001", steady("2019-12-30", "2021-01-03", PRCP=20))


@pytest.mark.parametrize("place", [STATION, POINT])
@pytest.mark.parametrize(("kind", "words"), [*FAULTS.items(), (404, "has no"), (400, "Simulated fault")])
def test_an_outage_is_a_clear_message_and_loses_nothing(project, services, run, place, kind, words):
    config = project({"1": place})
    assert run("weather", "fetch", "-c", config, "--to", "2020-01-12").status == 0
    services.faults.append(Fault(kind))
    result = run("weather", "fetch", "-c", project({"1": place}, "timeout: 0.05" if kind == "hang" else ""))
    assert result.status == 2
    assert words in result.output
    assert "district 1 is not up to date" in result.output
    assert joined(config, "rainfall")[:3] == [14, 14, None]

    services.faults.clear()
    assert run("weather", "fetch", "-c", project({"1": place})).status == 0
    assert joined(config, "rainfall") == [14] * 53


@pytest.mark.parametrize("kind", [429, 503, "cut", "cut-unstated"])
@pytest.mark.parametrize("form", FORMS)
def test_a_passing_fault_is_tried_again(project, services, run, kind, form):
    services.add_station("ZZM00000002", steady("2019-12-30", "2021-01-03", PRCP=20), form)
    services.faults.append(fault := Fault(kind, times=1, matching=FORMS[form][0].format("ZZM00000002")))
    config = project({"1": "station: ZZM00000002"})
    assert run("weather", "fetch", "-c", config).status == 0
    assert (joined(config, "rainfall"), fault.times) == ([14] * 53, 0)


@pytest.mark.parametrize(
    ("fault", "pauses"),
    [
        (Fault(429, headers={"Retry-After": "17"}), [17, 17]),
        (Fault(429, reason="Minutely API request limit exceeded."), [60]),
        (Fault(429, reason="Daily API request limit exceeded."), []),
        (Fault(503, headers={"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}), []),
    ],
)
def test_it_waits_as_told_and_then_leaves_the_service_alone(project, services, run, clock, fault, pauses):
    services.faults.append(fault)
    result = run("weather", "fetch", "-c", project({"1": POINT, "2": "latitude: 19, longitude: -66"}))
    assert (result.status, clock.pauses, len(services.requests)) == (2, pauses, len(pauses) + 1)
    assert "2 districts (1, 2)" in result.output


def test_a_service_that_is_down_is_not_asked_for_every_district(project, services, run):
    services.faults.append(Fault(503, matching="archive"))
    config = project({str(code): f"latitude: {code}, longitude: 0" for code in range(2, 12)} | {"1": STATION})
    assert "1 fetched, 10 unfinished" in run("weather", "fetch", "-c", config).output
    assert len(services.queries) == 9


def test_nothing_is_listening(project, services, run):
    with weather_services() as closed:
        services.url = closed.url
    result = run("weather", "fetch", "-c", project({"1": STATION}))
    assert result.status == 2
    assert "cannot be reached" in result.output


def test_the_key_is_sent_but_never_shown_or_saved(project, services, run, monkeypatch, tmp_path):
    monkeypatch.setenv("EWARS_OPEN_METEO_KEY", "made-up-key")
    services.faults.append(Fault(400, matching="latitude=19"))
    result = run("weather", "fetch", "-c", project({"1": POINT, "2": "latitude: 19, longitude: -66"}))
    assert {query["apikey"] for query in services.queries} == {"made-up-key"}
    assert "made-up-key" not in result.output
    assert b"made-up-key" not in (tmp_path / "ewars-state" / "weather.sqlite").read_bytes()


@pytest.mark.parametrize("place", [STATION, POINT])
def test_a_403_is_a_refusal_and_not_a_missing_station(project, services, run, place):
    services.faults.append(Fault(403))
    result = run("weather", "fetch", "-c", project({"1": place}))
    assert result.status == 2 and "refused the request (HTTP 403" in result.output
    assert "has no" not in result.output and "Check the id" not in result.output


def test_a_mirror_that_answers_403_for_one_form_still_gives_another(project, services, run):
    services.add_station("ZZM00000002", steady("2019-12-30", "2021-01-03", PRCP=20), "mirror")
    services.faults.append(Fault(403, matching=".gz"))
    assert run("weather", "fetch", "-c", project({"1": "station: ZZM00000002"})).status == 0


def test_weather_comes_through_a_socks_proxy(project, services, run, monkeypatch):
    with socks_proxy(monkeypatch, services.url) as proxy:
        assert run("weather", "fetch", "-c", project({"1": STATION})).status == 0
    assert proxy.connections


def test_a_broken_proxy_is_a_message_and_does_not_stop_the_weekly_round(project, services, run, monkeypatch, tmp_path):
    config = project({"1": STATION})
    with socks_proxy(monkeypatch, services.url, greeting=b"no SOCKS here"):
        result = run("weather", "fetch", "-c", config)
    assert result.status == 2 and "cannot be reached" in result.output
    use_proxy(monkeypatch, "socks4://127.0.0.1:1")
    with quick_builds():
        result = run("weekly", "--folder", tmp_path / "www", "-c", config)
    assert result.status == 0 and "ALL_PROXY" in result.output
