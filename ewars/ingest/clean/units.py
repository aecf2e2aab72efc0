"""Takes impossible values out of the indicators, and puts a temperature that changes its unit back into the first."""

from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.ingest.clean.panels import Layers
from ewars.ingest.context import Context, ReadingLog
from ewars.ingest.parse.readings import Readings
from ewars.settings.project import Project

_CELSIUS, _FAHRENHEIT, _KELVIN = range(3)
_UNITS = (msg("Celsius"), msg("Fahrenheit"), msg("kelvin"))
_HOTTEST_CELSIUS, _COLDEST_KELVIN = 50, 180
_LEAP = 22
"""Degrees from one week to the next that weather does not bring, and a change from Celsius to Fahrenheit does."""


def impossible(readings: Readings, context: Context) -> Mask:
    name = readings.variable
    low, high = context.project.settings.indicator(name).possible(name)
    wrong = (readings.value < low) | (readings.value > high) | np.isinf(readings.value)
    if wrong.any():
        what = msg(
            "{name} cannot be {value}, and is taken as missing.", name=name, value=readings.value[wrong.argmax()]
        )
        detail = "If it can, set its `min` and `max` under `indicators:`."
        context.report.add("impossible", what, readings.first(wrong), count=wrong.sum(), subject=name, detail=detail)
    return wrong


def cleaned(panel: Panel, layers: Layers, project: Project, report: ReadingLog) -> Panel:
    taken = {}
    for name, values in panel.indicators.items():
        settings = project.settings.indicator(name)
        low, high = settings.possible(name)
        wrong = (values < low) | (values > high) | np.isinf(values)
        kept = values.copy() if wrong.any() or settings.measures(name).name == "temperature" else values
        values[wrong] = np.nan
        if settings.measures(name).name == "temperature" and (values > _HOTTEST_CELSIUS).any():
            wrong |= _in_one_unit(name, values, panel, layers, report)
        if wrong.any():
            taken[name] = np.where(wrong, kept, np.nan)
    return replace(panel, impossible=taken)


def _to_celsius(values: Floats, units: np.ndarray) -> Floats:
    return np.select([units == _FAHRENHEIT, units == _KELVIN], [(values - 32) / 1.8, values - 273.15], values)


def _in_one_unit(name: str, values: Floats, panel: Panel, layers: Layers, report: ReadingLog) -> Mask:
    """Converts `values` to one unit, in place. Returns those that fit no unit, which are taken out."""
    misfits = np.zeros(values.shape, dtype=bool)
    usual_units: dict[int, tuple[str, int]] = {}
    for row, district in enumerate(panel.districts):
        columns = np.flatnonzero(~np.isnan(values[row]))
        if not len(columns):
            continue
        series = values[row, columns]
        units = _units(series, panel.years[columns])
        # The earliest unit stays, since a saved calibration was made in it.
        usual = int(np.bincount(units[: max(min(len(units) // 2, 9), 1)]).argmax())
        usual_units.setdefault(usual, (district, int(columns[0])))
        if not (other := units != usual).any():
            continue
        celsius = _to_celsius(series, units)
        fits = (celsius > celsius[~other].min() - 15) & (celsius < min(celsius[~other].max() + 15, _HOTTEST_CELSIUS))
        # A lone leap is as likely a typing error.
        fits &= np.convolve(other, [1, 0, 1])[1:-1].astype(bool) | (
            np.abs(celsius - np.interp(columns, columns[~other], celsius[~other])) < 5
        )
        values[row, columns[other]] = np.where(fits, (celsius, celsius * 1.8 + 32, celsius + 273.15)[usual], np.nan)[
            other
        ]
        misfits[row, columns[other & ~fits]] = True
        for chosen, kind in ((other & fits, "unit-change"), (other & ~fits, "impossible")):
            if chosen.any():
                at = int(chosen.argmax())
                what = msg("{name} cannot be {value}, and is taken as missing.", name=name, value=series[at])
                if kind == "unit-change":
                    what = msg(
                        "{name} changes from {usual} to {other} in {district}, and is converted back.",
                        name=name,
                        usual=_UNITS[usual],
                        other=_UNITS[units[at]],
                        district=district,
                    )
                subject = name if kind == "impossible" else f"{name} {units[at]}"
                places = (
                    ()
                    if report.count(kind, subject)
                    else layers.place(name, district, panel.first + columns[at], panel.years[columns[at]])
                )
                report.add(kind, what, *places, count=chosen.sum(), subject=subject)
    for unit, (district, column) in usual_units.items():
        if unit != _CELSIUS:
            what = msg(
                "{name} seems to be in {unit} in {district}, and is used as it is.",
                name=name,
                unit=_UNITS[unit],
                district=district,
            )
            places = layers.place(name, district, panel.first + column, panel.years[column])
            report.add("unit", what, *places, subject=f"{name} {unit}", note=len(usual_units) == 1, count=0)
    return misfits


def _units(series: Floats, years: np.ndarray) -> np.ndarray:
    kelvin = series > _COLDEST_KELVIN
    hot = (series > _HOTTEST_CELSIUS) & ~kelvin
    crossings = np.abs(np.diff(series[~kelvin]))[np.diff(hot[~kelvin])]
    if len(crossings) and (crossings > _LEAP).mean() < 0.8:
        # A cold winter in Fahrenheit looks like Celsius, so whole years are judged by their summers.
        cool = [year for year in np.unique(years) if (years == year).sum() >= 40 and not hot[years == year].any()]
        hot = ~kelvin & ~np.isin(years, cool)
    return np.where(kelvin, _KELVIN, hot * _FAHRENHEIT)
