import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import expit

from ewars.methods.channel.model import Term
from ewars.methods.channel.regression import NoModel, fit_classic


def fit(x, y, splines=(), season_length=52):
    weeks = np.arange(len(y)) % 52 + 1
    return fit_classic({"rain": np.asarray(x, dtype=float)}, np.asarray(y, dtype=float), weeks, splines, season_length)


def test_the_odds_ratio_of_a_two_by_two_table_has_woolfs_interval():
    model = fit([1] * 50 + [0] * 100, [1] * 30 + [0] * 20 + [1] * 20 + [0] * 80)
    (ratio,) = model.blocks[0].odds_ratios
    margin = 1.959964 * np.sqrt(1 / 30 + 1 / 20 + 1 / 20 + 1 / 80)
    assert (ratio.estimate, ratio.low, ratio.high) == pytest.approx((6, 6 / np.exp(margin), 6 * np.exp(margin)), 1e-5)
    assert not model.penalised


def test_the_spline_spans_the_natural_cubic_splines_on_its_knots():
    x = np.linspace(0, 30, 200)
    term = Term.curved("rain", x)
    curve = CubicSpline(term.knots, [2, -1, 4, 0], bc_type="natural")(x)
    basis = np.column_stack([np.ones(200), *term.columns(x)])
    assert basis.shape[1] == 4
    np.testing.assert_allclose(basis @ np.linalg.lstsq(basis, curve)[0], curve, atol=1e-8)


def test_a_spline_finds_a_risk_that_peaks_in_the_middle():
    random = np.random.default_rng(2)
    x = random.uniform(20, 36, 2000)
    model = fit(x, random.random(2000) < expit(1 - (x - 28) ** 2 / 8), splines=["rain"])
    cool, best, hot = model.probability({"rain": np.array([22.0, 28, 34])}, np.ones(3, dtype=int))
    assert best == pytest.approx(expit(1), abs=0.07)
    assert max(cool, hot) < 0.1


def test_each_season_block_has_its_own_slope():
    random = np.random.default_rng(3)
    x, first_half = random.normal(size=5200), np.arange(5200) % 52 < 26
    model = fit(x, random.random(5200) < expit(np.where(first_half, x, -x)), season_length=26)
    assert [block.coefficients[1] for block in model.blocks] == pytest.approx([1, -1], abs=0.15)


def test_separated_classes_get_a_penalised_fit_that_is_never_certain():
    x = np.arange(100)
    model = fit(x, x >= 60)
    assert model.penalised
    assert 0.5 < model.probability({"rain": np.array([70.0])}, np.array([1]))[0] < 0.999


@pytest.mark.parametrize(
    ("x", "y", "why"),
    [
        (np.arange(100), np.zeros(100), NoModel.NO_SIGNAL),
        (np.ones(100), np.arange(100) % 2, NoModel.NO_INDICATORS),
        (np.arange(10), np.arange(10) % 2, NoModel.TOO_FEW_WEEKS),
    ],
)
def test_data_that_cannot_give_a_model_says_why(x, y, why):
    assert fit(x, y) is why
