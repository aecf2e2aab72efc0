"""The pages at the back: how to read the bulletin, and its downloads."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ewars.bulletin.site import Part
from ewars.language import msg

MOST_ROWS = 1_000_000
"""In `weekly.csv`: as many as a spreadsheet opens, and under the 100 MB that GitHub takes in one file."""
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
]


class Help(Part):
    def write(self) -> None:
        sections = [section for part in self.site.parts for section in part.help_sections()]
        self.site.page("help.html", "help.md", msg("How to read this"), in_menu=True, sections=sections)


class Downloads(Part):
    """Comes last, when the other parts have added theirs."""

    def write(self) -> None:
        site = self.site
        columns = [*WEEKLY_COLUMNS, *(["hidden"] if site.small_counts.active else [])]
        panels = site.assessment.table.panels.values()
        if sum(panel.cases.size for panel in panels) <= MOST_ROWS:
            about = msg("Every disease, district and week: cases, threshold, forecast and level.")
            site.csv("weekly.csv", about, columns, self._weekly())
        else:
            self._write_by_year(columns, site.week - max(1, MOST_ROWS // sum(len(p.districts) for p in panels)) + 1)
        site.page("downloads.html", "downloads.md", msg("Downloads"), in_menu=True)

    def _write_by_year(self, columns: Sequence[str], first: int) -> None:
        site, frames = self.site, list(self._weekly())
        for year in sorted({year for frame in frames for year in frame["year"].unique().tolist()}):
            about = msg("The same for all of {year:plain}, compressed.", year=year)
            site.csv(f"weekly-{year}.csv.gz", about, columns, (frame[frame["year"] == year] for frame in frames))
        about = msg(
            "Every disease, district and week since {week}: cases, threshold, forecast and level.",
            week=site.calendar.week(first),
        )
        recent = (frame[site.calendar.indices(frame["year"], frame["week"]) >= first] for frame in frames)
        site.csv("weekly.csv", about, columns, recent)

    def _weekly(self) -> Iterator[pd.DataFrame]:
        small = self.site.small_counts
        for disease in self.site.assessment.diseases.values():
            frame = disease.weekly()
            if small.active:
                cases = frame["cases"]
                frame = frame.assign(
                    hidden=small.hidden(cases), rate=small.mask(cases, frame["rate"]), cases=small.mask(cases)
                )
            yield frame
