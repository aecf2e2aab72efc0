"""Deaths beside the cases of a table, and among the outcomes of a line list."""

import numpy as np
import pytest

from ewars.ingest.export import export_weekly
from tests.support.tables import finding, warnings


def deaths(table, disease=None, row=0):
    panel = table.panels[disease or next(iter(table.panels))]
    return None if panel.deaths is None else [None if np.isnan(own) else own for own in panel.deaths[row].tolist()]


def long(heading, *counts):
    return f"district,year,week,cases,{heading}\n" + "".join(
        f"A,2023,{week},{40 + week % 3},{count}\n" for week, count in enumerate(counts, 1)
    )


@pytest.mark.parametrize("heading", ["deaths", "Deaths", "Óbitos", "Nombre de décès", "Dengue deaths", "new_deaths"])
def test_a_column_of_deaths_is_a_second_count_and_an_empty_cell_is_unknown(read, heading):
    table = read(long(heading, 0, 2, "", 1))
    assert deaths(table) == [0, 2, None, 1]
    assert not table.panels["dengue"].indicators
    assert not warnings(table)


@pytest.mark.parametrize("heading", ["death rate", "Deaths per 100000", "cumulative deaths", "Maternal deaths", "CFR"])
def test_rates_totals_and_other_deaths_are_not_the_diseases(read, heading):
    assert deaths(read(long(heading, 0, 2, 2, 3))) is None


def test_the_settings_can_name_any_column(read):
    assert deaths(read(long("mrt", 0, 2), "disease: dengue, columns: {deaths: mrt}")) == [0, 2]


def test_each_disease_of_a_wide_table_has_its_own(read):
    flat = "district,year,week,Cholera cases,Cholera deaths,Measles cases,Measles deaths\nA,2023,1,30,2,9,0\n"
    form = "district,year,week,Cholera,,Measles,\n,,,C,D,C,D\nA,2023,1,30,2,9,0\nA,2023,2,31,0,8,1\n"
    for text in (flat + "A,2023,2,31,0,8,1\n", form):
        table = read(text, "")
        assert [deaths(table, key) for key in table.panels] == [[2, 0], [0, 1]]


def test_one_column_of_deaths_beside_two_diseases_belongs_to_neither(read):
    table = read("district,year,week,Cholera,Measles,Deaths\nA,2023,1,30,9,2\nA,2023,2,31,8,1\n", "")
    assert [deaths(table, key) for key in table.panels] == [None, None]
    assert "`Deaths`" in str(finding(table, "whose-deaths"))


def test_rows_of_deaths_among_the_data_elements_of_dhis2(read):
    rows = [("Cholera cases", 30), ("Cholera deaths", 2), ("Measles cases", 9), ("Measles deaths", 0)]
    table = read("Data,Organisation unit,Period,Value\n" + "".join(f"{n},A,2023W1,{v}\n" for n, v in rows), "")
    assert [deaths(table, key) for key in table.panels] == [[2], [0]]


def test_groups_add_up_and_the_total_row_is_not_counted_again(read):
    text = "district,year,week,sex,cases,deaths\nA,2023,1,F,10,1\nA,2023,1,M,12,2\nUnknown,2023,1,M,4,1\n"
    table = read(text + "Total,2023,1,Total,26,4\n")
    assert deaths(table) == [3]
    assert table.panels["dengue"].outside_deaths.tolist() == [1]


def test_deaths_that_are_never_zero_are_doubted(read):
    text = long("deaths", "", 1, "", "", 2)
    assert "blank_deaths: zero" in str(finding(read(text), "empty-deaths"))
    assert deaths(read(text, "disease: dengue, blank_deaths: zero")) == [0, 1, 0, 0, 2]


def test_running_totals_of_deaths(read):
    totals = [1, 2, 4, 5, 7, 8, 9, 12, 13, 15]
    table = read(long("deaths", *totals))
    assert deaths(table) is None
    assert finding(table, "running-deaths")
    text = "district,year,week,cases,deaths\n" + "".join(f"A,2023,{w},{50 * w},{n}\n" for w, n in enumerate(totals, 1))
    assert deaths(read(text, "disease: dengue, cumulative: true")) == np.diff([0, *totals]).tolist()


def test_more_deaths_than_cases_are_a_misreading(read):
    table = read(long("deaths", 90, 70, 95))
    assert deaths(table) is None
    assert finding(table, "more-deaths")


def listed(heading, *outcomes):
    days = ["2023-01-02", "2023-01-03", "2023-01-10", "2023-01-24"]
    return f"id,district,onset,age,sex,{heading}\n" + "".join(
        f"{at},A,{day},{20 + at},F,{outcome}\n" for at, (day, outcome) in enumerate(zip(days, outcomes, strict=True), 1)
    )


@pytest.mark.parametrize(
    ("heading", "outcomes", "more", "expected"),
    [
        ("Outcome", ["Died", "Recovered", "", "Alive"], "", [1, None, 0, 0]),
        ("Evolução", ["Óbito pelo agravo", "Óbito por outras causas", "Ignorado", "Cura"], "", [1, None, 0, 0]),
        ("EVOLUCAO", [2, 3, 9, 1], "", [1, None, 0, 0]),
        ("died", ["yes", "yes", "no", ""], "", [2, 0, 0, None]),
        ("date of death", ["2023-01-09", "", "", "2023-01-30"], "", [1, 0, 0, 1]),
        ("hasil", ["wafat", "sembuh", "", "wafat"], ", columns: {deaths: hasil}, died: wafat", [1, None, 0, 1]),
    ],
)
def test_a_line_list_gives_deaths_by_outcome(read, heading, outcomes, more, expected):
    assert deaths(read(listed(heading, *outcomes), f"disease: dengue, rows: cases{more}")) == expected


def test_codes_for_outcomes_are_never_guessed(read):
    table = read(listed("outcome", 1, 2, 1, 1), "disease: dengue, rows: cases")
    assert deaths(table) is None
    assert "died:" in str(finding(table, "outcome"))


def test_the_export_has_deaths_and_reads_back(read, tmp_path):
    table = read(long("Óbitos", 0, 2, "", 1))
    export_weekly(list(table.panels.values()), tmp_path / "out.csv")
    assert deaths(read((tmp_path / "out.csv").read_text("utf-8-sig"), "")) == [0, 2, None, 1]
