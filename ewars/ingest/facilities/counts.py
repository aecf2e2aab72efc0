"""Keeps each facility's own counts, beside the districts' sums that the rest of the reader makes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.facilities import Facility, Stay, homes
from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.ingest.clean.coverage import with_unfinished_week
from ewars.ingest.clean.deaths import weekly_deaths
from ewars.ingest.clean.intervals import in_weeks
from ewars.ingest.clean.panels import Layers, filled
from ewars.ingest.clean.repeats import over_groups
from ewars.ingest.clean.running_totals import as_new_cases
from ewars.ingest.clean.totals import without_group_totals
from ewars.ingest.clean.unlikely_zeros import unlikely
from ewars.ingest.clean.zeros import with_empty_cells
from ewars.ingest.context import Context, ReadingLog
from ewars.ingest.facilities.names import FacilityNames
from ewars.ingest.parse.readings import Readings, facility_of, without_facility
from ewars.ingest.parse.tables import Tables
from ewars.ingest.witness import Witness
from ewars.methods.shares import summed

CLOSED_AFTER = 26
"""A facility that no list has is taken as closed after so many weeks without a row."""


@dataclass(frozen=True, eq=False)
class _Source:
    """One variable of one source, with one value for each disease and week."""

    facilities: Readings
    """Each has its facility's key for a district."""
    districts: Readings
    absent_is_zero: bool


@dataclass
class FacilityCounts:
    names: FacilityNames
    _sources: list[_Source] = field(default_factory=list)

    def add(self, rows: Readings, districts: Readings, tables: Tables) -> None:
        """Takes the `rows` of cases or deaths from which the counts of the `districts` were made."""
        if not len(districts) or not any(map(facility_of, rows.group.names)):
            return
        # The districts' own reading has made the findings, and has kept the books.
        context, kept = tables.context.aside(), set(districts.district.used())
        rows = rows[rows.district.each(name in kept for name in rows.district.names)]
        keys = self.names.keys(rows)
        own = replace(rows, district=keys, group=rows.group.renamed(list(map(without_facility, rows.group.names))))
        if not len(own := own[keys.each(map(bool, keys.names))]):
            return
        if rows.variable == "cases":
            own = with_unfinished_week(_weekly_cases(own, context), tables.saved, context)
        else:
            own = weekly_deaths(own, context)
        if len(own):
            self._sources.append(_Source(own, districts, rows.variable == "cases" and context.source.absent == "zero"))

    def panels(self, panels: Sequence[Panel], present: int) -> dict[str, Panel]:
        """Also gives the project the facilities that only the files name."""
        if not self._sources:
            return {}
        project = self.names.project
        found = list(self._found())
        project.add_facilities(found)
        facilities = [*map(self.names.listed, project.settings.facilities), *found]
        made = (_Disease(panel, facilities, self.names, present).panel(self._sources) for panel in panels)
        return {own.disease: own for own in made if own}

    def _found(self) -> Iterator[Facility]:
        row_of = {key: row for row, key in enumerate(self.names.unlisted)}
        first = min(int(own.facilities.week.min()) for own in self._sources)
        last = max(int(own.facilities.week.max()) for own in self._sources)
        has_row = np.zeros((len(row_of) + 1, last - first + 1), dtype=bool)
        named: dict[str, Mask] = {}
        for readings in (own.facilities for own in self._sources):
            rows = readings.district.each((row_of.get(key, -1) for key in readings.district.names), np.int32)
            has_row[rows, readings.week - first] = True
            for key in readings.district.used():
                if key not in row_of:
                    named |= {stay.district: np.ones(1, dtype=bool) for stay in self.names.listed(key).stays}
        everyone = list(zip(self.names.unlisted.values(), has_row, strict=False))
        for own, weeks in everyone:
            if not _is_unnamed(own):
                named[own.district(0)] = named.get(own.district(0), np.zeros(1, dtype=bool)) | weeks
        for own, weeks in everyone:
            district = own.district(0)
            # A row without a facility is one more part beside named ones, and alone it is the district's total.
            beside = weeks & named.get(district, False) if _is_unnamed(own) else weeks
            if beside.any():
                grace = 0 if _is_unnamed(own) else CLOSED_AFTER
                yield replace(own, stays=_stays(district, first + np.flatnonzero(beside), grace))


def _is_unnamed(facility: Facility) -> bool:
    return facility.key == f"{facility.stays[0].district}/"


def _stays(district: str, weeks: Ints, grace: int) -> tuple[Stay, ...]:
    runs = np.split(weeks, np.flatnonzero(np.diff(weeks) > grace + 1) + 1)
    return tuple(Stay(district, int(run[0]), int(run[-1]) + grace) for run in runs)


def _weekly_cases(readings: Readings, context: Context) -> Readings:
    if context.source.cumulative:
        readings = as_new_cases(readings, context)
    return in_weeks(over_groups(without_group_totals(with_empty_cells(readings, context), context)), context)


