"""A raised level that may be no outbreak: a season that comes again, a backlog, and a new normal."""

import re

import numpy as np
import pytest

from ewars import api
from tests.operation.data import DENGUE, HEADER, rows, usual
from tests.support.projects import assessed, weekly_counts, write_project

METHODS = ["method: farrington", "method: percentile", "method: ewars", "rules: graded"]


def project(folder, disease, counts, more=""):
    settings = f"calendar: fixed52\nsources: [{{file: counts.csv, disease: x}}]\ndiseases: {{x: {{{disease}}}}}\n{more}"
    return write_project(folder, settings, weekly_counts({"Elm": list(counts)}))


def last_status(config):
    disease = assessed(config).diseases["x"]
    return disease.status("Elm", disease.panel.last)


def seasons(times, early=0, seed=1):
    """Twenty months with a sharp season in each spring. The second is so many `times` the first, and may be `early`."""
    weeks = np.arange(88)
    first, second = (np.exp(-(((weeks - peak) / 4) ** 2) / 2) for peak in (24, 76 - early))
    return np.random.default_rng(seed).poisson(6 + 110 * (first + times * second))


@pytest.mark.parametrize("disease", ["method: farrington", "rules: graded"])
@pytest.mark.parametrize(("times", "early"), [(1, 0), (1.3, 2), (1, -3)])
def test_an_ordinary_second_season_is_no_epidemic(tmp_path, disease, times, early):
    found = api.assess(project(tmp_path, disease, seasons(times, early)))
    allowed = {"none"} if times == 1 else {"none", "warning", "initial"}
    assert found["short_baseline"].iloc[60:84].all() and set(found["level"].iloc[60:84]) <= allowed


@pytest.mark.parametrize(("times", "early"), [(4, 0), (1, 14)])
def test_a_much_larger_second_season_or_one_out_of_its_time_still_is(tmp_path, times, early):
    found = api.assess(project(tmp_path, "method: farrington", seasons(times, early)))
    assert found["level"].iloc[76 - early] == "epidemic"


def test_an_early_season_is_carried_only_until_last_years_catches_up(tmp_path):
    levels = api.assess(project(tmp_path, "method: farrington", seasons(1, early=7)))["level"]
    assert "epidemic" in set(levels.iloc[58:68]) and set(levels.iloc[74:]) == {"none"}


@pytest.mark.parametrize("disease", METHODS)
@pytest.mark.parametrize("before", [[0, 0, 0, 0], [None] * 4, [1, 0, None, 2]])
def test_a_backlog_is_named(tmp_path, disease, before):
    status = last_status(project(tmp_path, disease, [*usual()[:-6], *before, 70]))
    assert str(status.size) == "70 cases, likely a backlog after 4 weeks with few or none"
    assert "spread over 5 weeks, this count is about 14 a week" in str(status.notes[0])
    assert status.level.raised and "times the usual" not in str(status.reason)


@pytest.mark.parametrize("end", [[12, 12, 70], [0, 0, 300], [*[0] * 13, 70]])
def test_what_the_weeks_before_cannot_explain_is_no_backlog(tmp_path, end):
    assert "times the usual" in str(last_status(project(tmp_path, "rules: graded", [*usual()[:-6], *end])).size)


def test_zeros_are_no_sign_of_a_backlog_where_cases_are_rare(tmp_path):
    status = last_status(project(tmp_path, "rules: graded", [*[0, 0, 1] * 80, 0, 0, 0, 9]))
    assert status.level.raised and not status.backlog


def test_the_bulletin_and_the_bot_name_a_backlog(ministry):
    office = ministry(DENGUE.replace("ewars}", "farrington}"))
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual()[:-6], 0, 0, 0, 0, 67]))
    office.build()
    assert "67 cases, likely a backlog after 4 weeks" in office.page()
    assert "Likely a backlog" in office.person(1, "district", "Elm").says("/status")


@pytest.mark.parametrize("disease", ["rules: graded", "method: percentile"])
@pytest.mark.parametrize("mean", [0.1, 12])
def test_half_a_year_at_a_level_may_be_the_new_normal_and_the_line_shown_accepts_it(tmp_path, run, disease, mean):
    random = np.random.default_rng(1)
    counts = [*random.poisson(mean, 208), *random.poisson(60, 30)]
    api.calibrate(project(tmp_path, disease, counts[:208]))
    assert "new normal" not in str(last_status(project(tmp_path, disease, counts[:233])).notes)
    config = project(tmp_path, disease, counts)
    note = " ".join(map(str, last_status(config).notes))
    assert "raised since 2019-W01, for half a year or more. This may be the new normal" in note
    (warning,) = (one for one in assessed(config).diseases["x"].warnings() if "new normal" in one)
    line = re.search("`(.*)`", warning)[1]
    assert re.search("“(.*)”", note)[1] in line
    accepted = f"{disease}, {line}"
    assert not last_status(project(tmp_path, accepted, counts)).level.raised
    assert last_status(project(tmp_path, accepted, [*counts, 400])).level.raised
