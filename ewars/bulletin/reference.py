"""The pages at the back: how to read the bulletin, and its downloads."""

from collections.abc import Iterator

import pandas as pd

from ewars.bulletin.site import Part
from ewars.language import msg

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
        site.csv(
            "weekly.csv",
            msg("Every disease, district and week: cases, threshold, forecast and level."),
            columns,
            self._weekly(),
        )
        site.page("downloads.html", "downloads.md", msg("Downloads"), in_menu=True)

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
