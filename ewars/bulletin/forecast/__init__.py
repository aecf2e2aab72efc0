"""The part of the bulletin that presents the case forecasts, beyond their sentences and fans."""

from collections.abc import Iterator

from ewars.analysis.forecast.export import COLUMNS, forecast_rows
from ewars.analysis.forecast.words import weather_in_words
from ewars.bulletin.forecast.record import record_section
from ewars.bulletin.forecast.rows import weeks_ahead
from ewars.bulletin.site import PageSection, Part
from ewars.core.language import msg
from ewars.core.places import COUNTRY, Place
from ewars.methods.forecast.fitting import FEWEST_WEEKS


class CaseForecasts(Part):
    def write(self) -> None:
        site, forecasts = self.site, self.site.assessment.forecasts
        about = msg("The cases that are forecast for the coming weeks, with their ranges.")
        site.csv("forecast.csv", about if forecasts else None, COLUMNS, map(forecast_rows, forecasts.values()))

    def place_sections(self, disease: str, place: Place) -> Iterator[PageSection]:
        site = self.site
        if (quantiles := site.fan(disease, place.code)) is not None:
            weather = weather_in_words(site.assessment.forecasts[disease])
            yield PageSection(
                "forecast/weeks.md", {"weeks": weeks_ahead(site, site.week, quantiles), "weather": weather}
            )
        elif place == COUNTRY and self._is_wanted(disease):
            yield PageSection("forecast/weeks.md", {"weeks": (), "fewest": FEWEST_WEEKS})

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        if not self.site.large:
            yield from self.place_sections(disease, Place("district", district))

    def track_record_sections(self, disease: str) -> Iterator[PageSection]:
        if self._is_wanted(disease) and (section := record_section(self.site, disease)):
            yield section

    def help_sections(self) -> Iterator[PageSection]:
        if any(map(self._is_wanted, self.site.statuses)):
            yield PageSection("forecast/help.md")

    def _is_wanted(self, disease: str) -> bool:
        return self.site.project.disease(disease).forecast_weeks > 0
