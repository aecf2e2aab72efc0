"""Runs and moving windows over weeks, with gaps."""

from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask

LONG_SILENCE = 13


def shifted(values: Floats, weeks: int) -> Floats:
    """At each week, the value `weeks` later (earlier if negative); unknown past either end."""
    result = np.full(values.shape, np.nan)
    length = values.shape[-1] - abs(weeks)
    if length > 0:
        source, target = max(weeks, 0), max(-weeks, 0)
        result[..., target : target + length] = values[..., source : source + length]
    return result


def run_lengths(flags: Flags) -> Ints:
    """How many yeses in a row have been seen by each week. One unknown week neither counts nor breaks; two break."""
    unknown = np.isnan(flags)
    breaks = flags == 0
    breaks[..., 1:] |= unknown[..., 1:] & unknown[..., :-1]
    return count_since(flags == 1, breaks)


def count_since(counted: Mask, restart: Mask) -> Ints:
    """How many `counted` weeks there have been since the last `restart`."""
    total = np.cumsum(counted, axis=-1)
    return total - np.maximum.accumulate(np.where(restart, total, 0), axis=-1)


def run_numbers(marked: Mask) -> Ints:
    """Numbers the runs of marked weeks from 1, through all the rows. Other weeks have 0."""
    starts = marked.copy()
    starts[..., 1:] &= ~marked[..., :-1]
    return np.where(marked, np.cumsum(starts).reshape(marked.shape), 0)


def latest_known(values: Floats) -> Floats:
    """At each week, the latest value that is known."""
    columns = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[-1])), axis=-1)
    return np.take_along_axis(values, columns, axis=-1)


def long_silences(values: Floats) -> Mask:
    """The weeks by which nothing has been known for so long that no outbreak can be said to go on."""
    weeks = np.arange(values.shape[-1])
    return weeks - np.maximum.accumulate(np.where(np.isnan(values), -1, weeks), axis=-1) >= LONG_SILENCE


def window_sum(values: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """The sum and the number of the values present from `first` to `last` weeks ahead (behind, if negative)."""
    # Adding slices, not differencing a running total, keeps a window of zeros at exactly zero.
    length, before = values.shape[-1], max(-first, 0)
    padded = np.full((*values.shape[:-1], before + length + max(last, 0)), np.nan)
    padded[..., before : before + length] = values
    present = ~np.isnan(padded)
    padded[~present] = 0
    total, count = np.zeros(values.shape), np.zeros(values.shape)
    for start in range(before + first, before + last + 1):
        total += padded[..., start : start + length]
        count += present[..., start : start + length]
    return total, count


def trailing_sums(values: Floats, windows: Sequence[int]) -> list[Floats]:
    """For each window, the sum of the values present in that many weeks, this one included."""
    total = np.cumsum(np.nan_to_num(values), axis=-1, dtype=float)
    sums = [total.copy() for _ in windows]
    for window, part in zip(windows, sums, strict=True):
        part[..., window:] -= total[..., :-window]
    return sums


def window_mean(values: Floats, first: int, last: int) -> Floats:
    """The mean of the values present from `first` to `last` weeks after each week."""
    return share(*window_sum(values, first, last))


def share(part: Floats, total: Floats) -> Floats:
    """`part` ÷ `total`; unknown where the total is zero."""
    return np.divide(part, total, out=np.full(np.broadcast(part, total).shape, np.nan), where=total != 0)
