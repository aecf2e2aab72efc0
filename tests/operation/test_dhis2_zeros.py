"""When a completed report in DHIS2 vouches for a zero. It is Wednesday of 2025-W21."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from ewars.gather import gather
from tests.operation.pulling import MONDAY, pulled, settings
from tests.support.dhis2 import CASES, DEATHS, TOKEN, dhis2_server, uid

FROZEN = Path(__file__).parents[1] / "formats" / "dhis2-forms-1"
FIRST = "2025-W15"


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("EWARS_DHIS2_TOKEN", TOKEN)
    with dhis2_server() as server:
        server.built = "2025-05-21T02:00:00.090"
        yield server


def ash(office):
    """Ash's cases from 2025-W15 on, and the findings by kind."""
    table = gather(office.project)
    panel = table.panels["cholera"]
    cases = [None if np.isnan(own) else own for own in panel.cases[panel.row_of[uid("Ash")]]]
    return cases, {finding.kind: finding for finding in table.findings}


def weekly(*cases, other=()):
    """Every district's cases from 2025-W15 on, on completed reports."""

    def report(name, day):
        at = (day - date(2025, 4, 7)).days // 7
        return (cases[at], 0, *other[at : at + 1], 5, 5) if at < len(cases) else (0, 0, *[0] * bool(other), 0, 5)

    return report


def test_a_completed_report_without_a_value_does_not_end_an_epidemic(server, ministry):
    def report(name, day):
        epidemic = name == "Ash" and day > MONDAY - timedelta(weeks=5)
        return (90 * (day < MONDAY) if epidemic else 8 + day.day % 5, 0, 5, 5) if day <= MONDAY else (0, 0, 0, 5)

    server.report = report
    (office := ministry(settings(server))).weekly()
    assert "in Ash, 2025-W20: the report in DHIS2 has no count" in office.page() and "still stands" in office.page()


def test_unapproved_reports_are_unknown_until_the_user_may_see_them(server, ministry):
    server.elements, server.approved = [CASES, DEATHS, "MalariaCas1"], lambda name, day: day < date(2025, 5, 5)
    server.report = weekly(2, 0, 0, 1, 3, 0, other=(9, 9, 0, 9, 9, 9))
    pulled(office := ministry(settings(server, FIRST).replace("level: 3", "level: 3, reread_weeks: 1")))
    cases, found = ash(office)
    # Malaria's count shows that the second report was approved. Nothing shows it of the third.
    assert cases == [2, 0, None, 1] and found["dhis2-unapproved"].urgent
    server.authorities, server.report = ["F_VIEW_UNAPPROVED_DATA"], weekly(2, 0, 4, 1, 3, 0, other=[9] * 6)
    pulled(office)
    cases, found = ash(office)
    assert cases == [2, 0, 4, 1, 3, 0] and "dhis2-unapproved" not in found


def test_a_workflow_hides_nothing_where_analytics_pays_no_heed_to_approval(server, ministry):
    server.approved, server.approval_years, server.report = lambda name, day: False, -1, weekly(2, 0, 0, 1, 3, 0)
    pulled(office := ministry(settings(server, FIRST)))
    assert ash(office)[0] == [2, 0, 0, 1, 3, 0]


def test_an_element_of_the_laboratorys_form_follows_the_laboratorys_reports(server, ministry):
    server.off_form = server.laboratory = [CASES]
    server.report = weekly(2, 0, 0, 1, 0, 0)
    server.laboratory_reports = lambda name, day: int(day.day in (7, 14, 28, 12))
    pulled(office := ministry(settings(server, FIRST)))
    assert ash(office)[0] == [2, 0, None, 1, None, 0]


def test_so_does_an_indicator_of_it(server, ministry):
    server.off_form = server.laboratory = [CASES]
    server.report, server.laboratory_reports = weekly(*[0] * 6), lambda name, day: int(day.day in (7, 12))
    pulled(office := ministry(settings(server, FIRST, "Indicator01")))
    assert ash(office)[0] == [0, None, None, None, None, 0]


def test_an_element_that_leaves_the_form_keeps_its_past_zeros_and_gets_no_more(server, ministry, clock):
    clock.set("2025-04-30 09:00")
    server.built, server.report = "2025-04-30T02:00:00.000", weekly(2, 0, 0)
    pulled(office := ministry(settings(server, FIRST)))
    clock.set("2025-05-21 09:00")
    server.built, server.report, server.off_form = "2025-05-21T02:00:00.000", weekly(2, 0, 0, 0, 0, 0), [CASES]
    for _ in range(2):
        pulled(office)
        cases, found = ash(office)
        assert cases[:3] == [2, 0, 0] and set(cases[3:]) <= {None} and found["dhis2-unasked"].urgent


def test_an_element_that_was_never_seen_on_a_form_has_no_zeros(server, ministry):
    server.report, server.off_form = weekly(2, 0, 1, 0, 0, 3), [CASES]
    pulled(office := ministry(settings(server, FIRST)))
    assert ash(office)[0] == [2, None, 1, None, None, 3]


@pytest.mark.parametrize("lost", [None, "forms.json"])
def test_the_forms_of_format_1_open_and_their_loss_reveals_no_withheld_zero(ministry, lost):
    office = ministry((FROZEN / "ewars.yaml").read_text())
    shutil.copytree(FROZEN / "state", office.folder / "ewars-state", ignore=shutil.ignore_patterns(lost or ""))
    assert ash(office)[0] == [2, 0, None, 1]
