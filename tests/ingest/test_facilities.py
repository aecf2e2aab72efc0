"""Facilities from a list and from a file's column, and consultations. All counts are simulated."""

import numpy as np
import pytest

from ewars.core.errors import InputError
from ewars.core.places import Place
from ewars.gather.builder import gather
from ewars.ingest.opening import open_project
from ewars.ingest.sources import source_files
from tests.support.tables import finding, read_files

HEAD = "district,facility,year,week,cases"
LIST = """code,name,district,opened,closed,aliases
010,Hospital,Ash,,,HGR
011,Kolo,Ash,,2021-W03,
011,Kolo,Elm,2021-01-18,,"""


def rows(head=HEAD, **series):
    """`Ash_Post` is the post in Ash. None has no row."""
    lines = (
        f"{name.replace('_', ',')},{2021 + at // 52},{at % 52 + 1},{count}"
        for name, counts in series.items()
        for at, count in enumerate(counts)
        if count is not None
    )
    return "\n".join([head, *lines])


def read(folder, counts, source="add_up: [facility]", listed=None, more=""):
    files = {"counts.csv": counts} | ({"list.csv": listed} if listed else {})
    settings = f"sources: [{{file: counts.csv, disease: dengue, {source}}}]\n" + "facilities: list.csv\n" * bool(listed)
    return read_files(folder, files, settings + more)


def series(table, name, variable="cases"):
    own = name not in table.panels["dengue"].row_of
    panel = (table.facility_panels if own else table.panels)["dengue"]
    values = getattr(panel, variable)[panel.row_of[Place("facility", name).code if own else name]]
    return [None if np.isnan(value) else value for value in values]


def gathered(folder, week):
    project = open_project(folder / "ewars.yaml")
    table = gather(project, project.week_index(week, "week"))
    return project, getattr(table, "table", table).panels["dengue"]


@pytest.mark.parametrize("absent", ["missing", "zero"])
def test_a_sum_without_its_hospital_is_incomplete_and_names_it(tmp_path, absent):
    counts = rows(Ash_Hospital=[80] * 7 + [None], Ash_Post=[2] * 8, Elm_Hospital=[9] * 8)
    table = read(tmp_path, counts, f"add_up: [facility], absent: {absent}")
    assert series(table, "Ash")[-2:] == [82, 2]
    assert series(table, "Ash/Hospital")[-2:] == [80, None] and series(table, "Elm/Hospital")[-1] == 9
    _, panel = gathered(tmp_path, "2021-W08")
    assert panel.is_incomplete[panel.rows(["Ash", "Elm"]), -1].tolist() == [True, False]
    assert panel.lacking["Ash", panel.last] == ("Hospital",)


def test_an_absent_row_is_a_zero_from_a_facilitys_first_row_until_it_is_taken_as_closed(tmp_path):
    table = read(
        tmp_path, rows(Ash_Hospital=[9] * 30, Ash_Post=[None, 1]), "columns: {facility: facility}, absent: zero"
    )
    assert series(table, "Ash/Post") == [None, 1, *[0] * 26, None, None]


def test_a_total_is_not_added_and_a_row_without_a_facility_is_not_lost(tmp_path):
    counts = rows(Ash_Hospital=[5, 5, 5, None], Ash_Post=[1, 1, 1, None], Ash_Total=[6, 9], Ash_=[None, None, 2, 7])
    table = read(tmp_path, counts)
    assert series(table, "Ash") == [6, 9, 8, 7] and series(table, "Ash/") == [None, None, 2, None]
    _, panel = gathered(tmp_path, "2021-W04")
    assert panel.cases[0].tolist() == [6, 9, 8, 7]


@pytest.mark.parametrize("totals", [{}, {"Ash_Total_0-4": [4], "Ash_Total_5+": [11]}, {"Ash_Total_Total": [15]}])
def test_each_facility_may_have_a_total_of_its_ages(tmp_path, totals):
    parts = {"Ash_A_0-4": [3], "Ash_A_5+": [7], "Ash_A_Total": [10], "Ash_B_0-4": [1], "Ash_B_Total": [5]}
    table = read(tmp_path, rows("district,facility,age,year,week,cases", **parts, **totals))
    assert [series(table, name) for name in ("Ash", "Ash/A", "Ash/B")] == [[15], [10], [5]]


