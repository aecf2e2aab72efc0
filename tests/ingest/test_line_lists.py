import numpy as np
import pandas as pd
import pytest

from ewars.core.errors import InputError
from tests.support.tables import finding, read_files, values

LIST = """\
Case ID,Patient name,Date of onset,Date reported,District,Disease,Age,Sex,Temperature,Imported
c1,Secret One,02/01/2023,05/01/2023,North,Dengue,34,F,39.1,no
c2,Secret Two,03/01/2023,17/01/2023,North,dengue,6 months,male,38.2,yes
c3,Secret Three,,18/01/2023,South,Dengue,,,38.0,
c4,Secret Four,16/01/2023,19/01/2023,South,Dengue,71,M,,no
c5,Secret Five,17/01/2023,30/01/2023,,Dengue,8,F,,no
c6,Secret Six,14/03/1951,20/01/2023,South,Dengue,71,F,,no
c7,Secret Seven,04/01/2023,06/01/2023,South,Measles,2,F,,no
"""
SETTINGS = "diseases: {dengue: {method: none}, measles: {method: none}}"


def test_cases_are_counted_by_onset_and_quiet_weeks_are_zeros(read):
    table = read(LIST, "", SETTINGS)
    assert table.panels["dengue"].with_districts(["North", "South"]).cases.tolist() == [[2, 0, 0], [0, 0, 1]]
    assert table.panels["measles"].with_districts(["North", "South"]).cases.tolist() == [[0, 0, 0], [1, 0, 0]]
    assert table.panels["dengue"].national_cases().tolist() == [2, 0, 2]
    assert not table.panels["dengue"].indicators
    assert finding(table, "no-onset").places[0].row == 4
    assert finding(table, "onset-outside").places[0].row == 7


def test_the_case_list_keeps_every_case_and_nothing_that_names_one(read):
    cases = read(LIST, "", SETTINGS).case_lists["dengue"]
    rows = cases.rows
    assert list(rows) == ["district", "onset", "report", "age", "sex", "imported", "cases"]
    assert (len(rows), rows["onset"].isna().sum(), rows["district"].isna().sum()) == (6, 1, 1)
    assert rows.iloc[1].tolist() == [
        "North",
        pd.Timestamp("2023-01-03"),
        pd.Timestamp("2023-01-17"),
        0.5,
        "male",
        True,
        1,
    ]
    assert not cases.weekly_dates


def test_only_cases_reported_by_the_week_count(read):
    table = read(LIST, "", SETTINGS, until="2023-W02")
    assert values(table, disease="dengue") == {
        ("North", 2023, 1): 1,
        ("South", 2023, 1): 0,
        ("North", 2023, 2): 0,
        ("South", 2023, 2): 0,
    }
    assert (len(table.case_lists["dengue"].rows), table.looks_back) == (1, True)


def test_public_findings_hold_nothing_from_a_row(read):
    table = read(LIST.replace("16/01/2023,19", "Secret date,19"), "", SETTINGS)
    public = " ".join(str(one.public(5)) for one in table.findings)
    assert finding(table, "no-onset").count == 2
    assert not any(word in public for word in ("Secret", "1951", "Patient", "row ", "more like it"))


def test_a_column_of_names_is_never_taken_for_the_district(read):
    with pytest.raises(InputError, match="district:"):
        read("onset,who\n2023-01-02,Secret One\n2023-01-03,Secret Two\n")


