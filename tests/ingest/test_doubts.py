"""Running totals, odd weeks, hidden counts and identities, under settings that `ewars init` did not write."""

import struct
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from ewars.ingest.sources import read_sources
from tests.support.tables import finding, read_files, save, values, warnings

RUNNING = "disease: dengue, cumulative: true"


def weeks(*counts, year=2023, first=1, district="A"):
    return "".join(f"{district},{year},{week},{count}\n" for week, count in enumerate(counts, first))


def table_of(*rows):
    return "district,year,week,cases\n" + "".join(rows)


def series(table):
    return [None if np.isnan(count) else count for count in table.panels["dengue"].cases[0].tolist()]


def test_running_totals_keep_their_counts_with_a_finding_that_names_the_setting(read):
    totals = [2, 5, 9, 9, 14, 13, 20, 22, 27, 30, 31]
    table = read(table_of(weeks(*totals)))
    assert series(table) == totals
    assert "`cumulative: true`" in str(finding(table, "cumulative"))
    assert not warnings(read(table_of(weeks(*totals)), "disease: dengue, cumulative: false"))


def test_an_epidemic_is_not_taken_for_running_totals(read):
    assert not warnings(read(table_of(weeks(0, 2, 5, 9, 20, 44, 70, 95, 120, 90, 61, 30, 11, 4))))


@pytest.mark.parametrize(
    ("totals", "counts", "kinds"),
    [
        ([100, 120, 115, 130], [100, 15, None, 15], {"total-fell", "gap"}),
        ([100, 120, 12, 130], [100, 20, None, 10], {"total-fell", "total-after-gap", "gap"}),
        ([3, "", 9], [3, None, 6], {"total-after-gap", "gap"}),
        ([50, 90, 4, 9], [50, 40, 4, 5], set()),
    ],
)
def test_a_running_total_that_falls_or_is_missing(read, totals, counts, kinds):
    table = read(table_of(weeks(*totals)), RUNNING)
    assert (series(table), warnings(table)) == (counts, kinds)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.integers(0, 30), min_size=6, max_size=6), st.booleans())
def test_running_totals_give_back_their_counts_over_a_new_year(read, counts, yearly):
    counts[0] += 100
    totals = np.cumsum(counts) - np.repeat([0, sum(counts[:3]) * yearly], 3)
    assert series(read(table_of(weeks(*totals[:3], year=2022, first=50), weeks(*totals[3:])), RUNNING)) == counts


def test_a_week_53_joins_december_or_january_as_the_rows_show(read):
    source = "disease: dengue, week_53: merge"
    assert series(read(table_of(weeks(4, 3, first=52), weeks(1, year=2024)), source)) == [7, 1]
    table = read(table_of(weeks(6, year=2020, first=52), weeks(7, year=2021, first=53), weeks(8, year=2021)), source)
    assert values(table) == {("A", 2020, 52): 6, ("A", 2020, 53): 7, ("A", 2021, 1): 8}
    assert "2020-W53" in str(finding(table, "week-53"))
    assert series(read("district,year,week,age,sex\nA,2023,52,4,F\nA,2023,53,5,M\n", source)) == [2]


def test_a_row_for_a_whole_year_is_no_week(read):
    text = (
        "district,start,end,cases\nA,2022-01-01,2022-12-31,900\nA,2023-01-02,2023-01-08,4\nA,2023-01-09,2023-01-15,0\n"
    )
    table = read(text)
    assert (series(table), finding(table, "longer-period").places[0].row) == ([4, 0], 2)


def test_a_file_without_any_zero_names_the_setting(read):
    text = table_of(weeks(1), weeks(2, first=5), weeks(1, first=9))
    assert "`absent: zero`" in str(finding(read(text), "never-zero"))
    assert "never-zero" not in warnings(read(text, "disease: dengue, absent: missing"))


