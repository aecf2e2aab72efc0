"""The data-quality page: how complete the reports are, and what was wrong in the files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ewars.bulletin.charts.completeness import completeness_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.site import Part
from ewars.core.language import msg
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.ingest.completeness import Completeness

RECENT_WEEKS = 8
MOST_DISTRICTS = 50
MOST_FINDINGS = 100
MOST_CHARTS = 6
COLUMNS = ["disease", "district", "year", "weeks", "reported"]


@dataclass(frozen=True)
class DistrictRow:
    code: str
    last_year: float
    all_weeks: float
    recent: Sequence[bool]


@dataclass(frozen=True)
class DiseaseCompleteness:
    """The completeness of the diseases that have the very same gaps."""

    diseases: Sequence[str]
    since: Week
    share: float
    figure: ChartFigure | None
    weeks: Sequence[Week]
    by_week: Sequence[float]
    rows: Sequence[DistrictRow]
    """A row for each district, the least complete first."""
    others: int
    """The number of districts with gaps that have no row."""


class DataQuality(Part):
    def write(self) -> None:
        site = self.site
        counted = [Completeness(panel) for panel in site.assessment.table.panels.values() if panel.counted_span]
        alike: dict[tuple[tuple[str, ...], bytes], list[Completeness]] = {}
        for own in counted:
            # A line list gives every district a count, if only a zero, so it cannot show that all have reported.
            if own.panel.disease in site.assessment.table.case_lists and own.reported.all():
                continue
            alike.setdefault(
                (own.panel.districts, np.packbits(own.reported).tobytes() + own.weeks[:1].tobytes()), []
            ).append(own)
        findings = {
            severity: [
                own.public(site.small_counts.below)
                for own in site.assessment.table.findings
                if own.severity == severity
            ]
            for severity in ("warning", "note")
        }
        site.page(
            "quality.html",
            "quality.md",
            msg("Data quality"),
            in_menu=True,
            reports=[self._reports(group, drawn=at < MOST_CHARTS) for at, group in enumerate(alike.values())],
            warnings=findings["warning"],
            notes=findings["note"],
            most=MOST_FINDINGS,
        )
        about = msg("For each disease, district and year, how many weeks were reported.")
        site.csv("completeness.csv", about, COLUMNS, (frame for own in counted for frame in _by_year(own)))

    def _reports(self, group: list[Completeness], *, drawn: bool) -> DiseaseCompleteness:
        site, own = self.site, group[0]
        reported = own.reported
        last_year, all_weeks = reported[:, -WEEKS_A_YEAR:].mean(axis=1), reported.mean(axis=1)
        lacking = [row for row in np.lexsort((all_weeks, last_year)).tolist() if all_weeks[row] < 1]
        rows = [
            DistrictRow(
                own.panel.districts[row], last_year[row], all_weeks[row], reported[row, -RECENT_WEEKS:][::-1].tolist()
            )
            for row in lacking[: MOST_DISTRICTS if drawn else MOST_DISTRICTS // 10]
        ]
        chart = completeness_chart(own, site.language) if drawn and lacking else None
        return DiseaseCompleteness(
            diseases=[site.project.disease_name(other.panel.disease) for other in group],
            since=site.calendar.week(int(own.weeks[0])),
            share=own.share,
            figure=site.gallery.add(chart, always_picture=True) if chart else None,
            weeks=[site.calendar.week(week) for week in own.weeks[-RECENT_WEEKS:][::-1].tolist()],
            by_week=reported[:, -RECENT_WEEKS:].mean(axis=0)[::-1].tolist(),
            rows=rows,
            others=len(lacking) - len(rows),
        )


def _by_year(own: Completeness) -> Iterator[pd.DataFrame]:
    panel = own.panel
    years = panel.years[-len(own.weeks) :]
    for year in np.unique(years):
        weeks = own.reported[:, years == year]
        columns = (panel.disease, panel.districts, year, weeks.shape[1], weeks.sum(axis=1))
        yield pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
