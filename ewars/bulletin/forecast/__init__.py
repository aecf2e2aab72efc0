"""The part of the bulletin that presents the case forecasts."""

from collections.abc import Iterator
from dataclasses import dataclass

from ewars.analysis.forecast.current import CaseForecast
from ewars.analysis.forecast.export import COLUMNS, forecast_rows
from ewars.analysis.forecast.words import Outlook, headline_horizon, outlook, weather_in_words
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.forecast.record import record_section
from ewars.bulletin.forecast.rows import WeekAhead, weeks_ahead
from ewars.bulletin.overview import region_link
from ewars.bulletin.site import Link, PageSection, Part
from ewars.core.addresses import FORECAST_PAGE, district_page
from ewars.core.language import Message, msg
from ewars.core.places import COUNTRY, Place
from ewars.detectors.chart_data import ChartData
from ewars.methods.forecast.fitting import FEWEST_WEEKS

MOST_ROWS = 300


@dataclass(frozen=True)
class SumForecast:
    """One disease in a region or the country."""

    disease: str
    outlook: Outlook | None
    figure: ChartFigure | None = None
    weeks: tuple[WeekAhead, ...] = ()
    weather: Message | None = None
    parts: tuple[tuple[Link, WeekAhead], ...] = ()
    """The places in it, in the week that the outlook is about."""


class CaseForecasts(Part):
    @property
    def _wanted(self) -> list[str]:
        return [key for key, own in self.site.assessment.diseases.items() if own.settings.forecast_weeks]

    def write(self) -> None:
        site, forecasts = self.site, self.site.assessment.forecasts
        about = msg("The cases that are forecast for the coming weeks, with their ranges.")
        site.csv("forecast.csv", about if forecasts else None, COLUMNS, map(forecast_rows, forecasts.values()))
        if self._wanted:
            sums = [self._sum(key, COUNTRY) for key in self._wanted]
            site.page(FORECAST_PAGE, "forecast/page.md", msg("Forecast"), in_menu=True, sums=sums, fewest=FEWEST_WEEKS)

    def front_sections(self) -> Iterator[PageSection]:
        found = {
            key: own
            for key, forecast in self.site.assessment.forecasts.items()
            if (own := outlook(forecast, _whole(forecast)))
        }
        if found:
            yield PageSection("forecast/front.md", {"outlooks": found, "page": FORECAST_PAGE})

    def region_sections(self, region: str) -> Iterator[PageSection]:
        for key in self.site.assessment.forecasts:
            if (own := self._sum(key, Place("region", region))).outlook:
                yield PageSection("forecast/region.md", {"one": own})

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        if not self.site.large and (quantiles := self.site.fan(disease, district)) is not None:
            weeks, forecast = weeks_ahead(self.site, self.site.week, quantiles), self.site.assessment.forecasts[disease]
            yield PageSection("forecast/district.md", {"weeks": weeks, "weather": weather_in_words(forecast)})

    def track_record_sections(self, disease: str) -> Iterator[PageSection]:
        if disease in self._wanted and (section := record_section(self.site, disease)):
            yield section

    def help_sections(self) -> Iterator[PageSection]:
        if self._wanted:
            yield PageSection("forecast/help.md")

    def _sum(self, disease: str, place: Place) -> SumForecast:
        site, forecast = self.site, self.site.assessment.forecasts.get(disease)
        if (
            forecast is None
            or (quantiles := forecast.of(place := _whole(forecast) if place == COUNTRY else place)) is None
        ):
            return SumForecast(disease, None)
        panel = forecast.series.panel if place.scope == "district" else forecast.reported_in(place)
        chart = district_chart(
            panel, place.name, ChartData(), site.language, site.small_counts, fan=quantiles, height=190
        )
        return SumForecast(
            disease,
            outlook(forecast, place),
            site.gallery.add(chart, always_picture=True),
            weeks_ahead(site, site.week, quantiles),
            weather_in_words(forecast),
            self._parts(forecast, place),
        )

    def _parts(self, forecast: CaseForecast, place: Place) -> tuple[tuple[Link, WeekAhead], ...]:
        """The country's regions or, where it has none, its districts; and a region's districts. The largest first."""
        site, places = self.site, forecast.series.places
        if place == COUNTRY and forecast.series.hierarchy.regions:
            links = {one: region_link(one.name) for one in places if one.scope == "region"}
        else:
            inside = (
                one
                for one, member in zip(places, forecast.districts_in(place), strict=False)
                if member and one != place
            )
            links = {one: Link(site.project.district_name(one.name), district_page(one.name)) for one in inside}
        at = headline_horizon(forecast) - 1
        rows = [
            (link, weeks_ahead(site, site.week + at, own[at : at + 1])[0])
            for one, link in links.items()
            if (own := forecast.of(one)) is not None
        ]
        return tuple(sorted(rows, key=lambda row: -row[1].size)[:MOST_ROWS])


def _whole(forecast: CaseForecast) -> Place:
    """The country or, in a project of one district, that district."""
    return forecast.series.places[0] if len(forecast.series.panel.districts) == 1 else COUNTRY
