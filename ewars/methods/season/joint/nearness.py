"""How alike the seasons of two places are expected to be: a correlation for each pair."""

from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Floats, Mask

NEIGHBOURS_SHARE = 0.9
"""Leroux's ρ. At 0 a place owes nothing to those that it borders on, and at 1 it scatters around their mean."""
MOST_PATTERNS = 40
_SLIVER = 0.02
"""A gap of this share of the median place's width still is a border."""
_MOST_POINTS = 100_000


def bordering(outlines: Sequence[Sequence[Floats]]) -> Mask:
    """Which places touch, given the rings of each. Outlines that were drawn one by one leave slivers between them."""
    from scipy.spatial import KDTree  # slow to import, and every build imports this module

    borders = np.zeros((len(outlines), len(outlines)), dtype=bool)
    sizes = [np.ptp(np.vstack(rings), axis=0).max() for rings in outlines if rings]
    if not (gap := _SLIVER * float(np.median(sizes or [0]))):
        return borders
    points = [(owner, _along(ring, gap)) for owner, rings in enumerate(outlines) for ring in rings]
    owners = np.concatenate([np.full(len(own), owner) for owner, own in points])
    pairs = owners[KDTree(np.vstack([own for _, own in points])).query_pairs(gap, output_type="ndarray")]
    borders[pairs[:, 0], pairs[:, 1]] = True
    np.fill_diagonal(borders, False)
    return borders | borders.T


def _along(ring: Floats, spacing: float) -> Floats:
    """Evenly spaced points on a ring, since two sides of a border need not have their corners in the same spots."""
    ring = np.vstack([ring, ring[:1]])
    lengths = np.r_[0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()]
    stops = np.linspace(0, lengths[-1], min(int(lengths[-1] / spacing), _MOST_POINTS) + 2)
    return np.column_stack([np.interp(stops, lengths, values) for values in ring.T])


def by_borders(borders: Mask) -> Floats:
    """The conditional autoregression of Leroux. A place that borders on none is independent of the others."""
    laplacian = np.diag(borders.sum(axis=1)) - borders
    covariance = np.linalg.inv(NEIGHBOURS_SHARE * laplacian + (1 - NEIGHBOURS_SHARE) * np.eye(len(borders)))
    sds = np.sqrt(np.diag(covariance))
    return covariance / np.outer(sds, sds)


def by_coordinates(latitudes: Floats, longitudes: Floats) -> Floats:
    """The correlation falls to 1/e at half the median distance. A place that lacks a coordinate is independent."""
    north, east = np.radians(latitudes), np.radians(longitudes)
    points = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    apart = distances[distances > 0]
    correlation = np.nan_to_num(np.exp(-2 * distances / (np.median(apart) if apart.size else 1)))
    np.fill_diagonal(correlation, 1)
    return correlation


def by_parent(parents: Sequence[str | None]) -> Floats:
    """The places of one parent share a deviation, and a place without a parent has one to itself."""
    groups = np.array([parents.index(parent) if parent else at for at, parent in enumerate(parents)])
    return (groups[:, None] == groups).astype(float)


def patterns(correlation: Floats, coordinates: Sequence[Floats] = ()) -> Floats:
    """Places by patterns. With standard normal weights, their sum is a field of that correlation, less its mean.

    It also lacks its slope along the `coordinates`: a field that tilts north is an effect of latitude, and would hide
    one. Only the broadest patterns are kept, so that the work grows no faster than the number of places. What is finer
    is left to each place's own deviation.
    """
    trends = np.column_stack([np.ones(len(correlation)), *coordinates])
    rest = np.eye(len(correlation)) - trends @ np.linalg.pinv(trends)
    variances, vectors = np.linalg.eigh(rest @ correlation @ rest)
    kept = np.flatnonzero(variances > 1e-6)[-MOST_PATTERNS:]
    return vectors[:, kept] * np.sqrt(variances[kept])
