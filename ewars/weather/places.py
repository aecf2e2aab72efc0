"""Where each district's weather comes from."""

from dataclasses import dataclass
from typing import TypeAlias

from ewars.settings.project import Project
from ewars.settings.weather import MEASURES


@dataclass(frozen=True)
class Gauge:
    """A GHCN-Daily station, as the settings name it."""

    station: str

    @property
    def key(self) -> str:
        return f"ghcn {self.station}"

    def __str__(self) -> str:
        return f"station {self.station}"


@dataclass(frozen=True)
class Point:
    """The coordinates that Open-Meteo is asked for."""

    latitude: float
    longitude: float
    model: str | None

    @classmethod
    def at(cls, latitude: float, longitude: float, project: Project) -> "Point":
        """A point rounded to about ten metres, which is far finer than the model's grid."""
        return cls(round(latitude, 4) + 0.0, round(longitude, 4) + 0.0, project.settings.weather.open_meteo_model)

    @property
    def key(self) -> str:
        return f"open-meteo {self.latitude:.4f} {self.longitude:.4f} {self.model or 'default'}"

    def __str__(self) -> str:
        return f"Open-Meteo at {self.latitude}, {self.longitude}"


Origin: TypeAlias = Gauge | Point


def origins(project: Project, code: str) -> dict[Origin, list[int]]:
    """Each origin of the district's weather, with the rows of `MEASURES` that it supplies.

    A measure has one origin for all time: a station's gaps are not filled from the model, whose values run differently.
    """
    found: dict[Origin, list[int]] = {}
    if district := project.settings.districts.get(code):
        gauge = Gauge(district.station.upper()) if district.station else None
        point = None
        if district.latitude is not None and district.longitude is not None:
            point = Point.at(district.latitude, district.longitude, project)
        for row, measure in enumerate(MEASURES):
            if origin := (point or gauge) if measure in project.settings.weather.modelled else (gauge or point):
                found.setdefault(origin, []).append(row)
    return found
