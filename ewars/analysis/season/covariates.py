"""Finds what `covariates` names: a value for each place, or an indicator's anomaly for each place and year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ewars.analysis.season.geography import Geography
from ewars.analysis.season.places import Places
from ewars.core.arrays import Floats, Ints
from ewars.core.errors import InputError, did_you_mean
from ewars.core.names import folded
from ewars.ingest.district_columns import DistrictColumns
from ewars.methods.season.crude import FEWEST_WEEKS_A_YEAR, FEWEST_YEARS, known_mean
from ewars.methods.season.joint.anomalies import yearly_anomalies
from ewars.settings.project import Project

MOST_NAMED = 10
_SETTINGS = ("latitude", "longitude", "population")


@dataclass(frozen=True, eq=False)
class Covariates:
    of_places: Mapping[str, Floats]
    anomalies: Mapping[str, Floats]
    """Places by years, with NaN for a year that has too few weeks of the indicator."""


def covariates_of(project: Project, places: Places, rows: Ints) -> Covariates:
    """For the places of `rows`. A covariate that could not be fitted is refused."""
    of_places, anomalies, problems = place_covariates(project, places), {}, []
    indicators = {folded(name): name for name in places.panel.indicators}
    for at, name in enumerate(places.settings.covariates):
        problem = None
        if (key := name if name in of_places else folded(name)) in of_places:
            of_places[key] = values = of_places[key][rows]
            if lacking := [project.district_name(places.names[row]) for row in rows[np.isnan(values)]]:
                problem = f"has no value for {named(lacking)}. Add it under `districts:`, or remove the covariate."
            elif np.allclose(values, values[0], rtol=1e-9):
                problem = "is the same in every place that can be fitted, so it can explain nothing. Remove it."
        elif indicator := indicators.get(folded(name)):
            anomalies[indicator] = values = _anomalies(places, indicator, rows)
            if not np.nan_to_num(values).any():
                problem = (
                    f"must differ between years, and needs {FEWEST_YEARS} years with {FEWEST_WEEKS_A_YEAR} weeks "
                    "each. Add its past values, or remove the covariate."
                )
        else:
            choices = [*_SETTINGS, *DistrictColumns.of(project).cells, *places.panel.indicators]
            problem = f"is no column of the districts' table, and no indicator. {did_you_mean(name, choices)}"
        if problem:
            where = project.where("diseases", places.panel.disease, "season", "covariates", at)
            problems.append(f"{where}: `{name}` {problem}")
    if problems:
        raise InputError(*problems)
    return Covariates(of_places, anomalies)


def place_covariates(project: Project, places: Places) -> dict[str, Floats]:
    """Those of the covariates that describe a place, for every place but the country."""
    geography, table, found = Geography(project, places), DistrictColumns.of(project), {}
    headings = {folded(heading): heading for heading in table.cells}
    for name in places.settings.covariates:
        if (key := folded(name)) in _SETTINGS:
            found[key] = geography.setting(key)
        elif key in headings:
            found[name] = geography.values(table.numbers(headings[key]))
    return found


def named(names: list[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (f" and {len(names) - MOST_NAMED:,} more" if names[MOST_NAMED:] else "")


def _anomalies(places: Places, indicator: str, rows: Ints) -> Floats:
    """A region's is the mean of its districts'."""
    assert places.span is not None
    panel, used = places.panel, places.columns(*places.span)
    anomalies = yearly_anomalies(
        panel.indicators[indicator][:, used], places.series(rows[0]).year, panel.week_numbers[used]
    )
    return np.array([known_mean(anomalies[places.members[places.names[row]]], axis=0) for row in rows])
