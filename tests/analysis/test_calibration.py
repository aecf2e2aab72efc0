import json

import numpy as np
import pytest

from tests.support.projects import DENGUE, assessed, dengue_rows, write_project

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def config(tmp_path):
    """Calibrated at the end of 2019, with the rows of 2020 added since."""
    rows = dengue_rows()
    assessed(write_project(tmp_path, rows=rows[rows["year"] < 2020]))
    return write_project(tmp_path, rows=rows)


def saved(config):
    return config.parent / "ewars-state" / "calibration.json"


def test_new_data_alone_moves_no_threshold(config):
    before = saved(config).read_bytes()
    weekly = assessed(config).diseases["dengue"].weekly()
    assert saved(config).read_bytes() == before
    phases = weekly.groupby("year")["phase"].first().astype(str)
    assert phases[[2018, 2019, 2020]].tolist() == ["run-in", "evaluation", "live"]


def test_a_saved_calibration_gives_the_numbers_of_a_fresh_one(tmp_path):
    config = write_project(tmp_path, DENGUE + "    spline: [rainfall]\n    season_length: 26\n")
    fresh, loaded = (assessed(config).diseases["dengue"] for _ in range(2))
    np.testing.assert_array_equal(fresh.probability, loaded.probability)


def test_only_a_district_whose_settings_changed_is_calibrated_again(config, run):
    before = assessed(config).diseases["dengue"]
    config.write_text(DENGUE + "    by_district: {2: {z: 2}}\n    actions: {early: Spray}\n")
    assert "Calibrating dengue in district 2: the settings have changed." in run("build", "-c", config).output
    after = assessed(config).diseases["dengue"]
    assert [np.array_equal(*pair) for pair in zip(before.limit, after.limit, strict=True)] == [True, False, True]


def test_looking_back_leaves_the_saved_calibration_alone(config):
    before = saved(config).read_bytes()
    assessed(config, "2019-W10")
    assert saved(config).read_bytes() == before


def test_a_calibration_over_a_year_old_gets_a_warning(config, run):
    content = json.loads(saved(config).read_text())
    content["diseases"]["dengue"][0]["made"] = "2020-01-06"
    saved(config).write_text(json.dumps(content))
    assert "over a year old" in run("build", "-c", config).output


def test_calibrate_prints_the_scores_and_keeps_the_calibration_before(config, run):
    before = saved(config).read_bytes()
    result = run("calibrate", "-c", config)
    assert result.status == 0
    assert "PPV" in result.output
    assert saved(config).read_bytes() != before
    assert saved(config).with_name("calibration-before.json").read_bytes() == before


@pytest.mark.parametrize(("content", "said"), [('{"format": 1, "cal', "damaged"), ('{"format": 99}', "newer version")])
def test_a_calibration_that_cannot_be_read_is_never_overwritten(config, run, content, said):
    saved(config).write_text(content)
    for command in ("build", "calibrate"):
        result = run(command, "-c", config)
        assert (result.status, saved(config).read_text()) == (2, content)
        assert said in result.output
