"""The regions and the country, where they are watched as a whole."""

from collections.abc import Iterator

import pandas as pd

from ewars.analysis.forecast.export import COUNTRY_NAME
from ewars.bulletin.site import PageSection, Part
from ewars.core.addresses import COUNTRY_PAGE
from ewars.core.language import msg
from ewars.core.places import COUNTRY, Place
from ewars.detectors.assessment import DiseaseAssessment

COLUMNS = [
    "disease",
    "district",
    "scope",
    "year",
    "week",
    "cases",
    "usual",
    "threshold",
    "alarm",
    "level",
    "incomplete",
    "short_baseline",
]


class WatchedSums(Part):
    def write(self) -> None:
        site = self.site
        if not site.assessment.sums:
            return
        about = msg("The regions and the country as a whole: cases, threshold and level in the latest weeks.")
        site.csv("sums.csv", about, COLUMNS, map(self._rows, site.assessment.sums.values()))
        regions = {
            key: [one for code, one in own.items() if code != COUNTRY.code] for key, own in site.sum_statuses.items()
        }
        site.page(
            COUNTRY_PAGE,
            "aberrations/country.md",
            msg("Country and regions"),
            in_menu=True,
            sections=self._sections(COUNTRY),
            regions=regions,
        )

    def region_sections(self, region: str) -> Iterator[PageSection]:
        yield from self._sections(Place("region", region)).values()

    def _sections(self, place: Place) -> dict[str, PageSection]:
        site = self.site
        return {
            key: PageSection(
                "aberrations/sum.md", {"status": own[place.code], "figure": site.main_figure(key, place.code)}
            )
            for key, own in site.sum_statuses.items()
            if place.code in own
        }

    def _rows(self, sums: DiseaseAssessment) -> pd.DataFrame:
        rows = sums.weekly()
        places = [Place.of(code) for code in rows["district"]]
        return rows.assign(
            district=[place.name or COUNTRY_NAME for place in places],
            scope=[place.scope for place in places],
            cases=self.site.small_counts.mask(rows["cases"]),
        )
