"""Brings a source down to one value for each disease, district and week: repeats, groups and days are joined."""

import re
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.clean.conflicts import conflict, describes_cases, differing, versions
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.layout.roles import is_no_count
from ewars.ingest.parse.readings import TOTAL, Readings, extremes, marked, same, sums

_FEWEST_DAYS = 4
"""A weekly mean needs at least this many days."""
_LISTS_EVERY_DAY = 0.8


def without_repeats(readings: Readings, as_filed: Labels, context: Context) -> Readings:
    """Totals are left as they are: several may be called "Subtotal".

    `as_filed` has the districts under the files' own names, which tell the parts of a merged district apart.
    """
    if _plainly_distinct(readings):
        return readings
    special = marked(readings.district, TOTAL) | marked(readings.disease, TOTAL) | (readings.week < 0)
    own = np.where(special, np.arange(len(readings)), -1)
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day, readings.group, own])
    if len(first) == len(readings):
        return readings
    if context.source.latest:
        version = versions(readings, context)
        newest = version == extremes(cell, version)[1][cell]
        if not newest.all():
            return without_repeats(readings[newest], as_filed[newest], context)
    low, high = extremes(cell, readings.value)
    known = ~np.isnan(readings.value)
    several = np.bincount(cell[known], minlength=len(first)) > 1
    different = several & ~np.isclose(low, high, rtol=1e-9, atol=0)
    policy, is_count, value = context.source.duplicates, readings.variable == "cases", high
    if policy == "refuse" and (repeated := different | (several & (high > 0) & is_count)).any():
        columns = differing(readings, cell, repeated)
        question = conflict(readings, cell, different if different.any() else repeated, columns, context)
        if different.any() or any(describes_cases(name, own.names) for name, own in columns.items()):
            raise question
        # Equal rows that differ in a row number or a comment alone are copies.
        if any(not re.fullmatch(r"column \d+|comments?|index", name.lower()) for name in columns):
            context.doubt(question, "rows-differ")
    if policy == "sum" and is_count and several.any():
        columns = differing(readings, cell, several)
        if unlike := {name: own for name, own in columns.items() if any(map(is_no_count, own.names[:20]))}:
            context.doubt(conflict(readings, cell, several, unlike, context), "unlike-rows", plain=True)
    if policy == "sum":
        value = _joined(readings, cell, len(first))
        if readings.variable == "population":
            parts = as_filed.renamed([spelling_key(name) for name in as_filed.names])
            part, one = combinations([cell, parts])
            value = sums(cell[one], _joined(readings, part, len(one)), len(first))
        what = msg("Rows of one district and week are added up, as the settings ask.")
    elif policy == "last":
        value = np.full(len(first), np.nan)
        value[cell[known]] = readings.value[known]
        what = msg("A district and week is there more than once, and the last is used.")
    else:
        what = msg("A district and week is there more than once with the same value, and is counted once.")
    if several.any() and (is_count or different.any()):
        rows = np.flatnonzero((cell == several.argmax()) & known)[:2]
        places = dict.fromkeys(map(readings.place, rows))
        context.report.add(
            f"duplicate-{policy}",
            what,
            *places,
            count=int(several.sum()),
            note=policy == "sum",
            subject=readings.variable,
        )
    return replace(readings[first], value=value, empty=np.bincount(cell, ~readings.empty) == 0)


def _plainly_distinct(readings: Readings) -> bool:
    """A quick test for the usual table, which has no groups and no days."""
    first = int(readings.week.min())
    weeks = int(readings.week.max()) - first + 1
    size = len(readings.disease.names) * len(readings.district.names) * weeks
    if len(readings.group.names) > 1 or readings.step == "day" or size > 8 * len(readings) + 10_000:
        return False
    key = readings.district.codes.astype(np.int64)
    if len(readings.disease.names) > 1:
        key += readings.disease.codes.astype(np.int64) * len(readings.district.names)
    key *= weeks
    key += readings.week
    seen = np.zeros(size, dtype=bool)
    seen[key - first] = True
    return np.count_nonzero(seen) == len(readings)


