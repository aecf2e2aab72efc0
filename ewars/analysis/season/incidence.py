"""Who falls ill, and where (report, 3.1, 3.3 and 3.4). A week that was not reported adds no person-years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.analysis.season.places import Places
from ewars.analysis.season.population import SEXES, Population
from ewars.core.arrays import Floats, Ints, Mask
from ewars.gather.case_arrays import UNDATED, CaseArrays

PER = 100_000
DAYS_A_YEAR = 365.25
USUAL_AGE_GROUPS = np.array([0.0, 5, 15, 25, 35, 45, 55, 65])


@dataclass(frozen=True, eq=False)
class Rates:
    cases: Floats
    counted: Floats
    """The cases whose population is known."""
    person_years: Floats
    """The person-years at risk, or zero where no population is known."""

    def per_100_000(self, counted: Floats | None = None) -> Floats:
        years = np.where(self.person_years > 0, self.person_years, np.nan)
        return PER * (self.counted if counted is None else counted) / years


@dataclass(frozen=True, eq=False)
class ByAge:
    ages: Floats
    """The lowest age of each group."""
    rates: Rates
    """Rows for women, men and everyone; a column for each age group."""
    unknown: float


@dataclass(frozen=True, eq=False)
class Origins:
    years: Ints
    cases: Floats
    """A row for each year; columns for in the country, abroad and unknown."""


@dataclass(frozen=True, eq=False)
class Incidence:
    """Imported cases are left out of all but `origins`. Known outbreaks stay in."""

    places: Places
    listed: CaseArrays | None
    population: Population | None

    @cached_property
    def by_place(self) -> Rates:
        counts = self.places.domestic
        years = np.nansum(self._people * self._lengths * ~np.isnan(counts[:-1]), axis=1)
        rates = self._by_place(np.nansum(counts, axis=1), years)
        if self.population and not self.population.by_district and not rates.person_years[-1]:
            rates.counted[-1] = rates.cases[-1]
            rates.person_years[-1] = self._exposure(~np.isnan(counts)).sum()
        silent = [np.isnan(counts[rows]).all() for rows in self.places.members.values()]
        return Rates(np.where(silent, np.nan, rates.cases), rates.counted, rates.person_years)

    @cached_property
    def inhabitants(self) -> Floats:
        """Each place's mean over the weeks used; NaN unless all its districts have a population."""
        used = ~np.isnan(self.places.domestic).all(axis=0)
        means = np.r_[self._people[:, used].sum(axis=1) / max(used.sum(), 1), 0]
        sums = np.array([means[rows].sum() for rows in self.places.members.values()])
        return np.where(sums > 0, sums, np.nan)

    @cached_property
    def by_sex(self) -> list[Rates]:
        """Each place's women and men, or nothing where no case has a sex."""
        listed, population = self.listed, self.population
        if listed is None or not any(listed.of_sex(sex).any() for sex in SEXES):
            return []
        found, districts = [], len(self.places.panel.districts)
        for at, sex in enumerate(SEXES):
            cases = np.bincount(listed.row, listed.size * (self._chosen & listed.of_sex(sex)), districts + 1)
            years = self._group_years[:, at].sum(axis=1) if population and population.by_sex else np.zeros(1)
            by_district = bool(population and population.by_district and population.by_sex)
            rates = self._by_place(cases.astype(float), years if by_district else np.zeros(districts))
            if not by_district:
                rates.counted[-1], rates.person_years[-1] = rates.cases[-1], years.sum()
            unlisted = [not self._in_list[rows].any() for rows in self.places.members.values()]
            found.append(Rates(np.where(unlisted, np.nan, rates.cases), rates.counted, rates.person_years))
        return found

    @cached_property
    def by_age(self) -> ByAge | None:
        listed, population = self.listed, self.population
        if listed is None or not (self._chosen & ~np.isnan(listed.age)).any():
            return None
        ages = self._age_groups(listed)
        years, covered = np.zeros((3, len(ages))), np.ones(len(listed.size), dtype=bool)
        if population and population.ages is not None:
            groups = np.add.reduceat(self._group_years.sum(axis=0), np.searchsorted(population.ages, ages), axis=1)
            years[:2], years[2] = groups * population.by_sex, groups.sum(axis=0)
            if population.by_district:
                covered = self._covered(self._group_years.sum(axis=(1, 2)))[listed.row]
        aged = self._chosen & (listed.age >= ages[0])
        group = np.searchsorted(ages, listed.age[aged], side="right") - 1
        sexes = [*map(listed.of_sex, SEXES), aged]
        cases, counted = (
            np.array([np.bincount(group, (listed.size * among * sex)[aged], len(ages)) for sex in sexes])
            for among in (aged, covered)
        )
        return ByAge(ages, Rates(cases, counted, years), float(listed.size[self._chosen & ~aged].sum()))

    @cached_property
    def origins(self) -> Origins | None:
        """Cases by origin, counted by the year of onset or, without one, of the report."""
        listed, panel = self.listed, self.places.panel
        if listed is None or np.isnan(listed.imported).all():
            return None
        week = np.where(listed.onset_week == UNDATED, listed.report_week, listed.onset_week)
        inside = (week >= panel.first) & (week <= panel.last)
        years, row = np.unique(panel.years[week[inside] - panel.first], return_inverse=True)
        cases = np.zeros((len(years), 3))
        np.add.at(cases, (row, np.nan_to_num(listed.imported[inside], nan=2).astype(int)), listed.size[inside])
        return Origins(years, cases)

    @cached_property
    def listed_span(self) -> tuple[int, int] | None:
        """The weeks behind the figures by age and sex."""
        weeks = self.places.panel.weeks[self._in_list.any(axis=0)]
        return (int(weeks[0]), int(weeks[-1])) if weeks.size else None

    def _age_groups(self, listed: CaseArrays) -> Floats:
        """Counts that came in age groups know only each group's lowest age, so no group here may split one of them."""
        wanted = USUAL_AGE_GROUPS if not self.population or self.population.ages is None else self.population.ages
        given = np.unique(listed.age[~np.isnan(listed.age)])
        if listed.size.sum() < 5 * len(given) or (np.diff(given[given >= 5]) < 3).any():
            return wanted
        if not self.population or self.population.ages is None:
            return given
        return wanted[np.isin(wanted, given) | (wanted == wanted[0])]

    @cached_property
    def _lengths(self) -> Floats:
        """The length of each week, in years."""
        panel = self.places.panel
        starts = panel.calendar.starts(np.r_[panel.weeks, panel.last + 1])
        return np.diff(starts) / np.timedelta64(1, "D") / DAYS_A_YEAR

    @cached_property
    def _nearest_year(self) -> Ints:
        """Finds, for each district of the population file and each week, the nearest year that the file has for it."""
        assert self.population is not None
        years, column = np.unique(self.places.panel.years, return_inverse=True)
        absent = np.isnan(self.population.people[:, :, 0, 0])
        distance = np.abs(self.population.years[:, None] - years) + 10_000 * absent[:, :, None]
        return distance.argmin(axis=1)[:, column]

    @cached_property
    def _people(self) -> Floats:
        """The panel's population or else, where it is by district, the file's."""
        people = self.places.panel.population_in_force
        if self.population and self.population.by_district:
            totals = np.take_along_axis(self.population.people.sum(axis=(2, 3)), self._nearest_year, axis=1)
            return np.where(np.isnan(people), totals, people)
        return people

    @cached_property
    def _in_list(self) -> Mask:
        """The cells of `domestic` that the list accounts for. Other sources may cover more weeks or districts."""
        used = ~np.isnan(self.places.domestic)
        if self.listed is None:
            return np.zeros_like(used)
        own, counts = self.listed.weekly() * used, np.nan_to_num(self.places.domestic)
        weeks = (own.sum(axis=0) > 0) & (2 * own.sum(axis=0) >= counts.sum(axis=0))
        used &= np.maximum.accumulate(weeks) & np.maximum.accumulate(weeks[::-1])[::-1]
        return used & (own >= counts)

    @cached_property
    def _chosen(self) -> Mask:
        """Marks the listed cases that count towards incidence."""
        assert self.listed is not None
        listed, panel = self.listed, self.places.panel
        inside = (listed.week >= panel.first) & (listed.week <= panel.last)
        return inside & (listed.imported != 1) & self._in_list[listed.row, (listed.week - panel.first) * inside]

    @cached_property
    def _group_years(self) -> Floats:
        return self._exposure(self._in_list)

    def _exposure(self, reported: Mask) -> Floats:
        """Person-years by the population file's district, sex and age group."""
        assert self.population is not None
        if self.population.by_district:
            time = reported[:-1] * self._lengths
        else:
            usual = np.nansum(self.places.domestic, axis=1) / np.maximum((~np.isnan(self.places.domestic)).sum(1), 1)
            weights = np.r_[usual[:-1] + 1e-9, 0] if usual[:-1].any() else np.ones(len(usual))
            time = (weights @ reported / weights.sum() * self._lengths)[None]
        by_year = [(time * (self._nearest_year == at)).sum(axis=1) for at in range(len(self.population.years))]
        return np.einsum("yd,dysa->dsa", by_year, np.nan_to_num(self.population.people))

    def _covered(self, years: Floats) -> Mask:
        """The rows whose cases belong in a rate. Those of unknown district do, if every district with cases does."""
        known = years > 0
        return np.r_[known, known.any() and known[np.nansum(self.places.domestic[:-1], axis=1) > 0].all()]

    def _by_place(self, cases: Floats, years: Floats) -> Rates:
        """The rates of every place, from the cases and person-years of each district."""
        parts = np.array([cases, cases * self._covered(years), np.r_[years, 0]])
        return Rates(*np.array([parts[:, rows].sum(axis=1) for rows in self.places.members.values()]).T)
