"""Takes totals out of the counts, so that nothing is counted twice, and checks the sums against them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Mask
from ewars.core.language import msg
from ewars.ingest.books import Reason
from ewars.ingest.clean.multiples import TIMES, doubt_counted_again
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.parse.odd_weeks import Odd
from ewars.ingest.parse.readings import (
    GROUP_SEPARATOR,
    TOTAL,
    UNPLACED,
    Readings,
    extremes,
    facility_of,
    marked,
    sums,
    without_facility,
)

_FEWEST_CASES = 30


def _totals(readings: Readings) -> dict[str, Mask]:
    return {
        "district": marked(readings.district, TOTAL),
        "disease": marked(readings.disease, TOTAL),
        "week": readings.week == Odd.TOTAL,
    }


def check_totals(readings: Readings, kept: Readings, context: Context) -> None:
    """Holds the totals among the `readings` against the rows of the districts that were `kept` in the end."""
    readings = _lone_totals_kept(readings)
    if not any(own.any() for own in _totals(readings).values()) or readings.suppressed_below:
        return
    districts = set(kept.district.used())
    readings = readings[
        readings.district.each(name in districts or name.startswith(TOTAL) for name in readings.district.names)
    ]
    flags = _totals(readings)
    for over, own in flags.items():
        others = np.any([flag for name, flag in flags.items() if name != over], axis=0)
        if (own & ~others).any():
            _check(readings[~others], own[~others], over, context)


def without_totals(readings: Readings, context: Context) -> Readings:
    """Totals over districts, diseases and weeks. One that stands alone, such as a national series, is kept."""
    readings = _lone_totals_kept(readings)
    flags = _totals(readings)
    total = flags["district"] | flags["disease"] | flags["week"]
    if readings.variable == "cases" and total.any():
        what = msg("Totals are not counted again; they serve to check the sums.")
        context.report.add("totals", what, readings.first(total), note=True)
    step = context.books.step
    readings = step(Reason.TOTALS, readings, readings[~total])
    readings = step(Reason.NO_DATE, readings, readings[readings.week >= 0])
    return step(Reason.NO_DISEASE, readings, readings[~marked(readings.disease, UNPLACED)])


def _lone_totals_kept(readings: Readings) -> Readings:
    if not any(name.startswith(TOTAL) for name in readings.district.names) or len(readings.district.used()) > 1:
        return readings
    names = [name.removeprefix(TOTAL).partition(GROUP_SEPARATOR)[0] for name in readings.district.names]
    return replace(readings, district=readings.district.renamed(names))


def _check(readings: Readings, is_total: Mask, over: str, context: Context) -> None:
    """A total may be of the whole table, of its own parent, or of the rows just before or just after it."""
    keys: dict[str, Labels | np.ndarray] = {
        "district": readings.district,
        "disease": readings.disease,
        "week": readings.week,
    }
    parts = [own for name, own in keys.items() if name != over]
    line = combinations([*parts, readings.group, *([] if over == "week" else [readings.day])])[0]
    totals = pd.Series(is_total)
    passed = totals.groupby(line).cumsum().to_numpy()
    frame = pd.DataFrame({"line": line, "table": readings.table, "section": readings.section.codes, "run": passed})
    frame["value"] = np.where(is_total, 0, np.nan_to_num(readings.value))
    scopes = [["line"], ["line", "table"], ["line", "section"], ["line", "run"], ["line", "row"]]
    frame["row"] = readings.row
    candidates = [frame.groupby(scope)["value"].transform("sum").to_numpy() for scope in scopes]
    frame["run"] -= is_total
    candidates.append(frame.groupby(["line", "run"])["value"].transform("sum").to_numpy())
    wrong = is_total & ~np.isnan(readings.value) & (np.array(candidates) != readings.value).all(axis=0)
    wrong &= np.bincount(line, ~is_total)[line] > 0
    if wrong.any():
        at = int(wrong.argmax())
        week = f" in {context.calendar.week(int(readings.week[at]))}" if readings.week[at] >= 0 else ""
        detail = f"It is {readings.value[at]:,.0f}{week}, and the parts add up to {candidates[1][at]:,.0f}."
        what = msg("A total differs from the sum of its parts. The parts are used.")
        if over == "district":
            detail += " If the row is a district, list it under `districts:`."
        context.report.add("wrong-total", what, readings.place(at), count=int(wrong.sum()), detail=detail)
        if over == "district" and (times := _times_the_total(line, readings.value, is_total, wrong)):
            doubt_counted_again(readings.place(at), times, context)


def _times_the_total(line: np.ndarray, value: Floats, is_total: Mask, wrong: Mask) -> int | None:
    """The whole number of times, if there is one, that the parts are of their largest total, in nearly every week."""
    value = np.nan_to_num(value)
    stated, parts = extremes(line, value * is_total)[1], np.bincount(line, value * ~is_total)
    # Subtotals that add up to the parts are right, wherever they stand.
    judged = (stated > 0) & (np.bincount(line, wrong) > 0) & (np.bincount(line, value * is_total) != parts)
    for times in TIMES:
        near = judged & (np.abs(parts - times * stated) <= 0.15 * stated)
        if stated[near].sum() >= max(0.8 * stated.sum(), _FEWEST_CASES):
            return times
    return None


def without_group_totals(readings: Readings, context: Context) -> Readings:
    """Where groups of age or sex stand beside their total, the total is the count, and only it where they differ."""
    if not marked(readings.group, TOTAL).any():
        return readings
    # First within each facility, and then over the facilities.
    names = readings.group.names
    facilities = list(map(facility_of, names))
    rests = [TOTAL * own.startswith(TOTAL) + GROUP_SEPARATOR * 4 + own if own else "" for own in facilities]
    within = [
        rest if without_facility(name).startswith(TOTAL) else None for name, rest in zip(names, rests, strict=True)
    ]
    readings = _totals_in_place(readings, within, readings.group.renamed(facilities), context)
    over = ["" if name.startswith(TOTAL) else None for name in readings.group.names]
    return _totals_in_place(readings, over, Labels.same("", len(readings)), context)


def _totals_in_place(readings: Readings, rests: list[str | None], apart: Labels, context: Context) -> Readings:
    """`rests` has, for each group that is a total, the group that gets what its parts leave over."""
    if not (total := readings.group.each(rest is not None for rest in rests)).any():
        return readings
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day, apart])
    stated = extremes(cell, np.where(total, readings.value, np.nan))[1]
    if len(apart.names) == 1 and any(facility_of(name).startswith(TOTAL) for name in readings.group.names):
        # The total over facilities may itself have a row for each age.
        own, one = combinations([cell, readings.group.renamed(list(map(facility_of, readings.group.names)))])
        stated = extremes(cell[one], sums(own, np.where(total, readings.value, np.nan), len(one)))[1]
    summed = sums(cell, np.where(total, np.nan, readings.value), len(first))
    rest = stated - np.nan_to_num(summed)
    wrong = ~np.isnan(summed) & (np.abs(rest) > 0) & (not readings.suppressed_below)
    if readings.variable == "cases" and wrong.any():
        what = msg("A total differs from the sum of its age or sex groups. The total is used.")
        context.report.add("wrong-group-total", what, readings.first(total & wrong[cell]), count=int(wrong.sum()))
    value = np.where(total | (rest < 0)[cell], np.nan, readings.value)
    carriers = np.flatnonzero(total)[np.unique(cell[total], return_index=True)[1]]
    value[carriers] = np.where(rest < 0, stated, rest)[cell[carriers]]
    names = [name if own is None else own for name, own in zip(readings.group.names, rests, strict=True)]
    group, empty = readings.group.renamed(names), readings.empty & ~(rest < 0)[cell]
    return context.books.step(Reason.TOTALS, readings, replace(readings, value=value, group=group, empty=empty))
