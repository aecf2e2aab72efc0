"""Districts and diseases stay expected until they are retired, and all that is stored follows their names."""

import pytest

from ewars.app.invitations import issue
from ewars.core.addresses import district_page
from ewars.core.errors import InputError
from ewars.core.places import Place
from ewars.gather import gather
from ewars.store.members import Members
from tests.operation.data import CHOLERA, DENGUE, DUE, HEADER, MEASLES, RUNNING, events, rows, usual
from tests.operation.ministry import news
from tests.operation.model import before

PUBLISH = "publish: {folder: ../www}\n"


def test_a_published_district_is_silent_until_it_is_retired(ministry, clock):
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0]), *rows("cholera", "Oak", [0, 2]))
    manager = office.person(1, "country")
    office.weekly()
    news(manager)
    clock.set("2025-05-28 09:00")
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0, 0], RUNNING))
    assert "set `retired`" in office.weekly()
    assert "No report from: Oak" in office.page() and "1 earlier alert still stands" in office.page()
    assert "Oak" in manager.says("/missing")

    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0, 0], RUNNING), *rows("cholera", "Oak", [0, 2]))
    office.configure(PUBLISH + CHOLERA + f"districts: {{Oak: {{retired: {RUNNING}}}}}")
    office.weekly()
    assert "Every district has reported" in office.page() and events(news(manager)) == [("closed", "Oak", "")]
    assert "no longer reported" in office.page(district_page("Oak")) and "Oak" in office.page(f"archive/{DUE}.html")
    assert gather(office.project).panels["cholera"].national_cases().tolist() == [0, 2, 0]


def test_a_published_disease_is_silent_until_it_is_retired(ministry):
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0]), *rows("mumps", "Elm", [3, None]))
    office.weekly()
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0]))
    office.build()
    assert "Elm (Mumps)" in office.page()
    office.configure(CHOLERA + f"  mumps: {{method: none, retired: {DUE}}}")
    office.build()
    assert "Mumps" not in office.page()


def test_retiring_hides_no_case(ministry):
    office = ministry(CHOLERA + "districts: {Oak: {retired: 2025-W19}}")
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0, 0]), *rows("cholera", "Oak", [0, 0, 1]))
    assert "has cases after that" in office.build()
    assert office.rows().loc[("cholera", "Oak", DUE), "level"] == "alert"


@pytest.mark.parametrize("renamed", ["Upper Elm: {aliases: [Elm]}", "'07': {name: Elm}"])
def test_all_that_is_stored_follows_a_new_name(ministry, renamed):
    office, code = ministry(DENGUE), renamed.partition(":")[0].strip("'")
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), 90, 90, 90, None]))
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    (invitation,) = issue(office.project, [Place("district", "Elm")], office.now)
    nurse.says("dengue 90")
    report = nurse.last
    office.weekly()
    assert events(news(manager))[-1] == ("raised", "Elm", DUE)
    calibration = (office.project.state / "calibration.json").read_bytes()

    office.configure(PUBLISH + DENGUE + f"districts: {{{renamed}}}")
    assert "Calibrating" not in office.weekly() and news(manager) == []
    assert office.rows().xs(DUE, level="week")["level"].to_dict() == {("dengue", code): "emergency"}
    assert (office.project.state / "calibration.json").read_bytes() == calibration
    assert "is now reported as" in office.page(district_page("Elm"))
    assert "Revised" not in office.page(f"archive/{DUE}.html").replace("Level, revised", "")
    assert "You have joined" in office.person(3).says(f"/join Elm {invitation.digits}")
    assert "Recorded for" in nurse.presses("Responding")
    assert "Dengue: 4 (corrected from 90)" in nurse.edits(report, "dengue 4")
    assert [one.event for one in news(manager)] == ["withdrawn"]


def test_all_that_is_stored_follows_a_diseases_new_name(ministry):
    office = ministry(DENGUE)
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), 90, 90, 90, None]))
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    nurse.says("dengue 90")
    office.weekly()
    news(manager)
    office.configure(PUBLISH + DENGUE.replace("dengue: {", "breakbone: {aliases: [dengue], "))
    assert "Calibrating" not in office.weekly() and news(manager) == []
    assert office.rows().xs(DUE, level="week")["level"].to_dict() == {("breakbone", "Elm"): "emergency"}


def test_a_district_whose_files_change_their_spelling_stays_one(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Río Alto", [1, None]))
    office.person(1, "district", "Río Alto").says("measles 30")
    office.weekly()
    office.save("counts.csv", HEADER, *rows("measles", "RIO ALTO", [1, None]))
    office.build()
    assert office.rows().xs(DUE, level="week")["cases"].to_dict() == {("measles", "RIO ALTO"): 30}


def test_people_whose_district_has_gone_are_a_finding(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [1, 1]))
    office.person(1, "district", "Ash")
    assert "People have joined the bot for Ash" in office.build()


