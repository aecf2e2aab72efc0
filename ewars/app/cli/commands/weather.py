from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError

if TYPE_CHECKING:
    from ewars.settings.project import Project
    from ewars.weather.search import StationSearch

weather = typer.Typer(no_args_is_help=True, help="Find weather stations, and fetch weekly weather.")
app.add_typer(weather, name="weather", rich_help_panel=WEEKLY)

First = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="The first day. Default: that of the counts.")
]


@weather.command()
def stations(
    config: Config = DEFAULT_CONFIG,
    latitude: Annotated[float | None, typer.Option(help="Decimal degrees; south is negative.")] = None,
    longitude: Annotated[float | None, typer.Option(help="Decimal degrees; west is negative.")] = None,
    district: Annotated[str | None, typer.Option(metavar="CODE", help="Search around this district.")] = None,
    radius: Annotated[float, typer.Option(metavar="KM", help="How far to look.")] = 100,
    first: First = None,
    last: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last day. Default: that of the counts.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="How many stations to download and examine.")] = 25,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with a map and charts, Open-Meteo included.")
    ] = None,
    offline: Annotated[bool, typer.Option("--offline", help="Use only downloaded files and earlier searches.")] = False,
) -> None:
    """List the NOAA stations around a place, and compare them."""
    from ewars.app.weather.query import check_place, district_place, find_district, search_days
    from ewars.weather.search import Query, search_stations

    check_place(latitude, longitude, district, radius)
    if out and out.is_dir():
        out = out / "stations.html"
    if out and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out: {out} is to be a web page, so end its name with .html.")
    project, terminal = open_project(config) if district else _project_or_defaults(config), Terminal()
    code, rings = find_district(project, district) if district else (None, ())
    if latitude is None or longitude is None:
        latitude, longitude = district_place(project, code or "", rings)
    days = search_days(project, _day(first, "--from"), _day(last, "--to"), terminal)
    query = Query(latitude, longitude, radius, days, limit, code, offline, with_model=out is not None)
    search = search_stations(project, query, terminal)
    _say_found(search, terminal)
    if out:
        from ewars.bulletin.stations.page import write_page

        write_page(project, search, rings, out)
        terminal.say(f"Wrote the map and the comparison: {out}")
    if search.outages:
        raise InputError(*dict.fromkeys(search.outages), "Some stations were not read. Try again later for those.")


@weather.command()
def fetch(
    config: Config = DEFAULT_CONFIG,
    first: First = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last day. Default: yesterday.")] = None,
    again: Annotated[bool, typer.Option("--again", help="Also fetch the days that are already cached.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Sit out Open-Meteo's hourly and daily limits.")] = False,
) -> None:
    """Fetch each district's temperature, rainfall and humidity, from its station or from Open-Meteo."""
    from ewars.app.weather.fetch import fetch_weather

    fetch_weather(open_project(config), _day(first, "--from"), _day(last, "--to"), Terminal(), again=again, wait=wait)


def _day(text: str | None, option: str) -> date | None:
    """Python would also read 2024-W05, as its Monday, which is not what a week means here."""
    try:
        if text is not None and "W" in text.upper():
            raise ValueError
        return None if text is None else date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"{option}: `{text}` is not a date. Write it like 2024-01-31.") from None


def _project_or_defaults(config: Path) -> "Project":
    """A search around coordinates needs no settings file."""
    from ewars.settings.document import Document
    from ewars.settings.project import Project
    from ewars.settings.root import Settings

    if config == DEFAULT_CONFIG and not config.exists():
        return Project(config.absolute(), Settings(), Document(config.name))
    return open_project(config)


def _say_found(search: "StationSearch", terminal: Terminal) -> None:
    from ewars.weather.listing import HEADER, station_rows

    query, examined = search.query, search.examined
    where = f"within {query.radius:g} km of {query.latitude:g}, {query.longitude:g}"
    if not search.stations:
        beyond = search.nearest_beyond
        nearest = f" The nearest is {beyond.distance:,.0f} km away: widen --radius." if beyond else ""
        terminal.say(f"There is no station {where}.{nearest}")
    if rows := station_rows(search):
        terminal.table(f"Stations {where}", HEADER, rows)
        first, last = map(date.fromordinal, query.days)
        terminal.say(f"The percentages are the share of complete weeks from {first} to {last}.")
    if more := len(search.stations) - len(examined):
        terminal.say(f"Not examined: {more:,} more in range. `--limit {len(search.stations)}` lists them all.")
    if any(nearby.series and any(nearby.series.complete) for nearby in examined):
        terminal.say("Write the id of your choice as the district's `station`, then run `ewars weather fetch`.")
    elif not search.outages:
        if any(nearby.series for nearby in examined):
            terminal.say("No station has a complete week in this period. Choose another with --from and --to.")
        terminal.say("A district with `latitude` and `longitude` and no `station` gets Open-Meteo's modelled weather.")
