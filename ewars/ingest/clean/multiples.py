"""Finds cases that are counted more than once, by the sums alone: whatever the rows are called, in any order."""

from dataclasses import replace
from math import lgamma, log

import numpy as np
from scipy.special import bdtrc

from ewars.core.arrays import Floats
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.ingest.books import Counted, Reason
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.parse.readings import TOTAL, Readings, extremes, marked
from ewars.ingest.questions import Answer, Question

ODDS = 1000
"""Against chance, for a row to be taken for a sum."""
TIMES = (2, 3, 4, 5)
"""How often a table may hold each case: once for each level of its totals."""
_CHANCE = 1e-6
_MOST_WEEKS = 400
_ACCEPT = Answer("no case is there twice", {"accept": ["multiples"]})


def surprise(counts: Floats) -> Floats:
    """The log of the odds against hitting each count by chance: a Poisson count hits n once in √(2πn) at best."""
    return np.log(2 * np.pi * np.maximum(counts, 1)) / 2 * (counts > 0)


def by_busiest_weeks(districts: Labels, value: Floats, column: np.ndarray, most: int = _MOST_WEEKS) -> Floats:
    """The counts of each district, in the columns that have the most cases."""
    busiest = np.argsort(-np.bincount(column, value))[:most]
    position = np.full(int(column.max()) + 1, len(busiest))
    position[busiest] = np.arange(len(busiest))
    size = len(busiest) + 1
    counts = np.bincount(districts.codes.astype(np.int64) * size + position[column], value, len(districts.names) * size)
    return counts.reshape(-1, size)[:, :-1].astype(float)


def sums_of_others(counts: Floats, least_odds: float) -> dict[int, np.ndarray]:
    """The rows that are, in every column, the sum of two or more rows which are no sums; each with those rows.

    Least squares without negative weights finds the parts wherever they stand, also with more rows than columns.
    """
    from scipy.optimize import nnls

    smallest, found = np.zeros(len(counts), dtype=bool), {}
    for row in np.argsort(counts.sum(axis=1), kind="stable").tolist():
        whole = counts[row]
        fitting = np.flatnonzero(smallest & (counts <= whole).all(axis=1))
        odds = surprise(whole).sum() - log(least_odds * len(counts))
        if odds > 0 and len(fitting) > 1 and (counts[fitting].sum(axis=0) >= whole).all():
            try:
                parts = fitting[nnls(counts[fitting].T, whole)[0] > 0.5]
            except RuntimeError:
                parts = fitting[:0]
            n, k = int(smallest.sum()), len(parts)
            choices = lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)
            if odds > choices and np.array_equal(counts[parts].sum(axis=0), whole) and _differ(counts[parts]):
                found[row] = parts
                continue
        smallest[row] = whole.any()
    return found


def _differ(counts: Floats) -> bool:
    """Series that are multiples of one another add up by construction, which proves nothing."""
    return len(counts) > 1 and not np.allclose(np.outer(counts.sum(axis=1), counts.sum(axis=0)), counts * counts.sum())


def common_factor(weekly: Floats, cells: Floats) -> int | None:
    """The number that divides the weekly sums far too often for chance, though not the cells that make them."""
    distinct = np.unique(weekly[weekly > 0])
    some = cells[:: len(cells) // 10_000 + 1]
    for times in reversed(TIMES):
        divided = int(np.count_nonzero(distinct % times == 0))
        if divided >= 0.8 * len(distinct) > 0 and bdtrc(divided - 1, len(distinct), 1 / times) < _CHANCE:
            return times if np.count_nonzero(some[some > 0] % times) > np.count_nonzero(some > 0) / 4 else None
    return None


def _by_cell(readings: Readings) -> tuple[np.ndarray, np.ndarray, Floats, Floats]:
    """The `combinations` of disease, district and time, and the largest value and the sum of each."""
    apart = np.where(readings.week < 0, readings.row, -1)
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day, apart])
    return cell, first, extremes(cell, readings.value)[1], np.bincount(cell, np.fmax(readings.value, 0)).astype(float)


