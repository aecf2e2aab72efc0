"""One disease's seasons, as the pages need them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ewars.analysis.season.current import FitState, standing
from ewars.analysis.season.file import DiseaseFit
from ewars.analysis.season.outlook import season_line
from ewars.analysis.season.places import places_of
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.charts.seasons import usual_year_chart
from ewars.bulletin.site import Link, Site
from ewars.core.addresses import district_page, region_page, slug
from ewars.core.arrays import Floats
from ewars.core.language import Message, msg
from ewars.core.names import natural_order
from ewars.core.places import COUNTRY
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.methods.season.crude import WINDOW
from ewars.methods.season.summary import PlaceFit

MOST_ROWS = 100


def season_page(disease: str, name: str) -> str:
    return f"seasons/{slug(disease)}/{name}.html"


class Subject:
    def __init__(self, site: Site, disease: str, fits: Mapping[str, DiseaseFit]) -> None:
        self.site, self.disease, self.name = site, disease, site.project.disease_name(disease)
        self.places = places_of(site.project, site.assessment.table, disease)
        self.standing: FitState = standing(site.project, self.places, fits.get(disease))
        self.fit = fits[disease] if self.standing.shown else None
        self._week_number = site.calendar.week(site.week).week

    @property
    def weeks(self) -> tuple[Week, ...]:
        """The first and the last week used, if there is any."""
        return tuple(map(self.site.calendar.week, self.places.span or ()))

    @cached_property
    def by_cases(self) -> list[str]:
        """The places but the country, those with most cases first."""
        order = np.argsort(-np.nansum(self.places.cases[:-1], axis=1), kind="stable")
        return [self.places.names[row] for row in order]

    @cached_property
    def listed(self) -> list[str]:
        """The places that tables have room for, by name, and the country last."""
        return [*sorted(self.by_cases[:MOST_ROWS], key=lambda name: natural_order(self.label(name))), COUNTRY.name]

    @property
    def cut_short(self) -> bool:
        return len(self.by_cases) > MOST_ROWS

    def label(self, name: str) -> str:
        if name == COUNTRY.name:
            return self.site.language.say(COUNTRY.title)
        return self.site.project.district_name(name) if self.places.settings.by == "district" else name

    def link(self, name: str) -> Link:
        """A link to the place's own fit, if it has one."""
        if name == COUNTRY.name:
            return Link(COUNTRY.title, season_page(self.disease, "index"))
        if self.has_page(name):
            return Link(self.label(name), season_page(self.disease, f"places/{slug(name)}"))
        return Link(self.label(name), (district_page if self.places.settings.by == "district" else region_page)(name))

    def has_page(self, name: str) -> bool:
        return self.fit_of(name) is not None and name in self._with_pages

    @cached_property
    def _with_pages(self) -> frozenset[str]:
        return frozenset(self.listed[:-1])

    def place_of(self, district: str) -> str | None:
        return district if self.places.settings.by == "district" else self.site.project.parents.get(district)

    def fit_of(self, name: str) -> PlaceFit | None:
        return self.fit.result(name) if self.fit else None

    def separate_fit_of(self, name: str) -> PlaceFit | None:
        return self.fit.places.get(name) if self.fit else None

    @property
    def joint_link(self) -> Link | None:
        joint = self.fit and self.fit.joint
        return Link(msg("All places together"), season_page(self.disease, "joint")) if joint else None

    def by_district(self, values: Floats) -> dict[str, float]:
        """From a value for each place, that of each district's place, for a map."""
        found = ((code, self.place_of(code)) for code in self.places.panel.districts)
        return {code: values[self.places.row_of[name]] if name else np.nan for code, name in found}

    def sound(self, result: str, *, separate: bool = False) -> Floats:
        """One of the model's results for each place, where its fit is sound."""
        fits = map(self.separate_fit_of if separate else self.fit_of, self.places.names)
        found = (getattr(fit.usual, result) if fit and fit.verdict == "ok" else None for fit in fits)
        return np.array([one.value if one else np.nan for one in found])

    def line(self, name: str) -> Message | None:
        return season_line(self._week_number, self.places.crude, self.places.row_of[name], self.fit_of(name))

    def usual_year(self, name: str, *, always_picture: bool = False) -> ChartFigure | None:
        site, crude, row = self.site, self.places.crude, self.places.row_of[name]
        if not crude.enough[row]:
            return None
        years = np.count_nonzero(~np.isnan(self.places.cases[row])) / WEEKS_A_YEAR
        curve, mean, small = crude.curve[row], crude.mean[row], site.small_counts
        if small.active:
            # A mean is a sum in disguise.
            sums = np.round(curve * WINDOW * years)
            curve = small.mask(sums, small.blurred(sums) / (WINDOW * years))
            mean = float(small.blurred(max(mean * WEEKS_A_YEAR * years, small.below))) / (WEEKS_A_YEAR * years)
        chart = usual_year_chart(curve, mean, self._week_number, site.language)
        return site.gallery.add(chart, always_picture=always_picture)
