import numpy as np
import pandas as pd
import pytest

from ewars.analysis.season.incidence import Incidence
from ewars.analysis.season.population import read_population
from ewars.core.errors import InputError
from ewars.gather.case_arrays import CaseArrays
from tests.support.seasons import opened, season_project, seasonal_rows

YEARS = 364 / 365.25
LONG = "district,sex,age,population\n" + "".join(
    f"{code},{sex},{age},{people}\n"
    for code in "AB"
    for sex, age, people in [("F", "0-14", 1000), ("F", "15+", 4000), ("M", "0-14", 2000), ("M", "15+", 3000)]
)


def listed():
    """In each of the 52 weeks of 2019, in each district: a girl, two men, a traveller and someone of unknown age."""
    people = [(4, "female", "no"), (30, "male", "no"), (31, "male", ""), (32, "female", "yes"), ("", "", "no")]
    return pd.DataFrame(
        [
            (code, day, *one)
            for code in "AB"
            for day in pd.date_range("2019-01-01", periods=52, freq="7D")
            for one in people
        ],
        columns=["district", "onset_date", "age", "sex", "imported"],
    )


def incidence(folder, rows, population=None, calendar="iso"):
    project, table, places = opened(season_project(folder, rows, calendar=calendar))
    (folder / "people.csv").write_text(population or "", encoding="utf-8")
    people = population and read_population(project, places.panel, "people.csv")
    return Incidence(places, CaseArrays.of(table, "campy"), people)


def test_only_reported_weeks_add_person_years(tmp_path):
    rows = seasonal_rows({"A": None, "B": None, "C": None}, first=2017, years=2).assign(cases=2, population=50_000)
    rows = rows[(rows["district"] != "B") | (rows["year"] == 2017)]
    rows["population"] = rows["population"].where(rows["district"] != "C")
    rates = incidence(tmp_path, rows, calendar="fixed52").by_place
    assert rates.cases.tolist() == [208, 104, 208, 520]
    assert rates.per_100_000() == pytest.approx([208, 208, np.nan, 208], rel=0.001, nan_ok=True)


@pytest.mark.parametrize(
    "population",
    [
        LONG,
        LONG + "A,Total,Total,10000\nTotal,,,20000\nElsewhere,F,15+,5\n",
        "Edad;Mujeres;Hombres\n0 a 14;2.000;4.000\n15 y más;8.000;6.000\nTotal;10.000;10.000\n",
        "year,age,female,male\n2000,<15,1,1\n2000,15+,1,1\n2018,<15,2000,4000\n2018,15+,8000,6000\n",
    ],
)
def test_rates_by_age_and_sex(tmp_path, population):
    found = incidence(tmp_path, listed(), population)
    expected = np.array([[104 / 2000, 0], [0, 208 / 6000], [104 / 6000, 208 / 14_000]])
    assert found.by_age.rates.per_100_000() == pytest.approx(expected * 100_000 / YEARS)
    assert found.by_age.unknown == 104
    national = [rates.per_100_000()[-1] for rates in (*found.by_sex, found.by_place)]
    assert national == pytest.approx(np.array([1040, 2080, 2080]) / YEARS)
    assert found.origins.cases.tolist() == [[312, 104, 104]]


def test_a_district_without_a_population_stays_out_of_the_rates(tmp_path):
    found = incidence(tmp_path, listed(), LONG.partition("B,")[0])
    assert found.by_age.rates.per_100_000()[0, 0] == pytest.approx(5200 / YEARS)
    assert found.by_sex[0].per_100_000() == pytest.approx([1040 / YEARS, np.nan, 1040 / YEARS], nan_ok=True)


def test_the_groups_of_grouped_counts_are_not_split(tmp_path):
    weekly = seasonal_rows({"A": None}, first=2019, years=1).assign(cases=1)
    rows = pd.concat([weekly.assign(age_group=group) for group in ("0-9", "10-49", "50+")])
    assert incidence(tmp_path, rows).by_age.ages.tolist() == [0, 10, 50]
    found = incidence(tmp_path, rows, "age,population\n0-4,100\n5-9,100\n10-29,200\n30-49,200\n50+,800\n").by_age
    assert found.rates.per_100_000()[-1] == pytest.approx(52 * 100_000 / YEARS / np.array([200, 400, 800]))


@pytest.mark.parametrize(
    ("population", "said"),
    [
        ("district,population\nA,5\n", "needs a column `population`, and `age` or `sex`"),
        (LONG.replace("A,F,0-14,1000", "A,F,0-14,many"), "row 2: `many` is not a number of people"),
        (LONG.replace("A,F,0-14,1000", "A,F,0-14,-3"), "row 2: `-3` is not a number of people"),
        (LONG.replace("0-14", "2024-09-05"), "row 2: `2024-09-05` is not an age"),
        (LONG.replace("A,M,15+", "A,Q,15+"), "row 5: `Q` is not female or male"),
        (LONG + "A,F,0-14,7\n", "row 10: an earlier row is for the same group"),
        (LONG.replace("B,M,15+,3000\n", ""), "from row 6: a group is missing"),
        (LONG.replace("A,", "X,").replace("B,", "Y,"), "no row for any district"),
        ("age,sex,population\n", "no row for any district"),
    ],
)
def test_a_bad_population_file_is_explained(tmp_path, population, said):
    with pytest.raises(InputError) as error:
        incidence(tmp_path, listed()[::13], population)
    assert said in str(error.value)
