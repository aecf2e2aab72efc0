"""Made-up numbers under the headings that public exports use."""

import pytest

from ewars.core.errors import InputError
from tests.support.tables import values, warnings

EXPORTS = {
    "NNDSS": "Reporting Area,Current MMWR Year,MMWR WEEK,Label,Current week,Cumulative YTD Current,sort_order\n"
    "US RESIDENTS,2023,1,Dengue,4,4,1\nNan,2023,1,Dengue,4,4,2\nNan,2023,2,Dengue,6,10,3\n",
    "ECDC Atlas": "HealthTopic,Indicator,Time,RegionName,NumValue\n"
    "Dengue,Reported cases,2023-W01,EU/EEA,4\n"
    "Dengue,Reported cases,2023-W01,Nan,4\nDengue,Reported cases,2023-W02,Nan,6\n",
    "cases and deaths in one column": "country,population,indicator,weekly_count,year_week\n"
    "Nan,900,cases,4,2023-01\nNan,900,deaths,1,2023-01\nNan,900,cases,6,2023-02\n",
    "OpenDengue": "adm_1_name,adm_2_name,calendar_start_date,dengue_total\nNan,NA,2023-01-02,4\nNan,NA,2023-01-09,6\n",
    "SIVIGILA": "Municipio_ocurrencia,ANO,SEMANA,conteo\nNan,2023,1,4\nNan,2023,2,6\n",
    "Thai years": "Province,Year,Week,Cases\nNan,2566,1,4\nNan,2566,2,6\n",
    "counts by onset and sex": "County,Year of Onset,Week of Onset,Gender,Number of confirmed cases\n"
    "Nan,2023,1,F,4\nNan,2023,2,F,5\nNan,2023,2,M,1\n",
}


@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
def test_exports_are_read_as_they_come(read, text):
    assert values(read(text)) == {("Nan", 2023, 1): 4, ("Nan", 2023, 2): 6}


def test_a_place_column_of_zeros_gives_way_to_the_settings(read):
    assert read("SE,casos,Localidade_id\n202301,4,0\n", "disease: dengue, district: Rio").districts == ("Rio",)


def test_na_under_several_parents_is_no_district(read):
    text = "province,district,year,week,cases\nP,A,2023,1,9\nP,NA,2023,1,1\nQ,NA,2023,1,2\n"
    table = read(text)
    assert table.districts == ("A",)
    assert table.panels["dengue"].national_cases().tolist() == [12]


def test_confirmed_cases_are_not_preferred_to_a_disease_s_total_in_silence(read):
    with pytest.raises(InputError, match="Which column has the cases"):
        read("Country,Year,Week,Total of Dengue Cases (b),Laboratory Confirmed\nPeru,2023,1,10,1\n")


def test_a_population_in_thousands_is_not_taken_for_the_population(read):
    assert not values(read("district,year,week,cases,Population (1000)\nA,2023,1,4,11\n"), "population")


def test_ages_and_sexes_without_a_count_may_be_a_line_list(read):
    with pytest.raises(InputError, match="Is each row one case"):
        read("distrito,ano,semana,diresa,edad,sexo\n" + "Belen,2023,1,16,20,F\n" * 2)


def test_one_empty_count_is_not_many(read):
    table = read("district,year,week,cases\nA,2023,1,40\nA,2023,2,\nA,2023,3,45\n")
    assert values(table) == {("A", 2023, 1): 40, ("A", 2023, 3): 45}
    assert "empty-never-zero" not in warnings(table)


@pytest.mark.parametrize(("role", "groups"), [("age", "0-4|5+|00+"), ("age", "0-4|5+|Tous âges"), ("sex", "M|F|T")])
def test_a_group_of_everyone_is_a_total(read, role, groups):
    rows = "".join(f"A,2023,1,{group},{n}\n" for n, group in enumerate(groups.split("|"), 1))
    assert values(read(f"district,year,week,{role},cases\n{rows}")) == {("A", 2023, 1): 3}


def test_age_groups_inside_another_are_refused_in_the_same_week_only(read):
    text = "district,year,week,age,cases\nA,2023,1,0-4,1\nA,2023,1,5-14,2\nA,2023,{},0-14,3\n"
    assert values(read(text.format(2))) == {("A", 2023, 1): 3, ("A", 2023, 2): 3}
    with pytest.raises(InputError, match="`0-14` includes"):
        read(text.format(1))


def test_columns_that_could_be_months_are_pointed_out(read):
    assert "months-or-weeks" in warnings(read("district,2023-01,2023-02,2023-03\nA,1,2,3\n"))
    assert "months-or-weeks" not in warnings(read("district,2023-11,2023-12,2023-13\nA,1,2,3\n"))


def test_a_case_s_status_is_no_count(read):
    text = "SEXO,EDAD,MUNICIPIO_RES,FECHA_SIGN_SINTOMAS,ESTATUS_CASO\n1,20,A,2023-01-03,2\n2,31,A,2023-01-04,3\n"
    assert values(read(text)) == {("A", 2023, 1): 2}


def test_namesakes_are_told_apart_by_the_finer_of_two_wider_levels(read):
    text = "departamento,provincia,distrito,onset\nLima,Canta,Santa Rosa,2023-01-03\nLima,Oyon,Santa Rosa,2023-01-04\n"
    assert read(text, "disease: dengue, rows: cases").districts == ("Santa Rosa (Canta)", "Santa Rosa (Oyon)")