class _Disease:
    """Its arrays are facilities by weeks."""

    def __init__(self, districts: Panel, facilities: Sequence[Facility], names: FacilityNames, present: int) -> None:
        self.districts, self.facilities, self.names, self.present = districts, facilities, names, present
        nowhere = len(districts.districts)
        self.into, self.is_open = homes(facilities, districts.weeks, lambda code: districts.row_of.get(code, nowhere))
        self.unnamed = np.array([_is_unnamed(own) for own in facilities])[:, None]

    def panel(self, sources: Sequence[_Source]) -> Panel | None:
        """A later source's week of a district takes the place of all its facilities' earlier counts."""
        districts, grids = self.districts, dict[str, Floats]()
        witness, incomplete = np.zeros(self.into.shape, dtype=np.int8), np.zeros(self.into.shape, dtype=bool)
        keys = [own.key for own in self.facilities]
        for source in sources:
            if not len(readings := self._own(source.facilities)):
                continue
            variable = readings.variable
            own, whole = self._laid(readings, keys), self._laid(self._own(source.districts), districts.districts)
            counts, totals = (one.cases if variable == "cases" else one.reported_deaths for one in (own, whole))
            counts = np.where(self.unnamed & ~self.is_open, np.nan, counts)
            covered = self._at_home(~np.isnan(totals))
            if variable == "cases":
                has_row, seen = self._rows(readings, keys)
                if source.absent_is_zero:
                    # Where a total is more than the rows that it stands beside, the rest may be any facility's.
                    parts = np.nan_to_num(summed(counts, self.into, len(totals) + 1)[:-1])
                    absent = self._at_home(totals == parts) & self.is_open & ~has_row
                    counts[absent], seen[absent] = 0, Witness.ABSENT_ROW
                witness, incomplete = np.where(covered, seen, witness), np.where(covered, own.is_incomplete, incomplete)
            grids[variable] = np.where(covered, counts, grids.get(variable, np.nan))
        if "cases" not in grids:
            return None
        cases = self._believed(grids["cases"], witness)
        deaths = None if districts.deaths is None else grids.get("deaths")
        if deaths is not None:
            deaths = np.where(np.isnan(cases) & (deaths == 0), np.nan, deaths)
        blank = self._blank([own.place.code for own in self.facilities])
        below = districts.suppressed_below
        return replace(blank, cases=cases, deaths=deaths, suppressed_below=below).with_incomplete(incomplete)

    def _own(self, readings: Readings) -> Readings:
        disease = readings.disease
        return readings[disease.each(name == self.districts.disease for name in disease.names)]

    def _blank(self, rows: Sequence[str]) -> Panel:
        own = self.districts
        return Panel.blank(own.disease, own.calendar, rows, own.first, own.last)

    def _laid(self, readings: Readings, rows: Sequence[str]) -> Panel:
        blank = self._blank(rows)
        return filled(blank, Layers(blank.disease, [readings]), ReadingLog()) if len(readings) else blank

    def _rows(self, readings: Readings, keys: Sequence[str]) -> tuple[Mask, np.ndarray]:
        """Where the source has a row, and the witness of its value."""
        row_of = {key: row for row, key in enumerate(keys)}
        rows = readings.district.each((row_of.get(key, -1) for key in readings.district.names), np.int32)
        kept = (rows >= 0) & (readings.week >= self.districts.first)
        cells = rows[kept], readings.week[kept] - self.districts.first
        has_row, witness = np.zeros(self.into.shape, dtype=bool), np.zeros(self.into.shape, dtype=np.int8)
        has_row[cells], witness[cells] = True, readings.witness[kept]
        return has_row, witness

    def _at_home(self, of_districts: Mask) -> Mask:
        return np.take_along_axis(np.pad(of_districts, ((0, 1), (0, 0))), self.into, axis=0)

    def _believed(self, cases: Floats, witness: np.ndarray) -> Floats:
        """An assumed zero is unknown where the facility's weeks before make it unlikely, or its district's did."""
        assumed, panel = (cases == 0) & (witness > Witness.LATE_CASE), self.districts
        with_district = assumed & self._at_home(np.isnan(panel.cases))
        doubted = unlikely(cases, assumed) & ~with_district
        if (told := doubted & (panel.weeks <= self.present)).any():
            column = int(np.flatnonzero(told.any(axis=0))[-1])
            row, week, project = int(told[:, column].argmax()), panel.first + column, self.names.project
            own, seen = self.facilities[row], Witness(witness[row, column])
            what = msg(
                "{disease} in {district}, {week}: {observation}. Zero cases is very unlikely after the weeks before, "
                "so this is read as no report.",
                disease=project.disease_name(panel.disease),
                district=f"{project.district_name(own.district(week))} ({own.name})",
                week=str(panel.calendar.week(week)),
                observation=seen.observation,
            )
            self.names.report.add(
                "unlikely-zero",
                what,
                count=told.sum(),
                detail=seen.remedy,
                subject=f"{panel.disease} facilities",
                urgent=week >= min(self.present, panel.last),
            )
        return np.where(doubted | with_district, np.nan, cases)
