import numpy as np
import pytest

from ewars.analysis.season.outlook import season_line
from ewars.methods.season.crude import crude_analysis

WEEKS = np.tile(np.arange(1, 53), 3)


def line(cases, week):
    return str(season_line(week, crude_analysis(np.asarray(cases, dtype=float)[None], WEEKS), 0, None))


@pytest.mark.parametrize(
    ("week", "said"),
    [
        (30, "low season. The high season starts around week 43, and the peak is due around week 2."),
        (43, "high season. The peak is due in 11 weeks, around week 2."),
        (53, "peaks about now"),
        (13, "goes on until about week 13."),
        (14, "low season"),
    ],
)
def test_a_season_over_new_year(week, said):
    assert said in line(np.where((WEEKS - 2 + 4) % 52 < 9, 53, 1), week)


def test_no_season_and_two():
    assert line(np.full(len(WEEKS), 5), 9) == "Past years show no clear season."
    twice = 20 + 10 * np.cos(4 * np.pi * (WEEKS - 10) / 52)
    assert "The next is due around week 36, the other around week 10." in line(twice, 20)