def test_deaths_are_kept_by_facility_and_other_columns_stay_groups(tmp_path):
    counts = rows("district,Établissement,year,week,cases,deaths", Ash_A=["5,1", "6,0"], Ash_B=["2,0", "3,2"])
    table = read(tmp_path, counts, "add_up: [Établissement]")
    assert series(table, "Ash/B", "deaths") == [0, 2] and series(table, "Ash", "deaths") == [1, 2]
    assert not read(
        tmp_path, counts.replace("Établissement", "facility type"), "add_up: [facility type]"
    ).facility_panels


def test_a_list_places_the_rows_of_a_file_without_districts(tmp_path):
    counts = rows("site,year,week,cases", **{"010": [5, 6], "hgr": [None, None, 7], "Kolo": [1, 2, 3], "Ferry": [4]})
    table = read(tmp_path, counts, "columns: {facility: site}", LIST)
    assert (series(table, "Ash"), series(table, "Elm")) == ([6, 8, 7], [None, None, 3])
    assert series(table, "010") == [5, 6, 7] and table.panels["dengue"].national_cases()[0] == 10
    assert "Ferry" in str(finding(table, "facility-unlisted"))
    assert tmp_path / "list.csv" in source_files(open_project(tmp_path / "ewars.yaml"))


def test_a_moved_facility_counts_once_in_the_district_of_that_week(tmp_path):
    read(tmp_path, rows(Ash_Hospital=[5, 6, 7], Elm_Kolo=[1, 2, 3], Elm_Hospital=[10] * 3), listed=LIST)
    project, panel = gathered(tmp_path, "2021-W03")
    assert panel.cases[panel.rows(["Ash", "Elm"])].tolist() == [[6, 8, 7], [10, 10, 13]]
    assert set(project.facilities) == {"010", "011", "Elm/Hospital"}


def test_a_listed_district_is_found_by_its_name_and_a_misspelt_one_is_named(tmp_path):
    listed = "Código;Nombre;Distrito\n1;Hospital;ashford\n2;Kolo;Ashfrod"
    table = read(tmp_path, rows(Ash_Hospital=[5, 6]), listed=listed, more="districts: {Ash: {name: Ashford}}")
    assert series(table, "1") == [5, 6]
    assert "Ashfrod" in str(finding(table, "facility-district"))


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("1,A,Ash,,\n1,A,Elm,,", "rows 2 and 3: `1` is there twice"),
        ("1,A,,,", "row 2: the facility has no `district`"),
        ("1,A,Ash,soon,", "`soon` is no week and no date"),
        ("1,A,Ash,03/04/2021,", "can be read in two ways"),
        ("1,A,Ash,2021-W09,2021-W02", "must be a later week"),
    ],
)
def test_a_faulty_list_is_refused_with_its_row(tmp_path, lines, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, rows(Ash_A=[1]), listed=f"code,name,district,opened,closed\n{lines}")


@pytest.mark.parametrize("named", ["", ", columns: {consultations: Total consultations}"])
@pytest.mark.parametrize(
    "counts",
    [
        "district,facility,year,week,dengue,measles,Total consultations\nAsh,A,2021,1,5,1,100\nAsh,B,2021,1,2,0,40",
        "district,facility,disease,year,week,cases,Total consultations\n"
        "Ash,A,dengue,2021,1,5,100\nAsh,A,measles,2021,1,1,100\nAsh,B,dengue,2021,1,2,40",
    ],
)
def test_consultations_add_up_over_facilities_and_count_once_for_all_diseases(tmp_path, counts, named):
    table = read_files(tmp_path, {"c.csv": counts}, f"sources: [{{file: c.csv, add_up: [facility]{named}}}]")
    assert {key: own.consultations.tolist() for key, own in table.panels.items()} == {
        "dengue": [[140]],
        "measles": [[140]],
    }
    assert not table.panels["dengue"].indicators


def test_consultations_stay_the_indicator_that_the_settings_make_them(tmp_path):
    counts = rows("district,year,week,cases,consultations", Ash=["5,100", "6,90"])
    table = read(tmp_path, counts, "blank: missing", more="indicators: {consultations: {name: Visits}}")
    assert table.panels["dengue"].indicators["consultations"].tolist() == [[100, 90]]
