"""Deaths, from the bot to the page and to the people who are told."""

import json

import pytest

from ewars.core.errors import InputError
from tests.operation.data import DUE, HEADER, RUNNING, events, rows, usual
from tests.operation.ministry import news
from tests.operation.model import before
from tests.support.clock import DAY


def office_with(ministry, block, last=None, more=""):
    office = ministry(f"sources: [{{file: counts.csv}}]\n{more}diseases:\n  cholera: {{{block}}}\n")
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [*usual(), last]), *rows("cholera", "Oak", usual(261)))
    office.build()
    return office, office.person(1, "district", "Elm"), office.person(2, "country")


def test_reported_deaths_reach_the_pages_the_download_and_the_archive(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington")
    assert "Deaths are not reported here" in office.page()
    assert "Deaths: 1" in nurse.says("cholera 10 deaths 1")
    office.build()
    assert "Deaths this year 1 (this week: 1)" in office.page()
    assert "Case fatality this year is 10% (95% interval: 0.25% to 45%). Some cases came without" in office.page()
    assert office.rows()["deaths"].dropna().to_dict() == {("cholera", "Elm", DUE): 1}
    edition = json.loads((office.folder / f"public/archive/{DUE}.1.json").read_bytes())
    assert edition["diseases"]["cholera"]["deaths"] == {"Elm": 1}
    assert news(manager) == []


@pytest.mark.parametrize(
    ("rule", "said", "raised"),
    [
        ("alert_on_death: true", "cholera 10 deaths 1", True),
        ("alert_on_death: true", "cholera 10 deaths 0", False),
        ("fatality_limit: 5%", "cholera 10 deaths 1", True),
        ("fatality_limit: 0.1", "cholera 10 deaths 1", False),
    ],
)
def test_the_settings_raise_an_alert_on_deaths_once(ministry, rule, said, raised):
    office, nurse, manager = office_with(ministry, f"method: farrington, {rule}")
    assert ("Review each death" in nurse.says(said)) == raised
    office.build()
    assert events(news(manager)) == [("raised", "Elm", DUE)] * raised and len(manager.letters) == raised
    assert ("Warning Cholera Elm New Review each death" in office.page()) == raised


def test_a_death_under_a_level_that_stood_already_is_told_too_and_once(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true")
    nurse.says("cholera 40")
    manager.reads()
    nurse.says("cholera 40 deaths 2")
    office.build()
    assert manager.reads().count("Deaths reported: Cholera in Elm.") == 1


def deaths_told(person):
    return [one.deaths for one in news(person) if one.event == "deaths"]


def test_a_death_that_is_learnt_of_late_is_told_and_only_once(ministry, clock):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true")
    nurse.says(f"cholera deaths 1 {before(DUE, 5)}")
    assert deaths_told(manager) == [{before(DUE, 5): 1}]
    clock.now += 35 * DAY
    office.handler.tick()
    nurse.says("cholera 6")
    assert deaths_told(manager) == []


def test_a_death_is_told_although_its_export_is_not_built_for_over_a_month(ministry, clock):
    office, _, manager = office_with(ministry, "method: farrington, alert_on_death: true")
    office.build()
    past = (f"{row},0" for row in rows("cholera", "Elm", usual(), before(DUE)))
    office.save("counts.csv", f"{HEADER},deaths", *past, f"cholera,Elm,{DUE},6,1")
    clock.now += 35 * DAY
    office.build()
    assert [(one.event, one.deaths) for one in news(manager)] == [("raised", {DUE: 1})]


def test_deaths_that_are_corrected_and_corrected_back_are_told_each_time(ministry, clock):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true")
    for deaths in (0, 2, 1, 2, 0, 0, 2):
        nurse.says(f"cholera 40 deaths {deaths} {DUE}")
        clock.now += DAY / 4
    office.build()
    assert deaths_told(manager) == [{DUE: deaths} for deaths in (2, 1, 2, 0, 2)]


def test_a_new_name_repeats_neither_deaths_nor_a_dispute(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true", last=6)
    nurse.says(f"cholera 40 {DUE}")
    nurse.says(f"cholera deaths 1 {DUE}")
    assert [one.event for one in news(manager)] == ["raised", "disputed", "deaths"]
    settings = office.config.read_text().replace("cholera: {", "awd: {aliases: [cholera], ")
    office.configure(settings + "districts: {Elmwood: {aliases: [Elm]}}")
    office.build()
    assert news(manager) == []


def test_published_deaths_outlast_an_export_that_lacks_them_but_not_an_undo(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true")
    past = [*rows("cholera", "Elm", usual(), before(DUE)), *rows("cholera", "Oak", usual(), before(DUE))]
    office.save("counts.csv", f"{HEADER},deaths", *(f"{row},0" for row in past), f"cholera,Oak,{DUE},6,1")
    nurse.says("cholera 6 deaths 2")
    office.weekly()
    manager.reads()
    office.save("counts.csv", HEADER, *past, f"cholera,Oak,{DUE},6")
    nurse.says("/undo")
    assert "It is kept as it was" in office.weekly()
    assert office.rows()["deaths"].xs(DUE, level="week").dropna().to_dict() == {("cholera", "Oak"): 1}
    assert events(news(manager)) == [("withdrawn", "Elm", DUE)]


def test_a_death_in_the_running_week_raises_its_alert_at_once(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington, alert_on_death: true", last=6)
    nurse.says(f"cholera deaths 1 {RUNNING}")
    nurse.presses("Yes")
    office.build()
    assert events(news(manager)) == [("raised", "Elm", RUNNING)] and "Review each death" in office.page()


def test_an_alert_that_rested_on_deaths_alone_is_withdrawn_everywhere_when_they_no_longer_call_for_it(ministry):
    office, nurse, manager = office_with(ministry, "method: farrington, fatality_limit: 5%")
    nurse.says(f"cholera deaths 1 {DUE}")
    nurse.presses("Yes")
    office.build()
    assert events(news(manager)) == [("raised", "Elm", DUE)] and "Warning Cholera Elm" in office.page()
    past = (f"{row},0" for row in rows("cholera", "Elm", [*usual(), 12, 12, 12], before(DUE)))
    office.save("counts.csv", f"{HEADER},deaths", *past, f"cholera,Oak,{DUE},6,0")
    office.build()
    assert [(one.event, one.now) for one in news(manager)] == [("withdrawn", "No data")]
    assert "Warning Cholera Elm" not in office.page() and "No report from: Elm" in office.page()


def test_few_deaths_are_hidden_like_few_cases(ministry):
    def published(deaths):
        office, nurse, _ = office_with(ministry, "method: farrington", more="hide_counts_below: 5\n")
        nurse.says(f"cholera 10 deaths {deaths}")
        office.build()
        names = (
            "index.html",
            "diseases/cholera.html",
            "data/weekly.csv",
            f"archive/{DUE}.1.csv",
            f"archive/{DUE}.html",
        )
        return [(office.folder / "public" / name).read_text("utf-8") for name in names]

    assert (three := published(3)) == published(4) and "<strong>&#60;5</strong> (this week: &#60;5)" in three[0]


@pytest.mark.parametrize("block", ["method: none, alert_on_death: true", "method: ears, fatality_limit: 1"])
def test_a_rule_that_cannot_work_or_is_unclear_is_refused(ministry, block):
    with pytest.raises(InputError, match=r"raises no alerts|with its sign"):
        office_with(ministry, block)
