"""The regions and the country, where they are watched as a whole."""

from collections.abc import Iterator

import pandas as pd

from ewars.bulletin.site import PageSection, Part
from ewars.core.language import msg
from ewars.core.places import ALL, Place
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

    def place_sections(self, disease: str, place: Place) -> Iterator[PageSection]:
        if status := self.site.sum_statuses.get(disease, {}).get(place.code):
            figure = self.site.main_figure(disease, place.code)
            yield PageSection("aberrations/sum.md", {"status": status, "figure": figure})

    def _rows(self, sums: DiseaseAssessment) -> pd.DataFrame:
        rows = sums.weekly()
        places = [Place.of(code) for code in rows["district"]]
        return rows.assign(
            district=[place.name or ALL for place in places],
            scope=[place.scope for place in places],
            cases=self.site.small_counts.mask(rows["cases"]),
        )
