import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.methods.channel.limits import endemic_channel, incidence, upper_limit
from ewars.methods.channel.model import ClassicModel, indicator_means
from ewars.methods.channel.outbreaks import outbreak_periods
from ewars.methods.channel.regression import fit_classic
from ewars.methods.channel.rules import Rules
from ewars.methods.channel.search import RunIn, Space, Tries, forecast_split, forward_splits
from ewars.settings.methods.channel import SEARCHED
from tests.support.projects import dengue_rows

START = {name: bounds.low for name, bounds in SEARCHED.items()}
BOUNDS = {name: (bounds.low, bounds.high) for name, bounds in SEARCHED.items()} | {"prediction_distance": (0, 6)}


@pytest.mark.parametrize("season_length", [52, 20])
def test_the_batched_fits_are_those_of_statsmodels(season_length):
    rows, random = dengue_rows(["1"], 2012, 2020, "iso"), np.random.default_rng(1)
    cases, population, weeks = (rows[name].to_numpy(float) for name in ("cases", "population", "week"))
    weeks, rare = weeks.astype(int), (random.random(len(rows)) < 0.02).astype(float)
    indicators = np.array([rows["rainfall"], rows["temperature"], rare, np.full(len(rows), 7.0)])
    indicators[0, 100:130] = cases[random.choice(len(rows), 12)] = np.nan
    included = (rows["year"] != 2014).to_numpy()
    run_in, space = (
        RunIn(cases, population, indicators, rows["year"].to_numpy(), weeks, included),
        Space(START, BOUNDS, (), None, 60, 1, 1, season_length, Rules()),
    )
    tries, split = Tries.drawn(space, np.ones(4, dtype=bool)), forward_splits(included & ~np.isnan(cases))[-1]
    fits, tested = forecast_split(run_in, tries, space, split)

    baseline, kinds = included & (np.arange(len(rows)) < split.start), set()
    assert split.channel_stop == split.start
    channel = endemic_channel(np.where(baseline, incidence(cases, population), np.nan)[None], weeks)
    for at in range(space.tries):
        above = Rules().outbreak_weeks(cases, population, upper_limit(*channel, tries.z[at], weeks)[0], 1)
        periods = outbreak_periods(above, tries.outbreak_period[at])
        signal = (tries.prediction_distance[at], tries.outbreak_window[at], tries.outbreak_cutoff[at])
        np.testing.assert_array_equal(tested[at], Rules().training_signals(periods, included, *signal)[: split.stop])
        means = {str(i): indicator_means(indicators[i], tries.alarm_window[at]) for i in np.flatnonzero(tries.used[at])}
        curved = [str(i) for i in np.flatnonzero(tries.curved[at])]
        model = fit_classic(means, Rules().training_signals(periods, baseline, *signal), weeks, curved, season_length)
        if not isinstance(model, ClassicModel):
            kinds.add("none")
            assert np.isnan(fits.probability[at]).all()
            continue
        kinds.add("penalised" if model.penalised else "plain")
        expected = np.array([block.coefficients for block in model.blocks])
        np.testing.assert_allclose(fits.coefficients[at, :, : expected.shape[1]], expected, rtol=1e-5, atol=1e-7)
        np.testing.assert_allclose(fits.probability[at], model.probability(means, weeks)[: split.stop], atol=1e-7)
    assert kinds >= {"none", "penalised"} | ({"plain"} if season_length == 52 else set())


@given(st.integers(0, 60), st.integers(0, 900), st.integers(2, 40))
def test_splits_run_forward_and_end_with_the_counts(before, weeks, gap):
    counted = np.r_[np.zeros(before, dtype=bool), np.arange(weeks) % gap > 0, False]
    splits = forward_splits(counted)
    assert bool(splits) == (counted.sum() >= 52)
    assert [split.start for split in splits[1:]] == [split.stop for split in splits[:-1]]
    assert all(split.start < split.stop <= np.flatnonzero(counted)[-1] + 1 for split in splits)
    if counted.sum() > 130:
        assert all(split.channel_stop >= split.start and counted[: split.start].sum() >= 104 for split in splits)


def test_a_small_space_is_tried_whole_and_once():
    space = Space(START, {"alarm_window": (1, 3)}, (), (), 600, 1, 1, 52, Rules())
    tries = Tries.drawn(space, np.array([True, False, True]))
    assert len(tries.z) == 3 * 3
    assert not tries.used[:, 1].any()
