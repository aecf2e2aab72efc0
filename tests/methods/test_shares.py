import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.methods.shares import incomplete_sums, summed

N = np.nan


def short(*parts, open_weeks=2, unfinished=None, expected=None):
    cases = np.array(parts, dtype=float)
    nowhere, is_open = np.zeros(cases.shape, dtype=bool), np.arange(cases.shape[1])[::-1] < open_weeks
    unfinished, expected = nowhere if unfinished is None else unfinished, ~nowhere if expected is None else expected
    return incomplete_sums(cases, unfinished, expected, nowhere.astype(int), 1, is_open)[0].tolist()


@pytest.mark.parametrize(
    ("usual", "while_open", "later"), [(4, False, False), (12, True, False), (19, True, False), (22, True, True)]
)
def test_a_missing_part_counts_by_its_share(usual, while_open, later):
    parts = [usual] * 30 + [N], [100 - usual] * 31
    assert (short(*parts)[-1], short(*parts, open_weeks=0)[-1]) == (while_open, later)


def test_a_small_clinic_that_has_the_outbreak_holds_the_level():
    assert short([1] * 26 + [30, 40, N], [50] * 29, open_weeks=0)[-1]


def test_one_that_never_reports_counts_only_at_first_and_one_that_falls_silent_for_half_a_year_at_most():
    assert short([N] * 8, [3] * 8, open_weeks=8) == [True] * 4 + [False] * 4
    weeks = short([900] * 30 + [N] * 30, [1] * 60, open_weeks=60)
    assert weeks == [False] * 30 + [True] * 26 + [False] * 4


def test_facilities_have_shares_of_a_disease_without_cases():
    assert short([0] * 10 + [N], [0] * 11)[-1] and not short(*([[0] * 11] * 19), [0] * 10 + [N])[-1]


def test_one_that_is_closed_or_has_a_new_name_is_not_missed():
    closed = np.array([[True] * 10 + [False], [True] * 11])
    assert not short([50] * 10 + [N], [5] * 11, expected=closed)[-1]
    assert not short([50] * 10 + [N], [N] * 10 + [50], [5] * 11, open_weeks=0)[-1]


def test_an_unfinished_count_is_like_a_missing_one():
    early = np.array([[False] * 10 + [True], [False] * 11])
    assert short([50] * 11, [2] * 11, unfinished=early)[-1] and not short([2] * 11, [50] * 11, unfinished=early)[-1]


def test_a_district_that_always_lacks_a_fifth_still_has_weeks_for_its_thresholds():
    random = np.random.default_rng(1)
    cases = np.where(random.random((20, 260)) < 0.2, N, random.poisson(5, (20, 260)))
    assert np.mean(short(*cases, open_weeks=0)) < 0.2


@given(st.lists(st.lists(st.sampled_from([0, 1, 40, N]), min_size=8, max_size=8), min_size=1, max_size=4))
def test_a_whole_sum_is_complete_and_no_later_week_changes_an_earlier_one(parts):
    cases, found = np.array(parts), short(*parts, open_weeks=0)
    assert not any(found[week] for week in range(8) if not np.isnan(cases[:, week]).any())
    assert short(*cases[:, :5], open_weeks=0) == found[:5]


def test_a_part_counts_where_it_is_in_each_week():
    sums = summed(np.array([[1, 2, N], [10, N, N]]), np.array([[0, 1, 1], [0, 0, 0]]), 2)
    np.testing.assert_array_equal(sums, [[11, N, N], [N, 2, N]])
