"""An outbreak, followed for as long as it lasts by a nurse, a colleague, an officer and two managers."""

import re
import shutil
from itertools import product

import pytest

from ewars.app.invitations import issue
from ewars.app.overrule import overrule
from ewars.core.errors import InputError
from ewars.core.places import COUNTRY, Place
from ewars.settings.deadlines import deadline
from ewars.store.outbox import Outbox
from tests.operation.data import DENGUE, DUE, HEADER, RUNNING, events, rows, usual
from tests.operation.ministry import monday, news, told_in
from tests.operation.model import HOUR, before
from tests.support.bot import contact_of
from tests.support.clock import DAY

TOWNS = ("Elm", "Oak", "Ash")
SETTINGS = """\
sources: [{file: counts.csv}]
districts: {Elm: {parent: North}, Oak: {parent: North}, Ash: {parent: South}}
diseases:
  measles: {method: percentile, warning_value: 10, epidemic_value: 20}
  cholera: {method: single-case}
"""


def export(office, last=DUE, **changed):
    """Twenty quiet weeks that end the week before last, and what `changed` adds, as in `measles_Elm=[30]`."""
    counts = {}
    for (disease, quiet), town in product((("measles", 3), ("cholera", 0)), TOWNS):
        counts |= {(disease, town, before(DUE, ago)): quiet for ago in range(20, 0, -1)}
        own = changed.get(f"{disease}_{town}", [])
        counts |= {(disease, town, before(last, ago)): count for ago, count in enumerate(reversed(own))}
    office.save("counts.csv", HEADER, *(",".join((*key, str(n))) for key, n in counts.items() if n is not None))


@pytest.fixture
def office(ministry):
    office = ministry(SETTINGS)
    export(office)
    office.nurse, office.colleague = office.person(1, "district", "Elm"), office.person(2, "district", "Elm")
    office.regional, office.national = office.person(3, "region", "North"), office.person(4, "country")
    for town in TOWNS:
        office.officer = office.person(5, "district", town)
    office.handler.handle([])
    return office


def later(office, hours):
    office.clock.now += hours * HOUR
    office.handler.tick()


def kinds(person):
    return [one.event for one in news(person)]


def figures(person):
    """The cases and deaths of each message about a level."""
    return [one.weeks[one.week][1:] for one in news(person)]


@pytest.mark.parametrize(("answer", "measles", "told"), [("Add", 51, []), ("Replace", 6, ["withdrawn"] * 2)])
def test_a_colleague_is_asked_before_a_count_is_replaced_and_its_sender_hears(office, answer, measles, told):
    office.nurse.says("measles 45 cholera 2")
    office.national.reads()
    reply = office.colleague.says("measles 6 cholera 0")
    assert "Shall I add yours, or replace the count?" in reply and "Stored" not in reply
    assert news(office.national) == []
    assert f"Measles: {measles} " in office.colleague.presses(answer)
    assert kinds(office.national) == told
    assert f"Measles: {measles} (it was 45)" in office.nurse.reads()
    assert "Cases: 2" in office.regional.says("/status Elm cholera") or answer == "Replace"


def test_a_colleagues_count_may_be_the_running_weeks_and_an_undo_gives_the_first_back(office):
    office.nurse.says("cholera 2")
    office.colleague.says("cholera 1")
    assert f"Week {RUNNING}" in office.colleague.presses("This week")
    office.colleague.says(f"cholera 5 {DUE}")
    office.colleague.says("replace")
    office.nurse.reads()
    office.colleague.says("/undo")
    assert "Cholera: 2 (it was 5)" in office.nurse.reads()


def test_nobody_is_asked_about_a_repeat_a_zero_or_a_final_count_that_takes_in_the_early_one(office, clock):
    office.nurse.says("measles 4 cholera 0")
    assert "Not stored" not in office.colleague.says(f"measles 4 cholera 1 {DUE}")
    office.nurse.says(f"measles 2 {RUNNING}")
    clock.now += 7 * DAY
    assert "Not stored" not in office.colleague.says("measles 7")


