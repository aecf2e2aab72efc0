"""Turns boundaries into SVG paths, no finer than a screen can show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats

SIZE = 600
"""The longer side of a map, in the whole units that its points are rounded to."""
MARGIN = 14


@dataclass(frozen=True)
class Frame:
    """An equirectangular view that holds some rings. Coordinates that are not degrees are taken as already flat."""

    across_date_line: bool
    origin: Floats
    scale: Floats
    width: int
    height: int

    @classmethod
    def around(cls, rings: Sequence[Floats]) -> "Frame":
        points = np.vstack(rings)
        degrees = bool(np.all(np.abs(points) <= (360, 90)))
        across = degrees and bool(np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1)
        if across:
            points[:, 0] %= 360
        low, high = points.min(axis=0), points.max(axis=0)
        stretch = np.array([np.cos(np.radians((low[1] + high[1]) / 2)) if degrees else 1, -1])
        scale = stretch * SIZE / max(np.abs((high - low) * stretch).max(), 1e-9)
        width, height = np.ceil(np.abs((high - low) * scale)).astype(int).tolist()
        return cls(across, np.array([low[0], high[1]]), scale, width, height)

    @property
    def padded_width(self) -> int:
        return self.width + 2 * MARGIN

    @property
    def padded_height(self) -> int:
        return self.height + 2 * MARGIN

    def _flat(self, ring: Floats) -> Floats:
        if self.across_date_line:
            ring = np.column_stack([ring[:, 0] % 360, ring[:, 1]])
        return (ring - self.origin) * self.scale + MARGIN

    def path(self, rings: Sequence[Floats]) -> str:
        """Rounding to a grid thins the points, and keeps a shared border the same on both its sides."""
        parts = []
        for ring in rings:
            points = np.rint(self._flat(ring)).astype(int)
            steps = np.diff(points, axis=0)
            steps = steps[steps.any(axis=1)]
            if len(steps) >= 2:
                moves = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
                parts.append(f"M{points[0, 0]} {points[0, 1]}l{moves}z")
        return "".join(parts)

    def middle(self, rings: Sequence[Floats]) -> tuple[int, int]:
        """A point inside the largest ring: the middle of its widest stretch, half-way down."""
        ring = max(map(self._flat, rings), key=lambda points: float(np.ptp(points, axis=0).prod()))
        (x, y), (next_x, next_y) = ring.T, np.roll(ring, -1, axis=0).T
        level = (y.min() + y.max()) / 2
        cut = (y > level) != (next_y > level)
        crossings = np.sort(x[cut] + (level - y[cut]) * (next_x - x)[cut] / (next_y - y)[cut]).reshape(-1, 2)
        widest = crossings[np.argmax(np.diff(crossings))] if crossings.size else x
        return round(float(widest.mean())), round(float(level))
