"""The comparison page: one HTML file that holds its pictures and asks for nothing outside itself."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ewars.bulletin.charts import palette
from ewars.bulletin.stations import charts
from ewars.core.arrays import Floats
from ewars.core.atomic import write_text
from ewars.core.language import language
from ewars.core.resources import shipped
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.settings.project import Project
from ewars.weather import credits
from ewars.weather.agreement import Agreement
from ewars.weather.daily import UNITS
from ewars.weather.listing import HEADER, MODEL, station_rows
from ewars.weather.search import StationSearch, StationSeries

_TITLES = ("Mean temperature", "Total rain", "Mean humidity")
_WEEKS_DRAWN = 2 * WEEKS_A_YEAR
"""More weeks than this make lines that cannot be told apart."""


@dataclass(frozen=True)
class _Verdict:
    label: str
    agreement: Agreement | None
    poor: bool


@dataclass(frozen=True)
class _Comparison:
    title: str
    unit: str
    reference: str | None = None
    pictures: Sequence[Markup] = ()
    verdicts: Sequence[_Verdict] = ()


@dataclass(frozen=True)
class _WeekRow:
    week: Week
    cells: Sequence[tuple[float, int]]
    """Each measure's value and its days observed."""


def write_page(project: Project, search: StationSearch, rings: Sequence[Floats], path: Path) -> None:
    """`rings` is the district's outline, where the project has one."""
    stations = {nearby.station.id: nearby.series for nearby in search.examined if nearby.series}
    sources = _most_complete(stations) | ({MODEL: search.model} if search.model else {})
    colours = dict(zip(sources, charts.STATION_COLOURS, strict=False)) | {MODEL: palette.INK}
    environment = Environment(
        loader=FileSystemLoader(shipped("templates") / "stations"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["say"] = language("en").say
    query = search.query
    page = environment.get_template("stations.html").render(
        search=search,
        place=project.district_name(query.district) if query.district else f"{query.latitude:g}, {query.longitude:g}",
        period=[date.fromordinal(day) for day in query.days],
        settings=project.settings,
        map=Markup(charts.station_map(search, rings)),
        header=HEADER,
        rows=station_rows(search),
        model_label=MODEL,
        comparisons=[_compare(measure, search, sources, colours) for measure in range(len(_TITLES))],
        weekly={label: list(_week_rows(project, search, series)) for label, series in sources.items()},
        credits=[credits.NOAA, *([credits.OPEN_METEO] if search.model else [])],
    )
    write_text(path, page + "\n")


def _most_complete(stations: Mapping[str, StationSeries]) -> dict[str, StationSeries]:
    """The most complete stations, as many as there are colours, in their order of distance."""
    ranked = sorted(stations, key=lambda code: -round(sum(stations[code].complete), 1))
    chosen = [code for code in ranked if any(stations[code].complete)][: len(charts.STATION_COLOURS)]
    return {code: series for code, series in stations.items() if code in chosen}


def _compare(
    measure: int, search: StationSearch, sources: Mapping[str, StationSeries], colours: Mapping[str, str]
) -> _Comparison:
    title, unit = _TITLES[measure], UNITS[measure]
    series = {label: source.values[measure] for label, source in sources.items() if source.complete[measure]}
    if not series:
        return _Comparison(title, unit)
    known = np.flatnonzero(~np.isnan(list(series.values())).all(axis=0))
    drawn = slice(max(known[0], known[-1] + 1 - _WEEKS_DRAWN), known[-1] + 1)
    recent = {label: values[drawn] for label, values in series.items()}
    pictures = [charts.weeks_chart(f"{title} by week", unit, search.weeks.starts[drawn], recent, colours)]
    # The nearest of the most complete stations; the model only where there is no station.
    reference = max(series, key=lambda label: (label != MODEL, round(sources[label].complete[measure], 1)))
    everyone = {nearby.station.id: nearby.series for nearby in search.examined} | {MODEL: search.model}
    verdicts = []
    for label, source in everyone.items():
        if source and source.complete[measure] and label != reference:
            agreement = Agreement.of(source.values[measure], series[reference])
            verdicts.append(_Verdict(label, agreement, bool(agreement and agreement.is_poor(measure))))
    if any(verdict.agreement and verdict.label in series for verdict in verdicts):
        pictures.append(
            charts.scatter_chart(f"{title}: each week against {reference}", unit, reference, series, colours)
        )
    return _Comparison(title, unit, reference, [*map(Markup, pictures)], verdicts)


def _week_rows(project: Project, search: StationSearch, series: StationSeries) -> Iterator[_WeekRow]:
    """A row for each observed week, the newest first (the guide's Figure 37)."""
    for column in np.flatnonzero(series.days_observed.any(axis=0))[::-1].tolist():
        cells = zip(series.values[:, column].tolist(), series.days_observed[:, column].tolist(), strict=True)
        yield _WeekRow(project.calendar.week(search.weeks.first + column), list(cells))