def doubt_unnamed_totals(readings: Readings, context: Context) -> None:
    """Among the rows of one district and week, one may be the sum of the others under a name that is not known."""
    if context.source.duplicates == "last" or context.source.latest or marked(readings.group, TOTAL).any():
        return
    cell, first, largest, whole = _by_cell(readings)
    telling = np.bincount(cell, readings.value > 0) > 2
    alone = np.bincount(cell, readings.value == largest[cell]) == 1
    for times in TIMES:
        fits = telling & alone & (whole == times * largest)
        odds = surprise(np.unique(largest[fits])).sum()
        if fits.sum() >= 0.9 * telling.sum() and odds > log(ODDS):
            text = "Among the rows of each district and week, the largest is the sum of the others. Is it their total?"
            answers = [Answer("yes, and it alone counts", {"duplicates": "largest"})]
            answers += [_ACCEPT] * bool(odds < 3 * log(ODDS) or (telling & ~fits).any())
            _doubt(readings.place(first[fits.argmax()]), text, answers, context)


def largest_rows(readings: Readings, context: Context) -> Readings:
    cell, first, largest, whole = _by_cell(readings)
    empty = np.bincount(cell, ~readings.empty) == 0
    merged = replace(readings.merged(cell, first, largest), group=Labels.same("", len(first)), empty=empty)
    if readings.variable == "cases" and (wrong := whole % np.where(largest > 0, largest, 1) > 0).any():
        what = msg("A total differs from the sum of its age or sex groups. The total is used.")
        context.report.add("wrong-group-total", what, merged.first(wrong), count=wrong.sum())
        week = np.unique(merged.week, return_inverse=True)[1]
        if (unfit := np.bincount(week, wrong) > np.maximum(np.bincount(week, whole > largest) / 2, 2)).any():
            text = "In this week the largest row is not the sum of the others, as `duplicates: largest` expects."
            question = Question(
                merged.first(wrong & unfit[week]),
                text,
                [Answer("the largest still counts", _ACCEPT.settings)],
                or_correct=True,
            )
            if "multiples" not in context.source.accept:
                context.doubt(question, "no-total", plain=True)
    return context.books.step(Reason.TOTALS, readings, merged)


def doubt_multiples(kept: Readings, as_filed: Floats, context: Context) -> None:
    """Holds the weekly sums of what is kept against the totals that were left out, and against chance."""
    first, size = int(kept.week.min()), int(np.ptp(kept.week)) + 1

    def columns(own: Counted) -> np.ndarray:
        if len(kept.disease.names) == 1:
            return own.week - first
        codes = {name: code for code, name in enumerate(kept.disease.names)}
        return own.disease.each((codes.get(name, 0) for name in own.disease.names), np.int64) * size + own.week - first

    value = np.fmax(kept.value, 0)
    weekly = np.bincount(columns(kept), value, size * len(kept.disease.names)).astype(float)
    times = common_factor(weekly, as_filed)
    for totals in context.books.totals:
        own = totals[(totals.week >= first) & (totals.week < first + size) & (totals.value > 0)]
        for code in own.district.order()[:200]:
            one = own[own.district.codes == code]
            stated = np.bincount(columns(one), one.value, len(weekly)).astype(float)
            for factor in TIMES:
                fits = (stated > 0) & (weekly == factor * stated)
                if fits.sum() >= 0.8 * np.count_nonzero(weekly) and surprise(np.unique(stated[fits])).sum() > log(ODDS):
                    times = factor
    if not times:
        return
    counts = by_busiest_weeks(kept.district, value, columns(kept), 50)
    if _differ(counts) or not (counts % times).any():
        doubt_counted_again(kept.tables[0], times, context)


def doubt_counted_again(place: Place, times: int, context: Context) -> None:
    text = (
        f"Week after week, the cases add up to {times} times one row or block, so each seems to be counted "
        f"{times} times. Which places are sums of others?"
    )
    _doubt(place, text, [_ACCEPT], context, typed="totals")


def _doubt(place: Place, text: str, answers: list[Answer], context: Context, typed: str = "") -> None:
    if "multiples" not in context.source.accept and not context.books.faults:
        context.books.faults.append(question := Question(place, text, answers, typed=typed, or_correct=bool(typed)))
        context.doubt(question, "multiple", msg("The cases seem to be counted more than once."), plain=True)
