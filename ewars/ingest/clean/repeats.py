"""Brings a source down to one value for each disease, district and week: repeats and groups are joined."""

import re
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.books import Reason
from ewars.ingest.clean.conflicts import conflict, describes_cases, differing, versions
from ewars.ingest.clean.multiples import doubt_unnamed_totals, largest_rows
from ewars.ingest.clean.running_totals import doubt_running_totals
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.layout.roles import is_no_count
from ewars.ingest.parse.readings import TOTAL, Readings, extremes, marked, sums


def without_repeats(readings: Readings, as_filed: Labels, context: Context) -> Readings:
    """Totals are left as they are: several may be called "Subtotal".

    `as_filed` has the districts under the files' own names, which tell the parts of a merged district apart.
    """
    if _plainly_distinct(readings):
        return readings
    if context.source.duplicates == "largest" and readings.variable in ("cases", "deaths"):
        return largest_rows(readings, context)
    if readings.variable == "cases":
        doubt_unnamed_totals(readings, context)
    special = marked(readings.district, TOTAL) | marked(readings.disease, TOTAL) | (readings.week < 0)
    own = np.where(special, np.arange(len(readings)), -1)
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day, readings.group, own])
    if len(first) == len(readings):
        return readings
    if context.source.latest:
        version = versions(readings, context)
        newest = version == extremes(cell, version)[1][cell]
        if not newest.all():
            latest = context.books.step(Reason.REPEATS, readings, readings[newest])
            return without_repeats(latest, as_filed[newest], context)
    low, high = extremes(cell, readings.value)
    known = ~np.isnan(readings.value)
    several = np.bincount(cell[known], minlength=len(first)) > 1
    different = several & ~np.isclose(low, high, rtol=1e-9, atol=0)
    policy, is_count, value = context.source.duplicates, readings.variable == "cases", high
    # The same running total again is no new case.
    copies = several & (high > 0) & (is_count and not context.source.cumulative)
    if policy == "refuse" and (repeated := different | copies).any():
        columns = differing(readings, cell, repeated)
        question = conflict(readings, cell, different if different.any() else repeated, columns, context)
        if different.any() or any(describes_cases(name, own.names) for name, own in columns.items()):
            if is_count:
                doubt_running_totals(readings.merged(cell, first, high)[~special[first]], context)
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
    merged = replace(readings[first], value=value, empty=np.bincount(cell, ~readings.empty) == 0)
    return context.books.step(Reason.REPEATS, readings, merged)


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
