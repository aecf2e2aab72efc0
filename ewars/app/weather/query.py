"""Works out where and when a search looks, from the options and the project."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from ewars.app.weather.counts import own_table
from ewars.core.arrays import Floats
from ewars.core.errors import InputError, did_you_mean
from ewars.core.names import folded
from ewars.core.progress import Progress
from ewars.ingest.boundaries import read_boundaries
from ewars.settings.project import Project
from ewars.weather.globe import middle
from ewars.weather.period import Days, check_dates, counted_days, days_to_compare

_HALF_WAY_ROUND_KM = 20_000


def check_place(latitude: float | None, longitude: float | None, district: str | None, radius: float) -> None:
    problems = [
        f"{option}: {value:g} is not between -{most} and {most}. Give decimal degrees; south and west are negative."
        for option, value, most in (("--latitude", latitude, 90), ("--longitude", longitude, 180))
        if value is not None and not abs(value) <= most
    ]
    if (latitude is None) != (longitude is None) or (latitude is None and district is None):
        problems.append("Say where to search: give --latitude and --longitude, or --district.")
    if not (math.isfinite(radius) and 0 < radius <= _HALF_WAY_ROUND_KM):
        problems.append(f"--radius: give a distance in km, above 0 and up to {_HALF_WAY_ROUND_KM:,}.")
    if problems:
        raise InputError(*problems)


def search_days(project: Project, first: date | None, last: date | None, progress: Progress) -> Days:
    check_dates(first, last, project.today())
    counted = None
    if first is None:
        try:
            counted = counted_days(own_table(project))
        except InputError as error:
            progress.warn(f"The counts cannot be read, so they do not set the period. {error.problems[0]}")
    return days_to_compare(first, last, counted, project.today())


def find_district(project: Project, typed: str) -> tuple[str, Sequence[Floats]]:
    """The code of a district given by code or name, and its outline in degrees if the project's map has one."""
    codes = list(project.settings.districts)
    named = [code for code in codes if folded(typed) in (folded(code), folded(project.district_name(code)))]
    code = named[0] if typed not in codes and len(named) == 1 else typed
    boundaries = read_boundaries(project, list(dict.fromkeys([*codes, code])))
    rings = boundaries.rings.get(code, ()) if boundaries else ()
    return code, rings if all(np.all(np.abs(ring) <= (360, 90)) for ring in rings) else ()


def district_place(project: Project, code: str, rings: Sequence[Floats]) -> tuple[float, float]:
    """Its coordinates, or else the middle of its outline."""
    district = project.settings.districts.get(code)
    if district and district.latitude is not None and district.longitude is not None:
        return district.latitude, district.longitude
    if rings:
        return middle(rings)
    if district is None:
        hint = did_you_mean(code, project.settings.districts) or "List it there, with its `latitude` and `longitude`."
        raise InputError(f"--district: `{code}` is not under `districts:` in {project.document.name}. {hint}")
    raise InputError(
        f"{project.where('districts', code)}: district {code} has no `latitude` and `longitude`. Add them, or give "
        "--latitude and --longitude."
    )
