import itertools
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from ewars import api
from ewars.bulletin.consultations import Share
from ewars.bulletin.facilities.counts import withheld
from ewars.core.privacy import NOTHING_HIDDEN, SmallCounts
from ewars.ingest.opening import open_project
from ewars.settings.deadlines import deadline
from ewars.store.database import Database, database_path
from ewars.store.reports import Figure, Item, Reports
from tests.support.bot import ISO, last_week
from tests.support.projects import page_text, read_csv, write_project

SETTINGS = """\
districts: {lake: {name: Lakeside}, hill: {name: Hilltop}}
facilities:
  H: {name: "Zeta Hospital <b>", district: lake}
  A: {name: Alpha Clinic, district: lake}
  B: {name: Beta Clinic, district: lake}
  C: {name: Cliff Post, district: hill}
  D: {name: Dale Post, district: hill}
diseases:
  measles: {method: percentile, warning_value: 100, epidemic_value: 200}
"""
USUAL = {"H": 7319, "A": 23, "B": 2, "C": 11, "D": 6}
ON_TIME, LATE, EARLY = -60, 60, -8 * 86400


def reported(folder, this_week, settings=SETTINGS):
    """Five weeks in which all were on time, and then `this_week`: rows of a place, a count and when it was sent."""
    (config := folder / "ewars.yaml").write_text(settings, encoding="utf-8")
    project = open_project(config)
    rows = [(code, count, ON_TIME, ago) for ago in range(5, 0, -1) for code, count in USUAL.items()]
    database = Database(database_path(project))
    for at, (code, count, delay, ago) in enumerate([*rows, *((*row, 0) for row in this_week)]):
        week = last_week() - ago
        figure = Figure(f"facility:{code}" if code.isupper() else code, week, Item("cases", "measles"), count, str(at))
        sent = deadline(project, week).timestamp() + delay
        Reports(database, project.calendar).add([figure], 1, "", sent, sent)
    database.close()
    return config


def all_but(*missing):
    return [(code, count, ON_TIME) for code, count in USUAL.items() if code not in missing]


def latest(docs, name, key):
    return read_csv(docs / "data" / name).groupby(key).tail(1).set_index(key).fillna(-1)


def everything(docs):
    return b"".join(path.read_bytes() for path in docs.rglob("*") if path.suffix in (".md", ".csv", ".json", ".xml"))


def test_a_missing_hospital_is_named_and_timeliness_is_of_the_expected(tmp_path, sources):
    sent = [("A", 20, ON_TIME), ("A", 23, LATE), ("B", 2, EARLY), ("C", 11, LATE), ("D", 6, ON_TIME)]
    docs = sources(config := reported(tmp_path, sent))
    rows = latest(docs, "facility_reporting.csv", "facility")
    assert rows["reported"].to_dict() == {"H": 0, "A": 1, "B": 0, "C": 1, "D": 1}
    assert rows["on_time"].to_dict() == {"H": 0, "A": 1, "B": 0, "C": 0, "D": 1}
    front, page = page_text(docs / "index.md"), page_text(docs / "reporting.md")
    assert "without Zeta Hospital <b>" in front and "Every district has reported" not in front
    assert "25 cases, without Zeta Hospital <b>. Last week had 7,344." in front
    assert "Below the target: Lakeside (33%)" in front
    assert "from 3 of 5 facilities (60%). On time: 2 of 5 (40%). The target is 80%." in page
    assert page.index("Zeta Hospital") < page.index("Beta Clinic") and "Alpha" not in page
    assert "No report from: Zeta Hospital <b> and Beta Clinic" in page_text(docs / "districts" / "lake.md")
    assert latest(docs, "reporting.csv", "district")["on_time"].to_dict() == {"lake": 1, "hill": 0}
    for weekly in (read_csv(docs / "data" / "weekly.csv"), api.assess(config)):
        hill = weekly[weekly["district"] == "hill"].iloc[-1]
        assert (hill["facilities_expected"], hill["facilities_reported"]) == (2, 2) and np.isnan(hill["consultations"])
    assert b"7319" not in everything(docs) and b"7,319" not in everything(docs)
    assert b"Hospital <b>" not in everything(docs)


def test_one_small_clinic_is_enough_not_to_say_that_all_have_reported(tmp_path, sources):
    docs = sources(reported(tmp_path, all_but("B"), SETTINGS + "reporting_target: 0.6\n"))
    front = page_text(docs / "index.md")
    assert "Facilities that have reported: 4 of 5." in front and "Every district has" not in front
    assert "The target is 60%" in front and "Below the target" not in front


def test_a_district_that_sent_its_own_total_is_not_silent(tmp_path, sources):
    docs = sources(reported(tmp_path, [*all_but("C", "D"), ("hill", 17, ON_TIME)]))
    page = page_text(docs / "reporting.md")
    assert "1 district has sent its own total" in page and "Cliff" not in page and "3 of 3 facilities" in page
    assert "Hilltop own total – –" in page
    assert "No report from" not in page_text(docs / "districts" / "hill.md") + page_text(docs / "index.md")


def test_a_facility_is_expected_where_and_while_it_is_open(tmp_path, sources):
    week = open_project(reported(tmp_path, all_but("B"))).calendar.week(last_week())
    settings = SETTINGS.replace("Beta Clinic,", f"Beta Clinic, closed: {week},")
    (tmp_path / "ewars.yaml").write_text(settings.replace("Alpha Clinic,", f"Alpha Clinic, moved: {{{week}: hill}},"))
    docs = sources(tmp_path / "ewars.yaml")
    rows = read_csv(docs / "data" / "facility_reporting.csv")
    assert rows[rows["facility"] == "A"].sort_values(["year", "week"])["district"].tolist() == [*["lake"] * 5, "hill"]
    assert (rows["facility"] == "B").sum() == 5 and "Every district has reported" in page_text(docs / "index.md")


