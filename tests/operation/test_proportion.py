"""Levels in proportion, from the files to the page and the bot: never calm in an epidemic, no emergency over a few."""

import re

import numpy as np
import pytest

from ewars import api
from ewars.analysis.backtest.run import backtest
from ewars.core.errors import InputError
from tests.operation.data import DENGUE, DUE, HEADER, RUNNING, events, rows, usual
from tests.operation.ministry import news
from tests.support.projects import read_csv

GRADED = DENGUE.replace("ewars}", "ewars, rules: graded}")
MUMPS = DENGUE.replace("dengue: {method: ewars}", "mumps: {method: percentile}")
OURS = "our addition to the published method"


def built(ministry, settings, disease="dengue", **series):
    office = ministry(settings)
    office.save("counts.csv", HEADER, *(line for code, own in series.items() for line in rows(disease, code, own)))
    office.build()
    return office


def levels(office, weeks):
    return office.rows()["level"].tolist()[-weeks:]


@pytest.mark.parametrize("settings", [DENGUE, GRADED])
def test_one_week_far_beyond_the_threshold_is_a_level_at_once(ministry, settings):
    office = built(ministry, settings, Elm=[*usual(), None])
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    nurse.says("dengue 170")
    reply = nurse.presses("Yes")
    assert "Initial response" in reply and events(news(manager)) == [("raised", "Elm", DUE)]
    assert (OURS if settings == DENGUE else "170 cases, 15 times the usual 11.") in reply


@pytest.mark.parametrize("switch", ["surge: false", "dashboard_compatible: true"])
def test_the_surge_rule_can_be_switched_off(ministry, switch):
    office = built(ministry, DENGUE.replace("ewars}", f"ewars, {switch}}}"), Elm=[*usual(), 170])
    assert levels(office, 1) == ["none"]


def test_a_surge_of_a_disease_without_a_threshold_is_a_warning(ministry):
    office = built(ministry, MUMPS, "mumps", Elm=[0] * 230 + [25, 110, 350])
    assert levels(office, 4) == ["none", "warning", "warning", "warning"]
    assert "surged far beyond the district's past counts" in office.page() and OURS in office.page()


@pytest.mark.parametrize(("settings", "disease"), [(DENGUE, "dengue"), (GRADED, "dengue"), (MUMPS, "mumps")])
def test_a_surge_in_a_short_history_is_raised_and_ends(ministry, settings, disease):
    office = built(ministry, settings, disease, Elm=[*usual(30), 170])
    assert levels(office, 1)[0] in ("initial", "warning")
    office.save("counts.csv", HEADER, *rows(disease, "Elm", [*usual(30), 170, 9, 9]))
    office.build()
    assert levels(office, 3)[1:] == ["none", "none"] and "Still standing" not in office.page()


def test_a_past_epidemic_does_not_blind_the_graded_levels(ministry, run):
    office = ministry(GRADED)
    counts = np.array(usual(6 * 52))
    counts[140:175] *= 12
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*counts[:-4], 36, 41, 45, 49]))
    assert "exclude" not in run("build", "-c", office.config).output
    assert levels(office, 1) == ["early"]
    assert re.search(r"49 cases, 4 times the usual 1[23], and rising for 4 weeks\.", office.page())


@pytest.mark.parametrize(("settings", "disease"), [(DENGUE, "dengue"), (MUMPS, "mumps")])
def test_under_a_papers_rules_the_epidemic_year_is_named_and_leaving_it_out_helps(ministry, run, settings, disease):
    office, counts = ministry(settings), np.array(usual(6 * 52))
    counts[140:175] *= 12
    office.save("counts.csv", HEADER, *rows(disease, "Elm", [*counts[:-4], 36, 41, 45, 49]))
    for command in ("calibrate", "build"):
        assert "2022 in Elm. To leave them out, write `exclude: [2022]`" in run(command, "-c", office.config).output
    assert "The threshold is lifted by the epidemic of 2022." in office.page() and "need watching" in office.page()
    office.configure(settings[:-2] + ", exclude: [2022]}\n")
    assert "exclude" not in run("build", "-c", office.config).output and levels(office, 1) != ["none"]


def test_one_case_a_week_is_no_alert(ministry):
    office = built(ministry, GRADED, Elm=[0] * 260 + [1] * 6)
    assert set(levels(office, 6)) == {"none"}


