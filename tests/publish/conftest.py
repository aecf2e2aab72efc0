import pytest

from tests.support.projects import weekly_counts, write_project

SETTINGS = """\
calendar: fixed52
url: https://health.example/bulletin
sources: [{file: counts.csv, disease: cholera}]
preset: bih
publish: {folder: www}
"""


@pytest.fixture
def counts(tmp_path, undrawn):
    """Gives the project these counts from 2015-W01 on, and returns its settings file."""
    return lambda series, more="": write_project(tmp_path, SETTINGS + more, weekly_counts(series))
