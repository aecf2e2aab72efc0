"""Takes totals out of the counts, so that nothing is counted twice, and checks the sums against them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ewars.arrays import Floats, Mask
from ewars.ingest.context import Context
from ewars.ingest.grid import Labels, combinations
from ewars.ingest.readings import GROUP_SEPARATOR, TOTAL, UNPLACED, Readings, extremes, marked, sums
from ewars.ingest.spellings import spelling_key
from ewars.ingest.timing import Odd
from ewars.language import msg

_LEAST_CASES = 30
"""With fewer, one district may equal the sum of its neighbours by chance."""


def without_totals(readings: Readings, context: Context) -> Readings:
    """Totals over districts, diseases and weeks. One that stands alone, such as a national series, is kept."""
    readings = _lone_totals_kept(readings)
    flags = {
        "district": marked(readings.district, TOTAL),
        "disease": marked(readings.disease, TOTAL),
        "week": readings.week == Odd.TOTAL,
    }
    total = flags["district"] | flags["disease"] | flags["week"]
    if readings.variable == "cases" and total.any():
        what = msg("Totals are not counted again; they serve to check the sums.")
        context.report.add("totals", what, readings.first(total), note=True)
        for over, own in flags.items():
            if own.any():
                others = np.any([flag for name, flag in flags.items() if name != over], axis=0)
                _check(readings[~others], own[~others], over, context)
    return readings[~total & (readings.week >= 0) & ~marked(readings.disease, UNPLACED)]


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
        context.report.add("wrong-total", what, readings.place(at), count=int(wrong.sum()), detail=detail)


def without_group_totals(readings: Readings, context: Context) -> Readings:
    """Where groups of age or sex stand beside their total, the total is the count, and only it where they differ."""
    total = marked(readings.group, TOTAL)
    if not total.any():
        return readings
    cell, first = combinations([readings.disease, readings.district, readings.week, readings.day])
    stated = extremes(cell, np.where(total, readings.value, np.nan))[1]
    summed = sums(cell, np.where(total, np.nan, readings.value), len(first))
    rest = stated - np.nan_to_num(summed)
    wrong = ~np.isnan(summed) & (np.abs(rest) > 0)
    if readings.variable == "cases" and wrong.any():
        what = msg("A total differs from the sum of its age or sex groups. The total is used.")
        context.report.add("wrong-group-total", what, readings.first(total & wrong[cell]), count=int(wrong.sum()))
    value = np.where(total | (rest < 0)[cell], np.nan, readings.value)
    carriers = np.flatnonzero(total)[np.unique(cell[total], return_index=True)[1]]
    value[carriers] = np.where(rest < 0, stated, rest)[cell[carriers]]
    names = ["" if name.startswith(TOTAL) else name for name in readings.group.names]
    return replace(readings, value=value, group=readings.group.renamed(names), empty=readings.empty & ~(rest < 0)[cell])


def without_regions(readings: Readings, context: Context) -> Readings:
    """Leaves out a row named for a region or the country, which shows by being the sum of other districts."""
    listed, parents = (
        context.project.settings.districts,
        {spelling_key(name) for name in context.project.parents.values()},
    )
    names = readings.district.names
    if len(names) < 3 and not parents:
        return readings
    order = readings.district.order()
    value = np.nan_to_num(readings.value)
    has_children = any(names[code] in context.project.parents for code in order)
    regions = [
        code
        for code in order
        if has_children
        and spelling_key(names[code]) in parents
        and not (
            (names[code] in listed and listed[names[code]].parent)
            or (names[code] in listed and names[code] not in context.project.parents.values())
        )
    ]
    column = readings.week.astype(np.int64) - readings.week.min()
    if len(readings.disease.names) > 1:
        column = column * len(readings.disease.names) + readings.disease.codes
    # A series is reduced to one number, such that the sum of two series gives the sum of their numbers.
    weights = np.random.default_rng(0).integers(1, 2**62, int(column.max()) + 1)
    prints = np.zeros(len(names), dtype=np.int64)
    np.add.at(prints, readings.district.codes, value.astype(np.int64) * weights[column])
    cases = sums(readings.district.codes, value, len(names))
    rest = [code for code in order if code not in regions]
    nameless = {code for code in order if names[code].partition(GROUP_SEPARATOR)[0] == UNPLACED}
    while found := [code for code in _sums_of_neighbours(rest, prints, cases, nameless) if names[code] not in listed]:
        regions += found
        rest = [code for code in rest if code not in found]
    regions += [code for code in _sum_of_all(readings, rest, value, cases, column) if names[code] not in listed]
    if not regions:
        return readings
    dropped = np.isin(readings.district.codes, regions)
    shown = [names[code].removeprefix(UNPLACED).replace(GROUP_SEPARATOR, " ").strip() or "–" for code in regions[:10]]
    what = msg("The counts of {names} are the sum of other districts, and are not counted again.", names=shown)
    detail = "To keep one as a district, list it under `districts:`."
    context.report.add("unlabelled-total", what, readings.first(dropped), detail=detail)
    return readings[~dropped]


def _sums_of_neighbours(codes: list[int], prints: np.ndarray, cases: Floats, nameless: set[int]) -> list[int]:
    """A row without a name needs less evidence."""
    before = np.concatenate([[0], np.cumsum(prints[codes])])
    position = {value: at for at, value in enumerate(before.tolist())}
    found = []
    ends = zip((before[1:] + prints[codes]).tolist(), (before[:-1] - prints[codes]).tolist(), strict=True)
    for at, (ahead, behind) in enumerate(ends):
        own = codes[at]
        for members in (codes[at + 1 : position.get(ahead, 0)], codes[position.get(behind, at) : at]):
            shown = cases[own] >= _LEAST_CASES and any(
                _differs_in_shape(own, other, prints, cases) for other in members
            )
            if shown or (own in nameless and np.count_nonzero(cases[members]) > 1):
                found.append(own)
                break
    return found


def _differs_in_shape(one: int, other: int, prints: np.ndarray, cases: Floats) -> bool:
    """Series that are multiples of one another add up by construction, which proves nothing."""
    return bool((int(prints[one]) * int(cases[other]) - int(prints[other]) * int(cases[one])) % 2**64)


def _sum_of_all(readings: Readings, codes: list[int], value: Floats, cases: Floats, column: np.ndarray) -> list[int]:
    """A national row that was typed by hand may be wrong in a few weeks."""
    top = max(codes, key=cases.__getitem__, default=0)
    if len(codes) < 4 or cases[top] < _LEAST_CASES or abs(2 * cases[top] / cases[codes].sum() - 1) > 0.05:
        return []
    own = np.bincount(column, value * (readings.district.codes == top))
    others = np.bincount(column, value * np.isin(readings.district.codes, codes)) - own
    varied = len(np.unique(own)) > 5 and not np.array_equal(own, others)
    return [top] if varied and (own == others)[own > 0].mean() >= 0.8 else []
