"""Asks Open-Meteo's archive for modelled daily weather at a point."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.progress import Progress
from ewars.settings.weather import WeatherSettings
from ewars.weather.cache import Cache
from ewars.weather.clients.allowance import Allowance
from ewars.weather.clients.ghcn_text import UnreadableFile
from ewars.weather.clients.web import Absent, Outage, WebService
from ewars.weather.daily import UNITS, Daily, possible
from ewars.weather.places import Point

FIRST_DAY = date(1940, 1, 1).toordinal()
LONGEST_REQUEST = 20 * 366
"""The longest request, in days. It counts as 157 calls, well within one minute's allowance."""
KEY_VARIABLE = "EWARS_OPEN_METEO_KEY"
_VARIABLES = ("temperature_2m_mean", "precipitation_sum", "relative_humidity_2m_mean")


@dataclass(frozen=True, eq=False)
class ModelDays:
    daily: Daily
    answered: Mask
    """The days that the reply lists, if only with nulls."""
    elevation: float | None


def calls_counted(days: int) -> float:
    """How many calls the service counts one request as."""
    return max(1, days / 14 * len(_VARIABLES) / 10)


class OpenMeteo(WebService):
    def __init__(self, settings: WeatherSettings, cache: Cache, progress: Progress, *, wait: bool = False) -> None:
        super().__init__("Open-Meteo", settings.open_meteo_url, settings.timeout, progress)
        self._allowance = Allowance(cache, progress, wait=wait) if settings.throttle else None

    def days(self, point: Point, first: int, last: int, keep: Callable[[bytes], None] = lambda _: None) -> ModelDays:
        query = {
            "latitude": str(point.latitude),
            "longitude": str(point.longitude),
            "start_date": date.fromordinal(first).isoformat(),
            "end_date": date.fromordinal(last).isoformat(),
            "daily": ",".join(_VARIABLES),
            "timezone": "auto",
            "models": point.model or "",
            "apikey": os.environ.get(KEY_VARIABLE, ""),
        }

        def read(content: bytes) -> ModelDays:
            days = read_reply(content, first, last)
            keep(content)
            return days

        try:
            given = {name: value for name, value in query.items() if value}
            return self.get("v1/archive", read, given, partial(self._spend, last - first + 1))
        except Absent as absent:
            raise Outage(f"{absent} Check `open_meteo_url`.") from None

    def _spend(self, days: int) -> None:
        if self._allowance:
            self._allowance.spend(calls_counted(days))


def read_reply(content: bytes, first: int, last: int) -> ModelDays:
    """The days from `first` to `last` of a reply."""
    try:
        reply = json.loads(content)
    except (ValueError, RecursionError):
        raise UnreadableFile("is cut short, or is not JSON") from None
    try:
        return _days(reply[0] if isinstance(reply, list) and len(reply) == 1 else reply, first, last)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
        raise UnreadableFile("is not a table of daily weather") from None


def _days(reply: Any, first: int, last: int) -> ModelDays:
    table, units = reply["daily"], reply.get("daily_units") or {}
    if not any(name in table for name in _VARIABLES):
        raise UnreadableFile("has none of the weather that was asked for")
    days = np.array([date.fromisoformat(day).toordinal() for day in table["time"]], dtype=np.int64)
    asked = (days >= first) & (days <= last)
    values, answered = np.full((len(_VARIABLES), last - first + 1), np.nan), np.zeros(last - first + 1, dtype=bool)
    answered[days[asked] - first] = True
    for row, (name, unit) in enumerate(zip(_VARIABLES, UNITS, strict=True)):
        if name not in table:
            continue
        column = np.array(table[name], dtype=float)
        if column.shape != days.shape:
            raise ValueError("the columns differ in length")
        if units.get(name, unit) not in (unit, unit.lstrip("°")) and not np.isnan(column).all():
            raise UnreadableFile(f"does not give {name} in {unit}")
        values[row, days[asked] - first] = column[asked]
    elevation = reply.get("elevation")
    known = isinstance(elevation, int | float) and abs(elevation) < 9000
    return ModelDays(Daily(first, possible(values)), answered, float(elevation) if known else None)
