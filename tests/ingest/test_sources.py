"""Several files and sources, side files, units, and the cut at a week."""

from datetime import date, timedelta

import numpy as np
import pytest

from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from ewars.ingest.sources import source_files
from tests.support.tables import finding, read_files, values, warnings

COUNTS = "district,year,week,cases\nA,2022,52,1\nA,2023,1,2\nB,2022,52,3\nB,2023,1,4\n"
TWO = "sources:\n  - {file: counts.csv, disease: dengue}\n  - {file: %s}\n"


def with_side(tmp_path, name, text, more="", counts=COUNTS, until=None):
    return read_files(tmp_path, {"counts.csv": counts, name: text}, TWO % (name + more), until)


def days(first, *amounts):
    return "".join(f"A,{date.fromisoformat(first) + timedelta(days=at)},{x}\n" for at, x in enumerate(amounts))


def test_a_later_source_wins_with_a_finding(tmp_path):
    table = with_side(
        tmp_path, "late.csv", "district,week,cases\na,2023W1,9\nB,2023W1,\nA,2022W52,1\n", ", disease: dengue"
    )
    assert table.panels["dengue"].cases.tolist() == [[1, 9], [3, 4]]
    disagreement = finding(table, "sources-disagree")
    assert str(disagreement).startswith("counts.csv, row 3 and late.csv, row 2:")
    assert disagreement.count == 1


def test_many_files_are_one_source_and_name_no_folder(tmp_path):
    (tmp_path / "in [1]").mkdir()
    folder = tmp_path / "in [1]"
    files = {
        "dengue_2022.csv": "district,week,cases\nA,52,1\n",
        "dengue_2023.csv": "DISTRICT;WEEK;CASES\nA;1;-2\nA;2;3\n",
    }
    table = read_files(
        folder, files | {"~$dengue.csv": b"\0", "d.txt": "code\nA\n"}, "sources: [{file: '*.csv'}]\ndistricts: d.txt"
    )
    assert values(table, disease="dengue") == {("A", 2022, 52): 1, ("A", 2023, 2): 3}
    assert {place.file for one in table.findings for place in one.places} == set(files)
    assert [path.name for path in source_files(open_project(folder / "ewars.yaml"))] == [*files, "d.txt"]


def test_the_problems_of_all_sources_come_at_once(tmp_path):
    with pytest.raises(InputError, match=r"counts.csv, row 2(.|\n)*line 3: there is no file .*count.csv.*`counts.csv`"):
        read_files(tmp_path, {"counts.csv": "district,week,cases\nA,x,1\n"}, TWO % "count.csv")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("side.csv", "district,year,population\nA,2022,1000\nA,2023,1100\nB,2022,500\nB,2023,500\n"),
        ("population.csv", "district,2022,2023\nA,1000,1100\nB,500,500\n"),
        ("side.csv", "Municipio;Población 2022;Población 2023\nA;1.000;1.100\nB;500;500\nTotal;1.500;1.600\n"),
        ("side.csv", "district,week,pop\nA,202252,1000\nA,202301,1100\nB,202252,500\nB,202301,500\n"),
        (
            "side.csv",
            "district,year,sex,population\nA,2022,F,400\nA,2022,M,600\nA,2023,F,550\nA,2023,M,550\nB,2022,F,500\nB,2023,F,500\n",
        ),
    ],
)
def test_population_from_its_own_file(tmp_path, name, text):
    table = with_side(tmp_path, name, text)
    assert table.panels["dengue"].population.tolist() == [[1000, 1100], [500, 500]]
    assert not warnings(table)


def test_an_old_census_or_one_without_a_year_serves_all_weeks(tmp_path):
    for text in (
        "district,population\nA,1000\nB,500\nC,7\n",
        "district,year,population\nA,2000,9\nA,2010,1000\nB,2025,500\nC,2010,7\n",
    ):
        table = with_side(tmp_path, "side.csv", text)
        assert table.panels["dengue"].population_in_force.tolist() == [[1000, 1000], [500, 500]]
        assert "C has no counts" in str(finding(table, "side-district"))


def test_daily_rain_is_summed_only_over_whole_weeks_and_temperature_is_averaged(tmp_path):
    amounts = [
        f"{rain},{heat}"
        for rain, heat in zip([*range(7), -999, *range(6)], [20] * 7 + [20, 22, 24, 26, "", "", ""], strict=True)
    ]
    table = with_side(tmp_path, "weather.csv", "district,date,rain_mm,temp\n" + days("2022-12-26", *amounts))
    assert values(table, "rain_mm") == {("A", 2022, 52): 21}
    assert values(table, "temp") == {("A", 2022, 52): 20, ("A", 2023, 1): 23}
    assert warnings(table) == {"impossible", "short-week"}


