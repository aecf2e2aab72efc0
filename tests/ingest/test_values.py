"""Numbers, empty cells, repeats, totals and names."""

import unicodedata
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.errors import InputError
from ewars.ingest.layout.cells import both_ways
from ewars.ingest.layout.periods import read_period
from tests.support.tables import finding, values, warnings

HEADER = "district;year;week;cases\n"


def weeks(*counts, district="A"):
    return "".join(f"{district};2023;{week};{count}\n" for week, count in enumerate(counts, 1))


def series(table):
    return [None if np.isnan(count) else count for count in table.panels["dengue"].cases[0].tolist()]


@pytest.mark.parametrize(
    ("day", "calendar", "week"),
    [
        ("2021-01-02", "iso", (2020, 53)),
        ("2024-12-30", "iso", (2025, 1)),
        ("2025-12-31", "iso", (2026, 1)),
        ("2025-12-31", "mmwr", (2025, 53)),
    ],
)
def test_a_date_at_the_edge_of_a_year(read, day, calendar, week):
    assert values(read(f"district,date,cases\nA,{day},3\n", settings=f"calendar: {calendar}")) == {("A", *week): 3}


def test_a_week_that_the_calendar_lacks_is_refused(read):
    with pytest.raises(
        InputError, match=r'sheet "2024", row 3: 2024 has no week 53 in the ISO calendar(.|\n)*calendar:'
    ):
        read({"2024": [["district", "week", "cases"], ["A", 52, 1], ["A", 53, 0]]})


def test_an_unused_column_for_week_53_is_no_fault(read):
    table = read("district,year,W51,W52,W53\nA,2023,1,2,0\nA,2020,1,2,3\nA,2022,1,2,\n")
    assert sum(values(table).values()) == 12
    assert finding(table, "spare-week")


def test_an_empty_count_is_missing_and_a_zero_is_a_report(read):
    table = read(HEADER + weeks(40, "", 45))
    assert series(table) == [40, None, 45]
    assert "row 2" in str(finding(table, "gap"))
    assert series(read(HEADER + weeks(40, 0, 45))) == [40, 0, 45]


def test_blank_zero_spares_marked_gaps_and_the_weeks_still_to_come(read):
    table = read(HEADER + weeks(40, "", "NA", 45, "", "", ""), "disease: dengue, blank: zero")
    assert series(table) == [40, 0, None, 45, None, None, None]
    assert "2023-W04" in str(finding(table, "empty-end"))


def test_a_dash_beside_zeros_is_no_report_unless_the_settings_say(read):
    assert series(read(HEADER + weeks(0, "-", 4))) == [0, None, 4]
    assert series(read(HEADER + weeks(0, "-", 4), "disease: dengue, dash: zero")) == [0, 0, 4]


@pytest.mark.parametrize(
    ("typed", "kind"), [("-3", "negative"), ("2,5", "fraction"), ("five", "unreadable"), ("1e30", "huge")]
)
def test_an_impossible_count_is_missing_with_a_finding(read, typed, kind):
    table = read(HEADER + weeks(40, typed, 45))
    assert series(table) == [40, None, 45]
    assert str(finding(table, kind)).startswith("counts.csv, row 3:")
    assert typed not in str(finding(table, kind).describe())


def test_a_thousand_alike_are_one_finding(read):
    table = read(HEADER + "".join(weeks(1, -1, 1, district=number) for number in range(1000)))
    assert finding(table, "negative").count == 1000
    assert len(table.findings) == 2


@pytest.mark.parametrize("typed", ["१२", "١٢", "12\u200c", "１２", "১২", "12,0", "12.00", "1.2E+01", '="12"', "12*"])
def test_ways_to_write_twelve(read, typed):
    assert series(read(HEADER + weeks(typed))) == [12]


@pytest.mark.parametrize(
    "typed", ["1.245", "1.245E+03", "1,245", "1 245", "1\u202f245", "1'245", "1.245,00", "1,245.0", "١٬٢٤٥"]
)
def test_thousands_marks(read, typed):
    assert series(read(HEADER + weeks(typed, 7))) == [1245, 7]


def test_a_mark_that_could_be_either_is_settled_by_other_cells_or_refused(read):
    header = "district;week;cases;rain\n"
    assert values(read(header + "A;202301;1;1,250\nA;202302;1;0,5\n"), "rain")["A", 2023, 1] == 1.25
    assert values(read(header + "A;202301;1;1,250\nA;202302;1;0.5\n"), "rain")["A", 2023, 1] == 1250
    assert values(read(header + "A;202301;1;1,250\n", "disease: dengue, decimal: comma"), "rain")["A", 2023, 1] == 1.25
    for rows in ("A;202301;1;1,250\n", "A;202301;12.000;\n"):
        with pytest.raises(InputError, match=r"row 2.*decimal: point"):
            read(header + rows)


