"""What is gathered for a joint fit. Nothing here samples."""

import json

import numpy as np
import pytest

from ewars.analysis.season.joint import plan_joint
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from tests.support.projects import square
from tests.support.seasons import opened, season_project, seasonal_rows

ROWS = seasonal_rows(dict.fromkeys("abcd", 30))
AREAS = [square(at, name=name) for at, name in ((0, "a"), (1, "b"), (2, "c"), (7, "d"))]


def planned(folder, table=None, season="", rows=ROWS, areas=None):
    """The plan, and what was said. `table` is the districts' table, with a space for each line break."""
    more = "districts: districts.csv\n" * bool(table) + "map: areas.geojson" * bool(areas)
    config = season_project(folder, rows, f"{{joint: true, starts_week: 1, {season}}}", more)
    (folder / "districts.csv").write_text((table or "").replace(" ", "\n"), encoding="utf-8")
    (folder / "areas.geojson").write_text(json.dumps({"features": areas, "type": "FeatureCollection"}))
    (project, _, places), said, progress = opened(config), [], Progress()
    progress.say = progress.warn = said.append
    return plan_joint(project, places, progress), " ".join(said)


@pytest.mark.parametrize(
    ("table", "areas", "nearness"),
    [
        ("code,lat,lon a,1,1 b,9,9 c,1,2 d,1,3", AREAS, "borders"),
        (None, [square(at, name=name) for at, name in zip((0, 2, 6, 9), "abcd", strict=True)], "coordinates"),
        ("code,lat,lon,parent a,1,1,N b,1,2,S c,1,8,N d,,,S", None, "coordinates"),
        ("code,lat,parent a,1,N b,9,N c,1,S d,2,S", None, "parent"),
        ("code,lat,parent a,1,N b,2,N c,8,N d,9,N", None, "latitude"),
    ],
)
def test_the_best_measure_of_nearness_is_used(tmp_path, table, areas, nearness):
    plan, _ = planned(tmp_path, table, areas=areas)
    assert plan.nearness == nearness
    assert plan.together.correlation[0, 1] > plan.together.correlation[0, 2]


def test_without_any_all_count_alike(tmp_path):
    plan, said = planned(tmp_path)
    assert (plan.nearness, "pooled all alike" in said) == ("none", True)


def test_an_island_is_named_and_a_place_without_data_still_links_its_neighbours(tmp_path):
    plan, said = planned(tmp_path, "code,name a, b, c, d,Isle", rows=ROWS[ROWS["district"] != "b"], areas=AREAS)
    assert (plan.names, said.endswith("lean on the country as a whole: Isle.")) == (["a", "c", "d"], True)
    assert plan.together.correlation[0, 1] > plan.together.correlation[0, 2] == 0


def test_a_single_place_has_no_joint_fit(tmp_path):
    plan, said = planned(tmp_path, rows=ROWS[ROWS["district"] == "a"])
    assert (plan, "fewer than two places" in said) == (None, True)


def test_covariates_come_from_the_table_the_map_and_the_indicators(tmp_path):
    rows = ROWS.assign(rain=np.where(ROWS["district"] == "d", np.nan, 10.0 + 4 * (ROWS["year"] == 2016)))
    table = "name;code;Altitude;share A;a;1.200;0,5 B;b;30;1 C;c;0;0 D;d;-2;0"
    plan, said = planned(tmp_path, table, "covariates: [altitude, Longitude, rain]", rows, AREAS)
    assert plan.together.covariates["altitude"].tolist() == [1200, 30, 0, -2]
    assert plan.together.covariates["longitude"] == pytest.approx([0.5, 1.5, 2.5, 7.5], abs=0.11)
    assert plan.together.anomalies["rain"].tolist() == [[-1, 3, -1, -1]] * 3 + [[0] * 4]
    assert "too few weeks in 4 of the places' 16 years" in said


def test_a_region_has_the_mean_of_its_districts(tmp_path):
    plan, _ = planned(tmp_path, "code,parent,cows a,N,1 b,N,3 c,S,8 d,S,", "by: region, covariates: cows")
    assert dict(zip(plan.names, plan.together.covariates["cows"], strict=True)) == {"N": 2, "S": 8}


@pytest.mark.parametrize(
    ("table", "covariate", "said"),
    [
        (None, "latitude", "`latitude` has no value for a, b, c, d"),
        ("code,cows a,1 b, c,NA d,4", "cows", "`cows` has no value for b, c"),
        ("code,cows a,1 b,1 c,1 d,1", "cows", "is the same in every place"),
        ("code,cows a,1 b,many c,3 d,4", "cows", "row 3: `many` under `cows` is not a number"),
        ("code,cows a,1.200 b,2 c,3 d,4", "cows", "can be read in two ways"),
        ("code,cows a,1 b,2 c,3 d,4", "cow", "Did you mean `cows`?"),
        (None, "rain", "`rain` must differ between years"),
    ],
)
def test_a_covariate_that_cannot_be_fitted_is_refused(tmp_path, table, covariate, said):
    with pytest.raises(InputError) as error:
        planned(tmp_path, table, f"covariates: {covariate}", ROWS.assign(rain=ROWS["week"] / 10))
    assert said in str(error.value)
