"""Decides whether a saved fit may be shown with the data and settings of today."""

from enum import Enum

import numpy as np
from pydantic import JsonValue

from ewars.analysis.season.file import DiseaseFit
from ewars.analysis.season.places import Places
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.settings.project import Project

REVISED = 0.05
"""Late reports always add a few cases. A change of more than this share is another matter."""
_FEW_CASES = 5


class FitState(Enum):
    CURRENT = "current"
    OLD = "a year or more of counts has come since it was made"
    ABSENT = "there is none"
    OTHER_SETTINGS = "it was made with other settings"
    LATER = "it was made from weeks after the bulletin's"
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
    return FitState.OLD if places.span[1] - last >= WEEKS_A_YEAR else FitState.CURRENT
