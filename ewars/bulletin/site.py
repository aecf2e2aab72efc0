"""The site while it is being written, and the parts that write it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property, partial
from heapq import nlargest
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from markupsafe import Markup

from ewars.analysis.assessment import Assessment
from ewars.analysis.forecast.words import Outlook, outlook
from ewars.analysis.situation import running_statuses
from ewars.analysis.totals import DiseaseTotals
from ewars.bulletin.arrivals import Arrivals
from ewars.bulletin.charts.counts import LAST_YEAR
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.gallery import ChartFigure, Gallery
from ewars.bulletin.comment import comment_html, read_comment
from ewars.bulletin.facilities.roll import Roll
from ewars.bulletin.long_csv import long_csv_job
from ewars.bulletin.maps import Maps
from ewars.bulletin.markup import at_run_time, page_environment
from ewars.bulletin.pieces import Download, MarkdownPage
from ewars.bulletin.pieces import Link as Link
from ewars.bulletin.pieces import PageSection as PageSection
from ewars.core.arrays import Floats, known
from ewars.core.background import Background
from ewars.core.language import Days, Message
from ewars.core.names import natural_order
from ewars.core.places import Hierarchy, Place
from ewars.core.privacy import SmallCounts
from ewars.core.progress import Progress
from ewars.core.spreadsheets import write_csv
from ewars.detectors.chart_data import ChartData
from ewars.detectors.status import Status
from ewars.store.archive import Edition, read_archive

LARGE = 200
"""With more disease-district series than this, charts are drawn in the browser and lists go by region."""
MOST_PICTURED = 50
"""On a large site, so many of the most urgent alerts keep a picture."""


class Site:
    """Templates see `site`, `project`, `week`, `days`, `root` (the way up from the page) and `render`.

    They have the filters `say` (a number format), `count` (the small-count rule), `indicator` (its name) and `slug`.
    """

    def __init__(
        self,
        assessment: Assessment,
        folder: Path,
        progress: Progress,
        background: Background | None = None,
    ) -> None:
        self.project = project = assessment.project
        self.small_counts = SmallCounts(max(project.settings.hide_counts_below, assessment.table.suppressed_below))
        self.assessment, self.folder, self.progress = assessment.published(self.small_counts), folder, progress
        self.timeline, self.identities = assessment.table.timeline, assessment.table.identities
        self.language, self.calendar, self.week = project.language, project.calendar, assessment.week
        self.large = sum(len(disease.panel.districts) for disease in assessment.diseases.values()) > LARGE
        self.background = background or Background()
        self.gallery = Gallery(folder, self.language, self.background, large=self.large)
        self.maps = Maps(project, assessment.table.districts)
        self.parts: list[Part] = []
        self.managers_menu: list[Link] = []
        self.menu: list[Link] = []
        """The pages for epidemiologists."""
        self.downloads: list[Download] = []
        self._environment = page_environment(self.language, project.own_templates)
        self._environment.filters.update(
            count=at_run_time(self.small_counts.show),
            indicator=at_run_time(project.indicator_name),
            markdown=at_run_time(comment_html),
        )
        self._environment.globals.update(
            site=self,
            project=project,
            week=self.calendar.week(self.week),
            days=self.days(self.week),
            render=self._render,
        )

    def days(self, week: int) -> Days:
        return Days(self.calendar.start(week), self.calendar.end(week))

    @cached_property
    def comment(self) -> str:
        """The epidemiologist's comment on this week, in Markdown."""
        return read_comment(self.project, self.calendar.week(self.week), self.progress)

    @cached_property
    def archive(self) -> Sequence[Edition]:
        """The published editions, from the oldest. A look back at an earlier week leaves out the later ones."""
        week, editions = self.calendar.week(self.week), read_archive(self.project)
        return [edition for edition in editions if edition.week <= week or not self.assessment.table.looks_back]

    @cached_property
    def old_from(self) -> date:
        """The day by which two later weeks have ended, so that a newer bulletin is overdue."""
        return self.calendar.start(self.week + 3)

    @cached_property
    def is_old(self) -> bool:
        return self.timeline.today >= self.old_from

    @cached_property
    def districts(self) -> list[str]:
        """Every district, in the order of their names."""
        return self.by_name(self.assessment.table.districts)

    def by_name(self, districts: Iterable[str]) -> list[str]:
        return sorted(districts, key=lambda code: natural_order(self.project.district_name(code)))

    def by_region(self, districts: Iterable[str]) -> dict[str | None, list[str]]:
        """Grouped by parent region, in the order of names. Those without a parent come last, under None."""
        groups: dict[str | None, list[str]] = {}
        for code in self.by_name(districts):
            groups.setdefault(self.project.parents.get(code), []).append(code)
        return dict(sorted(groups.items(), key=lambda group: (group[0] is None, natural_order(group[0] or ""))))

    def districts_in(self, place: Place, disease: str) -> list[str]:
        """Those that report the disease, in the order of their names."""
        return Hierarchy(list(self.statuses[disease]), self.project.parents).districts_in(place)

    @cached_property
    def statuses(self) -> dict[str, dict[str, Status]]:
        """This week's statuses, by disease and district."""
        return {
            key: {code: disease.statuses(self.week)[code] for code in self.by_name(disease.panel.districts)}
            for key, disease in self.assessment.diseases.items()
        }

    @cached_property
    def sum_statuses(self) -> dict[str, dict[str, Status]]:
        """This week's statuses of the watched regions and the country, by disease and `Place.code`."""
        sums = self.assessment.sums
        return {key: dict(own.statuses(self.week)) for key, own in sums.items()}

    @cached_property
    def running(self) -> list[Status]:
        return running_statuses(self.assessment, self.by_name)

    def outlook(self, status: Status) -> Outlook | None:
        """The case forecast that goes with this week's status."""
        if (forecast := self.assessment.forecasts.get(status.disease)) is None or status.week != self.week:
            return None
        if (place := Place.of(status.district)).scope != "district":
            return outlook(forecast, place)
        running, so_far = self.assessment.latest(status.disease, status.district).panel, None
        if running.last == self.week + 1:
            so_far = known(running.cases[running.row_of[status.district], -1])
        return outlook(forecast, place, self.assessment.diseases[status.disease], so_far)

    def fan(self, disease: str, district: str) -> Floats | None:
        forecast = self.assessment.forecasts.get(disease)
        return forecast.of(Place.of(district)) if forecast else None

    def main_figure(self, disease: str, district: str) -> ChartFigure:
        """The district's last year and its forecast, to fill the column. A strip of levels replaces the marks."""
        assessed, fan = self.assessment.finished(disease, district), self.fan(disease, district)
        data = assessed.chart_data(district)
        if assessed.watched:
            levels = assessed.level[assessed.panel.row_of[district]]
            data = replace(data, marked=None, shaded=None, levels=levels, method_levels=assessed.settings.levels)
        if data.forecast and np.isnan(data.forecast.probability[LAST_YEAR]).all():
            data = replace(data, title=ChartData.title, forecast=None)
        chart = district_chart(assessed.panel, district, data, self.language, self.small_counts, fan=fan, height=170)
        return self.gallery.add_wide(chart, always_picture=(disease, district) in self._most_urgent)

    @cached_property
    def _most_urgent(self) -> set[tuple[str, str]]:
        by_place = (*self.statuses.values(), *self.sum_statuses.values())
        alerts = (status for own in by_place for status in own.values() if status.level.raised)
        return {(one.disease, one.district) for one in nlargest(MOST_PICTURED, alerts, key=lambda one: one.urgency)}

    @cached_property
    def totals(self) -> dict[str, DiseaseTotals]:
        return {
            key: DiseaseTotals(own.panel, self.small_counts, own.settings.excluded())
            for key, own in self.assessment.diseases.items()
        }

    @cached_property
    def arrivals(self) -> Arrivals:
        return Arrivals.of(self.project, self.assessment.table)

    @cached_property
    def roll(self) -> Roll | None:
        """The facilities' reports. None for a project without facilities."""
        if not self.project.facilities:
            return None
        return Roll(self.project, self.assessment.table, self.arrivals, self.small_counts)

    def remarks(self, status: Status) -> list[Message]:
        return [remark for part in self.parts for remark in part.remarks(status)]

    def page(
        self,
        path: str,
        template: str,
        title: Message | str,
        *,
        in_menu: bool | Literal["managers"] = False,
        **context: Any,
    ) -> None:
        """`path` is the built page's, such as `districts/15.html`. The template extends `page.md`."""
        self.rendered(path, template, title, **context).write(self.folder)
        if in_menu:
            (self.managers_menu if in_menu == "managers" else self.menu).append(Link(title, path))

    def rendered(self, path: str, template: str, title: Message | str, **context: Any) -> MarkdownPage:
        text = self._render(PageSection(template, context | {"title": title}), "../" * path.count("/"))
        return MarkdownPage(path.removesuffix(".html") + ".md", str(text))

    def text_file(self, path: str, template: str, **context: Any) -> None:
        self.file(path).write_text(self._render(PageSection(template, context), ""), encoding="utf-8", newline="\n")

    def file(self, path: str) -> Path:
        """Where to write a file that the site serves as it is."""
        file = self.folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        return file

    def download(self, name: str, about: Message) -> Path:
        """Where to write a file that the downloads page lists."""
        self.downloads.append(Download(f"data/{name}", about))
        return self.file(f"data/{name}")

    def csv(self, name: str, about: Message | None, columns: Sequence[str], frames: Iterable[pd.DataFrame]) -> None:
        """Writes a CSV download.

        Without `about` it is not listed, which suits a file that programs expect even when it has no rows.
        """
        path = self.download(name, about) if about else self.file(f"data/{name}")
        write_csv(path, columns, frames, self._digits)

    def long_csv(self, name: str, about: Message, columns: Sequence[str], frames: Iterable[pd.DataFrame]) -> Download:
        """Has the background write a CSV file, which is not yet listed. The `frames` are made only then."""
        path = self.file(f"data/{name}")
        self.background.add_when_due(partial(long_csv_job, path, columns, frames, self._digits))
        return Download(f"data/{name}", about)

    @property
    def _digits(self) -> int:
        return 6 if self.large else 15

    def _render(self, section: PageSection, root: str) -> Markup:
        return Markup(self._environment.get_template(section.template).render({"root": root, **section.context}))


