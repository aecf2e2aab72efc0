"""The chart and the recent counts on a district's page, for every method that has no section of its own."""

from collections.abc import Iterator
from dataclasses import dataclass

from ewars.bulletin.site import PageSection, Part
from ewars.core.levels import Level
from ewars.core.weeks import Week
from ewars.detectors.assessment import DiseaseAssessment

RECENT_WEEKS = 8


@dataclass(frozen=True)
class CountRow:
    week: Week
    cases: float
    threshold: float
    level: Level


def recent_counts(disease: DiseaseAssessment, district: str) -> list[CountRow]:
    """The counts of the recent weeks, the latest first."""
    panel, row = disease.panel, disease.panel.row_of[district]
    return [
        CountRow(
            Week(int(panel.years[column]), int(panel.week_numbers[column])),
            float(panel.cases[row, column]),
            float(disease.threshold[row, column]),
            Level(int(disease.level[row, column])),
        )
        for column in range(len(panel.weeks))[: -RECENT_WEEKS - 1 : -1]
    ]


class RecentCounts(Part):
    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        site, assessed = self.site, self.site.assessment.diseases[disease]
        if (
            not any(part.charts(disease) for part in site.parts)
            and assessed.last_report(district, site.week) is not None
        ):
            figure = site.main_figure(disease, district)
            yield PageSection("counts.md", {"figure": figure, "rows": recent_counts(assessed, district)})
