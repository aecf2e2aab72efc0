"""The types of arrays.

Unless a function says otherwise, rows are districts, columns are consecutive weeks, NaN is unknown.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Flags: TypeAlias = NDArray[np.float64]
"""Yes, no or unknown, as 1, 0 or NaN."""


def known(value: float) -> float | None:
    """A plain number, or None for an unknown one."""
    return None if np.isnan(value) else float(value)


def whole(value: float) -> int | None:
    """A plain count, or None for an unknown one."""
    return None if np.isnan(value) else round(float(value))


def known_sum(parts: ArrayLike) -> Floats:
    """The sum, over the first axis, of what is known. It is unknown only where every part is."""
    values = np.asarray(parts, dtype=float)
    return np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))


def known_median(values: Floats, *, lower: bool = False) -> Floats:
    """The median of the known values along the last axis or, with `lower`, the lower of two middle ones.

    It is many times as fast as NumPy's `nanmedian` on short rows, and gives NaN without a warning where none is known.
    """
    ordered, count = np.sort(values, axis=-1), np.sum(~np.isnan(values), axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, at, axis=-1)[..., 0] for at in ((count - 1) // 2, count // 2))
    return low if lower else (low + high) / 2


def known_quantile(values: Floats, share: float) -> Floats:
    """The smallest of the known values along the last axis that `share` of them do not exceed."""
    count = np.sum(~np.isnan(values), axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values, axis=-1), np.ceil(share * count).astype(int) - 1, axis=-1)[..., 0]
