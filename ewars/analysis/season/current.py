"""Decides whether a saved fit may be shown with the data and settings of today."""

from collections import Counter
from collections.abc import Callable, Mapping
from copy import deepcopy
from enum import Enum
from typing import Any, TypeVar

import numpy as np
from pydantic import JsonValue

from ewars.analysis.season.covariates import place_covariates
from ewars.analysis.season.file import DiseaseFit, JointFit
from ewars.analysis.season.places import Places
from ewars.core.errors import InputError
from ewars.core.places import COUNTRY
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.settings.identities import Identities
from ewars.settings.project import Project

T = TypeVar("T")
REVISED = 0.05
"""Late reports always add a few cases. A change of more than this share is another matter."""
_FEW_CASES = 5


class FitState(Enum):
    CURRENT = "current"
    OLD = "a year or more of counts has come since it was made"
    ABSENT = "there is none"
    OTHER_SETTINGS = "it was made with other settings"
    LATER = "it was made from weeks after the bulletin's"
    OTHER_COVARIATES = "the covariates that it was made from have changed"
    REVISED = "the counts that it was made from have changed"

    @property
    def shown(self) -> bool:
        return self in (FitState.CURRENT, FitState.OLD)


def fit_settings(project: Project, places: Places) -> dict[str, JsonValue]:
    chosen: list[JsonValue] = [*sorted(set(project.disease(places.panel.disease).select))]
    return places.settings.for_fit() | ({"select": chosen} if chosen else {})


def standing(project: Project, places: Places, fit: DiseaseFit | None) -> FitState:
    if fit is None:
        return FitState.ABSENT
    if fit.calendar != project.calendar.name or fit.settings != fit_settings(project, places):
        return FitState.OTHER_SETTINGS
    if fit.through > project.calendar.week(places.panel.last):
        return FitState.LATER
    first, last = fit.span
    if first < places.panel.first or places.span is None:
        return FitState.REVISED
    now = np.nansum(places.cases[:, places.columns(first, last)], axis=1)
    for name, place in fit.places.items():
        cases = now[places.row_of[name]] if name in places.row_of else 0
        if place and abs(cases - place.cases) > max(REVISED * place.cases, _FEW_CASES):
            return FitState.REVISED
    if fit.joint and not _same_covariates(project, places, fit.joint):
        return FitState.OTHER_COVARIATES
    return FitState.OLD if places.span[1] - last >= WEEKS_A_YEAR else FitState.CURRENT


def under_present_names(fits: Mapping[str, DiseaseFit], identities: Identities) -> dict[str, DiseaseFit]:
    """Two places or diseases that have become one have no fit as that one, unless the disease was fitted since."""
    diseases = _renamed(fits, identities.disease) | {key: fits[key] for key in fits if identities.disease(key) == key}
    return {key: _with_present_places(fit, identities) for key, fit in diseases.items()}


def _with_present_places(fit: DiseaseFit, identities: Identities) -> DiseaseFit:
    def present(name: str) -> str:
        return name if name == COUNTRY.name else identities.district(name)

    settings: dict[str, Any] = deepcopy(fit.settings)
    if "select" in settings:
        settings["select"] = sorted(set(map(present, settings["select"])))
    for outbreak in settings.get("outbreaks", ()):
        if "district" in outbreak:
            outbreak["district"] = [*map(present, outbreak["district"])]
    places, joint = _renamed(fit.places, present), fit.joint
    if joint:

        def kept(by_place: Mapping[str, T]) -> dict[str, T]:
            return {name: own for name, own in _renamed(by_place, present).items() if name in places}

        covariates = {name: kept(values) for name, values in joint.covariates.items()}
        joint = joint.model_copy(update={"places": kept(joint.places), "covariates": covariates})
    return fit.model_copy(update={"settings": settings, "places": places, "joint": joint})


def _renamed(by_name: Mapping[str, T], present: Callable[[str], str]) -> dict[str, T]:
    claims = Counter(map(present, by_name))
    return {present(name): own for name, own in by_name.items() if claims[present(name)] == 1}


def _same_covariates(project: Project, places: Places, joint: JointFit) -> bool:
    """A table that can no longer be read must not stop the week's bulletin."""
    try:
        now = place_covariates(project, places) if joint.covariates else {}
    except InputError:
        return False
    for name, values in joint.covariates.items():
        rows, then = [places.row_of[place] for place in values], np.array([*values.values()])
        if name not in now or not np.all(np.abs(now[name][rows] - then) <= REVISED * then.std()):
            return False
    return True
