"""The station files and lists that the user downloaded, which take the place of the network."""

import glob
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from ewars.core.errors import InputError
from ewars.settings.project import Project
from ewars.weather.clients.ghcn_days import StationDays, read_station
from ewars.weather.clients.ghcn_lists import INVENTORY, STATIONS
from ewars.weather.clients.ghcn_text import UnreadableFile

T = TypeVar("T")

_ENDINGS = (".dly", ".csv", ".dly.gz", ".csv.gz", ".dly.txt")
_NAMED = re.compile(r"(?=.{0,10}[0-9])([A-Z]{2}[01CEMNRSW][A-Z0-9]{8})[. _-]")


@dataclass(frozen=True)
class Downloaded:
    lists: Mapping[str, Path]
    """The downloaded lists, by NOAA's name for each."""
    stations: Mapping[str, list[Path]]
    """The downloaded files of each station id, the newest last."""

    def station(self, station: str) -> StationDays | None:
        """Where a station has several files, the newest wins on the days that they share."""
        merged = None
        for path in self.stations.get(station, ()):
            days = _station_file(path)
            if days.station != station:
                raise InputError(f"{path} holds the station {days.station}, not the one it is named after. Rename it.")
            merged = days if merged is None else days.over(merged)
        return merged


def downloaded_paths(project: Project, *, must_exist: bool = True) -> list[Path]:
    """An entry of `files` is a file, a folder or a pattern."""
    paths, problems = [], []
    for position, entry in enumerate(project.settings.weather.files):
        path = project.path(entry)
        if path.is_dir():
            files = (file for file in path.iterdir() if not file.name.startswith((".", "~")))
            paths += sorted(file for file in files if _list_name(file) or file.name.lower().endswith(_ENDINGS))
        elif path.is_file():
            paths.append(path)
        elif found := glob.glob(str(Path(entry).expanduser()), root_dir=project.file.parent):  # noqa: PTH207
            paths += sorted(map(project.path, found))
        else:
            problems.append(f"{project.where('weather', 'files', position)}: there is no file or folder {path}.")
    if problems and must_exist:
        raise InputError(*problems)
    return [path for path in dict.fromkeys(paths) if path.is_file()]


def downloaded(project: Project) -> Downloaded:
    lists: dict[str, Path] = {}
    stations: dict[str, list[Path]] = {}
    for path in sorted(downloaded_paths(project), key=lambda path: path.stat().st_mtime_ns):
        if name := _list_name(path):
            lists[name] = path
        else:
            stations.setdefault(_named_station(path) or _station_file(path).station, []).append(path)
    return Downloaded(lists, stations)


def read_file(path: Path, read: Callable[[bytes], T]) -> T:
    try:
        return read(path.read_bytes())
    except UnreadableFile as error:
        raise InputError(f"{path} {error}.") from None


def _list_name(path: Path) -> str | None:
    return next((name for name in (STATIONS, INVENTORY) if path.name.lower().startswith(Path(name).stem)), None)


def _named_station(path: Path) -> str | None:
    """The id in a name such as `RQW00011641.dly` or `RQW00011641 (1).csv`."""
    named = _NAMED.match(path.name)
    return named[1] if named else None


def _station_file(path: Path) -> StationDays:
    status = path.stat()
    return _read_once(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=64)
def _read_once(path: Path, _changed: int, _size: int) -> StationDays:
    return read_file(path, read_station)
