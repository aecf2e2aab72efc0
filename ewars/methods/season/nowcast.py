"""What the counts of recent weeks will be, once the late reports are in.

Two things are known about such a week: the level of the weeks before it, and the share of its cases that has usually
been reported by now. The level is a gamma variable that drifts from week to week and now and then jumps, the share is
a beta variable, and the cases so far are Poisson with their product as the mean. A filter carries the level forward.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ewars.core.arrays import Floats, Ints
from ewars.methods.negative_binomial import quantile

INTERVAL = 0.9
LONGEST = 52
"""The longest delay that is modelled, in weeks."""
HALF_LIFE = 26
"""Weeks after which a case counts half in the usual delay."""
BORROWED_CASES = 30
"""The weight of the whole country's delays in those of one district."""
_ENOUGH_CASES = 100
_LEAST_SCATTER, _USUAL_SCATTER = 0.005, 0.05
_LEAST_DRIFT, _USUAL_DRIFT = 0.01, 0.05
_TREND_MEMORY, _TREND_KEPT = 0.7, 0.7
_JUMP_CHANCE, _JUMP_SHAPE, _JUMP_SIZE = 0.003, 0.5, 5
"""Without jumps, the first week of an outbreak would be taken for a usual week that was reported early."""
_NODES = np.linspace(-4, 4, 25)


@dataclass(frozen=True, eq=False)
class DelayedReports:
    """An entry for each case or group of cases, all of them reported by now: no delay is greater than its age."""

    row: Ints
    """The series that each report belongs to."""
    age: Ints
    """Weeks since the week of onset; 0 for the present week."""
    delay: Ints
    """Weeks from the week of onset to that of the report, up to `LONGEST`."""
    cases: Floats


@dataclass(frozen=True, eq=False)
class NowcastEstimate:
    median: Floats
    low: Floats
    high: Floats
    mean: Floats


def completeness(reports: DelayedReports, rows: int) -> Floats:
    """For each series, the share of a week's cases that is reported within 0, 1, … `LONGEST` weeks.

    Recent weeks can only show short delays. So each delay is compared with the shorter ones, in the weeks that are
    old enough to show it (the reverse-time hazard).
    """
    weight = reports.cases * _recency(reports)

    def tally(delay: Ints) -> Floats:
        cell = reports.row * (LONGEST + 2) + delay
        return np.bincount(cell, weight, rows * (LONGEST + 2)).astype(float).reshape(rows, -1)[:, :-1]

    exactly = tally(reports.delay)
    at_most = np.maximum(np.cumsum(exactly - tally(np.minimum(reports.age, LONGEST) + 1), axis=1), exactly)
    shared = exactly.sum(axis=0) / (at_most.sum(axis=0) + 0.5)
    hazard = (exactly + BORROWED_CASES * shared) / (at_most + BORROWED_CASES)
    later = np.cumprod(1 - hazard[:, :0:-1], axis=1)[:, ::-1]
    return np.column_stack([later, np.ones(rows)])


def scatter(reports: DelayedReports, complete: Floats, weeks: int) -> Floats:
    """How much the share reported within 0, 1, … `weeks` - 1 weeks differs between weeks, beyond chance.

    It is the beta-binomial's correlation, by moments, from the weeks older than those. `complete` is `completeness`.
    """
    old = reports.age >= weeks
    cells, cell = np.unique(reports.age[old] * len(complete) + reports.row[old], return_inverse=True)
    cases, delay = reports.cases[old], reports.delay[old]
    total = np.bincount(cell, cases, len(cells))
    recency = np.bincount(cell, cases * np.sqrt(_recency(reports)[old]), len(cells)) / np.maximum(total, 1e-9)
    weight = recency / (1 + _USUAL_SCATTER * total) ** 2
    found = np.empty(weeks)
    for within in range(weeks):
        share = np.clip(complete[cells % len(complete), within], 0.01, 0.99)
        early = np.bincount(cell, cases * (delay <= within), len(cells))
        excess = (early - total * share) ** 2 / (share * (1 - share)) - total
        found[within] = (weight @ excess + 500 * _USUAL_SCATTER) / (weight @ (total * (total - 1)) + 500)
    return np.clip(found, _LEAST_SCATTER, 0.5)


