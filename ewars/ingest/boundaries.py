"""Reads the GeoJSON file of `map:`, and matches its areas to districts."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.errors import InputError, did_you_mean
from ewars.core.findings import Finding, Place
from ewars.core.language import msg
from ewars.core.names import folded
from ewars.settings.project import Project

MAX_BYTES = 200_000_000


@dataclass(frozen=True, eq=False)
class Area:
    properties: Mapping[str, str]
    rings: Sequence[Floats]
    """Outlines and holes alike, as rows of (longitude, latitude)."""


@dataclass(frozen=True, eq=False)
class Boundaries:
    rings: Mapping[str, Sequence[Floats]]
    """The rings of each district's outline."""
    unmatched: Sequence[Area]
    findings: Sequence[Finding]


def read_boundaries(project: Project, districts: Sequence[str]) -> Boundaries | None:
    """An area's key is a district's code or alias or, whatever the case and accents, the name of that one alone."""
    if (settings := project.settings.map) is None:
        return None
    path = project.path(settings.file)
    if not path.is_file():
        raise InputError(f"{project.where('map', 'file')}: there is no file {path}.")
    areas = _read_areas(path, path.stat().st_mtime_ns)
    keys = list(dict.fromkeys(key for area in areas for key in area.properties))
    if settings.key and settings.key not in keys:
        raise InputError(
            f"{project.where('map', 'key')}: {path.name} has no property `{settings.key}`. "
            f"{did_you_mean(settings.key, keys)}"
        )
    spellings = Counter(
        spelling for code in districts for spelling in {folded(code), folded(project.district_name(code))}
    )
    loose = {
        s: code
        for code in districts
        for s in (folded(code), folded(project.district_name(code)))
        if spellings[s] == 1 and s
    }
    codes, listed = set(districts), project.settings.districts
    aliases = {alias: code for code in districts if code in listed for alias in listed[code].aliases}

    def district(area: Area, key: str) -> str | None:
        value = area.properties.get(key, "")
        return value if value in codes else aliases.get(value) or loose.get(folded(value))

    key = settings.key or max(keys, key=lambda key: len({district(area, key) for area in areas} - {None}), default="")
    rings: dict[str, list[Floats]] = defaultdict(list)
    unmatched = []
    for area in areas:
        if code := district(area, key):
            rings[code].extend(area.rings)
        else:
            unmatched.append(area)
    findings, place = [], (Place(path.name),)
    if unmatched:
        what = msg('The area "{name}" on the map matches no district.', name=unmatched[0].properties.get(key, ""))
        findings.append(Finding("map-area", what, place, len(unmatched)))
    if absent := [code for code in districts if code not in rings]:
        what = msg(
            "These districts are not on the map: {names}.", names=[project.district_name(code) for code in absent[:20]]
        )
        findings.append(Finding("map-district", what, place, 1 + len(absent[20:])))
    return Boundaries(dict(rings), unmatched, findings)


@lru_cache(maxsize=1)
def _read_areas(path: Path, _changed: int) -> list[Area]:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path.name} is larger than {MAX_BYTES // 1_000_000} MB. Simplify its boundaries first.")
    try:
        try:
            content = json.loads(path.read_bytes())
        except UnicodeDecodeError:
            content = json.loads(path.read_text(encoding="cp1252"))
        features = [content] if content["type"] == "Feature" else content["features"]
        areas = [Area(_properties(feature), list(_rings(feature.get("geometry")))) for feature in features]
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        raise InputError(f"{path.name} is not a GeoJSON file of polygons. Export the boundaries as GeoJSON.") from None
    if not any(area.rings for area in areas):
        raise InputError(f"{path.name} has no polygons. A map needs the boundaries of the districts.")
    return [area for area in areas if area.rings]


def _properties(feature: Mapping[str, Any]) -> dict[str, str]:
    given = {**(feature.get("properties") or {})}
    given.setdefault("id", feature.get("id"))
    # Exports from a GIS often turn a code into a decimal number.
    plain = {
        key: int(value) if isinstance(value, float) and value.is_integer() else value for key, value in given.items()
    }
    return {key: str(value).strip() for key, value in plain.items() if isinstance(value, str | int)}


def _rings(geometry: Mapping[str, Any] | None) -> Iterator[Floats]:
    if not geometry:
        return
    for part in geometry.get("geometries", ()):
        yield from _rings(part)
    polygons = {"Polygon": [geometry.get("coordinates")], "MultiPolygon": geometry.get("coordinates")}.get(
        geometry["type"]
    )
    for polygon in polygons or ():
        for ring in polygon or ():
            points = np.array([point[:2] for point in ring], dtype=float)
            if not np.isfinite(points).all():
                raise ValueError("a coordinate is not a number")
            if len(points) >= 3:
                yield points
