"""Reads one GHCN-Daily station's observations: `.dly`, or CSV with or without a header."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ewars.core.arrays import Ints, Mask
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR
from ewars.weather.clients.ghcn_text import UnreadableFile, lines_of
from ewars.weather.daily import RAINFALL, TEMPERATURE, Daily, ordinals, possible, window

_ELEMENTS = {name: row for row, name in enumerate(("TAVG", "PRCP", "RHAV", "TMAX", "TMIN"))}
"""The first three are in the order of `MEASURES`."""
_STEPS_IN_A_UNIT = np.array([[10], [10], [1], [10], [10]])
_MISSING = -9999
_DAYS = (date(FIRST_YEAR + 1, 1, 1).toordinal(), date(LAST_YEAR - 1, 1, 1).toordinal())
_ID = re.compile(r"[A-Z0-9][A-Z0-9_-]{2,10}")
_DLY_START = re.compile(r"[\w -]{11}[0-9]{4}(0[1-9]|1[0-2])[\w*]{4}", re.ASCII)
_DLY_WIDTH = 269
_DLY_DAY = np.dtype([("value", "S5"), ("measurement", "S1"), ("quality", "S1"), ("source", "S1")])
_CSV_COLUMNS = ("ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG")
_CSV_DATE = re.compile(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})")
_CSV_VALUE = re.compile(r"(-?[0-9]{1,9})(?:\.0)?")
_CSV_ELEMENT = re.compile(r"[A-Z0-9*]{4}")
_FORMS = "Use the station's file from NOAA's `by_station` or `all` folder, unchanged"


@dataclass(frozen=True, eq=False)
class StationDays:
    station: str
    daily: Daily
    rejected: Mask
    """Where the file has a value that cannot be used. In the shape of `daily.values`, like `second_best`."""
    second_best: Mask
    """Temperatures that are the middle of the day's extremes, and rain from synoptic reports."""

    def remarks(self, spans: Sequence[tuple[int, int]]) -> list[str]:
        """What a user should know about these days."""
        marked = np.array([self.rejected, self.second_best])
        rejected, second_best = np.sum(
            [window(marked, self.daily.first, *span, False).sum(axis=2) for span in spans], axis=0
        )
        counts = {
            "values dropped as failed, impossible or only presumed": rejected.sum(),
            "days whose temperature is the middle of the highest and lowest": second_best[TEMPERATURE],
            "days of rain from synoptic reports, which are less reliable": second_best[RAINFALL],
        }
        told = "; ".join(f"{what}: {count:,}" for what, count in counts.items() if count)
        return [f"Station {self.station}: {told}."] if told else []

    def over(self, earlier: "StationDays") -> "StationDays":
        """This file laid over an older one of the same station."""
        daily = self.daily.over(earlier.daily, self.rejected)
        span, unknown = (daily.first, daily.last), np.isnan(daily.values)
        rejected, second_best = (
            window(own, self.daily.first, *span, False) | window(older, earlier.daily.first, *span, False)
            for own, older in ((self.rejected, earlier.rejected), (self.second_best, earlier.second_best))
        )
        return StationDays(self.station, daily, rejected & unknown, second_best & ~unknown)


@dataclass(frozen=True, eq=False)
class _Observations:
    stations: set[str]
    day: Ints
    element: Ints
    value: Ints
    flags: np.ndarray
    """A row each: the measurement, quality and source flag, as bytes that are empty where there is none."""


def is_station_id(text: str) -> bool:
    """Nothing else may become part of an address."""
    return _ID.fullmatch(text) is not None


def read_station(content: bytes) -> StationDays:
    lines = [(number, line) for number, line in enumerate(lines_of(content), start=1) if line.strip(" \t,;")]
    if not lines:
        raise UnreadableFile("is empty")
    found = _from_dly(lines) if _DLY_START.match(lines[0][1]) else _from_csv(lines)
    if len(found.stations) != 1:
        raise UnreadableFile(f"holds {len(found.stations)} stations, not one. {_FORMS}")
    return _by_day(found)


def _from_dly(lines: Sequence[tuple[int, str]]) -> _Observations:
    for number, line in lines:
        # An editor may have trimmed the last day's three blank flags.
        if not (_DLY_START.match(line) and _DLY_WIDTH - 3 <= len(line.rstrip()) <= _DLY_WIDTH):
            raise UnreadableFile(f"is cut short or damaged at line {number}")
    used = [line for _, line in lines if line[17:21] in _ELEMENTS]
    text = "".join(line[21:_DLY_WIDTH].ljust(_DLY_WIDTH - 21) for line in used)
    cells = np.frombuffer(text.encode("ascii", errors="replace"), dtype=_DLY_DAY).reshape(-1, 31)
    try:
        values = cells["value"].astype(np.int64)
    except ValueError:
        raise UnreadableFile(f"has a value that is not a whole number. {_FORMS}") from None
    months = np.array([f"{line[11:15]}-{line[15:17]}" for line in used], dtype="datetime64[M]")
    days = ordinals(months)[:, None] + np.arange(31)
    real = days < ordinals(months + 1)[:, None]
    elements = np.repeat(np.array([_ELEMENTS[line[17:21]] for line in used], dtype=np.int64), real.sum(axis=1))
    flags = np.strings.strip(np.array([cells[flag][real] for flag in ("measurement", "quality", "source")]))
    return _Observations({line[:11].strip().upper() for _, line in lines}, days[real], elements, values[real], flags)


