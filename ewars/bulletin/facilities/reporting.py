"""The facilities' completeness and timeliness against the target, as the pages show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.bulletin.facilities.roll import Cells, Rates, Roll
from ewars.bulletin.site import Site
from ewars.core.language import Message, msg
from ewars.core.weeks import Week
from ewars.settings.deadlines import deadline

COLUMNS = ["facility", "district", "year", "week", "reported", "on_time"]
MARKS = {
    "✓": msg("reported"),
    "◷": msg("reported late"),
    "✗": msg("no report"),
    "Σ": msg("in the district's own total"),
    "?": msg("not known, as the data is stale"),
    "–": msg("not expected"),
}


@dataclass(frozen=True)
class SilentFacility:
    name: str
    district: str
    last: Week | None
    """The last week for which it has a count."""


@dataclass(frozen=True)
class FacilityRow:
    name: str
    marks: str
    """One of `MARKS` for each week, the latest first."""


@dataclass(frozen=True)
class DistrictReporting:
    code: str
    now: Rates
    recent: Rates
    """Over all the weeks that are shown."""
    by_total: bool
    """Its own total stands for this week."""
    silent: Sequence[str]
    rows: Sequence[FacilityRow]

    @property
    def legend(self) -> list[tuple[str, Message]]:
        return [(mark, word) for mark, word in MARKS.items() if any(mark in row.marks for row in self.rows)]


@dataclass(frozen=True, eq=False)
class FacilityReporting:
    site: Site
    roll: Roll

    @property
    def target(self) -> float:
        return self.site.project.settings.reporting_target

    @property
    def has_times(self) -> bool:
        return bool((self.roll.on_time >= 0).any())

    @property
    def untimed(self) -> int:
        """This week's reports that have no time of arrival."""
        return int(np.sum((self.roll.rated & self.roll.reported & np.isnan(self.roll.on_time))[:, -1]))

    @property
    def unknown(self) -> int:
        return int(self.roll.unknown[:, -1].sum())

    @property
    def before_deadline(self) -> bool:
        return self.site.timeline.now < deadline(self.site.project, self.site.week).timestamp()

    @cached_property
    def weeks(self) -> list[tuple[Week, Rates]]:
        """The latest first."""
        roll = self.roll
        return [(self.site.calendar.week(week), roll.rates(roll.in_week(week))) for week in reversed(roll.weeks)]

    @cached_property
    def districts(self) -> Mapping[str, DistrictReporting]:
        """Those that have facilities, the least complete first."""
        cells = {code: self.roll.in_district(code) for code in self.site.districts}
        found = [self._district(code, own) for code, own in cells.items() if own.rows.size]

        def order(own: DistrictReporting) -> list[float]:
            shares = (own.now.completeness.share, own.recent.completeness.share, own.now.timeliness.share)
            return [own.by_total, *(1 if share is None else share for share in shares)]

        return {own.code: own for own in sorted(found, key=order)}

    @property
    def below_target(self) -> list[DistrictReporting]:
        return [own for own in self.districts.values() if own.now.completeness.misses(self.target) and not own.by_total]

    @property
    def by_total(self) -> int:
        return sum(own.by_total for own in self.districts.values())

    @cached_property
    def in_part(self) -> int:
        """The facilities that have reported, but not a disease whose count is incomplete in their district."""
        roll, site, found = self.roll, self.site, np.zeros(len(self.roll.facilities), dtype=bool)
        for key, own in roll.counts.items():
            short = [code in site.statuses[key] and site.statuses[key][code].incomplete for code in roll.districts]
            found |= np.isnan(own.cases[:, -1]) & np.array([*short, False])[roll.homes[:, -1]]
        return int(np.sum(found & roll.reported[:, -1]))

    def reports_as_a_whole(self, district: str) -> bool:
        """It has no facilities, or sends its own total while none of them reports."""
        cells = self.roll.in_district(district)
        return not cells.rows.size or bool(self.roll.by_total[cells].any() and not self.roll.reported[cells].any())

    @cached_property
    def silent(self) -> list[SilentFacility]:
        """This week's, the largest first."""
        roll, site = self.roll, self.site
        rows = np.flatnonzero(roll.silent[:, -1]).tolist()
        last = np.full(len(rows), -np.inf)
        for panel in site.assessment.table.facility_panels.values():
            own = panel.ending_at(site.week - 1).with_districts([roll.facilities[row].place.code for row in rows])
            last = np.fmax(last, np.where(own.cases >= 0, own.weeks, -np.inf).max(axis=1))
        return [
            SilentFacility(
                roll.facilities[row].name,
                roll.districts[roll.homes[row, -1]],
                site.calendar.week(int(week)) if np.isfinite(week) else None,
            )
            for row, week in zip(rows, last.tolist(), strict=True)
        ]

    def write_download(self) -> None:
        roll, about = self.roll, msg("Which facilities reported in each of the last weeks, and whether on time.")
        frame = roll.frame(roll.expected, reported=np.where(roll.unknown, np.nan, roll.reported), on_time=roll.on_time)
        self.site.csv("facility_reporting.csv", about, COLUMNS, [frame])

    @cached_property
    def _marks(self) -> np.ndarray:
        roll = self.roll
        kinds = [roll.reported & (roll.on_time == 0), roll.reported, roll.by_total, roll.unknown]
        return np.select(kinds, ["◷", "✓", "Σ", "?"], "✗")

    def _district(self, code: str, cells: Cells) -> DistrictReporting:
        roll, now = self.roll, self.roll.in_week(self.site.week, cells)
        rows = [
            FacilityRow(roll.facilities[row].name, "".join(np.where(here, self._marks[row], "–")[::-1]))
            for row, here in zip(*roll.table_of(cells), strict=True)
        ]
        silent = [row.name for row in rows if row.marks[0] == "✗"]
        return DistrictReporting(code, roll.rates(now), roll.rates(cells), bool(roll.by_total[now].any()), silent, rows)
