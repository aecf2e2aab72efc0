from dataclasses import replace

import numpy as np
import pytest

from ewars.core.cache import caching
from ewars.core.table import Panel
from ewars.core.weeks import Calendar, Week
from ewars.detectors.aberrations import blocks
from ewars.detectors.aberrations.assessment import upper_bounds
from ewars.settings.methods.aberrations import FarringtonSettings

ISO = Calendar("iso")
FIRST = ISO.index(Week(2014, 1))


def panel_of(cases):
    codes = [str(row) for row in range(len(cases))]
    return replace(Panel.blank("flu", ISO, codes, FIRST, FIRST + cases.shape[1] - 1), cases=cases)


@pytest.fixture
def cases(monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_DISTRICTS", 2)
    monkeypatch.setattr(blocks, "_FEWEST_CELLS", 1)
    random = np.random.default_rng(1)
    return np.where(random.random((3, 260)) < 0.05, np.nan, random.poisson(9, (3, 260)))


@pytest.mark.parametrize("more", [{}, {"skip_weeks": 0, "window": 5}])
@pytest.mark.parametrize("since", [0, 200])
def test_the_blocks_give_the_bounds_of_the_whole(cases, more, since):
    settings, panel = FarringtonSettings(method="farrington", years=3, **more), panel_of(cases)
    people = np.linspace([1e4, 2e4, 3e4], [2e4, 2e4, 1e4], 260).T if more else None
    whole = upper_bounds(settings, panel, people, np.broadcast_to(np.arange(260) >= since, cases.shape))
    found = blocks.farrington_in_blocks(settings, panel, people, FIRST + since)
    assert np.isfinite(whole.upper[:, 200:]).all()
    np.testing.assert_array_equal(found.upper, whole.upper)
    np.testing.assert_allclose(found.expected, whole.expected, rtol=1e-9)


def test_only_new_weeks_and_those_after_a_correction_are_fitted_again(cases, tmp_path, monkeypatch):
    settings, farrington, fitted = FarringtonSettings(method="farrington", years=3), blocks.farrington, []
    monkeypatch.setattr(blocks, "farrington", lambda *given: (fitted.append(given[-1].sum()), farrington(*given))[1])

    def cells_fitted(counts):
        clean = blocks.farrington_in_blocks(settings, panel_of(counts), None, FIRST)
        fitted.clear()
        with caching(tmp_path / "ewars.yaml"):
            found = blocks.farrington_in_blocks(settings, panel_of(counts), None, FIRST)
        np.testing.assert_array_equal([found.expected, found.upper], [clean.expected, clean.upper])
        return sum(fitted)

    assert cells_fitted(cases[:, :-1]) > 3 * 150
    assert 3 <= cells_fitted(cases) <= 3 * 13
    cases[0, -5] = 99
    assert cells_fitted(cases) == 0
    cases[2, 200] = 99
    assert 260 - 227 <= cells_fitted(cases) < 260 - 227 + 13
