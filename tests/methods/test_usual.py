import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.analysis.totals import DiseaseTotals
from ewars.core.privacy import NOTHING_HIDDEN
from ewars.core.table import Panel
from ewars.core.weeks import Calendar, Span
from ewars.methods.usual import usual_counts


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(60, 400))
def test_the_usual_count_is_the_smoothed_median_of_seven_weeks_in_the_latest_five_years(seed, weeks):
    random = np.random.default_rng(seed)
    cases = np.where(random.random(weeks) < 0.2, np.nan, random.poisson(9 + 90 * (np.arange(weeks) < 20)))
    medians = np.full(52, np.nan)
    for week in range(52):
        if len(years := [at for at in range(week, weeks, 52) if cases[at] >= 0][-5:]) >= 2:
            around = np.concatenate([cases[max(at - 3, 0) : at + 4] for at in years])
            medians[week] = np.nanquantile(around, 0.5, method="lower")
            low, *_, high = sorted(np.nanmedian(cases[max(at - 3, 0) : at + 4]) for at in years)
            medians[week] = low if len(years) == 2 and high > 5 * (low + 1) else medians[week]
    smooth = [np.nanmean(np.roll(medians, 2 - at)[:5]) if medians[at] >= 0 else np.nan for at in range(52)]
    np.testing.assert_allclose(usual_counts(cases[None], np.arange(weeks) % 52 + 1)[0], smooth)


def sparse_country():
    """Two hundred districts that usually have no case, and 60 a week between them."""
    calendar = Calendar("fixed52")
    codes = [str(code) for code in range(200)]
    panel = Panel.blank("x", calendar, codes, calendar.year_span(2015)[0], calendar.year_span(2020)[1])
    panel.cases[:] = np.random.default_rng(1).poisson(0.3, panel.cases.shape)
    return panel


def test_a_countrys_usual_count_and_range_come_from_its_own_series():
    panel = sparse_country()
    panel.cases[:100, -1] = np.nan
    totals = DiseaseTotals(panel, NOTHING_HIDDEN).of()
    usual, limit = totals.usual_range(np.arange(260, 312))
    assert usual_counts(panel.cases, panel.week_numbers).sum(axis=0).max() < 5
    assert 55 < usual.min() <= usual.max() < 65 and limit.max() < 130
    assert 26 < totals.usual_weeks[-1] < 34


def test_excluded_years_count_in_no_usual_number():
    panel = sparse_country()
    panel.cases[:, :156] *= 9
    totals = DiseaseTotals(panel, NOTHING_HIDDEN, [Span(2015, 2017)]).of()
    assert 0.9 < totals.usual / totals.to_date < 1.1 and totals.usual_weeks.max() < 70
