"""The series that the seasons are worked out from: each district or region, and the whole country."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.errors import InputError
from ewars.core.names import natural_order
from ewars.core.table import Panel, WeeklyTable
from ewars.gather.case_arrays import CaseArrays
from ewars.methods.season.crude import Crude, crude_analysis, quietest_week, without_outbreaks
from ewars.methods.season.year import SeasonYear
from ewars.settings.project import Project
from ewars.settings.season import SeasonSettings

LEAST_COVERAGE = 0.5
COUNTRY = ""
"""The name of the whole country among the places. No district or region can have it."""


@dataclass(frozen=True, eq=False)
class Places:
    """The places that seasons are analysed for. Their arrays have the panel's columns."""

    panel: Panel
    settings: SeasonSettings
    members: Mapping[str, Ints]
    """The panel's rows that make up each place. The country comes last."""
    domestic: Floats
    """The panel's cases, with a last row for the unknown district, less those imported. NaN in weeks left out."""
    cases: Floats
    """A row for each place, with known outbreaks smoothed out."""
    coverage: Floats
    """The share of the place that reported, by its districts' usual counts."""
    latitudes: Floats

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

    def scope(self, name: str) -> str:
        return "country" if name == COUNTRY else self.settings.by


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
    members = _members(project, panel, settings) | {COUNTRY: np.arange(len(counts))}
    cases, coverage = _summed(sporadic, list(members.values()))
    latitudes = np.array([_latitude(project, panel, name, rows) for name, rows in members.items()])
    return Places(panel, settings, members, counts, cases, coverage, latitudes)


def _members(project: Project, panel: Panel, settings: SeasonSettings) -> dict[str, Ints]:
    if settings.by == "district":
        return {code: np.array([row]) for code, row in panel.row_of.items()}
    if not project.parents:
        where = project.where("diseases", panel.disease, "season", "by")
        raise InputError(f"{where}: no district has a `parent`. Give them one under `districts:`, or remove `by`.")
    regions: dict[str, list[int]] = {}
    for code, row in panel.row_of.items():
        if code in project.parents:
            regions.setdefault(project.parents[code], []).append(row)
    return {name: np.array(regions[name]) for name in sorted(regions, key=natural_order)}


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


def _latitude(project: Project, panel: Panel, name: str, rows: Ints) -> float:
    """A region without one of its own lies at the mean of its districts."""
    if name == COUNTRY:
        return np.nan
    listed = project.settings.districts
    for codes in ([name], [panel.districts[row] for row in rows]):
        if given := [one.latitude for code in codes if (one := listed.get(code)) and one.latitude is not None]:
            return float(np.mean(given))
    return np.nan