def _from_csv(lines: Sequence[tuple[int, str]]) -> _Observations:
    stations, numbers, flags = set(), [], []
    for number, (station, day, element, value, *marks) in _csv_rows(lines):
        if not _CSV_ELEMENT.fullmatch(element):
            raise UnreadableFile(f"has no element code, such as PRCP, at line {number}. {_FORMS}")
        stations.add(station)
        if element in _ELEMENTS and value:
            if not (whole := _CSV_VALUE.fullmatch(value)):
                raise UnreadableFile(f"has a value that is not in whole tenths at line {number}. {_FORMS}")
            numbers.append((_csv_day(day, number), _ELEMENTS[element], int(whole[1])))
            flags.append([mark.encode("ascii", errors="replace") for mark in marks])
    days, elements, values = np.array(numbers, dtype=np.int64).reshape(-1, 3).T
    return _Observations(stations, days, elements, values, np.array(flags, dtype="S1").reshape(-1, 3).T)


def _csv_rows(lines: Sequence[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Each line's number, and its cells in the order of `_CSV_COLUMNS`."""
    if lines[0][1].lower().startswith("sep=") and len(lines) > 1:
        lines = lines[1:]
    rows = csv.reader((line.upper() for _, line in lines), delimiter=max(",;\t|", key=lines[0][1].count))
    order: Sequence[int] = range(len(_CSV_COLUMNS))
    width = len(order)
    try:
        for position, ((number, _), row) in enumerate(zip(lines, rows, strict=False)):
            if position == 0:
                header = [cell.strip() for cell in row]
                if set(header) >= set(_CSV_COLUMNS):
                    order = [header.index(column) for column in _CSV_COLUMNS]
                    width = max(order) + 1
                    continue
                if len(header) < width or not is_station_id(header[0]) or not _CSV_DATE.fullmatch(header[1]):
                    raise UnreadableFile(f"is not a GHCN-Daily station file. {_FORMS}")
            if len(row) < width or rows.line_num != position + 1:
                raise UnreadableFile(f"is cut short or damaged at line {number}")
            yield number, [row[at].strip() for at in order]
    except csv.Error:
        raise UnreadableFile(f"is not a GHCN-Daily station file. {_FORMS}") from None


def _csv_day(text: str, number: int) -> int:
    try:
        return date.fromisoformat(text).toordinal()
    except ValueError:
        raise UnreadableFile(f"has a date that is not written like 20240131 at line {number}. {_FORMS}") from None


def _by_day(found: _Observations) -> StationDays:
    given = (found.value != _MISSING) & (found.day >= _DAYS[0]) & (found.day < _DAYS[1])
    day, element, (measurement, quality, source) = found.day[given], found.element[given], found.flags[:, given]
    first, last = (int(day.min()), int(day.max())) if day.size else (_DAYS[0], _DAYS[0])
    values = np.full((len(_ELEMENTS), last - first + 1), np.nan)
    present, synoptic = np.zeros(values.shape, dtype=bool), np.zeros(values.shape, dtype=bool)
    # Any quality flag is a failed check. P is "missing, presumed zero", and a missing day is never a dry one.
    values[element, day - first] = np.where((quality == b"") & (measurement != b"P"), found.value[given], np.nan)
    present[element, day - first], synoptic[element, day - first] = True, source == b"S"
    values /= _STEPS_IN_A_UNIT

    measured, (highest, lowest) = possible(values[:3]), values[3:]
    middle = np.where((highest >= lowest) & (highest <= 60) & (lowest >= -90), (highest + lowest) / 2, np.nan)
    second_best = np.zeros(measured.shape, dtype=bool)
    second_best[TEMPERATURE], second_best[RAINFALL] = np.isnan(measured[TEMPERATURE]), synoptic[RAINFALL]
    measured[TEMPERATURE] = np.where(second_best[TEMPERATURE], middle, measured[TEMPERATURE])
    present[TEMPERATURE] |= present[3:].all(axis=0)
    unknown = np.isnan(measured)
    return StationDays(min(found.stations), Daily(first, measured), present[:3] & unknown, second_best & ~unknown)
