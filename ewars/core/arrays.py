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
