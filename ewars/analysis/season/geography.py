"""Where the places lie, and which of them are near one another."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from ewars.analysis.season.places import Places, listed_values
from ewars.core.arrays import Floats, Ints, Mask
from ewars.ingest.boundaries import read_boundaries
from ewars.methods.season.joint import nearness
from ewars.methods.season.joint.pooling import mean_angle
from ewars.settings.project import Project

Nearness: TypeAlias = Literal["borders", "coordinates", "parent", "latitude", "none"]


class Geography:
    """Its arrays have an entry for each place but the country, and NaN where nothing is known."""

    def __init__(self, project: Project, places: Places) -> None:
        self._project, self._places, self._names = project, places, places.names[:-1]

    def values(self, by_code: Mapping[str, float]) -> Floats:
        return np.array([self._places.mean_over(name, by_code) for name in self._names])

    def setting(self, name: str) -> Floats:
        """A coordinate that the settings lack is the middle of the place on the map."""
        values = self.values(listed_values(self._project, name))
        if name == "population" or not np.isnan(values).any():
            return values
        return np.where(np.isnan(values), self._middles[:, int(name == "latitude")], values)

    def correlation(self, rows: Ints) -> tuple[Nearness, Floats, Mask]:
        """For the places of `rows`, by the first way that gives half of them a neighbour; and those left without."""
        latitudes, listed = self.setting("latitude"), self._project.settings.districts
        parents = [listed[name].parent if name in listed else None for name in self._names]
        ways: dict[Nearness, Callable[[], Floats]] = {
            "borders": lambda: nearness.by_borders(nearness.bordering(self._outlines)),
            "coordinates": lambda: nearness.by_coordinates(latitudes, self.setting("longitude")),
            "parent": lambda: nearness.by_parent(parents),
            "latitude": lambda: nearness.by_coordinates(latitudes, np.zeros(len(latitudes))),
        }
        for way, make in ways.items():
            correlation = make()[np.ix_(rows, rows)]
            alone = np.count_nonzero(correlation, axis=1) == 1
            if alone.mean() <= 0.5 and np.ptp(correlation):
                return way, correlation, alone
        return "none", np.ones((len(rows), len(rows))), np.zeros(len(rows), dtype=bool)

    @cached_property
    def _outlines(self) -> list[list[Floats]]:
        districts = self._places.panel.districts
        rings = found.rings if (found := read_boundaries(self._project, districts)) else {}
        members = (self._places.members[name] for name in self._names)
        return [[ring for row in rows for ring in rings.get(districts[row], ())] for rows in members]

    @cached_property
    def _middles(self) -> Floats:
        """The longitude and latitude of each outline's middle, unless the map is in metres or the like."""
        middles = np.full((len(self._names), 2), np.nan)
        for row, rings in enumerate(self._outlines):
            if rings and np.all(np.abs(points := np.vstack(rings)) <= (360, 90)):
                middles[row] = (
                    np.degrees(mean_angle(np.radians(points[:, 0]))),
                    np.mean(np.quantile(points[:, 1], [0, 1])),
                )
        return middles
