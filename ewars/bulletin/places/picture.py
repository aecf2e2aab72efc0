"""One disease in a region or the country: all that a page may show of it. Each piece is made when a template asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.analysis.forecast.words import Outlook, outlook
from ewars.analysis.totals import RECENT_WEEKS, Totals
from ewars.bulletin.charts.counts import LAST_YEAR
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.charts.places import heat_map, small_curve
from ewars.bulletin.overview import PlaceLevel, region_link
from ewars.bulletin.places.ages import age_figure
from ewars.bulletin.places.curve import curve_chart
from ewars.bulletin.site import Link, PageSection, Site
from ewars.bulletin.week import week_in_words
from ewars.core.addresses import district_page
from ewars.core.arrays import Floats, known, known_sum
from ewars.core.language import Message, msg
from ewars.core.places import COUNTRY, Place
from ewars.methods.runs import share

MOST_DISTRICTS = 60
"""The country is shown by its regions if it has more districts than this."""
MOST_IN_TABLE, MOST_IN_HEAT_MAP = 1000, 40


@dataclass(frozen=True)
class PartRow:
    """A district or a region in the table."""

    link: Link
    districts: Sequence[str]
    level: PlaceLevel
    totals: Totals
    usual: float | None
    """This week's, in the districts that reported."""


@dataclass(frozen=True, eq=False)
class Picture:
    site: Site
    disease: str
    place: Place

    @property
    def name(self) -> str:
        return self.site.project.disease_name(self.disease)

    @cached_property
    def districts(self) -> list[str]:
        return self.site.districts_in(self.place, self.disease)

    @cached_property
    def totals(self) -> Totals:
        return self.site.totals[self.disease].of(None if self.place == COUNTRY else self.districts)

    @property
    def this_week(self) -> Message:
        return week_in_words(self.site, self.disease, self.districts, whole=self.place == COUNTRY)

    @property
    def level(self) -> PlaceLevel:
        return self._level(self.districts)

    @cached_property
    def outlook(self) -> Outlook | None:
        forecast = self.site.assessment.forecasts.get(self.disease)
        return outlook(forecast, self._forecast_place) if forecast else None

    @property
    def _forecast_place(self) -> Place:
        return Place("district", self.districts[0]) if len(self.districts) == 1 else self.place

    @cached_property
    def curve(self) -> ChartFigure | None:
        if np.isnan(self.totals.curve("").cases[0, LAST_YEAR]).all():
            return None
        chart = curve_chart(self.site, self.totals, self.site.fan(self.disease, self._forecast_place.code))
        return self.site.gallery.add_wide(chart, always_picture=self.place == COUNTRY)

    @cached_property
    def small_curve(self) -> ChartFigure:
        totals, small = self.totals, self.site.small_counts
        columns = np.arange(len(totals.disease.panel.weeks))[LAST_YEAR]
        before = totals.disease.in_earlier_years(totals.past_curve[None], columns)[0, 0]
        chart = small_curve(small.mask(totals.bare_curve[columns]), small.mask(before))
        return self.site.gallery.add(chart, always_picture=True)

    @property
    def sections(self) -> list[PageSection]:
        return [one for part in self.site.parts for one in part.place_sections(self.disease, self.place)]

    @cached_property
    def by_region(self) -> bool:
        regions = {self.site.project.parents.get(code) for code in self.districts}
        return len(self.districts) > MOST_DISTRICTS and len(regions) > 1

    @cached_property
    def rows(self) -> list[PartRow]:
        """Those with the most cases in the last four weeks come first."""
        site, totals = self.site, self.site.totals[self.disease]
        if self.by_region:
            parts = {region_link(name): codes for name, codes in site.by_region(self.districts).items()}
        else:
            parts = {Link(site.project.district_name(code), district_page(code)): [code] for code in self.districts}
        rows = [
            PartRow(link, codes, self._level(codes), own, known(self._weeks(codes, own)[1][-1]))
            for link, codes, own in ((link, codes, totals.of(codes)) for link, codes in parts.items())
        ]
        return sorted(rows, key=lambda row: -self._rank(row.totals.recent))[:MOST_IN_TABLE]

    @property
    def has_rates(self) -> bool:
        return any(row.totals.recent_rate is not None for row in self.rows)

    @cached_property
    def heat_map(self) -> ChartFigure | None:
        site, rows = self.site, self.rows[:MOST_IN_HEAT_MAP]
        if len(rows) < 2:
            return None
        cases, usual = np.swapaxes([self._weeks(row.districts, row.totals) for row in rows], 0, 1)
        names = [site.language.say(row.link.title) for row in rows]
        names = [
            name if names.count(name) == 1 else f"{name} ({row.districts[0]})"
            for name, row in zip(names, rows, strict=True)
        ]
        dates = site.calendar.starts(site.totals[self.disease].panel.weeks[LAST_YEAR])
        chart = heat_map(
            names, dates, cases, None if np.isnan(usual).all() else usual, site.language, site.small_counts
        )
        return site.gallery.add_wide(chart, always_picture=self.place == COUNTRY)

    @cached_property
    def map(self) -> PageSection | None:
        """Incidence where most districts have a population, and otherwise the cases beyond the usual."""
        site, small, panel = self.site, self.site.small_counts, self.site.totals[self.disease].panel
        if site.project.settings.map is None or len(self.districts) < 2:
            return None
        rows, usual = panel.rows(self.districts), site.assessment.diseases[self.disease].usual
        weeks = panel.cases[rows, -RECENT_WEEKS:]
        cases, counted = small.mask(small.total(weeks.T)), np.sum(~np.isnan(weeks), axis=1, dtype=float)
        values, unit = share(cases, counted), msg("cases a week")
        if panel.has_population[rows].mean() > 0.5:
            values, unit = (
                values / panel.population_in_force[rows, -1] * 100_000,
                msg("cases a week per 100,000 people"),
            )
        elif usual is not None and not np.isnan(usual[rows, -1]).all():
            expected = known_sum(np.where(np.isnan(weeks), np.nan, usual[rows, -RECENT_WEEKS:]).T)
            values, unit = np.maximum(values - share(expected, counted), 0), msg("cases a week beyond the usual")
        title = msg("{disease} in the last four weeks", disease=self.name)
        return site.maps.values(title, dict(zip(self.districts, values.round(1).tolist(), strict=True)), unit)

    @cached_property
    def ages(self) -> ChartFigure | None:
        return age_figure(self.site, self.disease, self.totals.rows)

    def _level(self, districts: Sequence[str]) -> PlaceLevel:
        return PlaceLevel([self.site.statuses[self.disease][code] for code in districts])

    def _weeks(self, districts: Sequence[str], totals: Totals) -> tuple[Floats, Floats]:
        """The last year's cases in the districts, and the usual cases of those that reported."""
        assessed = self.site.assessment.diseases[self.disease]
        cases = assessed.panel.cases[rows := assessed.panel.rows(districts), LAST_YEAR]
        if len(districts) > 1:
            return self.site.small_counts.total(cases), totals.usual_weeks
        usual = np.nan if assessed.usual is None else assessed.usual[rows[0], LAST_YEAR]
        return cases[0], np.where(np.isnan(cases[0]), np.nan, usual)

    def _rank(self, cases: float | None) -> float:
        """The order of the rows must tell nothing of a hidden count."""
        return -1 if cases is None else 0.5 if self.site.small_counts.hidden(cases) else cases
