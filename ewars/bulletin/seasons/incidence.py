"""A disease's page of incidence: by place, by age and sex, and by place of infection."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ewars.analysis.season.incidence import Incidence, Rates
from ewars.analysis.season.population import SEXES, read_population
from ewars.bulletin.charts.cases import PER_PERSON_YEARS, age_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.seasons.subject import Subject, season_page
from ewars.bulletin.site import Link, PageSection
from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.core.places import ALL
from ewars.gather.case_arrays import CaseArrays

INCIDENCE_COLUMNS = ["disease", "district", "sex", "age", "cases", "person_years", "incidence", "scope"]
_EVERYONE = ""


@dataclass(frozen=True)
class IncidenceRow:
    """A row of a table, with a column for each sex, if there are any, and one for all."""

    head: Link | str
    cases: Sequence[float]
    rates: Sequence[float] = ()
    inhabitants: float = np.nan


class IncidencePage:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._site, self._small = subject, subject.site, subject.site.small_counts
        project, places = subject.site.project, subject.places
        file = places.settings.population
        population = read_population(project, places.panel, file) if file else None
        if population and population.by_district:
            lacking = [code for code, row in places.panel.row_of.items() if np.isnan(population.people[row]).all()]
            if lacking:
                named = ", ".join(lacking[:10]) + (", …" if lacking[10:] else "")
                self._site.progress.warn(f"{file} lacks {named}: rates by age and sex leave those cases out.")
        listed = CaseArrays.of(self._site.assessment.table, subject.disease)
        places = replace(places, domestic=self._small.disguised(places.domestic))
        self._incidence = Incidence(places, listed and listed.under(self._small), population)
        self._by_place = [*self._incidence.by_sex, self._incidence.by_place]
        self._sexes = [*(SEXES if self._incidence.by_sex else ()), _EVERYONE]

    def write(self) -> Link:
        site, subject, incidence = self._site, self._subject, self._incidence
        cases, rates = np.stack([self._shown(one) for one in self._by_place], axis=2)
        rows = [
            IncidenceRow(subject.link(name), cases[row].tolist(), rates[row].tolist(), incidence.inhabitants[row])
            for name in subject.listed
            for row in [subject.places.row_of[name]]
        ]
        path = season_page(subject.disease, "incidence")
        site.page(
            path,
            "seasons/incidence.md",
            msg("{disease}: incidence", disease=subject.name),
            subject=subject,
            rows=rows,
            national=None if np.isnan(rates[-1, -1]) else rates[-1, -1],
            has_rates=bool(np.isfinite(rates).any()),
            partly=bool(incidence.by_place.counted[-1] < incidence.by_place.cases[-1]),
            by_sex=bool(incidence.by_sex),
            map=self._map(rates[:, -1]),
            listed_weeks=[*map(site.calendar.week, incidence.listed_span or ())],
            ages=self._age_rows(),
            age_figure=self._age_figure(),
            age_rates=bool(incidence.by_age and incidence.by_age.rates.person_years.any()),
            unknown_age=incidence.by_age and float(self._small.blurred(incidence.by_age.unknown)),
            origins=self._origin_rows(),
        )
        return Link(msg("Incidence"), path)

    def frame(self) -> pd.DataFrame:
        places, by_age = self._subject.places, self._incidence.by_age
        names = {"district": [name or ALL for name in places.names], "scope": [*map(places.scope, places.names)]}
        frames = [
            pd.DataFrame(names | self._columns(rates)).assign(sex=sex)
            for sex, rates in zip(self._sexes, self._by_place, strict=True)
        ]
        if by_age:
            groups = {"age": group_names(by_age.ages) * 3, "sex": np.repeat([*SEXES, _EVERYONE], len(by_age.ages))}
            frame = pd.DataFrame(groups | self._columns(by_age.rates)).assign(district=ALL, scope="country")
            frames.append(frame[frame["sex"].isin(self._sexes)])
        return pd.concat(frames, ignore_index=True).assign(disease=self._subject.disease)

    def _shown(self, rates: Rates) -> Floats:
        """The cases, for the filter `count`, and the rates that may be shown."""
        shown = self._small.mask(rates.counted, rates.per_100_000(self._small.blurred(rates.counted)))
        return np.array([self._small.blurred(rates.cases), shown])

    def _columns(self, rates: Rates) -> dict[str, Floats]:
        cases, shown = self._shown(rates)
        years = np.where(rates.person_years > 0, rates.person_years.round(), np.nan)
        columns = {"cases": self._small.mask(cases), "person_years": years, "incidence": shown.round(3)}
        return {name: values.ravel() for name, values in columns.items()}

    def _map(self, rates: Floats) -> PageSection | None:
        """A district has the colour of its place."""
        return self._site.maps.values(msg("Incidence"), self._subject.by_district(rates), PER_PERSON_YEARS)

    def _age_rows(self) -> list[IncidenceRow]:
        if (by_age := self._incidence.by_age) is None:
            return []
        cases, rates = self._shown(by_age.rates)[:, -len(self._sexes) :]
        return [
            IncidenceRow(*row) for row in zip(group_names(by_age.ages), cases.T.tolist(), rates.T.tolist(), strict=True)
        ]

    def _age_figure(self) -> ChartFigure | None:
        if (by_age := self._incidence.by_age) is None:
            return None
        (cases, rates), known = self._shown(by_age.rates), by_age.rates.person_years.sum(axis=1) > 0
        chart = age_chart(
            group_names(by_age.ages),
            rates if known[-1] else self._small.mask(cases),
            self._site.language,
            rates=bool(known[-1]),
            by_sex=bool(self._incidence.by_sex and known[0] == known[-1]),
        )
        return self._site.gallery.add(chart, always_picture=True)

    def _origin_rows(self) -> list[IncidenceRow]:
        if (origins := self._incidence.origins) is None:
            return []
        cases = self._small.blurred(np.column_stack([origins.cases, origins.cases.sum(axis=1)]))
        return [IncidenceRow(str(year), row) for year, row in zip(origins.years, cases.tolist(), strict=True)]


def group_names(lowest: Floats) -> list[str]:
    names = [
        f"{low:.2g}–<{high:.2g}" if low % 1 or high % 1 else f"{low:g}" if high - low == 1 else f"{low:g}–{high - 1:g}"
        for low, high in pairwise(lowest)
    ]
    return [*names, f"{lowest[-1]:g}+"]
