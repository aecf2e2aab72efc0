"""Stand-ins for NOAA GHCN-Daily and Open-Meteo on loopback, and writers of their formats. All weather is simulated."""

import gzip
import json
import threading
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from ewars.core.arrays import known
from ewars.gather import gather
from ewars.ingest.opening import open_project
from tests.support.loopback import Handler, serving

HEADER = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"
VARIABLES = {"temperature_2m_mean": "°C", "precipitation_sum": "mm", "relative_humidity_2m_mean": "%"}


class Reading(NamedTuple):
    day: date
    element: str
    value: int
    flags: str = "  C"


def days(first, last):
    first, last = date.fromisoformat(str(first)), date.fromisoformat(str(last))
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def steady(first, last, **values):
    """The same readings every day, as in steady("2020-01-01", "2020-12-31", PRCP=20)."""
    return [Reading(day, element, value) for day in days(first, last) for element, value in values.items()]


def as_csv(station, readings, header=False):
    rows = (
        f"{station},{day:%Y%m%d},{element},{value},{','.join(flag.strip() for flag in flags)},\n"
        for day, element, value, flags in readings
    )
    return (HEADER * header + "".join(rows)).encode()


def as_dly(station, readings):
    months = defaultdict(lambda: ["-9999   "] * 31)
    for day, element, value, flags in readings:
        months[f"{station}{day:%Y%m}{element}"][day.day - 1] = f"{value:5d}{flags}"
    return "".join(f"{start}{''.join(cells)}\n" for start, cells in months.items()).encode()


def station_line(station, latitude, longitude, elevation=10.0, name="SIMULATED"):
    return f"{station:11} {latitude:8.4f} {longitude:9.4f} {elevation:6.1f}    {name:30}{'':14}\n"


FORMS = {
    "gzip": ("/by_station/{}.csv.gz", lambda station, readings: gzip.compress(as_csv(station, readings), 1)),
    "mirror": ("/csv/by_station/{}.csv", lambda station, readings: as_csv(station, readings, header=True)),
    "dly": ("/all/{}.dly", as_dly),
}


@dataclass
class Fault:
    """`kind` is an HTTP status; `hang`; `cut` (less than the stated length); or `cut-unstated` (no length given)."""

    kind: int | str
    times: float = float("inf")
    matching: str = ""
    reason: str = "Simulated fault"
    headers: dict = field(default_factory=dict)


class Weather:
    """Both services at one address. `model(latitude, day)` gives a day's temperature, rain and humidity."""

    def __init__(self):
        self.url, self.files, self.faults, self.requests = "", {}, [], []
        self.model = lambda latitude, day: (25.0, 2.0, 80)
        self.closing = threading.Event()

    def add_station(self, station, readings, form="gzip", at=(18.4, -66.0), **listed):
        if form:
            path, write = FORMS[form]
            self.files[path.format(station)] = write(station, readings)
        line = station_line(station, *at, **listed).encode()
        self.files["/ghcnd-stations.txt"] = self.files.get("/ghcnd-stations.txt", b"") + line

    def settings(self, more=""):
        return f"weather: {{ghcn_url: '{self.url}', open_meteo_url: '{self.url}', {more}}}\n"

    @property
    def queries(self):
        return [dict(parse_qsl(urlsplit(path).query)) for path in self.requests if path.startswith("/v1/archive")]

    @property
    def periods(self):
        return [(query["start_date"], query["end_date"]) for query in self.queries]

    def answer(self, address):
        parts = urlsplit(address)
        if parts.path != "/v1/archive":
            return (200, self.files[parts.path]) if parts.path in self.files else (404, b"Not found")
        query = dict(parse_qsl(parts.query))
        asked = days(query["start_date"], query["end_date"])
        if not asked or asked[0].year < 1940 or query["daily"].split(",") != list(VARIABLES):
            return 400, json.dumps({"error": True, "reason": "Bad parameters"}).encode()
        columns = zip(*(self.model(float(query["latitude"]), day) for day in asked), strict=True)
        daily = {"time": [str(day) for day in asked], **dict(zip(VARIABLES, columns, strict=True))}
        return 200, json.dumps({"elevation": 12.0, "daily_units": VARIABLES, "daily": daily}).encode()


class _Handler(Handler):
    def do_GET(self):
        weather = self.server.service
        weather.requests.append(self.path)
        status, body = weather.answer(self.path)
        headers = {"Content-Length": len(body)}
        if fault := next((fault for fault in weather.faults if fault.times and fault.matching in self.path), None):
            fault.times -= 1
            if fault.kind == "hang":
                weather.closing.wait(10)
                return
            if isinstance(fault.kind, int):
                status, body = fault.kind, json.dumps({"error": True, "reason": fault.reason}).encode()
                headers = {"Content-Length": len(body), **fault.headers}
            else:
                body, headers = body[: len(body) // 2 + 7], headers if fault.kind == "cut" else {}
        self.reply(status, headers, body)


@contextmanager
def weather_services():
    with serving(Weather(), _Handler) as weather:
        try:
            yield weather
        finally:
            weather.closing.set()


def joined(config, name, district="1", week=None):
    """A district's weekly values of an indicator, as a build sees them, with None for unknown."""
    project = open_project(config)
    panel = gather(project, week and project.week_index(week, "week")).panels["dengue"]
    return [known(value) for value in panel.indicator(name)[panel.row_of[district]]]
