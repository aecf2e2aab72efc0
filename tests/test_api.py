import pandas as pd
import pytest

from ewars import api
from tests.support.projects import read_csv, write_project


def test_a_program_gets_the_numbers_of_the_site(tmp_path, undrawn):
    config = write_project(tmp_path)
    api.calibrate(config)
    site = api.build(str(config), week="2020-W10", out=tmp_path / "site")
    found = api.assess(config, week="2020-W10")
    pd.testing.assert_frame_equal(
        found.astype({"incomplete": int}), read_csv(site / "data/weekly.csv"), check_dtype=False
    )


def test_bad_input_raises_the_one_public_error(tmp_path):
    with pytest.raises(api.InputError, match="is not a week"):
        api.assess(write_project(tmp_path), week="soon")
