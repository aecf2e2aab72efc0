import numpy as np
import pytest

from ewars.methods.surge import surges


def letters(cases, threshold, incomplete=()):
    cases = np.array([cases], dtype=float)
    unfinished = np.isin(np.arange(cases.shape[1]), incomplete)[None]
    surging, ended = surges(cases, np.full(cases.shape, threshold, dtype=float), unfinished)
    return "".join(np.select([surging, ended], ["S", "e"], "-")[0])


@pytest.mark.parametrize(
    ("cases", "threshold", "expected"),
    [
        ([5, 32, 33, 11, None, 12, 10, 12], 11, "--SS-Se-"),
        ([0, 10, 11, 0], 1, "--Se"),
        ([0] * 8 + [30, 120, 400, 6, 5], None, "--------SSSSe"),
        ([1] * 12 + [3, 6, 10, 17, 28], None, "-" * 15 + "SS"),
        ([0] * 8 + [30] * 60, None, "-" * 8 + "S" * 60),
        ([40] * 12 + [100], None, "-" * 13),
        ([0, 0, 500], None, "---"),
    ],
)
def test_surges(cases, threshold, expected):
    assert letters(cases, threshold) == expected


def test_an_incomplete_count_ends_no_surge():
    assert letters([50, 2, 12], 11, incomplete=[1]) == "S-S"
