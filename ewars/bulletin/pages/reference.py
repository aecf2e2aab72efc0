"""The pages at the back: how to read the bulletin, and its downloads."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ewars.bulletin.pieces import Download
from ewars.bulletin.site import Part, Site
from ewars.core.language import msg
from ewars.detectors.assessment import DiseaseAssessment

MOST_ROWS = 1_000_000
"""`weekly.csv` has this many rows at most: as many as a spreadsheet opens, and under the 100 MB that GitHub takes in
one file.
"""
WEEKLY_COLUMNS = [
    "disease",
    "district",
    "year",
    "week",
    "phase",
    "cases",
    "population",
    "rate",
    "limit",
    "outbreak_week",
    "outbreak_period",
    "probability",
    "alarm",
    "level",
    "threshold",
    "signal",
    "incomplete",
    "notified",
    "usual",
    "short_baseline",
    "deaths",
    "facilities_expected",
    "facilities_reported",
    "consultations",
]
_FROM_ONE_COUNT = ("cases", "rate", "outbreak_week")
_OTHER_COUNTS = ("notified", "deaths", "consultations")


class Help(Part):
    def write(self) -> None:
        sections = [section for part in self.site.parts for section in part.help_sections()]
        self.site.page("help.html", "help.md", msg("How to read this"), in_menu="managers", sections=sections)


class Downloads(Part):
    """Comes last, when the other parts have added theirs."""

    def __init__(self, site: Site) -> None:
        """The long files are begun at once, since the background has nothing else to do yet."""
        super().__init__(site)
        self._columns = [*WEEKLY_COLUMNS, *(["hidden"] if site.small_counts.active else [])]
        is_long = sum(panel.cases.size for panel in site.assessment.table.panels.values()) > MOST_ROWS
        self._by_year = list(self._begin_by_year()) if is_long else []

    def write(self) -> None:
        site, columns = self.site, self._columns
        site.downloads += self._by_year
        if not self._by_year:
            about = msg("Every disease, district and week: cases, threshold, forecast and level.")
            site.csv("weekly.csv", about, columns, self._weekly(site.assessment.diseases))
        about = msg("The counts of the running week so far, with the levels that they give.")
        running = site.calendar.week(site.timeline.running)
        so_far = (
            rows[(rows["year"] == running.year) & (rows["week"] == running.week)]
            for rows in self._weekly(site.assessment.running)
        )
        site.csv("running_week.csv", about if site.assessment.running else None, columns, so_far)
        site.page("downloads.html", "downloads.md", msg("Downloads"), in_menu=True)

    def _begin_by_year(self) -> Iterator[Download]:
        site, diseases = self.site, self.site.assessment.diseases
        panels = [disease.panel for disease in diseases.values() if disease.panel.districts]
        for year in sorted({year for panel in panels for year in panel.years.tolist()}):
            about = msg("The same for all of {year:plain}, compressed.", year=year)
            rows = self._weekly(diseases, site.calendar.year_span(year))
            yield site.long_csv(f"weekly-{year}.csv.gz", about, self._columns, rows)
        first = site.week - max(1, MOST_ROWS // sum(len(panel.districts) for panel in panels)) + 1
        about = msg(
            "Every disease, district and week since {week}: cases, threshold, forecast and level.",
            week=site.calendar.week(first),
        )
        yield site.long_csv("weekly.csv", about, self._columns, self._weekly(diseases, (first, site.week)))

    def _weekly(
        self, diseases: Mapping[str, DiseaseAssessment], weeks: tuple[int, int] | None = None
    ) -> Iterator[pd.DataFrame]:
        small = self.site.small_counts
        for disease in diseases.values():
            first, last = (week - disease.panel.first for week in weeks or (disease.panel.first, disease.panel.last))
            frame = disease.weekly(slice(max(first, 0), max(last + 1, 0)))
            if small.active:
                cases = frame["cases"]
                masked = {name: small.mask(cases, frame[name]) for name in _FROM_ONE_COUNT if name in frame}
                masked |= {name: small.mask(frame[name]) for name in _OTHER_COUNTS if name in frame}
                frame = frame.assign(hidden=small.hidden(cases), **masked)
            yield frame