def test_a_single_case_is_followed_as_it_grows_and_an_answer_covers_only_its_figures(office):
    office.nurse.says("cholera 1 today")
    office.national.reads()
    office.national.presses("Verified")
    old_button = office.national.buttons["Verified"]
    assert "· Verified" in office.regional.says("/status")
    heard = []
    for text in ("cholera 6", "cholera 15", "cholera 40 deaths 2", "cholera 45 deaths 9", "cholera 48 deaths 15"):
        office.nurse.says(f"{text} {RUNNING}")
        heard.append(figures(office.national))
        later(office, 0.5)
    assert heard == [[(6, None)], [], [(40, 2)], [], []]
    later(office, 2.4)
    assert figures(office.national) == []
    later(office, 0.2)
    assert figures(office.national) == [(48, 15)]
    digest = office.regional.says("/status")
    assert "Cases: 48 · Deaths: 15 · Threshold: 1 · Not acknowledged since it grew" in digest
    assert "has grown since that message" in office.national.sends_action(old_button)
    later(office, 25)
    assert "Nobody has acknowledged this alert since it grew" in office.regional.reads()
    office.national.presses("Responding")
    assert "· Responding" in office.regional.says("/status")
    later(office, 7 * 24)
    office.build()
    assert office.rows("alert_status.csv")["answer"].tolist() == ["responding"]


def test_an_unanswered_alert_that_keeps_growing_is_escalated_on_time(office):
    for cases in range(1, 8):
        office.nurse.says(f"cholera {cases} {RUNNING}")
        office.national.reads()
        later(office, 4.1)
        if "Nobody has acknowledged this alert." in office.national.reads():
            break
    assert cases == 6


def test_a_slow_epidemic_is_told_when_it_has_about_doubled_and_not_every_week(office, clock):
    heard = []
    for week in range(16):
        office.nurse.says(f"measles {round(20 * 1.1**week)} deaths {int(week > 0)}")
        if "confirm" in office.nurse.letters[-1].text:
            office.nurse.says("yes")
        heard += [(week, one.event) for one in news(office.national)]
        clock.now += 7 * DAY
    assert heard[:5] == [(0, "raised"), (1, "deaths"), (2, "deaths"), (4, "deaths"), (8, "deaths")] and len(heard) == 6


@pytest.mark.parametrize(
    ("counts", "told"),
    [([25, 30, 44, 45], [25, 45]), ([10, 14, 17, 18], [10, 18]), ([45, 30, 25, 50], [45]), ([21, 38, 50], [21, 38])],
)
def test_growth_is_measured_from_what_was_last_heard(office, clock, counts, told):
    for cases in counts:
        office.nurse.says(f"measles {cases}")
        clock.now += 7 * DAY
    assert [cases for cases, _ in figures(office.national)] == told


def test_a_count_that_is_corrected_to_half_is_told_although_its_level_stands(office):
    for cases in (48, 40, 24):
        office.nurse.says(f"measles {cases}")
    assert "Corrected count: Measles in Elm.\nThe count is now 24. You last heard of 48." in office.national.reads()
    assert len(office.national.letters) == 2


def test_deaths_without_an_alert_are_in_the_digest_and_in_the_status(office, clock):
    office.nurse.says("measles 8 deaths 6")
    office.officer.says(f"Oak measles 2 deaths 1 {RUNNING}")
    assert news(office.national) == [] and "Deaths: 6" in office.regional.says("/status Elm")
    office.handler.tick()
    for digest in (office.national.reads(), office.regional.says("/status")):
        assert "Deaths:\nMeasles · Elm · Cases: 8 · Deaths: 6" in digest and f"Oak · {RUNNING} · Cases: 2" in digest


def test_an_end_holds_everywhere_although_its_row_drops_out_before_it_is_published(office):
    export(office, measles_Elm=[30, 30, None])
    office.weekly()
    export(office, measles_Elm=[30, 30, 2])
    later(office, 1)
    export(office, measles_Elm=[30, 30, None])
    later(office, 1)
    assert "It is kept as it was" in office.weekly()
    assert kinds(office.national) == kinds(office.nurse) == ["raised", "ended"]
    assert "✓ Measles: No alert" in office.nurse.says("/status") and "stands" not in office.national.says("/status")
    assert office.rows().loc[("measles", "Elm", DUE), "level"] == "none" and "still stands" not in office.page()