def test_a_wide_file_of_weather_is_known_by_its_name_or_the_settings(tmp_path):
    text = "year,week,A,B\n2023,1,20,30\n"
    assert values(with_side(tmp_path, "rainfall.csv", text), "rainfall")["B", 2023, 1] == 30
    assert values(with_side(tmp_path, "traps.csv", text, ", values: eggs"), "eggs")["B", 2023, 1] == 30


def test_daily_counts_make_weeks_and_an_unfinished_week_is_incomplete(read):
    table = read("district,date,cases\n" + days("2023-01-02", *[1] * 17))
    assert values(table) == {("A", 2023, 1): 7, ("A", 2023, 2): 7, ("A", 2023, 3): 3}
    assert table.panels["dengue"].is_incomplete.tolist() == [[False, False, True]]
    assert finding(table, "short-week")


def test_daily_rows_that_also_name_their_week(read):
    rows = "".join(f"A,2023,{1 + at // 7},2023-01-{at + 2:02},1\n" for at in range(14))
    assert values(read("district,year,week,date,cases\n" + rows)) == {("A", 2023, 1): 7, ("A", 2023, 2): 7}


def indicator(name, *amounts):
    return f"district,week,cases,{name}\n" + "".join(f"A,2023W{at},1,{x}\n" for at, x in enumerate(amounts, 1))


def test_impossible_weather_is_kept_aside(read):
    table = read(indicator("rainsum", 3, -299949.9, 9999))
    panel = table.panels["dengue"]
    np.testing.assert_array_equal(panel.indicator("rainsum"), [[3, np.nan, np.nan]])
    assert panel.indicator("rainsum", cleaned=False).tolist() == [[3, -299949.9, 9999]]
    assert finding(table, "impossible").count == 2


@pytest.mark.parametrize(("later", "unit"), [((77, 80.6), "Fahrenheit"), ((298.15, 300.15), "kelvin")])
def test_a_change_of_unit_is_converted_back(read, later, unit):
    table = read(indicator("temperature", 24, 26, 25, *later))
    assert table.panels["dengue"].indicators["temperature"][0] == pytest.approx([24, 26, 25, 25, 27])
    assert f"row 5: temperature changes from Celsius to {unit}" in str(finding(table, "unit-change"))


def test_a_cold_climate_in_fahrenheit_is_left_alone(read):
    heat = np.round(50 - 30 * np.cos(np.arange(52) / 52 * 2 * np.pi), 1)
    table = read(indicator("temperature", *heat))
    assert table.panels["dengue"].indicators["temperature"][0].tolist() == heat.tolist()
    assert not warnings(table)


def test_a_lone_wild_temperature_is_no_change_of_unit(read):
    table = read(indicator("temperature", 24, 26, 99.9, 25, 253, 25))
    assert sorted(values(table, "temperature").values()) == [24, 25, 25, 26]


def test_population_jumps_and_impossible_populations(read):
    table = read(indicator("population", 1000, 1010, 10100, 0))
    assert "row 4: The population of A jumps from 1,010 to 10,100" in str(finding(table, "population-jump"))
    assert ("A", 2023, 4) not in values(table, "population")


def test_nothing_depends_on_rows_after_the_week(read):
    early = "district,year,week,cases,population,temp\nA,2023,1,4,100,20\nB,2023,1,-1,100,21\nA,2023,2,,100,22\n"
    late = 'a,2023,3,1,900,77\nC,2023,3,1,5,1\nA,2023,3,2,900,77\nA,2023,53,1,1,1\nB,2023,4,1.234,1,"1,5"\n'
    short, whole = (read(text, "disease: dengue, blank: zero", until="2023-W02") for text in (early, early + late))
    assert (short.looks_back, whole.looks_back) == (False, True)
    assert short.findings == whole.findings
    assert short.districts == whole.districts
    for name in ("cases", "population", "temp"):
        assert values(short, name) == values(whole, name)


def test_a_misspelt_role_or_column_names_the_nearest(read):
    with pytest.raises(InputError, match="Did you mean `cases`"):
        read(COUNTS, "columns: {case: cases}")
    with pytest.raises(InputError, match=r"no column `distrct`.*Did you mean `district`"):
        read(COUNTS, "disease: dengue, columns: {district: distrct}")
    with pytest.raises(InputError, match=r"no column `casse`.*Did you mean `cases`"):
        read(COUNTS, "disease: dengue, columns: {cases: casse}")
