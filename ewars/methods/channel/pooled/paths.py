"""Plays the outbreak rule forward over many possible futures, to find the share that end in a signal.

The futures are the same for every district and week, so the result has no randomness. They are joined from week to
week by a Gaussian copula: a future that is high in one week tends to be high in the next. Each is one bit, so a few
operations on whole words apply the rule to all of them.
"""

from functools import lru_cache, reduce
from operator import and_
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods.channel.outbreaks import Definition

PATHS = 512
_LATTICE = 227
"""The generator of a Korobov lattice, whose points are spread more evenly than random ones."""
_AT_ONCE = 4096
"""This many weeks are worked out at once, so that they fit in the processor's cache."""

Bits: TypeAlias = NDArray[np.uint64]


def signal_share(
    chances: Floats, in_period: Mask, weeks_above: Ints, weeks_quiet: Ints, correlation: float, definition: Definition
) -> Floats:
    """`chances` has a row for each week ahead: the probability that it is an outbreak week. The rest is the present."""
    highest, taken = _highest_paths(correlation, len(chances)), np.rint(chances * PATHS).astype(np.intp)
    found = np.empty(len(in_period))
    for start in range(0, len(found), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        futures = [highest[ahead].take(taken[ahead, part], axis=0) for ahead in range(definition.horizon)]
        signals = _signals(futures, in_period[part], weeks_above[part], weeks_quiet[part], definition)
        found[part] = np.bitwise_count(signals) @ np.ones(signals.shape[1])
    return found / PATHS


def _signals(futures: list[Bits], in_period: Mask, above: Ints, quiet: Ints, definition: Definition) -> Bits:
    length, calm = definition.length, [~week for week in futures]
    period = np.broadcast_to(_on_every_path(in_period), futures[0].shape)
    at_least = [np.zeros_like(period) for _ in range(definition.weeks_needed)]
    """The paths that have had more than 0, 1, … weeks of the window in a period."""
    for ahead in range(definition.distance + definition.window):
        if ahead:
            starts, ends = (reduce(and_, weeks[max(ahead - length, 0) : ahead]) for weeks in (futures, calm))
            if ahead < length:
                starts = starts & _on_every_path(above >= length - ahead)
                ends = ends & _on_every_path(quiet >= length - ahead)
            period = (period | starts) & ~ends
        if ahead >= definition.distance:
            for count in range(min(ahead - definition.distance, len(at_least) - 1), 0, -1):
                at_least[count] |= at_least[count - 1] & period
            at_least[0] |= period
    return at_least[-1]


def _on_every_path(yes: Mask) -> Bits:
    return (yes * np.uint64(2**64 - 1))[:, None]


@lru_cache(maxsize=16)
def _highest_paths(correlation: float, weeks: int) -> Bits:
    """Marks, for each week ahead and each number k from 0 to `PATHS`, the k paths that are highest in that week."""
    strides = np.array([pow(_LATTICE, ahead, PATHS) for ahead in range(weeks)])
    points = (np.outer(strides, np.arange(PATHS)) % PATHS + 0.5) / PATHS
    heights = np.linalg.cholesky(correlation + (1 - correlation) * np.eye(weeks)) @ ndtri(points)
    ranks = np.argsort(np.argsort(-heights, axis=1, kind="stable"), axis=1)
    return np.packbits(ranks[:, None, :] < np.arange(PATHS + 1)[:, None], axis=2).view(np.uint64)
