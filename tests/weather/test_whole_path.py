import re
from datetime import date

from ewars.core.weeks import Calendar, Week
from tests.support.projects import dengue_rows, page_text, read_csv, write_project
from tests.support.weather import Fault, Reading, days

SETTINGS = """\
calendar: fixed52
sources: [{file: counts.csv, disease: dengue}]
districts: {"1": {latitude: 18.4, longitude: -66}}
diseases: {dengue: {indicators: [rainfall, temperature], run_in_end: 2018-W52}}
"""


def test_from_a_search_to_a_changed_probability(services, run, tmp_path, undrawn):
    rows, calendar, readings = dengue_rows(["1"]), Calendar("fixed52"), []
    for row in rows.itertuples():
        week = calendar.index(Week(row.year, row.week))
        within = days(calendar.start(week), calendar.end(week))
        readings += [Reading(day, "PRCP", round(row.rainfall * 10 / len(within))) for day in within]
        readings += [Reading(day, "TAVG", round(row.temperature * 10)) for day in within]
    services.add_station("ZZM00000001", readings)
    config = write_project(tmp_path, SETTINGS + services.settings(), rows.drop(columns=["rainfall", "temperature"]))

    def last_probability():
        services.faults.append(Fault(503))
        asked = len(services.requests)
        assert run("build", "-c", config).status == 0
        assert len(services.requests) == asked
        services.faults.clear()
        return read_csv(tmp_path / "public/data/weekly.csv")["probability"].iloc[-1]

    found = re.search(r"ZZM\d+", run("weather", "stations", "-c", config, "--district", "1").output)[0]
    config.write_text(config.read_text().replace("-66}", f"-66, station: {found}}}"))
    too_early = run("build", "-c", config)
    assert too_early.status == 2
    assert "run `ewars weather fetch`" in too_early.output

    assert "ewars calibrate" not in run("weather", "fetch", "-c", config, "--from", "2020-12-01").output
    run("calibrate", "-c", config)
    assert "Run `ewars calibrate`" in run("weather", "fetch", "-c", config).output
    assert run("calibrate", "-c", config).status == 0
    usual = last_probability()
    assert "NOAA GHCN-Daily" in page_text(tmp_path / "public/index.html")

    dry = [one._replace(value=0) if one.element == "PRCP" and one.day > date(2020, 12, 1) else one for one in readings]
    services.add_station(found, dry)
    assert "ewars calibrate" not in run("weather", "fetch", "-c", config).output
    assert 0 < last_probability() < usual - 0.01
