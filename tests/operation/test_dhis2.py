"""From `init --dhis2` to an alert on the page, against a stand-in on loopback. It is Wednesday of 2025-W21."""

import shlex
import shutil
import zipfile
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from ewars.core.errors import InputError
from ewars.dhis2 import client, metadata
from ewars.gather import gather
from ewars.ingest.opening import open_settings
from tests.operation.data import DUE, events
from tests.operation.ministry import news, told_in
from tests.operation.pulling import MONDAY, but, pulled, settings, usual
from tests.support.dhis2 import CASES, DATA_SET, DEATHS, TOKEN, dhis2_server, error, uid
from tests.support.projects import read_csv

FROZEN = Path(__file__).parents[1] / "formats" / "dhis2-1"


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("EWARS_DHIS2_TOKEN", TOKEN)
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    with dhis2_server() as server:
        server.built, server.report = "2025-05-21T02:00:00.090", usual
        yield server


def stored(office):
    return {path.name: path.read_bytes() for path in office.folder.glob("ewars-state/dhis2/*/*")}


def weeks_asked(server):
    asked = (query["dimension"][1] for path, query in server.requests if path == "analytics")
    return [period for own in asked for period in own.removeprefix("pe:").split(";")]


def test_the_offered_commands_lead_from_init_to_an_alert(server, clock, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    server.report = but(Ash=(0, 0, 5, 5), Elm=(70, 2, 5, 5), Oak=(0, 0, 5, 5))
    words, said = ["init", "--dhis2", server.url], ""
    for choice in (2, 0, 0):
        said += (result := run(*words)).output
        commands = [line.strip() for line in result.output.splitlines() if line.strip().startswith("ewars init")]
        words = shlex.split(commands[choice])[1:]
    assert all(name in said for name in ("Level 3: District", "IDSR Weekly", "Stool tests")) and "ANC" not in said
    assert run(*words).status == 0
    assert f"deaths: {{cholera: {DEATHS}}}" in (tmp_path / "ewars.yaml").read_text()

    server.requests.clear()
    assert run("build").status == 0 and not server.requests
    page = (tmp_path / "public/index.html").read_text("utf-8")
    assert "1 of 3 districts needs action" in page and f"districts/{uid('Elm').lower()}" in page.lower()
    assert "<title>Elm: Alert</title>" in page
    assert run("backup", "--out", "all.zip").status == 0
    with zipfile.ZipFile("all.zip") as backup:
        assert any(name.endswith("counts.json") for name in backup.namelist())
        assert not any(TOKEN.encode() in backup.read(name) for name in backup.namelist())


def test_a_completed_report_is_zero_no_report_is_silence_and_some_are_incomplete(server, ministry):
    server.report = but(Ash=(0, 0, 5, 5), Elm=(0, 0, 0, 5), Oak=(4, 1, 2, 5))
    (office := ministry(settings(server))).weekly()
    due = office.rows().xs(DUE, level="week")[["cases", "deaths", "level", "incomplete"]].fillna(-1)
    assert due.to_numpy().tolist() == [[0, 0, "none", 0], [-1, -1, "no-data", 0], [4, 1, "none", 1]]
    assert "No report from: Elm" in office.page() and "have reported in: Oak (2 of 5)" in office.page()
    assert "Facilities that have reported: 2 of 5." in office.person(1, "district", uid("Oak")).says("/status")


def test_a_district_that_never_hears_from_every_facility_still_gets_a_threshold(server, ministry):
    thin = date(2024, 3, 4)
    server.report = lambda name, day: (usual(name, day)[0], 0, 0 if day > MONDAY else 3 if day == thin else 9, 10)
    (office := ministry(settings(server))).weekly()
    own = office.rows().loc["cholera", uid("Ash")]
    assert own.index[own["incomplete"] == 1].tolist() == ["2024-W10", "2025-W19", DUE]
    assert own.loc[DUE, "threshold"] > 12


def test_stale_tables_make_no_district_silent(server, ministry, clock):
    server.built, server.report = "2025-05-19T02:00:00.000", but(Elm=(0, 0, 0, 5))
    (office := ministry(settings(server))).weekly()
    page = office.page()
    assert "The data is stale: it has only what was entered by May 19, 2025." in page
    assert "Not known yet for: Elm" in page and "No report from" not in page and "has not reported" not in page
    assert "The data is stale" in office.person(1, "country").says("/missing")


def test_the_bot_notices_that_a_copy_has_gone_stale_and_reminds_nobody(server, ministry, clock):
    clock.set("2025-05-19 09:00")
    server.built, server.report = "2025-05-19T02:00:00.000", but(Elm=(0, 0, 0, 5))
    (office := ministry(settings(server))).weekly()
    manager, nurse = office.person(1, "country"), office.person(2, "district", uid("Elm"))
    assert "Who has not reported" in manager.says("/missing")
    clock.set("2025-05-20 12:00")
    office.handler.tick()
    assert nurse.reads() == "" and "The data is stale" in manager.says("/missing")


def test_stale_tables_make_no_district_silent_beside_a_line_list_that_is_behind(server, ministry, clock):
    server.built, server.report = "2025-05-19T02:00:00.000", but(Elm=(0, 0, 0, 5))
    office = ministry(settings(server, more="  - {file: list.csv, disease: plague, complete_until: last-row}\n"))
    office.save("list.csv", "id,district,onset_date", "1,Elm,2025-03-03", "2,Oak,2025-03-04")
    office.weekly()
    assert "Not known yet for: Elm" in office.page() and "No report from" not in office.page()


@pytest.mark.parametrize(("built", "share", "unknown"), [("19", "100% 2/2", 1), ("21", "67% 2/3", 0)])
def test_the_reporting_page_counts_no_stale_week_against_a_district(server, ministry, built, share, unknown):
    server.built, server.report = f"2025-05-{built}T02:00:00.000", but(Elm=(0, 0, 0, 5))
    pulled(office := ministry(settings(server)))
    office.person(1, "country")
    office.build()
    page, returns = office.page("reporting.html"), read_csv(office.folder / "public/data/reporting.csv")
    assert "from 2 of 3 districts" in page and f"{DUE} {share}" in page
    assert ("not known whether 1 other district has reported" in page) == unknown == returns["unknown"].sum()


def test_a_later_pull_rereads_only_recent_weeks_and_the_bot_notices_it(server, ministry, clock):
    (office := ministry(settings(server))).weekly()
    manager = office.person(1, "country")
    assert news(manager) == []
    server.requests.clear()
    server.report = but(Oak=(70, 0, 5, 5))
    pulled(office)
    assert weeks_asked(server) == [f"2025W{week}" for week in range(8, 22)]
    assert "Cases: 70" in manager.says("/status Oak")
    assert [(kind, week) for kind, _, week in events(told_in(manager.letters))] == [("raised", DUE)]
    office.build()
    assert news(manager) == []
    assert not np.isnan(gather(office.project).panels["cholera"].cases).any()
    pulled(office, again=True)
    assert "2021W1" in weeks_asked(server)


FAULTS = [
    (("analytics", 503, "<html>Down</html>"), "is out of service (HTTP 503)", 3),
    (("analytics", *error(409, "E7120", "Not allowed")), "(HTTP 409: E7120: Not allowed). The token's user", 1),
    (("analytics", *error(409, "E7131", "Timed out")), "cannot answer even a small request", 6),
    (("analytics", 200, '{"headers": [{"na'), "was cut short", 3),
    (("analytics", 200, {"headers": 3}), "is not what DHIS2 sends", 1),
    (("system", 200, "<!DOCTYPE html><form>Log in</form>"), "a login page", 1),
    (("system", 302, "", {"Location": "/elsewhere"}), "No redirect is followed", 1),
    (("system", 200, {"calendar": "ethiopian"}), "uses the calendar `ethiopian`", 1),
    (("system", 200, {"calendar": "iso8601"}), "has never built its analytics tables", 1),
    (("dataSets", *error(404, "E1005", "Not found")), f"has no data set `{DATA_SET}`", 1),
]


@pytest.mark.parametrize(("fault", "message", "tries"), FAULTS)
def test_a_fault_is_explained_loses_nothing_and_shows_in_the_bulletin(server, ministry, fault, message, tries):
    pulled(office := ministry(settings(server)))
    before = stored(office)
    server.requests.clear()
    server.faults = [fault]
    assert message in office.weekly()
    assert sum(fault[0] in path for path, _ in server.requests) == tries
    assert before.items() <= stored(office).items()
    assert "could not be fetched on May 21, 2025" in office.page() and "There is no alert" in office.page()
    server.faults = []
    office.weekly()
    assert "could not be fetched" not in office.page()


def test_the_token_is_in_no_message_and_goes_over_no_plain_network(server, ministry, run, monkeypatch):
    office = ministry(settings(server))
    monkeypatch.setenv("EWARS_DHIS2_TOKEN", "d2pat_expired")
    result = run("pull", "-c", office.config)
    assert result.status == 2 and "may have expired" in result.output and "d2pat_expired" not in result.output
    assert "two-factor login or an expired password" in " ".join(result.output.split())
    monkeypatch.delenv("EWARS_DHIS2_TOKEN")
    assert "Set the environment variable EWARS_DHIS2_TOKEN" in run("pull", "-c", office.config).output
    assert "Run `ewars pull`" in run("build", "-c", office.config).output
    for url, message in (("http://dhis.example", "must start with https://"), ("https://a:b@dhis.example", "alone")):
        office.configure(settings(server).replace(server.url, url))
        with pytest.raises(InputError, match=message):
            open_settings(office.config)


@pytest.mark.parametrize(
    ("item", "message"), [("Unknown0001", "has no data element"), ("Elsewhere01", "is not in the")]
)
def test_a_wrong_id_is_never_read_as_zero_cases(server, ministry, item, message):
    with pytest.raises(InputError, match=message):
        pulled(ministry(settings(server, cases=item)))


def test_an_indicator_that_has_never_had_a_case_is_zero(server, ministry):
    pulled(office := ministry(settings(server, cases="Indicator01")))
    assert not gather(office.project).panels["cholera"].cases.any()


def test_tables_that_have_come_back_empty_erase_nothing(server, ministry):
    pulled(office := ministry(settings(server)))
    before, server.report = stored(office), lambda name, day: (0, 0, 0, 5)
    with pytest.raises(InputError, match="may be rebuilding"):
        pulled(office)
    assert before.items() <= stored(office).items()


def test_a_damaged_copy_is_pulled_anew_and_a_newer_one_is_kept(server, ministry, run):
    pulled(office := ministry(settings(server)))
    before = stored(office)
    for path in office.folder.glob("ewars-state/dhis2/*/*.json"):
        path.write_text("{")
    assert "is damaged. `ewars pull`" in run("build", "-c", office.config).output
    assert run("pull", "-c", office.config).status == 0 and stored(office) == before
    next(office.folder.glob("ewars-state/dhis2/*/counts.json")).write_text('{"format": 2}')
    assert "newer version" in run("pull", "-c", office.config).output
    assert stored(office)["counts.json"] == b'{"format": 2}'


@pytest.mark.parametrize(
    ("kind", "calendar", "days"),
    [
        ("Weekly", "iso", ["2020-12-21", "2020-12-28", "2021-01-04"]),
        ("WeeklySunday", "mmwr", ["2020-12-20", "2020-12-27", "2021-01-03"]),
    ],
)
def test_weeks_run_over_the_end_of_a_year(server, ministry, kind, calendar, days):
    server.period_type = kind
    server.report = lambda name, day: (days.index(str(day)) + 1 if str(day) in days else 0, 0, 5, 5)
    pulled(office := ministry(settings(server, "2020-W50", more=f"calendar: {calendar}\n")))
    panel = gather(office.project).panels["cholera"]
    weeks = {str(panel.calendar.week(week)): n for week, n in zip(panel.weeks, panel.cases[0], strict=True) if n}
    assert weeks == {"2020-W52": 1, "2020-W53": 2, "2021-W01": 3}
    office.configure(settings(server, more="calendar: fixed52\n"))
    with pytest.raises(InputError, match=f"need `calendar: {calendar}`"):
        pulled(office)


def test_pages_and_slices_add_up_to_the_whole(server, ministry, monkeypatch):
    pulled(office := ministry(settings(server, "2024-W01")))
    whole = stored(office)
    monkeypatch.setattr(metadata, "PAGE_SIZE", 2)
    server.most_rows = 40
    for path in office.folder.glob("ewars-state/dhis2/*/*"):
        path.unlink()
    pulled(office)
    assert stored(office) == whole
    assert ["2"] in [query["page"] for path, query in server.requests if path == "organisationUnits"]


def test_districts_open_close_and_join_those_of_older_files(server, ministry):
    server.districts |= {
        "Yew": {"closedDate": "2024-01-01T00:00:00.000"},
        "Fir": {"openingDate": "2026-01-01T00:00:00"},
    }
    server.report = lambda name, day: (
        (0, 0, 0, 0) if name == "Fir" or (name == "Yew" and day.year > 2023) else usual(name, day)
    )
    more = "  - {file: old.csv}\ndistricts: {'07': {name: Elm}}\n"
    office = ministry(settings(server, "2023-W01", more=more))
    office.save("old.csv", "disease,district,year,week,cases", "cholera,Ash,2022,52,5", "cholera,07,2022,52,6")
    office.weekly()
    assert "Every district has reported" in office.page()
    assert office.rows().xs("2022-W52", level="week")["cases"].dropna().to_dict() == {
        ("cholera", "07"): 6,
        ("cholera", uid("Ash")): 5,
    }
    assert len(office.rows().xs(DUE, level="week")) == 3
    assert office.project.parents["07"] == "North" and "<title>Elm" in (office.folder / "public/index.html").read_text(
        "utf-8"
    )


def test_continuous_analytics_is_not_stale(server, ministry):
    server.built, server.renewed = "2025-05-04T02:00:00.000", "2025-05-21T02:00:00.000"
    assert "built on 2025-05-21" in pulled(office := ministry(settings(server, "2025-W15")))
    assert not gather(office.project).is_stale(office.project.timeline().due)


def test_a_unit_that_closes_in_9999_is_open(server, ministry):
    server.districts["Ash"] = {"closedDate": "9999-12-31T00:00:00.000", "openingDate": "0001-01-01T00:00:00.000"}
    pulled(office := ministry(settings(server, "2025-W15")))
    assert uid("Ash") in gather(office.project).districts and not office.project.settings.districts[uid("Ash")].retired


@pytest.mark.parametrize("units", [["North"], ["South", "North"]])
def test_init_finds_the_province_of_a_user_who_sees_no_more(server, clock, run, tmp_path, monkeypatch, units):
    monkeypatch.chdir(tmp_path)
    server.own_units = units
    answers = ["--level", "3", "--data-set", DATA_SET, "--from", "2025-W01", "--element", f"cholera={CASES}"]
    result = run("init", "--dhis2", server.url, *answers)
    if len(units) > 1:
        result = run(*shlex.split(result.output.splitlines()[-1])[1:])
    assert result.status == 0 and f"root: {uid('North')}" in (tmp_path / "ewars.yaml").read_text()
    assert "Left out of `IDSR Weekly`: `IDSR Cholera deaths`, `Stool tests`." in result.output


def test_the_copy_of_format_1_opens(ministry):
    office = ministry((FROZEN / "ewars.yaml").read_text())
    shutil.copytree(FROZEN / "state", office.folder / "ewars-state")
    table = gather(office.project)
    panel = table.panels["cholera"]
    assert (panel.cases[:, -1].tolist(), panel.deaths[:, -1].tolist()) == ([0, 70, 4], [0, 2, 0])
    assert panel.facilities_in(uid("Oak"), panel.last) == (2, 5)
    assert office.project.district_name(uid("Elm")) == "Elm" and office.project.settings.map
    assert "dhis2-failed" in [finding.kind for finding in table.findings]
