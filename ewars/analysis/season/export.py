"""The fits as tables: `season.csv`, `season_years.csv` and `season_effects.csv`."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple
from pathlib import Path

import pandas as pd

from ewars.analysis.season.file import DiseaseFit
from ewars.core.places import ALL, COUNTRY
from ewars.core.spreadsheets import write_csv
from ewars.methods.season.joint.shared import Change
from ewars.methods.season.summary import Interval, PlaceFit, SeasonShape

_ENDS = ("", "_low", "_high")
_RESULTS = [name + end for name in ("peak_week", "ratio", "start_week") for end in _ENDS]
_PARAMETERS = [name + end for name in ("amplitude", "sharpness", "angle") for end in _ENDS]
_SDS = ["amplitude_sd", "sharpness_sd", "angle_sd"]
_CHECKS = ["overdispersion", "r_hat", "ess", "divergences", "draws"]
COLUMNS = ["disease", "district", *_RESULTS, *_CHECKS, "status", "scope", *_PARAMETERS, *_SDS]
YEAR_COLUMNS = ["disease", "district", "year", *_RESULTS, "status", "scope", *_PARAMETERS, "base", "base_end"]
_SEPARATE = [f"separate_{name}" for name in (*_RESULTS, "status")]
_CHANGES = [name + end for name in ("peak_weeks", "ratio_factor", "sharpness_factor") for end in _ENDS]
EFFECT_COLUMNS = ["disease", "covariate", "varies_by", "per", *_CHANGES, "status"]


def write_tables(fits: Mapping[str, DiseaseFit], overall: Path, by_year: Path) -> None:
    """The columns that tell the two models apart are there only if some disease has a joint fit."""
    joint = any(fit.joint for fit in fits.values())
    write_csv(overall, COLUMNS + ["model", *_SEPARATE] * joint, [pd.DataFrame(_overall(fits))], digits=5)
    write_csv(by_year, YEAR_COLUMNS + ["model"] * joint, [pd.DataFrame(_by_year(fits))], digits=5)


def has_effects(fits: Mapping[str, DiseaseFit]) -> bool:
    return any(fit.joint and fit.joint.shared.effects for fit in fits.values())


def write_effects(fits: Mapping[str, DiseaseFit], path: Path) -> None:
    rows = [
        {"disease": disease, "covariate": effect.covariate, "varies_by": "year" if effect.yearly else "place"}
        | {"per": effect.per, "status": fit.joint.verdict}
        | (_cells(effect.change) if fit.joint.verdict != "no-season" else {})
        for disease, fit in fits.items()
        if fit.joint
        for effect in fit.joint.shared.effects
    ]
    write_csv(path, EFFECT_COLUMNS, [pd.DataFrame(rows)], digits=5)


def _places(fits: Mapping[str, DiseaseFit]) -> Iterator[tuple[dict[str, object], DiseaseFit, str]]:
    for disease, fit in fits.items():
        for name in fit.places:
            scope = "country" if name == COUNTRY.name else fit.settings.get("by", "district")
            model = "joint" if fit.joint and name in fit.joint.places else "separate"
            row: dict[str, object] = {"disease": disease, "district": name or ALL, "scope": scope, "model": model}
            yield row | {"status": _status(fit.result(name))}, fit, name


def _status(place: PlaceFit | None) -> str:
    return place.verdict if place else "too-few"


def _overall(fits: Mapping[str, DiseaseFit]) -> Iterator[dict[str, object]]:
    for row, fit, name in _places(fits):
        place, separate = fit.result(name), fit.places[name]
        if place:
            row |= zip(_CHECKS, (place.overdispersion, *astuple(place.diagnosis)), strict=True)
        if place and place.verdict != "no-season":
            row |= _cells(place.usual) | {name: sd.value for name, sd in zip(_SDS, place.yearly_sds, strict=True)}
        if separate and separate.verdict != "no-season":
            row |= {f"separate_{column}": value for column, value in _cells(separate.usual).items()}
        yield row | {"separate_status": _status(separate)}


def _by_year(fits: Mapping[str, DiseaseFit]) -> Iterator[dict[str, object]]:
    for row, fit, name in _places(fits):
        if (place := fit.result(name)) and place.verdict != "no-season":
            for year, shape, base, end in zip(fit.years, place.years, place.base, place.base[1:], strict=False):
                if shape:
                    bases = {"base": base and base.value, "base_end": end and end.value}
                    yield row | {"year": year} | _cells(shape) | bases


def _cells(shape: SeasonShape | Change) -> dict[str, object]:
    intervals: dict[str, Interval | None] = vars(shape)
    return {
        name + end: value
        for name, interval in intervals.items()
        if interval
        for end, value in zip(_ENDS, astuple(interval), strict=True)
    }
