"""Finds a region whose row is only about the sum of its districts, because the table lacks one of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import chdtr

from ewars.core.arrays import Floats
from ewars.core.names import spelling_key
from ewars.ingest.clean.multiples import by_busiest_weeks
from ewars.ingest.files.grid import Labels

_LEAST, _MOST = 0.6, 1.03
"""The share of the row's cases that its districts may have between them."""
_CLOSENESS = 0.35
"""Separate districts differ by at least Poisson noise, which is 1 on this scale."""
_CHANCE = 1e-3
_MOST_WEEKS = 300


def near_sums(
    districts: Labels, codes: list[int], value: Floats, cases: Floats, column: np.ndarray, parents: Mapping[str, str]
) -> list[int]:
    """The districts, among `codes` in the order of the table, that follow a sum of others too closely for chance."""
    candidates = list(_candidates(codes, cases, districts, parents))
    if not candidates:
        return []
    counts = by_busiest_weeks(districts, value, column, _MOST_WEEKS)
    found = []
    for own, members in candidates:
        whole, parts = counts[own], counts[members].sum(axis=0)
        noise, weeks = _noise(whole, parts)
        if weeks > 3 and noise < _CLOSENESS and chdtr(weeks - 1, noise * (weeks - 1)) < _CHANCE / len(candidates):
            # Series that are multiples of one another, or constant, follow any sum.
            largest = counts[max(members, key=cases.__getitem__)]
            if (whole >= parts).mean() >= 0.8 and _noise(whole, largest)[0] > max(2 * noise, 0.05):
                found.append(own)
    return list(dict.fromkeys(found))


def _noise(one: Floats, other: Floats) -> tuple[float, int]:
    """Pearson's chi-squared for each degree of freedom, for the two series being in proportion; and their weeks."""
    both = one + other
    share, some = one.sum() / max(both.sum(), 1), both > 0
    if not 0 < share < 1:
        return np.inf, 0
    squares = (one - share * both)[some] ** 2 / (both[some] * share * (1 - share))
    return float(squares.sum() / max(some.sum() - 1, 1)), int(some.sum())


def _candidates(
    codes: list[int], cases: Floats, districts: Labels, parents: Mapping[str, str]
) -> Iterator[tuple[int, list[int]]]:
    """A row with the rows just after it or just before it, with all others, or with those whose parent it is."""
    codes = [code for code in codes if cases[code] > 0]
    children = defaultdict(list)
    for code in codes:
        children[spelling_key(parents.get(districts.names[code], ""))].append(code)
    groups = [(own, children[key]) for own in codes if (key := spelling_key(districts.names[own])) in children]
    groups += [(max(codes, key=cases.__getitem__), codes)] if codes else []
    for run in (codes, codes[::-1]):
        before = np.cumsum(cases[run])
        ends = np.searchsorted(before, before + _MOST * cases[run], "right").tolist()
        groups += [(run[at], run[at + 1 : end]) for at, end in enumerate(ends) if end > at + 2]
    for own, group in groups:
        members = [code for code in group if code != own]
        if len(members) > 1 and _LEAST <= cases[members].sum() / cases[own] <= _MOST:
            yield own, members