@pytest.mark.parametrize(
    "text",
    [
        "onset_week,report_week\n2023-01-02,2023-01-02\n2023-01-02,2023-01-09\n2023-01-16,2023-01-16\n",
        "date\n2023-01-02\n2023-01-02\n2023-01-18\n",
        "year,week,age,sex\n2023,1,4,F\n2023,1,30,M\n2023,3,5,F\n",
        "Case,Onset,Age\n1,2023-01-02,5\n2,2023-01-03,5\n3,2023-01-18,7\nTotal,3,\n",
        "onset,age,sex,cases\n2023-01-02,5,F,1\n2023-01-02,5,F,1\n2023-01-17,7,M,1\n",
        "Line list\nNo,Age,Sex,Date of onset\n1,4,F,2-Jan-23\n2,4,F,3-Jan-23\n3,4,F,17-Jan-23\n4,,,\n",
        "onset,report,n\n2023-01-02,2023-01-09,2\n2023-01-16,2023-01-23,1\n",
        "Fecha de notificación;Sexo;Edad\n02/01/2023;H;4\n03/01/2023;M;5\n18/01/2023;M;9\n\nFuente: Vigilancia; 2023\n",
        "TP_NOT;DT_NOTIFIC;SEM_NOT;NU_ANO;DT_SIN_PRI;SEM_PRI;NU_IDADE_N;CS_SEXO;FEBRE\n2;2023-01-09;202302;2023;"
        "2023-01-02;202301;4025;F;1\n2;2023-01-09;202302;2023;2023-01-03;202301;3006;M;2\n"
        "2;2023-01-29;202305;2023;2023-01-17;202303;4070;M;1\n",
    ],
)
def test_kinds_of_line_list(read, text):
    assert read(text, "disease: dengue, district: Isle").panels["dengue"].cases.tolist() == [[2, 0, 1]]


def test_a_list_with_an_unknown_number_is_not_guessed_at(read):
    text = "onset,sex,wagonjwa\n2023-01-02,F,3\n2023-01-03,M,4\n"
    with pytest.raises(InputError, match="rows: cases"):
        read(text, "disease: dengue, district: Isle")
    assert read(text, "disease: dengue, district: Isle, rows: cases").panels["dengue"].cases.item() == 2


def test_discarded_cases_are_pointed_out_and_can_be_ruled_out(read):
    text = "onset,district,age,classification\n2023-01-02,A,5,Confirmed\n2023-01-03,A,7,Discarded\n"
    assert "where: {classification:" in str(finding(read(text), "discarded"))
    assert values(read(text, "disease: dengue, where: {classification: confirmed}")) == {("A", 2023, 1): 1}


def test_a_week_that_was_asked_for_is_a_zero_if_the_list_had_reports_in_it(read):
    table = read(
        "onset,report,district\n2023-01-02,2023-01-10,A\n",
        "disease: dengue, complete_until: last-row",
        until="2023-W03",
    )
    assert values(table) == {("A", 2023, 1): 1, ("A", 2023, 2): 0}


def test_overlapping_exports_are_not_counted_twice(tmp_path):
    source = "sources: [{file: '*.csv', disease: dengue, district: Isle%s}]"
    named = {"a.csv": "id,onset\n1,2023-01-02\n2,2023-01-03\n", "b.csv": "id,onset\n2,2023-01-03\n3,2023-01-04\n"}
    assert read_files(tmp_path, named, source % "").panels["dengue"].cases.item() == 3
    nameless = {"a.csv": "onset\n2023-01-02\n2023-01-03\n", "b.csv": "onset\n2023-01-03\n2023-01-04\n"}
    with pytest.raises(InputError, match="duplicates: sum"):
        read_files(tmp_path, nameless, source % "")
    assert read_files(tmp_path, nameless, source % ", duplicates: last").panels["dengue"].cases.item() == 3


def test_a_year_without_its_file_is_missing_not_zero(tmp_path):
    files = {"a.csv": "onset\n2021-12-20\n2021-12-27\n", "b.csv": "onset\n2023-01-02\n"}
    table = read_files(tmp_path, files, "sources: [{file: '*.csv', disease: dengue, district: Isle}]")
    assert np.count_nonzero(~np.isnan(table.panels["dengue"].cases)) == 3


def test_counts_by_age_sex_and_origin_feed_the_case_list(read):
    table = read(
        "county,week,age group,sex,place of infection,cases\nA,2023W1,0-4,F,Sweden,2\nA,2023W1,65+,M,Abroad,3\n"
    )
    rows = table.case_lists["dengue"].rows
    assert values(table) == {("A", 2023, 1): 5}
    assert rows[["age", "sex", "imported", "cases"]].to_numpy().tolist() == [
        [0, "female", False, 2],
        [65, "male", True, 3],
    ]
