"""Draws the demo's island, and gives each district the land nearest to its centre."""

from collections.abc import Sequence

import numpy as np

from ewars.app.demo.country import DemoDistrict
from ewars.core.arrays import Floats


def island(districts: Sequence[DemoDistrict]) -> dict[str, object]:
    """The outlines of the island's districts, as GeoJSON."""
    centres = np.array([(district.longitude, district.latitude) for district in districts])
    angle = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    reach = 1 + 0.06 * np.sin(3 * angle + 1) + 0.04 * np.sin(7 * angle) + 0.02 * np.sin(13 * angle)
    coast = centres.mean(axis=0) + np.column_stack([1.4 * reach * np.cos(angle), 1.95 * reach * np.sin(angle)])
    features = []
    for district, centre in zip(districts, centres, strict=True):
        ring = coast
        for other in centres[(centres != centre).any(axis=1)]:
            ring = _nearer(ring, centre, other)
        geometry = {"type": "Polygon", "coordinates": [np.vstack([ring, ring[:1]]).round(3).tolist()]}
        features.append({"type": "Feature", "properties": {"name": district.name}, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def _nearer(ring: Floats, centre: Floats, other: Floats) -> Floats:
    """The part of a polygon that is nearer to `centre` than to `other`."""
    side = (ring - (centre + other) / 2) @ (centre - other)
    kept = []
    for at in range(len(ring)):
        if (side[at - 1] >= 0) != (side[at] >= 0):
            kept.append(ring[at - 1] + (ring[at] - ring[at - 1]) * side[at - 1] / (side[at - 1] - side[at]))
        if side[at] >= 0:
            kept.append(ring[at])
    return np.array(kept)