def test_a_region_that_lacks_a_district_is_doubted_and_independent_districts_are_not(read):
    random = np.random.default_rng(3)
    a, b, c = random.poisson(15, (3, 20))
    text = table_of(*(weeks(*own, district=name) for name, own in {"Coast": a + b + c // 5, "A": a, "B": b}.items()))
    assert "`totals: [Coast]`" in str(finding(read(text), "possible-total"))
    assert read(text, "disease: dengue, totals: Coast").districts == ("A", "B")
    counts = random.poisson(random.lognormal(2, 1, (150, 1)) * (2 + np.sin(np.arange(30) / 4)))
    assert not warnings(read(table_of(*(weeks(*own, district=f"D{at}") for at, own in enumerate(counts)))))


def test_times_in_utc_fall_on_the_project_s_day(read):
    text = "id,district,onset\n1,A,2024-02-27T23:00:00Z\n2,A,2024-03-03T23:30:00.000Z\n"
    assert series(read(text, settings="timezone: Europe/Berlin"))[:2] == [1, 1]
    assert "timezone:" in str(finding(read(text), "utc"))
    midnights = "district,date,cases\nA,2024-03-04T00:00:00Z,3\n"
    assert values(read(midnights, settings="timezone: America/Lima")) == {("A", 2024, 10): 3}


def test_a_suppressed_count_is_small_and_not_missing(read):
    table = read(table_of(weeks(7, "<5", "*", 0)), "disease: dengue, suppressed: '*'")
    assert (series(table), table.suppressed_below, warnings(table)) == ([7, 2, 2, 0], 5, set())
    assert "`suppressed: " in str(finding(read(table_of(weeks(7, "*", 0))), "marks"))
    assert series(read(table_of(weeks(7, 999, 0)), "disease: dengue, missing: 999")) == [7, None, 0]


def test_deaths_are_no_cases(read):
    assert series(read("district,week,cases,muertos\nA,2023W1,5,1\n")) == [5]
    table = read("district,week,disease,value\nA,2023W1,Dengue,5\nA,2023W1,Dengue deaths,1\n", "")
    assert [panel.cases.item() for panel in table.panels.values()] == [5]
    assert "deaths-as-cases" in warnings(read("Cholera deaths\ndistrict,2023W1,2023W2\nA,1,0\n"))
    assert not read("district,week,deaths\nA,2023W1,5\n").panels


def test_settings_that_add_tests_to_cases_get_an_urgent_finding(read):
    text = "district,week,what,value\nA,2023W1,found,5\nA,2023W1,tests,90\n"
    found = finding(read(text, "disease: dengue, duplicates: sum"), "unlike-rows")
    assert (found.urgent, "`where: {what: [found]}`" in str(found)) == (True, True)


def test_where_tells_under_five_from_over_five(read):
    text = "district,week,age,cases\nA,2023W1,<5,4\nA,2023W1,>5,9\n"
    assert series(read(text, "disease: dengue, where: {age: '<5'}")) == [4]


def test_a_code_is_one_district_under_any_name_and_two_under_two_parents(read):
    table = read("district code,district,week,cases\n91,Old,2023W1,4\n91,New,2023W2,0\n92,Other,2023W2,1\n")
    assert values(table) == {("Old", 2023, 1): 4, ("Old", 2023, 2): 0, ("Other", 2023, 2): 1}
    text = (
        "id_depto,depto,prov,week,cases\n014,Centro,Alta,2023W1,9\n014,Centro,Baja,2023W1,1\n021,Loma,Alta,2023W1,0\n"
    )
    assert read(text).districts == ("Centro (Alta)", "Centro (Baja)", "Loma")


def test_a_code_that_two_districts_share_joins_nothing(read):
    assert read("district code,district,week,cases\n99,A,2023W1,4\n99,B,2023W1,4\n").districts == ("A", "B")


def test_namesakes_are_told_apart_over_all_the_files_of_a_source(tmp_path):
    header = "province,district,year,week,cases\n"
    files = {
        "a.csv": header + "Alta,Ribera,2023,52,3\n",
        "b.csv": header + "Alta,Ribera,2024,1,4\nBaja,Ribera,2024,1,1\n",
    }
    table = read_files(tmp_path, files, "sources: [{file: '*.csv', disease: dengue}]")
    assert values(table) == {
        ("Ribera (Alta)", 2023, 52): 3,
        ("Ribera (Alta)", 2024, 1): 4,
        ("Ribera (Baja)", 2024, 1): 1,
    }


def test_a_name_that_changes_its_parent_stays_one_district_until_the_settings_say(read):
    text = "province,district,week,cases\nAlta,Ribera,2023W1,3\nBaja,Ribera,2023W2,0\n"
    assert (read(text).districts, warnings(read(text))) == (("Ribera",), {"moved"})
    assert len(read(text, "disease: dengue, namesakes: apart").districts) == 2


@pytest.mark.parametrize(
    "text",
    [
        "parent,district,week,cases\nNorth,A,2023W1,3\nSouth,B,2023W1,0\nSouth,C,2023W1,0\n",
        "district,2023W1,2023W2\nNorth,9,9\n..... A,3,0\nSouth,9,9\n..... B,0,1\n..... C,4,1\n",
    ],
)
def test_the_files_give_the_regions_that_the_settings_do_not(read, tmp_path, text):
    assert read(text, settings="districts: {C: {parent: East}}").districts == ("A", "B", "C")
    project = open_project(tmp_path / "ewars.yaml")
    read_sources(project, project.timeline())
    assert project.parents == {"A": "North", "B": "South", "C": "East"}


def test_the_header_a_position_and_a_cell_can_be_stated(read):
    sheets = {"x": [["霍乱", "第7期"], ["甲", "乙"], ["北", 4]]}
    source = "header: 2, year: 2023, columns: {district: 1, cases: column 2}, named_in: {disease: A1, week: B1}"
    assert values(read(sheets, source), disease="霍乱") == {("北", 2023, 7): 4}


def test_hxl_tags_and_colour_codes_are_no_data(read):
    text = "district;date;cases\n#adm2+name;#date;#affected +infected\n\x1b[1;31mA\x1b[0m;2023-01-02;4\n"
    assert values(read(text)) == {("A", 2023, 1): 4}


def test_a_list_of_districts_in_gbk(read, tmp_path):
    save(tmp_path / "d.csv", "code,name\n1,朝阳区\n2,海淀区\n3,丰台区\n".encode("gbk"))
    table = read("district,week,cases\n海淀区,2023W1,4\n", settings="districts: d.csv")
    assert (table.districts, "朝阳区" in str(finding(table, "encoding"))) == (("2",), True)


def dbf(fields, records, page="cp850", driver=2):
    start, width = 33 + 32 * len(fields), 1 + sum(size for *_, size in fields)
    head = struct.pack("<4BIHH17xB2x", 3, 123, 1, 9, len(records), start, width, driver)
    head += b"".join(struct.pack("<11sc4xB15x", name.encode(), kind.encode(), size) for name, kind, size in fields)
    widths = [1, *(size for *_, size in fields)]
    body = (text.encode(page).ljust(size) for row in records for text, size in zip(row, widths, strict=True))
    return head + b"\r" + b"".join(body) + b"\x1a"


@pytest.mark.parametrize(("page", "driver"), [("cp850", 2), ("cp1252", 0), ("utf-8", 2)])
def test_a_dbf_list_without_its_deleted_records(read, page, driver):
    fields = [("DT_SIN_PRI", "D", 8), ("MUNICIPIO", "C", 14), ("NU_IDADE_N", "N", 4), ("CS_SEXO", "C", 1)]
    days = [(" ", "20230102"), ("*", "20230103"), (" ", "20230104"), (" ", "20231399")]
    data = dbf(fields, [(mark, day, "São João", "4025", "F") for mark, day in days], page, driver)
    table = read(data, name="sinan.dbf")
    assert (values(table), "case-date" in warnings(table)) == ({("São João", 2023, 1): 2}, True)
    with pytest.raises(InputError, match="damaged"):
        read(data[:-20], name="sinan.dbf")


@pytest.mark.parametrize("version", [114, 118])
def test_a_stata_file_with_its_labels_and_dates(read, tmp_path, version):
    days = pd.to_datetime([date(2023, 1, 2), date(2023, 1, 9), date(2023, 1, 16)])
    frame = pd.DataFrame({"district": pd.Categorical(["Río"] * 3), "date": days, "cases": [4, None, 0]})
    frame.to_stata(tmp_path / "made.dta", write_index=False, version=version, convert_dates={"date": "td"})
    data = (tmp_path / "made.dta").read_bytes()
    assert values(read(data, name="a.dta")) == {("Río", 2023, 1): 4, ("Río", 2023, 3): 0}
    with pytest.raises(InputError, match="damaged"):
        read(data[:150], name="a.dta")