class Part:
    """One subject of the bulletin. It overrides what it has something to say about; `parts.py` lists them all."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def write(self) -> None:
        """Writes the part's own pages and downloads."""

    def district_pages(self) -> Iterable[MarkdownPage]:
        """Its pages that are one for each district.

        They come after every part's `write`, so that the menu is known, and MkDocs can begin on the first of them.
        """
        return ()

    def front_sections(self) -> Iterable[PageSection]:
        """Sections for the end of the front page.

        Each starts with a level-2 heading, and stays short on a large site.
        """
        return ()

    def charts(self, disease: str) -> bool:
        """Whether its district sections have the disease's chart. If no part's do, the plain one is shown."""
        return False

    def district_sections(self, disease: str, district: str) -> Iterable[PageSection]:
        """Sections for the district's page, under the disease's heading and its status."""
        return ()

    def district_end_sections(self, district: str) -> Iterable[PageSection]:
        """Sections for the district's page, after all its diseases. Each starts with a level-2 heading."""
        return ()

    def place_sections(self, disease: str, place: Place) -> Iterable[PageSection]:
        """Sections for a region's page, or for the disease's own, after its curve."""
        return ()

    def track_record_sections(self, disease: str) -> Iterable[PageSection]:
        """Sections for the track record, after that of the disease's levels. Each starts with a level-2 heading."""
        return ()

    def remarks(self, status: Status) -> Iterable[Message]:
        """Sentences to stand beside this week's level, wherever it is shown in full."""
        return ()

    def help_sections(self) -> Iterable[PageSection]:
        """Sections for "How to read this". Each starts with a level-2 heading."""
        return ()
