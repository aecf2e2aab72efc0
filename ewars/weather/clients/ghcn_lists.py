"""Reads GHCN-Daily's list of stations, and its inventory of the years that each has."""

from collections.abc import Iterator
from dataclasses import dataclass

from ewars.weather.clients.ghcn_days import is_station_id
from ewars.weather.clients.ghcn_text import UnreadableFile, lines_of

STATIONS, INVENTORY = "ghcnd-stations.txt", "ghcnd-inventory.txt"
_WEATHER = {"PRCP", "TAVG", "TMAX", "RHAV"}


@dataclass(frozen=True, slots=True)
class Station:
    id: str
    latitude: float
    longitude: float
    elevation: float | None
    name: str


def read_stations(content: bytes) -> list[Station]:
    stations = {}
    for number, line in _lines(content):
        try:
            code, latitude, longitude = line[:11].strip(), float(line[12:20]), float(line[21:30])
            elevation = float(line[31:37].strip() or -999.9)
            if len(line) < 37 or not (abs(latitude) <= 90 and abs(longitude) <= 180):
                raise ValueError
        except ValueError:
            raise UnreadableFile(f"is not a list of GHCN-Daily stations: see line {number}") from None
        if is_station_id(code):
            name = "".join(filter(str.isprintable, " ".join(line[41:71].split())))
            stations[code] = Station(code, latitude, longitude, elevation if elevation > -999 else None, name)
    return list(stations.values())


def read_inventory(content: bytes) -> dict[str, tuple[int, int]]:
    """The first and the last year in which each station measured any of the weather that is used."""
    years: dict[str, tuple[int, int]] = {}
    for number, line in _lines(content):
        if not (len(line) >= 45 and line[36:40].isdecimal() and line[41:45].isdecimal()):
            raise UnreadableFile(f"is not a GHCN-Daily inventory: see line {number}")
        if line[31:35] in _WEATHER:
            code, first, last = line[:11].strip(), int(line[36:40]), int(line[41:45])
            earliest, latest = years.get(code, (first, last))
            years[code] = min(first, earliest), max(last, latest)
    return years


def _lines(content: bytes) -> Iterator[tuple[int, str]]:
    lines = lines_of(content)
    if not any(map(str.strip, lines)):
        raise UnreadableFile("is empty")
    return ((number, line) for number, line in enumerate(lines, start=1) if line.strip())
