"""The series that the seasons are worked out from: each district or region, and the whole country."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.errors import InputError
from ewars.core.places import COUNTRY, Hierarchy
from ewars.core.table import Panel, WeeklyTable
from ewars.gather.case_arrays import CaseArrays
from ewars.methods.season.crude import Crude, crude_analysis, quietest_week, without_outbreaks
from ewars.methods.season.model import CountSeries
from ewars.methods.season.year import SeasonYear
from ewars.settings.project import Project
from ewars.settings.season import SeasonSettings

LEAST_COVERAGE = 0.5


@dataclass(frozen=True, eq=False)
class Places:
    """The places that seasons are analysed for. Their arrays have the panel's columns."""

    panel: Panel
    settings: SeasonSettings
    members: Mapping[str, Ints]
    """The panel's rows that make up each place, under its `Place.name`. The country comes last."""
    domestic: Floats
    """The panel's cases, with a last row for the unknown district, less those imported. NaN in weeks left out."""
    cases: Floats
    """A row for each place, with known outbreaks smoothed out."""
    coverage: Floats
    """The share of the place that reported, by its districts' usual counts."""
    listed_latitudes: Mapping[str, float]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.members)

    @cached_property
    def row_of(self) -> Mapping[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    @cached_property
    def span(self) -> tuple[int, int] | None:
        """The first and the last week that is used."""
        used = self.panel.weeks[~np.isnan(self.domestic).all(axis=0)]
        return (int(used[0]), int(used[-1])) if used.size else None

    def columns(self, first: int, last: int) -> slice:
        return slice(max(first - self.panel.first, 0), max(last - self.panel.first + 1, 0))

    @cached_property
    def crude(self) -> Crude:
        used = self.columns(*self.span) if self.span else slice(None)
        return crude_analysis((self.cases / self.coverage)[:, used], self.panel.week_numbers[used])

    @cached_property
    def year(self) -> SeasonYear:
        return SeasonYear(self.settings.starts_week or quietest_week(self.crude.curve[-1]))

    @cached_property
    def latitudes(self) -> Floats:
        return np.array([*(self.mean_over(name, self.listed_latitudes) for name in self.names[:-1]), np.nan])

    def mean_over(self, name: str, by_code: Mapping[str, float]) -> float:
        """A district's or region's value. A region without one of its own has the mean of its districts'."""
        codes = [name] if name in by_code else [self.panel.districts[row] for row in self.members[name]]
        return float(np.mean([by_code[code] for code in codes if code in by_code] or np.nan))

    def series(self, row: int) -> CountSeries:
        assert self.span is not None
        used, panel = self.columns(*self.span), self.panel
        years, numbers = panel.years[used], panel.week_numbers[used]
        cases, coverage = self.cases[row, used], self.coverage[row, used]
        return CountSeries.of(cases, coverage, self.year.label(years, numbers), self.year.position(numbers))

    def scope(self, name: str) -> str:
        return "country" if name == COUNTRY.name else self.settings.by


def asking(project: Project) -> dict[str, SeasonSettings]:
    """The diseases that ask for the season analysis."""
    return {key: disease.season for key, disease in project.settings.diseases.items() if disease.season}


def places_of(project: Project, table: WeeklyTable, disease: str) -> Places:
    settings, panel = asking(project)[disease], table.panels[disease].settled()
    counts = np.vstack([panel.cases, panel.outside_districts])
    if listed := CaseArrays.of(table, disease):
        counts = np.maximum(counts - listed.weekly(listed.imported == 1), 0)
    counts[:, panel.within(settings.exclude)] = np.nan
    if settings.period:
        counts[:, ~panel.within([settings.period])] = np.nan
    sporadic = without_outbreaks(counts, _outbreaks(project, table, disease, settings))
    members = _members(project, panel, settings) | {COUNTRY.name: np.arange(len(counts))}
    cases, coverage = _summed(sporadic, list(members.values()))
    return Places(panel, settings, members, counts, cases, coverage, listed_values(project, "latitude"))


def listed_values(project: Project, setting: str) -> dict[str, float]:
    """A number under `districts:`, for those that have it."""
    values = {code: getattr(district, setting) for code, district in project.settings.districts.items()}
    return {code: value for code, value in values.items() if value is not None}


def _members(project: Project, panel: Panel, settings: SeasonSettings) -> dict[str, Ints]:
    if settings.by == "district":
        return {code: np.array([row]) for code, row in panel.row_of.items()}
    if not project.parents:
        where = project.where("diseases", panel.disease, "season", "by")
        raise InputError(f"{where}: no district has a `parent`. Give them one under `districts:`, or remove `by`.")
    hierarchy = Hierarchy(panel.districts, project.parents)
    return {name: np.flatnonzero(hierarchy.region_numbers == at) for at, name in enumerate(hierarchy.regions)}


def _outbreaks(project: Project, table: WeeklyTable, disease: str, settings: SeasonSettings) -> Mask:
    panel, problems = table.panels[disease], []
    marked = np.zeros((len(panel.districts) + 1, len(panel.weeks)), dtype=bool)
    for at, outbreak in enumerate(settings.outbreaks):
        rows = [panel.row_of[code] for code in outbreak.district if code in panel.row_of]
        marked[rows if outbreak.district else slice(None)] |= panel.within([outbreak.weeks])
        keys = ("diseases", disease, "season", "outbreaks", at)
        problems += [
            project.unknown(code, "district", list(panel.districts), *keys)
            for code in outbreak.district
            if not (code in panel.row_of or code in project.settings.districts or table.looks_back)
        ]
    if problems:
        raise InputError(*problems)
    return marked


def _summed(counts: Floats, groups: Sequence[Ints]) -> tuple[Floats, Floats]:
    """A sum that lacks some districts is not a quiet week, so it comes with the share that it covers."""
    reported = ~np.isnan(counts)
    usual = (np.nansum(counts, axis=1) + 0.5) / np.maximum(reported.sum(axis=1), 1) * reported.any(axis=1)
    # Nobody reports for the unknown district, so it cannot be missed.
    usual[-1] = 0
    cases, coverage = np.empty((2, len(groups), counts.shape[1]))
    for at, rows in enumerate(groups):
        whole = usual[rows].sum()
        coverage[at] = usual[rows] @ reported[rows] / whole if whole else reported[rows].any(axis=0)
        cases[at] = np.nansum(counts[rows], axis=0)
    thin = coverage < LEAST_COVERAGE
    return np.where(thin, np.nan, cases), np.where(thin, np.nan, coverage)
