"""Late reports: a line list's delays, and the nowcast of its incomplete weeks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.bulletin.charts.cases import delay_chart, nowcast_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.seasons.subject import season_page
from ewars.bulletin.site import Link, PageSection, Site
from ewars.core.arrays import Floats, known, whole
from ewars.core.language import Message, msg
from ewars.core.places import ALL
from ewars.core.weeks import Week
from ewars.detectors.status import Status
from ewars.gather.nowcast import Nowcast, nowcast_of
from ewars.methods.season.delay import Delays

NOWCAST_COLUMNS = [
    *("disease", "district", "year", "week", "reported"),
    *("nowcast", "nowcast_low", "nowcast_high", "completeness", "scope"),
]
CHART_WEEKS = 26
MOST_WEEKS = 8
MOST_BARS = 60
_COUNTRY_ROW = -1


@dataclass(frozen=True)
class LateWeek:
    week: Week
    reported: float
    complete: float | None
    median: int | None
    low: int | None
    high: int | None


class LateReports:
    """The page on the late reports of one disease."""

    def __init__(self, site: Site, disease: str, delays: Delays, *, weekly_dates: bool) -> None:
        self._site, self._small, self._delays, self._weekly_dates = site, site.small_counts, delays, weekly_dates
        self.disease, self.name = disease, site.project.disease_name(disease)
        self.link = Link(msg("Reporting delay"), season_page(disease, "delay"))
        self._panel = site.assessment.table.panels[disease]
        self._nowcast: Nowcast | None = nowcast_of(site.assessment.table, disease)

    def write(self) -> None:
        delays, shown = self._delays, self._delays.valid > 0 and not self._small.hidden(self._delays.valid)
        tallies = [delays.valid, delays.miscoded, delays.without_onset, delays.without_report]
        true = np.vstack([self._panel.cases, self._panel.outside_districts])
        public = np.nansum(self._small.disguised(true)) / np.nansum(true) if self._small.hidden(true).any() else 1
        counts = self._small.blurred(np.multiply(tallies, public))
        self._site.page(
            self.link.path,
            "seasons/delay.md",
            msg("{disease}: reporting delay", disease=self.name),
            median=delays.within(0.5) if shown else None,
            longest=delays.within(0.95) if shown else None,
            figure=self._delay_figure() if shown else None,
            tallies=list(zip(counts, self._small.mask(counts, counts / counts.sum()), strict=True)),
            weekly_dates=self._weekly_dates,
            nowcast=self._section(_COUNTRY_ROW, always_picture=True),
        )

    def national_weeks(self) -> list[LateWeek]:
        return self._weeks(_COUNTRY_ROW)

    def district_section(self, district: str) -> PageSection | None:
        return self._section(self._panel.row_of[district], always_picture=False)

    def remark(self, status: Status) -> Message | None:
        weeks = self._weeks(self._panel.row_of[status.district]) if status.incomplete else []
        if (latest := next((one for one in weeks if one.week == self._site.calendar.week(status.week)), None)) is None:
            return None
        if latest.median is None:
            return msg("This count is incomplete: late reports will add to it.")
        median, low, high = map(self._small.show, (latest.median, latest.low, latest.high))
        return msg(
            "This count is incomplete. It should come to about {cases} (90% interval: {low} to {high}).",
            cases=median,
            low=low,
            high=high,
        )

    @cached_property
    def heading_for_threshold(self) -> list[str]:
        """Districts without an alert in which an incomplete week is under its threshold, but should end at it."""
        if (made := self._nowcast) is None:
            return []
        threshold = self._site.assessment.diseases[self.disease].threshold[:, made.weeks - self._panel.first]
        reaching = ((made.reported[:-1] < threshold) & (made.estimate.median[:-1] >= threshold)).sum(axis=1)
        statuses = self._site.statuses[self.disease]
        return [code for code in statuses if reaching[self._panel.row_of[code]] and not statuses[code].level.raised]

    def frames(self) -> Iterator[pd.DataFrame]:
        if (made := self._nowcast) is None:
            return
        rows, columns = np.nonzero(made.incomplete)
        years, weeks = self._site.calendar.years_and_weeks(made.weeks[columns])
        values = [self._counts[:, made.weeks - self._panel.first], *self._estimates]
        yield pd.DataFrame(
            {
                "disease": self.disease,
                "district": np.array([*self._panel.districts, ALL], dtype=object)[rows],
                "year": years,
                "week": weeks,
                **{
                    name: self._small.mask(one[rows, columns])
                    for name, one in zip(NOWCAST_COLUMNS[4:], values, strict=False)
                },
                "completeness": made.complete[rows, columns].round(3),
                "scope": np.where(rows < len(self._panel.districts), "district", "country"),
            }
        )

    @cached_property
    def _gives_away(self) -> np.ndarray:
        """The weeks whose national sum, less the counts that are shown, would be a hidden count."""
        return self._small.hidden(np.vstack([self._panel.cases, self._panel.outside_districts])).sum(axis=0) > 0

    @cached_property
    def _counts(self) -> Floats:
        """The panel's counts, with the country as the last row."""
        national = self._panel.national_cases()
        rounded = self._small.total(np.vstack([self._panel.cases, self._panel.outside_districts]))
        return np.vstack([self._panel.cases, np.where(self._gives_away, rounded, national)])

    @cached_property
    def _estimates(self) -> Floats:
        """The median and the ends of the interval. They start at the count, so a hidden count hides them."""
        made = self._nowcast
        assert made is not None
        values = np.array([made.estimate.median, made.estimate.low, made.estimate.high])
        rounded = self._gives_away[made.weeks - self._panel.first]
        public = self._counts[-1, made.weeks - self._panel.first] / np.maximum(made.reported[-1], 1)
        values[:, -1, rounded] = self._small.blurred((values[:, -1] * public)[:, rounded])
        return np.where(self._small.hidden(made.reported) | ~made.incomplete, np.nan, values)

    def _weeks(self, row: int) -> list[LateWeek]:
        """The weeks that are incomplete, the latest first."""
        if (made := self._nowcast) is None:
            return []
        recent = made.incomplete[row] & (made.weeks > self._panel.last - CHART_WEEKS)
        return [
            LateWeek(
                self._site.calendar.week(made.weeks[column]),
                self._counts[row, made.weeks[column] - self._panel.first],
                known(made.complete[row, column]),
                *map(whole, self._estimates[:, row, column]),
            )
            for column in np.flatnonzero(recent)[: -MOST_WEEKS - 1 : -1]
        ]

    def _section(self, row: int, *, always_picture: bool) -> PageSection | None:
        made, site, weeks = self._nowcast, self._site, self._weeks(row)
        if made is None or not weeks:
            return None
        columns, recent = made.weeks - self._panel.first, slice(-CHART_WEEKS, None)
        incomplete, estimates = (
            np.zeros(len(self._panel.weeks), dtype=bool),
            np.full((3, len(self._panel.weeks)), np.nan),
        )
        incomplete[columns], estimates[:, columns] = made.incomplete[row], self._small.mask(self._estimates[:, row])
        estimates[1] = np.where(np.isnan(estimates[2]), np.nan, np.nan_to_num(estimates[1]))
        dates = site.calendar.starts(self._panel.weeks[recent])
        chart = nowcast_chart(
            dates, self._counts[row, recent], incomplete[recent], estimates[:, recent], site.language, self._small
        )
        figure = site.gallery.add(chart, always_picture=always_picture)
        link = None if row == _COUNTRY_ROW else self.link
        return PageSection("seasons/nowcast.md", {"figure": figure, "weeks": weeks, "link": link})

    def _delay_figure(self) -> ChartFigure:
        delays = self._delays
        reach = max(delays.within(0.99) or 0, 7) + 1
        width = 7 if self._weekly_dates or reach > MOST_BARS else 1
        edges = np.arange(0, reach + width, width)
        cases = self._small.blurred(np.diff(np.r_[0, np.cumsum(delays.by_day)][np.minimum(edges, len(delays.by_day))]))
        shares = self._small.mask(cases, cases / self._small.blurred(delays.valid))
        return self._site.gallery.add(delay_chart(edges, shares, self._site.language), always_picture=True)