@pytest.mark.parametrize(
    ("limit", "shown"), [(0, USUAL), (5, {"H": 7319, "A": -1, "B": -1, "C": 11, "D": 6})], ids=["all", "hidden"]
)
def test_counts_are_published_if_the_settings_ask(tmp_path, sources, limit, shown):
    docs = sources(reported(tmp_path, all_but(), f"{SETTINGS}show_facility_counts: true\nhide_counts_below: {limit}\n"))
    assert latest(docs, "facility_counts.csv", "facility")["cases"].to_dict() == shown
    page = page_text(docs / "districts" / "lake.md")
    assert "7,319" in page and ("Alpha Clinic 23" in page) == (not limit)


@pytest.mark.parametrize("facilities", [2, 3, 4])
def test_no_small_count_follows_from_all_that_is_published(facilities):
    """A reader knows the rule and the total, and tries every way in which the cases could lie."""
    most = 10
    weeks = np.array([own for own in itertools.product(range(most + 1), repeat=facilities) if sum(own) <= most]).T
    sizes = np.broadcast_to(np.arange(facilities)[:, None], weeks.shape)
    hidden = withheld(weeks.astype(float), np.zeros_like(weeks), sizes, SmallCounts(3))
    alike = defaultdict(list)
    for cases, marks in zip(weeks.T, hidden.T, strict=True):
        alike[cases.sum(), tuple(np.where(marks, -1, cases))].append(cases)
    for ways in alike.values():
        assert not any(set(own) in ({1}, {2}) for own in np.transpose(ways))
    assert not hidden.all()


def test_a_share_of_consultations_needs_both_numbers_and_hides_with_its_count():
    cases, consultations = np.array([[10, 30, np.nan, 7, 2.0]]), np.array([[100, np.nan, 900, 0, 50.0]])
    assert Share.of(cases, consultations, NOTHING_HIDDEN) == Share(12, 150, 0.08)
    assert Share.of(cases[:, 1:4], consultations[:, 1:4], NOTHING_HIDDEN) is None
    assert Share.of(cases[:, -1:], consultations[:, -1:], SmallCounts(5)).share is None
    sums = {Share.of(np.array([40.0, small]), np.array([300.0, 50]), SmallCounts(5)) for small in range(1, 5)}
    assert len(sums) == 1


FILED = SETTINGS + "sources: [{file: counts.csv, disease: measles, columns: {facility: unit, consultations: seen}}]\n"


def filed(folder, missing=(), settings=FILED):
    """Eight weeks in a file. Every facility has a hundred consultations for each case."""
    rows = [
        (str(ISO.week(last_week() - ago)), "lake" if code in "HAB" else "hill", code, count, 100 * count)
        for ago in range(7, -1, -1)
        for code, count in USUAL.items()
        if ago or code not in missing
    ]
    return write_project(folder, settings, pd.DataFrame(rows, columns=["week", "district", "unit", "cases", "seen"]))


def test_rows_of_a_file_are_neither_late_nor_on_time(tmp_path, sources):
    docs = sources(filed(tmp_path, ["H"]))
    rows = read_csv(docs / "data" / "facility_reporting.csv")
    assert rows["on_time"].isna().all() and rows.loc[rows["reported"] == 0, "facility"].tolist() == ["H"]
    page = page_text(docs / "reporting.md")
    assert "4 of 5 facilities (80%)" in page and "On time" not in page and "Zeta Hospital" in page
    assert "measles 1% 1% 1%" in page_text(docs / "index.md").lower()
    assert "consultations this week: 1% (17 of 1,700)" in page_text(docs / "districts" / "hill.md")
    assert latest(docs, "weekly.csv", "district")["consultations"].to_dict() == {"lake": 2500, "hill": 1700}


def test_a_correction_of_a_file_is_not_late_and_its_counts_stay_private(tmp_path, sources):
    project = open_project(config := filed(tmp_path))
    database, late = Database(database_path(project)), deadline(project, last_week()).timestamp() + LATE
    figure = Figure("facility:H", last_week(), Item("cases", "measles"), 7411, "1")
    Reports(database, project.calendar).add([figure], 1, "", late, late)
    database.close()
    docs = sources(config)
    assert read_csv(docs / "data" / "facility_reporting.csv")["on_time"].isna().all()
    assert "the files and the bot have different counts" in page_text(docs / "quality.md")
    assert not any(count in everything(docs) for count in (b"7411", b"7,411", b"7319", b"7,319"))


def test_a_facility_that_only_a_file_names_goes_by_its_name(tmp_path, sources):
    settings = FILED[: FILED.index("facilities:")] + FILED[FILED.index("diseases:") :]
    docs = sources(filed(tmp_path, ["H"], settings))
    assert set(read_csv(docs / "data" / "facility_reporting.csv")["facility"]) == set(USUAL)
    assert "Lakeside (2 of 3, without H)" in page_text(docs / "index.md").replace("  ", " ")


def test_cases_that_came_without_their_consultations_give_no_share(tmp_path, sources):
    project = open_project(config := filed(tmp_path, ["H"]))
    database, sent = Database(database_path(project)), deadline(project, last_week()).timestamp()
    figure = Figure("facility:H", last_week(), Item("cases", "measles"), 7411, "1")
    Reports(database, project.calendar).add([figure], 1, "", sent, sent)
    database.close()
    rows = latest(sources(config), "weekly.csv", "district")
    assert rows.loc["lake", "cases"] == 7436 and rows["consultations"].to_dict() == {"hill": 1700, "lake": -1}
