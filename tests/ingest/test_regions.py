"""Regions among the districts are left out, and districts that only look like them are kept."""

import numpy as np
import pytest

from tests.support.tables import finding, warnings


def long(rows):
    lines = (f"{name},2023,{week},{n}\n" for name, own in rows.items() for week, n in enumerate(own, 1))
    return "district,year,week,cases\n" + "".join(lines)


def test_among_many_districts_a_sum_in_two_weeks_is_chance(read):
    rows = {f"D{at}": own for at, own in enumerate(np.random.default_rng(0).poisson(20, (100, 2)))}
    table = read(long(rows | {"A": [9, 8], "B": [7, 12], "C": [16, 20]}))
    assert len(table.districts) == 103
    assert not warnings(table) & {"possible-total", "unlabelled-total"}


def test_regions_that_take_in_the_whole_table_need_few_weeks(read):
    rows = {"Upper": [16, 20], "A": [9, 8], "B": [7, 12], "Lower": [14, 9], "C": [3, 5], "D": [11, 4]}
    assert read(long(rows)).districts == ("A", "B", "C", "D")


def test_the_total_of_a_rare_disease_shows_over_many_weeks(read):
    assert read(long({"Marenia": [1] * 10, "A": [1, 0] * 5, "B": [0, 1] * 5})).districts == ("A", "B")


def test_the_country_may_stand_anywhere_in_a_sorted_table(read):
    a, b, z = np.random.default_rng(1).poisson(9, (3, 6))
    assert read(long({"A": a, "B": b, "Marenia": a + b + z, "Z": z})).districts == ("A", "B", "Z")


def test_the_name_of_a_country_needs_one_week(read):
    assert read(long({"A": [2], "B": [3], "SRILANKA": [5]})).districts == ("A", "B")


def test_a_doubtful_sum_is_counted_with_a_finding_until_it_is_named_a_parent(read):
    text = long({"A": [2], "B": [3], "Upper": [5]})
    table = read(text)
    assert table.districts == ("A", "B", "Upper")
    assert "Upper" in str(finding(table, "possible-total"))
    assert read(text, settings="districts: {A: {parent: Upper}}").districts == ("A", "B")


def test_a_region_that_equals_its_only_district_is_pointed_out(read):
    a, b, c, d, e = np.random.default_rng(1).poisson(9, (5, 6))
    rows = {"Upper": a + b, "A": a, "B": b, "Lower": c + d, "C": c, "D": d, "Isle": e, "E": e}
    assert "Isle" in str(finding(read(long(rows)), "possible-total"))


def test_a_dhis2_unit_above_others_is_a_total(read):
    text = "orgunitlevel1,orgunitlevel2,organisationunitname,2023W1,2023W2\nM,,M,9,9\nM,A,A,2,3\nM,B,B,3,4\n"
    assert read(text).districts == ("A", "B")


@pytest.mark.parametrize("name", ["Summary", "Resumen"])
def test_a_summary_sheet_is_a_total(read, name):
    sheets = {own: [["year", "week", "cases"], [2023, 1, n]] for own, n in ((name, 7), ("Kampot", 3), ("Takeo", 4))}
    assert read(sheets).districts == ("Kampot", "Takeo")


def test_the_country_s_row_may_hold_cases_that_no_district_has(read):
    a, b, c = np.random.default_rng(1).poisson(20, (3, 12))
    assert read(long({"Brasil": a + b + c + 2, "A": a, "B": b, "C": c})).districts == ("A", "B", "C")