@given(st.integers(0, 10**9), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_reads_back(whole, cents, marks):
    text = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{cents:02}"
    assert set(both_ways(text)) - {None} == {float(f"{whole}.{cents:02}")}


@given(
    st.dates(date(1902, 1, 1), date(2198, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y", "%Y%m%d", "%a, %B %d, %Y"]),
)
def test_a_formatted_date_reads_back(day, form):
    assert read_period(day.strftime(form)).days[0] == (day, day)


@given(st.text("0123456789-/.,:; WwSsKeE+jan()٣", max_size=24))
def test_no_text_breaks_the_parsers(text):
    period = read_period(text, True)
    assert period is None or period.week <= 53
    assert all(number is None or np.isfinite(number) for number in both_ways(text))


def test_a_repeated_row_counts_once(read):
    table = read(HEADER + weeks(4, 5) + weeks(4))
    assert series(table) == [4, 5]
    assert "row 2 and counts.csv, row 4" in str(finding(table, "duplicate-refuse"))


def test_two_counts_for_a_week_are_refused_unless_the_settings_choose(read):
    text = HEADER + weeks(4, 5) + weeks(6)
    with pytest.raises(InputError, match=r"row 2 and counts.csv, row 4(.|\n)*duplicates: sum"):
        read(text)
    assert series(read(text, "disease: dengue, duplicates: sum")) == [10, 5]
    assert series(read(text, "disease: dengue, duplicates: last")) == [6, 5]


def test_codes_stay_as_typed(read):
    codes = ("01", "1", "010", "NO", "NA", "1.1", "1-1", "कम", "काम")
    table = read(HEADER + "".join(weeks(1, district=code) for code in codes), settings="districts: {010: {}, NO: {}}")
    assert table.districts == codes


def test_codes_stay_as_typed_far_down_a_long_file(read):
    rows = "".join(f"{code:03};2023;{week};1\n" for code in range(60) for week in range(1, 53))
    assert read(HEADER + rows).districts[-1] == "059"


def test_spellings_of_one_name_are_one_district(read):
    names = ["Itagüí", "ITAGUI", unicodedata.normalize("NFD", "Itagüí")]
    table = read(HEADER + "".join(f"{name};2023;{week};{week}\n" for week, name in enumerate(names, 1)))
    assert (table.districts, series(table)) == (("Itagüí",), [1, 2, 3])
    assert finding(table, "district-spelling").count == 2


def test_names_a_letter_apart_are_listed_and_an_alias_joins_them(read):
    text = HEADER + "Colombo;2023;1;1\nColomob;2023;2;2\nZone 11;2023;1;0\nZone 12;2023;2;0\n"
    similar = finding(read(text), "similar-names")
    assert (similar.count, similar.severity) == (1, "warning")
    assert "Colombo and Colomob" in str(similar)
    table = read(text, settings="districts: {'07': {name: Colombo, aliases: Colomob}}")
    assert (table.districts[0], series(table)) == ("07", [1, 2])


def test_namesakes_in_two_provinces_stay_apart(read):
    table = read("UF,municipio,semana,casos\nPI,Bom Jesus,202301,3\nRS,Bom Jesus,202301,3\nRS,Canela,202301,1\n")
    assert table.districts == ("Bom Jesus (PI)", "Bom Jesus (RS)", "Canela")


def test_cases_of_unknown_district_are_only_in_the_national_total(read):
    table = read(
        HEADER + weeks(4) + weeks(2, district="Ignorado - SC") + weeks(2, district="Unknown") + weeks(1, district="")
    )
    assert table.districts == ("A",)
    assert table.panels["dengue"].national_cases().tolist() == [9]


def test_a_total_that_does_not_add_up_is_a_finding(read):
    table = read("district,2023W1,2023W2,Total\nA,1,2,3\nB,4,5,9\nTotal,5,8,13\n")
    assert sum(values(table).values()) == 12
    assert "row 4" in str(finding(table, "wrong-total"))


def test_subtotals_of_regions_are_checked_and_not_counted(read):
    text = "region,district,2023W1,2023W2\nN,A,1,2\nN,B,3,5\nN,Subtotal,4,7\n"
    text += "S,C,8,1\nS,D,0,1\nS,Subtotal,8,2\nTotal,,12,9\n"
    table = read(text)
    assert (table.districts, warnings(table)) == (("A", "B", "C", "D"), set())
    assert table.panels["dengue"].national_cases().tolist() == [12, 9]


def test_regions_and_the_country_show_by_their_sums(read):
    counts = np.random.default_rng(1).poisson(9, (4, 6))
    rows = {"Marenia": counts.sum(0), "Upper": counts[:2].sum(0), "A": counts[0], "B": counts[1]}
    rows |= {"Lower": counts[2:].sum(0), "C": counts[2], "D": counts[3]}
    table = read(HEADER + "".join(weeks(*own, district=name) for name, own in rows.items()))
    assert table.districts == ("A", "B", "C", "D")
    assert "Marenia" in str(finding(table, "unlabelled-total"))


def test_a_last_row_without_a_name_that_adds_up_is_a_total(read):
    table = read("district,2023W1,2023W2\nA,1,2\nB,3,9\n,4,11\n")
    assert table.panels["dengue"].national_cases().tolist() == [4, 11]


def test_a_national_series_alone_is_kept(read):
    assert values(read(HEADER + weeks(3, district="National"))) == {("National", 2023, 1): 3}


def test_counts_for_weeks_to_come_are_left_out(read):
    table = read(HEADER + weeks(3) + "A;2198;1;0\n")
    assert series(table) == [3]
    assert "row 3" in str(finding(table, "future"))


def test_running_totals_and_codes_for_missing_are_pointed_out(read):
    assert "cumulative" in warnings(read(HEADER + weeks(*range(3, 90, 3))))
    assert "missing-code" in warnings(read(HEADER + weeks(3, 9999, 4)))
