"""No replay may learn from the year that it is scored on, and each score must be of the weeks that it names."""

import numpy as np
import pandas as pd
import pytest

from ewars.analysis.backtest.run import backtest
from ewars.ingest.opening import open_project
from tests.support.epidemics import moving_together
from tests.support.projects import read_csv, weekly_counts, write_project

CASES = moving_together(3, 5 * 52).astype(int)
"""From 2015 to 2019."""
SHARES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


def replayed(folder, disease, cases, years=(2018,)):
    settings = f"calendar: fixed52\nsources: [{{file: counts.csv, disease: dengue}}]\ndiseases: {{dengue: {disease}}}\n"
    config = write_project(folder, settings, weekly_counts(dict(zip("abc", cases.tolist(), strict=False))))
    return backtest(open_project(config), years, folder)["dengue"]


@pytest.mark.parametrize(
    ("disease", "files"),
    [
        ("{rules: graded, model: pooled, forecast: {weeks: 4}}", ["levels", "backtest", "forecasts"]),
        ("{method: percentile}", ["levels"]),
    ],
)
def test_what_comes_later_in_a_year_changes_nothing_before_it(tmp_path, disease, files):
    """The baseline is two years, so that a threshold which saw the changed weeks would move."""
    cases, changed = CASES[:, 52:].copy(), CASES[:, 52:].copy()
    cases[:, 104:114] = changed[:, 104:114] = 6 * cases[:, 104:114]
    changed[:, 114:] *= 40
    for name, own in (("one", cases), ("other", changed)):
        replayed(tmp_path / name, disease, own, [2017])
    for file in files:
        one, other = (read_csv(tmp_path / name / f"{file}.csv") for name in ("one", "other"))
        known = one.columns.difference(["signal"])
        pd.testing.assert_frame_equal(one.query("week <= 10")[known], other.query("week <= 10")[known])
        assert not one.query("week > 10").equals(other.query("week > 10"))
    assert (read_csv(tmp_path / "one/levels.csv").query("week == 10 and rules != 'plain'")["level"] != "none").any()


def test_a_year_is_judged_by_every_week_before_it_and_by_none_of_its_own(tmp_path, monkeypatch):
    from ewars.analysis.backtest import cases, run

    seen = []

    def watched(function, position):
        def call(*given, **more):
            seen.append(str(given[position].calendar.week(given[position].last)))
            return function(*given, **more)

        return call

    monkeypatch.setattr(run, "calibrate_panel", watched(run.calibrate_panel, 2))
    monkeypatch.setattr(cases, "fit_model", watched(cases.fit_model, 1))
    replayed(tmp_path, "{rules: graded}", CASES[:1], [2018, 2019])
    assert seen == ["2017-W52", "2018-W52"] * 3


def test_the_levels_are_scored_in_their_own_weeks_and_in_the_years_that_were_asked_for(tmp_path):
    cases = np.full((2, 6 * 52), 10)
    cases[0, 4 * 52 + 20 : 4 * 52 + 30] = 200
    cases[1, 3 * 52 + 35 : 3 * 52 + 45] = cases[1, 5 * 52 + 9 : 5 * 52 + 19] = 200
    record = replayed(tmp_path, "{rules: graded, forecast: false}", cases, [2019]).levels.record
    raised = read_csv(tmp_path / "levels.csv").query("rules == 'graded' and level != 'none'")
    assert set(raised["district"]) == {"a"} and raised["week"].tolist() == list(range(21, 35))
    own = record.in_use
    assert (own.raised, own.obvious_missed, own.near_epidemic) == ((14, 104), (0, 8), (1, 1))
    # With hindsight the epidemic begins in week 19, two weeks before the counts jump.
    assert (own.raised_at_start, own.excess_to_come) == ((0, 1), (9 * 190, 10 * 190))
    assert (str(record.years), str(record.through)) == ("2019", "2020-W06")


def test_each_case_forecast_and_its_flat_rival_are_scored_against_the_week_that_they_are_for(tmp_path):
    record = replayed(tmp_path, "{method: none, forecast: {weeks: 3}}", CASES).cases.record
    rows = read_csv(tmp_path / "forecasts.csv").query("scope == 'district'")

    def score(quantiles, came):
        error = came[:, None] - quantiles
        return 0.4 * np.sum(error * (SHARES - (error < 0)))

    for horizon, own in rows.groupby("horizon"):
        row, now = own["district"].map("abc".index).to_numpy(), 3 * 52 + own["week"].to_numpy() - 1
        changes = np.abs(CASES[:, horizon : 3 * 52] - CASES[:, : 3 * 52 - horizon])
        inner, outer = np.quantile(changes, [0.5, 0.9], axis=1, method="inverted_cdf")
        flat = np.maximum(CASES[row, now, None] + np.column_stack([-outer, -inner, 0 * inner, inner, outer])[row], 0)
        found, came = record.scores["district"][horizon - 1], CASES[row, now + horizon]
        assert found.forecasts == 3 * 52
        assert found.score == pytest.approx(score(own.filter(regex="^q").to_numpy(), came))
        assert found.flat_score == pytest.approx(score(flat, came))
