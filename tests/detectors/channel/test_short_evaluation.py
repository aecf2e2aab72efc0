import pytest

from tests.support.projects import DENGUE, page_text, write_project


@pytest.mark.parametrize(("end", "remarked"), [("2019-W52", True), ("2018-W52", False)])
def test_an_evaluation_period_under_two_years_is_remarked_on(run, sources, tmp_path, end, remarked):
    config, remark = write_project(tmp_path, DENGUE.replace("2018-W52", end)), "shorter than the two years"
    assert (remark in " ".join(run("calibrate", "-c", config).output.split())) is remarked
    assert (remark in page_text(sources(config) / "calibration/index.md")) is remarked
