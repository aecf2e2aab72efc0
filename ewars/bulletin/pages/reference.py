"""The pages at the back: how to read the bulletin, and its downloads."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from ewars.bulletin.site import Part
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
]
_FROM_ONE_COUNT = ("cases", "rate", "outbreak_week")


def _of_year(frames: Sequence[pd.DataFrame], year: int) -> Iterator[pd.DataFrame]:
    return (frame[frame["year"] == year] for frame in frames)


class Help(Part):
    def write(self) -> None:
        sections = [section for part in self.site.parts for section in part.help_sections()]
        self.site.page("help.html", "help.md", msg("How to read this"), in_menu="managers", sections=sections)


class Downloads(Part):
    """Comes last, when the other parts have added theirs."""

    def write(self) -> None:
        site = self.site
        columns = [*WEEKLY_COLUMNS, *(["hidden"] if site.small_counts.active else [])]
        panels = site.assessment.table.panels.values()
        if sum(panel.cases.size for panel in panels) <= MOST_ROWS:
            about = msg("Every disease, district and week: cases, threshold, forecast and level.")
            site.csv("weekly.csv", about, columns, self._weekly(site.assessment.diseases))
        else:
            self._write_by_year(columns, site.week - max(1, MOST_ROWS // sum(len(p.districts) for p in panels)) + 1)
        about = msg("The counts of the running week so far, with the levels that they give.")
        running = site.calendar.week(site.timeline.running)
        so_far = (
            rows[(rows["year"] == running.year) & (rows["week"] == running.week)]
            for rows in self._weekly(site.assessment.running)
        )
        site.csv("running_week.csv", about if site.assessment.running else None, columns, so_far)
        site.page("downloads.html", "downloads.md", msg("Downloads"), in_menu=True)

    def _write_by_year(self, columns: Sequence[str], first: int) -> None:
        site, frames = self.site, list(self._weekly(self.site.assessment.diseases))
        for year in sorted({year for frame in frames for year in frame["year"].unique().tolist()}):
            about = msg("The same for all of {year:plain}, compressed.", year=year)
            site.long_csv(f"weekly-{year}.csv.gz", about, columns, _of_year(frames, year))
        about = msg(
            "Every disease, district and week since {week}: cases, threshold, forecast and level.",
            week=site.calendar.week(first),
        )
        recent = (frame[site.calendar.indices(frame["year"], frame["week"]) >= first] for frame in frames)
        site.long_csv("weekly.csv", about, columns, recent)

    def _weekly(self, diseases: Mapping[str, DiseaseAssessment]) -> Iterator[pd.DataFrame]:
        small = self.site.small_counts
        for disease in diseases.values():
            frame = disease.weekly()
            if small.active:
                cases = frame["cases"]
                masked = {name: small.mask(cases, frame[name]) for name in _FROM_ONE_COUNT if name in frame}
                masked |= {name: small.mask(frame[name]) for name in ("notified", "deaths") if name in frame}
                frame = frame.assign(hidden=small.hidden(cases), **masked)
            yield frame