def _joined(readings: Readings, cell: np.ndarray, size: int) -> Floats:
    """Joins the rows of one district and week.

    Cases and deaths add up. So do populations, unless each row repeats the district's. Indicators are averaged.
    """
    total = sums(cell, readings.value, size)
    if readings.variable in ("cases", "deaths"):
        return total
    if readings.variable == "population":
        low, high = extremes(cell, readings.value)
        return high if np.array_equal(low, high, equal_nan=True) else total
    return total / np.maximum(np.bincount(cell, ~np.isnan(readings.value), size), 1)


def over_groups(readings: Readings) -> Readings:
    if len(readings.group.names) == 1:
        return readings
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day])
    return replace(readings.merged(cell, first, _joined(readings, cell, len(first))), group=Labels.same("", len(first)))


def _over_week_53(readings: Readings, context: Context) -> Readings:
    name = readings.variable
    cell, first = combinations([readings.disease, readings.district, readings.week])
    if name == "population":
        value = extremes(cell, readings.value)[1]
    elif context.project.settings.indicator(name).measures(name).name == "rainfall":
        value = sums(cell, readings.value, len(first))
    else:
        value = _joined(readings, cell, len(first))
    return replace(readings.merged(cell, first, value), day=same(0, len(first)))


def over_days(readings: Readings, context: Context) -> Readings:
    """A week that lacks days has no sum: too low a count would pass for calm, and too little rain for drought."""
    if readings.step == "week" and readings.day.any():
        return _over_week_53(readings, context)
    if readings.step != "day":
        return readings
    calendar, name, settings = context.calendar, readings.variable, context.project.settings
    kind = {"cases": "cases", "deaths": "cases", "population": name}.get(name)
    kind = kind or settings.indicator(name).measures(name).name
    cell, first = combinations([readings.disease, readings.district, readings.week])
    total, days = sums(cell, readings.value, len(first)), np.bincount(cell, ~np.isnan(readings.value), len(first))
    weekly = readings.merged(cell, first, total)
    length = (calendar.starts(weekly.week + 1) - calendar.starts(weekly.week)).astype(int)
    summed = kind in ("cases", "rainfall")
    short = days < (length if summed else _FEWEST_DAYS if kind in ("temperature", "humidity") else 1)
    if kind == "cases" and (
        context.source.absent == "zero"
        or context.source.cumulative
        or np.bincount(cell).sum() < _LISTS_EVERY_DAY * length.sum()
    ):
        # Such a file lists only the days with cases, and only its last week can be told to be unfinished.
        unfinished = readings.day.max() < calendar.end(int(weekly.week.max())).toordinal()
        if unfinished and name == "cases":
            what = msg("The file ends before its last week does, so that week's counts may be too low.")
            context.report.add("last-week-open", what, readings.place(readings.day.argmax()))
        short = days < np.bincount(cell)
    if kind == "cases":
        # The running week cannot have all its days. Its count so far is kept, as an unfinished one.
        short &= (weekly.week != context.timeline.running) | (days == 0)
    value = total if summed else total / np.maximum(days, 1)
    if (lost := short & (days > 0)).any():
        what = msg("A week lacks too many days of {name}, and is taken as missing.", name=name)
        detail = "If days without a row had no cases, set `absent: zero`." if kind == "cases" else ""
        context.report.add("short-week", what, weekly.first(lost), count=int(lost.sum()), subject=name, detail=detail)
    what = msg("Days are joined into weeks: cases and rain are added up, and the rest is averaged.")
    context.report.add("daily", what, readings.tables[0], note=True, count=0)
    return replace(weekly, step="week", value=np.where(short, np.nan, value), day=same(0, len(first)))