def test_a_kept_count_gives_way_to_a_new_value_a_report_or_the_centre(office):
    export(office, cholera_Elm=[3], cholera_Oak=[3], cholera_Ash=[3])
    later(office, 1)
    office.national.reads()
    export(office, cholera_Elm=[0])
    office.officer.says("Oak cholera 0")
    overrule(office.project, "cholera", "Ash", office.project.week_index(DUE, ""), None, "Another district's row")
    found = sorted((one.district, one.now) for one in news(office.national) if one.event == "withdrawn")
    assert found == [("Ash", "No data"), ("Elm", "No alert"), ("Oak", "Disputed")]
    assert "Cases: No report" in office.national.says("/status Ash cholera")


def test_counts_that_were_read_under_other_settings_are_not_kept(office):
    export(office, cholera_Elm=[3])
    later(office, 1)
    export(office)
    office.configure(SETTINGS.replace("counts.csv", "counts.csv, duplicates: sum"))
    later(office, 1)
    assert kinds(office.national) == ["raised", "withdrawn"]


def test_whoever_joins_hears_what_stands_and_not_what_is_over(office):
    export(office, measles_Elm=[30, 40, 35], measles_Oak=[25, 2, 2], cholera_Oak=[1, 0, 0])
    office.nurse.says(f"measles deaths 2 {before(DUE)}")
    (code,) = issue(office.project, [Place("region", "North")], office.now)
    newcomer = office.person(9)
    reply = newcomer.says(f"/join North {code.digits}")
    (told,) = told_in(newcomer.letters)
    assert reply.startswith("You have joined") and (told.event, told.district, told.now) == (
        "raised",
        "Elm",
        "Epidemic",
    )
    assert told.deaths == {before(DUE): 2} and "Recorded for Measles in Elm" in newcomer.presses("Responding")
    export(office, measles_Elm=[30, 40, 35], measles_Oak=[2, 2, 2], cholera_Oak=[0, 0, 0])
    office.build()
    assert news(newcomer) == [] and kinds(office.regional)[-2:] == ["withdrawn"] * 2
    export(office, measles_Elm=[30, 40, 35], cholera_Oak=[1, 0, 0])
    office.build()
    assert events(news(newcomer)) == [("raised", "Oak", before(DUE, 2))]


def test_a_bot_that_is_first_switched_on_in_an_emergency_lists_what_is_beyond_the_five_worst(ministry):
    office = ministry(SETTINGS.replace("districts:", "#"))
    lines = (line for at in range(8) for line in rows("measles", f"d{at}", [1, 30 + at, 30 + at]))
    office.save("counts.csv", HEADER, *lines)
    office.weekly()
    manager = office.person(1, "country")
    office.handler.handle([])
    assert [one.district for one in news(manager)] == [f"d{at}" for at in range(7, -1, -1)]
    assert len(manager.letters) == 6 and "3 more alerts stand" in manager.letters[-1].text
    office.build()
    assert news(manager) == []


def test_the_running_bot_announces_a_case_that_is_saved_in_a_line_list(ministry):
    office = ministry(SETTINGS.replace("counts.csv}", "list.csv, disease: cholera}"))
    listed = ["id,district,onset_date,report_date", "1,Oak,2025-01-06,2025-01-08"]
    office.save("list.csv", *listed)
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    later(office, 1)
    office.save("list.csv", *listed, "2,Elm,2025-05-13,2025-05-21")
    later(office, 0.01)
    assert events(news(manager)) == events(news(nurse)) == [("raised", "Elm", RUNNING)]
    office.save("list.csv", *listed)
    office.weekly()
    assert news(manager) == [] and "Alert Cholera Elm" in office.page()


def test_a_file_that_is_still_being_written_raises_nothing(office, monkeypatch):
    from ewars.gather import builder

    def read_while_written(*arguments, read=builder.read_sources):
        table = read(*arguments)
        monkeypatch.undo()
        export(office, measles_Elm=[3])
        return table

    export(office, measles_Elm=[30])
    monkeypatch.setattr(builder, "read_sources", read_while_written)
    later(office, 0.01)
    later(office, 0.01)
    assert news(office.national) == [] and "Cases: 3 " in office.nurse.says("/status measles")


