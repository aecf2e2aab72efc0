"""The fits as tables: `season.csv` and `season_years.csv`."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple
from pathlib import Path

import pandas as pd

from ewars.analysis.season.file import DiseaseFit
from ewars.analysis.season.places import COUNTRY
from ewars.core.spreadsheets import write_csv
from ewars.methods.season.summary import Interval, PlaceFit, SeasonShape

ALL = "all"
"""The `district` of the whole country's rows. Their `scope` tells them from a district of that name."""
_ENDS = ("", "_low", "_high")
_RESULTS = [name + end for name in ("peak_week", "ratio", "start_week") for end in _ENDS]
_PARAMETERS = [name + end for name in ("amplitude", "sharpness", "angle") for end in _ENDS]
_SDS = ["amplitude_sd", "sharpness_sd", "angle_sd"]
_CHECKS = ["overdispersion", "r_hat", "ess", "divergences", "draws"]
COLUMNS = ["disease", "district", *_RESULTS, *_CHECKS, "status", "scope", *_PARAMETERS, *_SDS]
YEAR_COLUMNS = ["disease", "district", "year", *_RESULTS, "status", "scope", *_PARAMETERS, "base", "base_end"]


def write_tables(fits: Mapping[str, DiseaseFit], overall: Path, by_year: Path) -> None:
    write_csv(overall, COLUMNS, [pd.DataFrame(_overall(fits))], digits=5)
    write_csv(by_year, YEAR_COLUMNS, [pd.DataFrame(_by_year(fits))], digits=5)


def _places(fits: Mapping[str, DiseaseFit]) -> Iterator[tuple[dict[str, object], DiseaseFit, PlaceFit | None]]:
    for disease, fit in fits.items():
        for name, place in fit.places.items():
            scope = "country" if name == COUNTRY else fit.settings.get("by", "district")
            status = place.verdict if place else "too-few"
            yield {"disease": disease, "district": name or ALL, "scope": scope, "status": status}, fit, place


def _overall(fits: Mapping[str, DiseaseFit]) -> Iterator[dict[str, object]]:
    for row, _, place in _places(fits):
        if place:
            row |= zip(_CHECKS, (place.overdispersion, *astuple(place.diagnosis)), strict=True)
        if place and place.verdict != "no-season":
            row |= _cells(place.usual) | {name: sd.value for name, sd in zip(_SDS, place.yearly_sds, strict=True)}
        yield row


def _by_year(fits: Mapping[str, DiseaseFit]) -> Iterator[dict[str, object]]:
    for row, fit, place in _places(fits):
        if place and place.verdict != "no-season":
            for year, shape, base, end in zip(fit.years, place.years, place.base, place.base[1:], strict=False):
                if shape:
                    bases = {"base": base and base.value, "base_end": end and end.value}
                    yield row | {"year": year} | _cells(shape) | bases


def _cells(shape: SeasonShape) -> dict[str, object]:
    intervals: dict[str, Interval | None] = vars(shape)
    return {
        name + end: value
        for name, interval in intervals.items()
        if interval
        for end, value in zip(_ENDS, astuple(interval), strict=True)
    }
