import numpy as np
import pytest

from ewars.methods.season.joint import nearness
from ewars.methods.season.joint.anomalies import yearly_anomalies


def box(x, y, width=1.0):
    return [np.array([[x, y], [x + width, y], [x + width, y + 1], [x, y + 1]])]


def test_borders_need_no_shared_corner_and_survive_a_sliver():
    outlines = [box(0, 0), box(1.005, 0.5), box(2.005, 0), box(5, 0), []]
    borders = nearness.bordering(outlines)
    assert np.argwhere(np.triu(borders)).tolist() == [[0, 1], [1, 2]]
    first = nearness.by_borders(borders)[0]
    assert first[0] == pytest.approx(1) and first[1] > first[2] > first[3] == first[4] == 0


def test_distance_is_measured_on_the_globe():
    correlation = nearness.by_coordinates(np.array([0, 0, 0, np.nan]), np.array([179.0, -179, 170, 0]))
    assert correlation[0] == pytest.approx([1, np.exp(-2 * 2 / 9), np.exp(-2), 0], abs=0.001)
    assert correlation[3].tolist() == [0, 0, 0, 1]


def test_places_without_a_parent_share_none():
    assert nearness.by_parent(["a", None, "a", None]).tolist() == [
        [1, 0, 1, 0],
        [0, 1, 0, 0],
        [1, 0, 1, 0],
        [0, 0, 0, 1],
    ]


def test_the_patterns_give_the_differences_between_places_their_variance():
    latitudes, longitudes = np.random.default_rng(1).uniform(0, 9, (2, 8))
    correlation = nearness.by_coordinates(latitudes, longitudes)
    patterns = nearness.patterns(correlation)
    assert ((patterns[:, None] - patterns) ** 2).sum(axis=2) == pytest.approx(2 - 2 * correlation, abs=1e-6)
    assert latitudes @ nearness.patterns(correlation, [latitudes]) == pytest.approx(np.zeros(6), abs=1e-9)
    assert nearness.patterns(np.ones((3, 3))).shape == (3, 0)


def test_a_gap_in_winter_makes_no_warm_year():
    year, week = np.divmod(np.arange(4 * 52), 52)
    values = np.tile(10 - 15 * np.cos(2 * np.pi * week / 52), (2, 1)) + [[0], [1]] * (year == 1) * 3.0
    values[0, :10] = values[:, -20:] = np.nan
    anomalies = yearly_anomalies(values, year, week + 1)
    assert anomalies[0, :3].tolist() == [0, 0, 0]
    usual = (32 * 3 / 4 + 20 * 3 / 3) / 52
    assert anomalies[1, :3] == pytest.approx([-usual, 3 - usual, -usual])
    assert np.isnan(anomalies[:, 3]).all()