def test_counts_far_apart_are_a_dispute_for_the_managers_although_the_level_is_the_same(office):
    office.nurse.says("cholera 1")
    for filed, told in ((4, []), (80, ["disputed"]), (85, []), (170, ["disputed"]), (1, []), (80, ["disputed"])):
        office.national.reads(), office.colleague.reads()
        export(office, cholera_Elm=[filed])
        later(office, 1)
        assert kinds(office.national) == told and news(office.colleague) == []
    assert "lie far apart" in office.national.letters[0].text
    office.build()
    about = f"For {DUE} the files have 80 cases, and the bot was told 1."
    assert about in office.page() and about in office.regional.says("/status")


@pytest.mark.parametrize(
    ("text", "shown", "answer"),
    [
        ("cholera 1 today", "Cholera: 1 · One of these districts: Elm, Oak, Ash", "Oak"),
        ("Oak measles 900", "Measles: 900 · Oak", "yes"),
        ("Oak maesles 25", "Measles: 25 · Oak", "yes"),
    ],
)
@pytest.mark.parametrize("confirmed", [True, False])
def test_managers_see_an_alarming_count_that_is_not_confirmed_and_what_became_of_it(
    office, text, shown, answer, confirmed
):
    office.handler.tick()
    office.officer.says(text)
    assert shown in office.regional.says("/status") and shown in office.national.says("/missing")
    assert "Oak: Measles" not in office.national.letters[0].text or "cholera" in text
    later(office, 0.6)
    later(office, 0.6)
    for manager in (office.regional, office.national):
        assert (
            manager.reads().count("A report is not stored") == 1 and shown.partition(" ·")[0] in manager.letters[0].text
        )
    assert office.nurse.reads() == ""
    office.officer.says(answer if confirmed else "no")
    later(office, 0.1)
    said = office.national.reads()
    assert ("New alert" in said, "corrected or dropped" in said) == (confirmed, not confirmed)
    assert "not confirmed" not in office.national.says("/status")


def test_a_small_count_that_is_not_confirmed_troubles_no_manager(office):
    office.handler.tick()
    office.national.reads()
    office.officer.says("measles 4")
    later(office, 0.6)
    assert office.national.reads() == ""


@pytest.mark.parametrize("own_reports", [0, 3])
def test_a_machine_without_the_reports_behind_the_site_is_refused_until_it_takes_over(office, tmp_path, own_reports):
    office.nurse.says("cholera 1 today")
    office.weekly()
    office.stop_bot()
    shutil.copytree(office.folder, laptop := tmp_path / "laptop", ignore=shutil.ignore_patterns("*-state", "public"))
    office.folder = laptop
    for count in range(own_reports):
        office.person(1, "district", "Oak").says(f"measles {count}")
    for publish in (office.weekly, office.publish):
        with pytest.raises(InputError, match=r"(?s)ewars restore.*ewars publish --take-over"):
            publish()
    assert "Alert Cholera Elm" in office.page(site="../www")
    assert "takes over" in office.publish(take_over=True)
    assert "takes over" not in office.weekly()


@pytest.mark.parametrize("text", ["and 2 measles", "2 more measles cases", "measles 2 also", "otros 2 de sarampión"])
def test_further_cases_are_asked_about_and_can_be_added(office, text):
    office.nurse.says("measles 12")
    assert "shall I add it?" in office.nurse.says(text)
    assert "Measles: 14" in office.nurse.presses("Add")


def test_further_cases_follow_the_district_and_week_of_the_last_report(office):
    office.officer.says(f"Oak measles 5 {RUNNING}")
    office.officer.says("and 2 measles")
    assert re.search(rf"Stored for Oak.\nWeek {RUNNING}.*\nMeasles: 7", office.officer.says("add"))


@pytest.mark.parametrize(
    "text",
    [
        "deaths: measles 1 cholera 2",
        "Deaths\nmeasles 1\ncholera 2",
        "deaths:\n1 measles, 2 cholera",
        "measles 8 cholera 3 deaths: measles 1 cholera 2",
        "cases: measles 8, cholera 3\ndeaths: measles 1, cholera 2",
    ],
)
def test_a_heading_of_deaths_holds_for_its_whole_list(office, text):
    office.nurse.says("measles 8 cholera 3")
    assert "Please confirm" in office.nurse.says(text)
    office.nurse.says("yes")
    assert re.findall(r"Cases: (\d+) · Deaths: (\d+)", office.nurse.says("/status")) == [("3", "2"), ("8", "1")]


