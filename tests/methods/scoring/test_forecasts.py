import numpy as np
import pytest
from statsmodels.stats.inter_rater import cohens_kappa

from ewars.methods.channel.outbreaks import period_starts
from ewars.methods.scoring.forecasts import ForecastScores, ForecastTally, leads


def flags(text):
    return np.array([[{"#": 1, ".": 0, "?": np.nan}[mark] for mark in text]], dtype=float)


@pytest.mark.parametrize(
    ("periods", "alarms", "expected"),
    [
        ("........###", ".....#.#...", [3]),
        ("........###", "..#........", [0]),  # too early to be about this outbreak
        ("........###", "........###", [0]),  # no sooner than the outbreak itself
        ("...###..###", "..####.....", [1, 0]),  # alarms during one outbreak are no warning of the next
        ("...##?##...", "..#........", [1]),
        ("###........", "###........", []),
        ("......?####", "...........", [0]),
    ],
)
def test_weeks_of_lead(periods, alarms, expected):
    found = leads(flags(alarms), flags(periods), period_starts(flags(periods)) * 5)
    assert found[~np.isnan(found)].tolist() == expected


def test_scores_of_a_worked_example():
    probability = np.array([[0.1, 0.6, 0.8, 0.9, 0.2, 0.1, np.nan, 0.7]])
    alarm, signal, period = flags(".###..?#"), flags("..###.#?"), flags("...##...")
    scores = ForecastScores.of(
        ForecastTally.of(probability, alarm, signal, period, leads(alarm, period, period_starts(period) * 5))
    )
    assert (scores.weeks, scores.outbreaks) == (6, 1)
    assert scores.kappa.value == pytest.approx(cohens_kappa([[2, 1], [1, 2]]).kappa, abs=1e-6)
    assert scores.brier.value == pytest.approx((0.01 + 0.36 + 0.04 + 0.01 + 0.64 + 0.01) / 6, abs=1e-6)
    assert (scores.onset_sensitivity.value, scores.onset_ppv.value) == (1, 0.5)
    assert (scores.warned.value, scores.lead.value) == (1, 2)
    assert scores.false_alarms.value == pytest.approx(52 / 6)
    assert [(band.weeks, band.observed.value) for band in scores.reliability] == [
        (2, 0),
        (1, 1),
        (1, 0),
        (1, 1),
        (1, 1),
    ]
    assert scores.kappa.low is None


@pytest.mark.parametrize("blocks", [400, 8000])
def test_the_interval_counts_blocks_and_not_the_weeks_in_them(blocks):
    alarm = np.repeat((np.arange(blocks) % 2).astype(float)[:, None], 20, axis=1)
    ones = np.ones(alarm.shape)
    found = ForecastScores.of(ForecastTally.of(alarm, alarm, ones, ones, ones * np.nan)).sensitivity
    assert found.high - found.low == pytest.approx(2 * 1.96 * np.sqrt(0.25 / blocks), rel=0.15)
