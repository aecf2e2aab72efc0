import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ewars.methods.channel.outbreaks import Definition, outbreak_periods
from ewars.methods.channel.pooled.paths import signal_share
from ewars.methods.runs import run_lengths


def simulated(past, chances, definition, together=0.0):
    past = np.array([past], dtype=float)
    now = (
        outbreak_periods(past, definition.length)[:, -1] == 1,
        run_lengths(past)[:, -1],
        run_lengths(1 - past)[:, -1],
    )
    return signal_share(np.array(chances)[:, None], *now, together, definition)[0]


def by_the_rule(past, futures, definition):
    weeks = np.hstack([np.tile(np.array(past, dtype=float), (len(futures), 1)), futures])
    return definition.signals(outbreak_periods(weeks, definition.length))[:, len(past) - 1]


@given(
    past=st.lists(st.sampled_from([0, 1, 1, np.nan]), max_size=9),
    now=st.sampled_from([0, 1]),
    future=st.lists(st.sampled_from([0.0, 1.0]), min_size=12, max_size=12),
    rule=st.tuples(st.integers(1, 5), st.integers(0, 5), st.integers(1, 6), st.sampled_from([0.1, 0.5, 0.6, 0.75, 1])),
)
def test_a_certain_future_gives_the_signal_of_the_outbreak_rule(past, now, future, rule):
    definition = Definition(1.25, 1, *rule)
    expected = by_the_rule([*past, now], [future], definition)[0]
    assert simulated([*past, now], future[: definition.horizon], definition) == expected


@pytest.mark.parametrize("past", [[0, 0, 0], [0, 0, 1], [0, 1, 1], [1, 1, 1], [1, 1, 1, 0, 0]])
@pytest.mark.parametrize("rule", [(3, 2, 4, 0.75), (2, 6, 8, 0.6)])
def test_an_uncertain_future_agrees_with_a_large_random_sample(past, rule):
    definition = Definition(1.25, 1, *rule)
    chances, random = np.linspace(0.65, 0.35, definition.horizon), np.random.default_rng(1)
    heights = (random.normal(size=(20_000, 1)) + random.normal(size=(20_000, len(chances)))) / np.sqrt(2)
    expected = by_the_rule(past, heights < stats.norm.ppf(chances), definition).mean()
    assert simulated(past, chances, definition, 0.5) == pytest.approx(expected, abs=0.03)