@pytest.mark.parametrize(
    "text",
    [
        "Elm measles 1 cholera 0\nOak measles 2 cholera 0\nAsh measles 4 cholera 0",
        "Good morning, week 20\nElm:\nmeasles 1\ncholera 0\n\nOak:\nmeasles 2\ncholera 0\nAsh:\nmeasles 4, no cholera",
        "1. measles 1 cholera 0 in Elm\n2. measles 2 cholera 0 in Oak\n3. measles 4 cholera 0 in Ash",
        "Elm measles 1, cholera 0; Oak measles 2, cholera 0; Ash measles 4, cholera 0",
    ],
)
def test_one_message_reports_for_each_of_an_officers_districts(office, text):
    stored = re.findall(r"Stored for (\w+)\.\n.*\nMeasles: (\d)\nCholera: 0", office.officer.says(text))
    assert stored == [("Elm", "1"), ("Oak", "2"), ("Ash", "4")]
    reply = office.officer.edits(office.officer.last, "Elm measles 1 cholera 0\nOak measles 5 cholera 0")
    assert "Measles: 5 (corrected from 2)" in reply and "Taken back for Ash" in reply and "for Elm" not in reply
    office.officer.says("/undo")
    assert "from 0 of 3 districts" in office.national.says("/missing")


@pytest.mark.parametrize("text", ["measles 1\nElm\nmeasles 2\nOak", "Elm Oak measles 1", "Elm measles 1\nOak 7 8"])
def test_a_message_whose_districts_are_unclear_stores_nothing(office, text):
    assert "Nothing was stored" in office.officer.says(text)


def test_an_officer_gets_one_reminder_for_all_their_districts(office, clock):
    clock.now = deadline(office.project, office.project.week_index(RUNNING, "")).timestamp() - HOUR
    office.officer.says("Elm measles 1 cholera 0")
    office.handler.tick()
    reminder = office.officer.reads()
    assert len(office.officer.letters) == 1 and re.findall("Elm|Oak|Ash", reminder) == ["Oak", "Ash"]
    assert "Stored for Ash" in office.officer.presses("Ash: Report zero cases")


@pytest.mark.parametrize("rules", ["graded", "guide"])
def test_an_emergency_is_under_way_a_fall_is_no_end_and_a_sender_is_told_once(ministry, clock, rules):
    office = ministry(DENGUE.replace("ewars}", f"ewars, rules: {rules}, model: pooled}}"))
    office.save("counts.csv", HEADER, *(line for town in TOWNS for line in rows("dengue", town, [*usual(), None])))
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    for cases in (55, 200, 200, 200, 45, 40, 35, 32):
        reply = nurse.says(f"dengue {cases}")
        reply = nurse.says("yes") if "confirm" in reply else reply
        assert len(nurse.letters) == 1 and reply.count("What to do") <= 1
        clock.now += 7 * DAY
    told = news(manager)
    assert "Emergency response" in [one.level for one in told]
    assert not any("is expected from" in letter.text for letter in manager.letters)
    assert "ended" not in [one.event for one in told] and ("fallen" in [one.event for one in told] or rules == "guide")


def test_a_fall_to_a_lower_level_says_so_and_can_be_answered(office, clock):
    office.nurse.says("measles 25")
    office.national.reads()
    clock.now += 21 * DAY
    export(office, measles_Elm=[25, 2, 2, 12], last=before(RUNNING, -2))
    later(office, 0)
    assert "The level of Measles in Elm has fallen to: Warning. It was: Epidemic." in office.national.reads()
    assert "Recorded for Measles in Elm, 2025-W23" in office.national.presses("Verified")


def test_a_level_lapses_everywhere_after_months_without_a_count(office, clock):
    office.nurse.says("measles 25")
    office.national.reads()
    clock.now += 13 * 7 * DAY
    office.officer.says("Oak measles 1")
    assert "still stands" in office.nurse.says("/status") and news(office.national) == []
    clock.now += 7 * DAY
    assert "still stands" not in office.nurse.says("/status")
    assert "Measles in Elm has had no count for months" in office.national.reads()