def nowcast(counts: Floats, complete: Floats, scatters: Floats) -> NowcastEstimate:
    """The final counts of the last weeks, one for each of `scatters`, which start at the present week.

    `counts` and `complete` have a row for each series and a column for each week, the present one last.
    """
    rows, weeks = counts.shape
    settled = weeks - len(scatters)
    drift = _drift(counts[:, :settled] / complete[:, :settled])
    mean, spread, trend = np.ones(rows), np.full(rows, 100.0), np.zeros(rows)
    missing, variance = np.zeros((2, rows, weeks))
    for week in range(weeks):
        seen = ~np.isnan(counts[:, week])
        # However long a district has had no case, it can have one.
        expected = np.maximum(mean * np.exp(_TREND_KEPT * trend), 0.02)
        shape = 1 / np.minimum(spread + drift * (1 + spread), 100)
        share, chance = complete[:, week, None], np.zeros(1)
        if week >= settled:
            share, chance = _shares(complete[:, week], scatters[weeks - 1 - week])
        level, relative, missing[:, week], variance[:, week] = _update(
            np.where(seen, counts[:, week], 0), shape, expected, share * seen[:, None], chance
        )
        # Growth only counts between two levels that are both well known.
        growth = np.log(level / mean) / (1 + 10 * (spread + relative))
        trend = _TREND_MEMORY * trend + (1 - _TREND_MEMORY) * np.clip(growth, -1, 1)
        mean, spread = level, relative
    missing = np.maximum(missing[:, settled:], 1e-9)
    dispersion = np.maximum(variance[:, settled:] / missing - 1, 1e-6) / missing
    tail = (1 - INTERVAL) / 2
    to_come = (*(quantile(share, missing, dispersion) for share in (0.5, tail, 1 - tail)), missing)
    return NowcastEstimate(*(counts[:, settled:] + late for late in to_come))


def _recency(reports: DelayedReports) -> Floats:
    """Old reports count for less, but a rare disease forgets them more slowly."""
    by_age = np.cumsum(np.bincount(reports.age, reports.cases))
    return 0.5 ** (reports.age / max(HALF_LIFE, int(np.searchsorted(by_age, _ENOUGH_CASES))))


def _drift(counts: Floats) -> Floats:
    """The relative variance of a level's weekly step: the part of the steps in the counts that is not Poisson."""
    before, after = counts[:, :-1], counts[:, 1:]
    weight = 1 / (1 + _USUAL_DRIFT * (before + after) / 2) ** 2
    excess = np.nansum(weight * ((after - before) ** 2 - before - after), axis=1)
    size = np.nansum(weight * (before * after + ((before + after) ** 2 - before - after) / 4) / 2, axis=1)
    shared = (excess.sum() + 500 * _USUAL_DRIFT) / (size.sum() + 500)
    return np.clip((excess + 2000 * shared) / (size + 2000), _LEAST_DRIFT, 2)


def _shares(usual: Floats, correlation: float) -> tuple[Floats, Floats]:
    """The beta distribution as a few shares, evenly spaced in their logit, and the logarithm of each one's weight."""
    mean, size = np.clip(usual, 1e-3, 1 - 1e-4)[:, None], 1 / correlation - 1
    a, b = mean * size, (1 - mean) * size
    width = np.minimum(np.sqrt(special.polygamma(1, a) + special.polygamma(1, b)), 2)
    share = special.expit(special.logit(mean) + width * _NODES)
    return share, a * np.log(share) + b * np.log1p(-share)


def _update(
    count: Floats, shape: Floats, expected: Floats, share: Floats, chance: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The Bayesian update after seeing `count`: the level's mean and relative variance, and the mean and variance of
    the cases to come.
    """
    # The axes are: drift or jump; the series; the share.
    before = np.stack([shape, np.full_like(shape, _JUMP_SHAPE)])[..., None]
    before_rate = before / np.stack([expected, _JUMP_SIZE * (expected + 1)])[..., None]
    # A week without a count gives no sign of a jump.
    jump = np.where(share.any(axis=1, keepdims=True), np.log(_JUMP_CHANCE), -np.inf)
    shape, rate = before + count[:, None], before_rate + share
    logs = chance + special.xlogy(count[:, None], share) + np.stack([np.zeros_like(jump), jump])
    logs += before * np.log(before_rate) - shape * np.log(rate) + special.gammaln(shape) - special.gammaln(before)
    weight = special.softmax(logs, axis=(0, 2))
    level, square = shape / rate, shape * (shape + 1) / rate**2
    mean, late = (weight * level).sum(axis=(0, 2)), (weight * level * (1 - share)).sum(axis=(0, 2))
    late_variance = late + (weight * square * (1 - share) ** 2).sum(axis=(0, 2)) - late**2
    return mean, (weight * square).sum(axis=(0, 2)) / mean**2 - 1, late, late_variance
