"""Printable tables of the count that makes an outbreak week, for this week and the year ahead."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.overview import region_link
from ewars.bulletin.site import Link, Part
from ewars.core.addresses import thresholds_page
from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.detectors.channel.assessment import EwarsAssessment

ON_A_SHEET = 10
"""Districts side by side on one printed page."""


@dataclass(frozen=True)
class ThresholdRow:
    week: Week
    start: date
    thresholds: Sequence[float]


@dataclass(frozen=True)
class Sheet:
    districts: Sequence[str]
    rows: Sequence[ThresholdRow]


class Thresholds(Part):
    def write(self) -> None:
        site, diseases = self.site, ewars_diseases(self.site)
        if not diseases:
            return
        weeks = np.arange(site.week, site.week + WEEKS_A_YEAR + 1)
        ahead = {key: _ahead(disease) for key, disease in diseases.items()}
        links = {key: self._write_regions(diseases[key], ahead[key], weeks.tolist()) for key in diseases}
        site.page("thresholds/index.html", "channel/thresholds_index.md", msg("Thresholds"), in_menu=True, links=links)
        frames = (
            diseases[key].panel.with_span(int(weeks[0]), int(weeks[-1])).frame({"threshold": values})
            for key, values in ahead.items()
        )
        about = msg("The count that makes an outbreak week, for this week and the year ahead.")
        site.csv("thresholds.csv", about, ["disease", "district", "year", "week", "threshold"], frames)

    def _write_regions(self, disease: EwarsAssessment, thresholds: Floats, weeks: list[int]) -> list[Link]:
        site, panel, links = self.site, disease.panel, []
        names = [(site.calendar.week(week), site.calendar.start(week)) for week in weeks]
        regions = site.by_region(panel.districts)
        for region, codes in regions.items():
            sheets = []
            for start in range(0, len(codes), ON_A_SHEET):
                part = codes[start : start + ON_A_SHEET]
                by_week = thresholds[panel.rows(part)].T.tolist()
                sheets.append(Sheet(part, [ThresholdRow(*name, row) for name, row in zip(names, by_week, strict=True)]))
            place = region_link(region).title if region or len(regions) > 1 else msg("All districts")
            links.append(Link(place, thresholds_page(panel.disease, region)))
            title = msg("{disease} thresholds: {place}", disease=site.project.disease_name(panel.disease), place=place)
            site.page(links[-1].path, "channel/thresholds.md", title, sheets=sheets)
        return links


def _ahead(disease: EwarsAssessment) -> Floats:
    coming = [disease.limits_ahead(code, WEEKS_A_YEAR)[1] for code in disease.panel.districts]
    return np.column_stack([disease.threshold[:, -1], np.reshape(coming, (-1, WEEKS_A_YEAR))])