def test_districts_are_ranked_by_their_excess_cases(ministry):
    office = built(ministry, GRADED, Ash=[*usual(mean=100), 370], Elm=[*usual(mean=4), 300], Oak=[*usual(), 90])
    assert re.findall(r"response Dengue (Ash|Elm|Oak)", office.page()) == ["Elm", "Ash", "Oak"]


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ("{}", "emergency"),
        ("{emergency: 100}", "early"),
        ("{emergency: {times: 8}}", "early"),
        ("{emergency: {per_100000: 20}}", "early"),
        ("{emergency: {per_100000: 10}}", "emergency"),
        ("{early: {per_100000: 20}}", "initial"),
        ("{initial: 90}", "none"),
    ],
)
def test_the_sizes_can_be_set_without_a_new_calibration(ministry, sizes, expected):
    people = "districts: {Elm: {population: 500000}}\n"
    office = built(ministry, GRADED + people, Elm=[*usual(), 70, 70, 70])
    office.configure(GRADED.replace("graded}", f"graded, sizes: {sizes}}}") + people)
    assert "Calibrating" not in office.build() and levels(office, 1) == [expected]


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ("sizes: {early: 9}", "the guide's levels have no sizes"),
        ("new_normal: 2024-W10", "has no new normal"),
        ("rules: graded, dashboard_compatible: true", "no graded levels"),
        ("by_district: {Elm: {rules: graded}}", "`rules` is set for the whole disease"),
        ("rules: graded, sizes: {early: lots}", "lots"),
    ],
)
def test_settings_that_cannot_work_are_refused(ministry, given, problem):
    with pytest.raises(InputError, match=problem):
        built(ministry, DENGUE.replace("ewars}", f"ewars, {given}}}"), Elm=usual())


def test_a_hidden_count_is_in_no_sentence(ministry):
    office = built(ministry, GRADED + "hide_counts_below: 10\n", Elm=[0] * 260 + [5, 6, 7], Oak=[0] * 260 + [5, 6, 17])
    text = office.page()
    assert "The count is small, and is hidden." in text and "17 cases, where less than 1 is usual" in text
    assert " 7 cases" not in text and "rising" not in text


def test_calibrate_says_what_the_graded_rules_would_gain_unless_the_rules_are_given(ministry, run):
    office = built(ministry, DENGUE, Elm=[0] * 240 + [1] * 6 + [0] * 14)
    assert "0 emergency weeks with under 10 cases in four weeks, in place of 3" in " ".join(
        run("calibrate", "-c", office.config).output.split()
    )
    office.configure(DENGUE.replace("ewars}", "ewars, rules: guide}"))
    assert "graded" not in run("calibrate", "-c", office.config).output


def test_the_trust_beside_an_alert_is_the_replayed_levels_record(ministry, tmp_path):
    sparse = np.zeros(6 * 52, dtype=int)
    for start in (170, 205, 245, 285):
        sparse[start : start + 4] = 1
    sparse[-4:] = 1
    office = built(ministry, DENGUE, Elm=sparse.tolist())
    backtest(office.project, out=tmp_path)
    replayed = read_csv(tmp_path / "levels.csv")
    assert replayed.groupby("rules")["level"].agg(lambda own: "emergency" in set(own)).to_dict() == {
        "guide": True,
        "graded": False,
        "plain": False,
    }
    office.build()
    assert re.search(r"unreliable .*In a replay of 2022 – 2025, 0 of the [45] alerts of this level here", office.page())
    assert re.search(
        r"came with at least twice the usual cases. An epidemic of 100 .* came with 0 of [45]\.", office.page()
    )
    assert "Plain rule at the weeks of: Graded levels" in office.page("track-record.html")
    assert "The guide's rules (in use) Graded levels Plain rule" in office.page("track-record.html")
    office.configure(DENGUE.replace("ewars}", "ewars, surge: false}"))
    assert "levels of dengue was made with other settings" in office.build() and "In a replay" not in office.page()


def test_init_calls_no_single_case_of_a_sparse_disease_an_epidemic(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts = [*np.random.default_rng(1).poisson(0.2, 250).tolist(), 1, 2, 6]
    (tmp_path / "cases.csv").write_text(
        "\n".join([HEADER, *rows("listeriosis", "Elm", counts), *rows("dengue", "Elm", counts)])
    )
    assert run("init", "cases.csv", "--calendar", "iso").status == 0
    raised = api.assess().query("level not in ['none', 'no-data']")
    assert raised["cases"].tolist() == [6, 6]


def test_a_correction_that_ends_an_emergency_does_not_hide_the_running_weeks_surge(ministry):
    office = built(ministry, DENGUE, Elm=[*usual(), *[90] * 4, None])
    manager = office.person(1, "country")
    office.build()
    for due in (90, 5):
        office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), *[90] * 4, due, 90], last=RUNNING))
        office.build()
    last = news(manager)[-1]
    assert (last.event, last.week, last.weeks[RUNNING][:2]) == ("fallen", RUNNING, ("Initial response", 90))