def two_towns(office):
    """Oak reports as part of Elm from W15 on, and both had 30,000 people."""
    elm = [f"{count},30000" for count in usual(254)] + ["20,60000"] * 6
    oak = [f"{count},30000" for count in usual(254, seed=2)]
    office.save(
        "counts.csv", f"{HEADER},population", *rows("dengue", "Elm", elm), *rows("dengue", "Oak", oak, "2025-W14")
    )
    return [int(a.partition(",")[0]) + int(b.partition(",")[0]) for a, b in zip(elm, oak, strict=False)] + [20] * 6


@pytest.mark.parametrize(
    "merged",
    [
        DENGUE + "districts: {Oak: {retired: 2025-W15, into: Elm}}",
        DENGUE.replace("counts.csv", "counts.csv, duplicates: sum") + "districts: {Elm: {aliases: [Oak]}}",
    ],
)
def test_merged_districts_have_one_history_population_and_calibration(ministry, merged):
    office = ministry(DENGUE)
    together = two_towns(office)
    office.weekly("2025-W14")
    office.build()
    nurse = office.person(1, "district", "Oak")
    office.configure(PUBLISH + merged)
    assert "Thresholds have changed" in office.weekly()
    weekly = office.rows()
    assert weekly["cases"].tolist() == together and set(weekly["population"]) == {60_000}
    assert weekly["level"].iloc[-1] == "none" and 20 < weekly["threshold"].iloc[-1] < 32
    assert "Late reports and corrections" not in office.page()
    assert "Stored for Elm" in nurse.says("dengue 21")


def test_the_reports_of_merged_districts_are_added_up(ministry, clock):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [1, 4, None]), *rows("measles", "Oak", [2, None, None]))
    office.person(1, "district", "Elm").says("measles 6")
    office.person(2, "district", "Oak").says("measles 7")
    manager = office.person(3, "country")
    clock.set("2025-05-28 09:00")
    into = f"{{retired: {RUNNING}, into: Woods}}"
    office.configure(MEASLES + f"districts: {{Elm: {into}, Oak: {into}}}")
    office.build()
    weekly = office.rows().loc["measles", "Woods"]
    assert weekly[["cases", "incomplete"]].to_numpy().tolist() == [[3, 0], [4, 1], [13, 0]]
    assert events(news(manager)) == [("raised", "Woods", DUE)]


def test_the_parts_of_a_split_inherit_members_a_threshold_and_the_level(ministry, clock):
    office, history = ministry(DENGUE), rows("dengue", "Elm", [*usual(mean=40), *[200] * 4])
    office.save("counts.csv", HEADER, *history)
    nurse = office.person(1, "district", "Elm")
    office.weekly()
    news(nurse)
    clock.set("2025-05-28 09:00")
    parts = "East: {population: 30000}, West: {population: 10000}"
    office.configure(DENGUE + f"districts: {{Elm: {{retired: {RUNNING}, into: [East, West]}}, {parts}}}")
    office.save("counts.csv", HEADER, *history, f"dengue,East,{RUNNING},150", f"dengue,West,{RUNNING},8")
    office.build()
    weekly = office.rows()
    now = weekly.xs(RUNNING, level="week").loc["dengue"]
    assert now["level"].to_dict() == {"East": "emergency", "West": "none"}
    assert 29 < now.loc["East", "threshold"] < 38 and 9 < now.loc["West", "threshold"] < 15
    assert weekly["cases"].count() == 2 and set(weekly.xs(before(RUNNING), level="week")["level"]) == {"no-data"}
    assert events(news(nurse)) == [("closed", "Elm", ""), ("raised", "East", RUNNING)]
    assert "You have left: West" in nurse.says("/leave West")
    assert [member.place.name for member in Members(office.database).all()] == ["East"]


@pytest.mark.parametrize(
    ("districts", "said"),
    [
        ("{Oak: {into: Elm}}", "`into` needs `retired:`"),
        ("{Oak: {retired: 2025-W01, into: [East, West]}}", "`East` is not under `districts:`"),
        ("{Oak: {retired: 2025-W01, into: Elm}, Elm: {retired: 2025-W02, into: Oak}}", "cannot follow itself"),
    ],
)
def test_a_succession_that_leads_nowhere_is_refused(ministry, districts, said):
    with pytest.raises(InputError, match=said):
        ministry(MEASLES + f"districts: {districts}").build()


def test_a_list_of_districts_can_retire_one(ministry):
    office = ministry(MEASLES + "districts: districts.csv")
    office.save("districts.csv", "code,retired,into", "Elm,,", "Oak,2025-W20,Elm")
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [1, 5]), *rows("measles", "Oak", [2, None]))
    office.build()
    assert office.rows()["cases"].tolist() == [3, 5]