def test_status_calls_it_a_problem_when_the_last_manager_has_left(office, run):
    def managers():
        return next(line for line in run("status", "-c", office.config).output.splitlines() if "Managers" in line)

    issue(office.project, [COUNTRY], office.now)
    assert managers() == "ok      Managers: 2 can be reached."
    office.regional.says("/leave")
    assert managers().startswith("ok")
    office.national.says("/leave")
    assert managers().startswith("PROBLEM Managers: none is left for region North, the country.")
    office.person(3, "region", "North")
    assert managers().startswith("PROBLEM Managers: none is left for the country.")
    run("access", "revoke", "--country", "-c", office.config)
    assert managers().startswith("ok")


def test_a_change_is_worded_when_it_is_sent(office):
    office.nurse.says("cholera 1")
    office.database.run("UPDATE people SET language = 'es' WHERE id = ?", contact_of(office.database, 4).person)
    assert "Nueva alerta" in office.national.reads() and "New alert" in office.regional.reads()


def test_a_broken_template_costs_no_alert(office):
    (office.folder / "templates/messages").mkdir(parents=True)
    office.save("templates/messages/alert.txt", "{{ nonsense.more }}")
    office.save("templates/messages/receipt.txt", "Thanks.")
    assert office.nurse.says("cholera 1").count("New alert") == office.national.reads().count("New alert") == 1


def test_what_never_reached_somebody_is_told_when_they_can_be_reached_again(office):
    office.nurse.says("cholera 1 measles 25")
    Outbox(office.database).give_up_address(contact_of(office.database, 4).address, "blocked", office.now)
    office.nurse.says("measles 2")
    office.national.says("/help")
    assert events(told_in(office.national.letters)) == [("raised", "Elm", DUE)]


def test_a_count_that_is_taken_back_leaves_people_with_the_week_that_the_level_rests_on(office):
    export(office, last=before(DUE), measles_Elm=[25])
    office.build()
    office.nurse.says(f"measles 70 {DUE}")
    office.nurse.says("yes")
    assert news(office.national)[-1].weeks[DUE][1] == 70
    later(office, 5)
    office.nurse.says("/undo")
    office.nurse.says("yes")
    (told,) = news(office.national)
    assert (told.now, told.weeks[DUE][1], told.weeks[before(DUE)][:2]) == ("Epidemic", None, ("Epidemic", 25))


def test_the_list_for_a_newcomer_has_the_deaths_of_each_outbreak(ministry):
    office = ministry(SETTINGS.replace("districts:", "#").replace("20}", "20, alert_on_death: true}"))
    lines = (f"measles,d{at},{before(DUE, ago)},{30 + at},{ago}" for at in range(6) for ago in (1, 0))
    office.save("counts.csv", f"{HEADER},deaths", *lines)
    office.weekly()
    manager = office.person(1, "country")
    office.handler.handle([])
    assert [one.deaths.get(before(DUE)) for one in news(manager)] == [1] * 6 and "1 more alert" in manager.letters[
        -1
    ].text


def test_a_listed_case_is_counted_once_in_a_message_about_its_onset_and_its_report(ministry):
    office = ministry(SETTINGS.replace("counts.csv}", "list.csv, disease: cholera}"))
    listed, onset = ["id,district,onset_date,report_date", "1,Oak,2025-01-06,2025-01-08"], monday(before(DUE))
    office.save("list.csv", *listed)
    manager = office.person(1, "country")
    office.build()
    office.save("list.csv", *listed, f"2,Oak,{onset},{onset}", f"3,Oak,{onset},{monday(DUE)}")
    office.build()
    assert {week: own[1] for one in news(manager) for week, own in one.weeks.items()} == {before(DUE): 1, DUE: 1}


def test_a_dispute_that_decides_only_the_running_week_is_in_the_status_of_the_week_by_name(office):
    office.configure(SETTINGS.replace("20}", "20, fatality_limit: 5%}"))
    office.save("counts.csv", f"{HEADER},deaths", *(f"measles,Elm,{before(DUE, ago)},9,0" for ago in range(20)))
    for text in (f"measles 0 deaths 0 {DUE}", "yes", f"measles 1 deaths 1 {RUNNING}", "yes"):
        office.nurse.says(text)
    office.build()
    assert "Disputed" in office.page("alerts.html")
    assert all("the files have 9 cases" in office.national.says(f"/status Elm {week}") for week in ("", DUE))
