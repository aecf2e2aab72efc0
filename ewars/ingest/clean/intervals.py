"""Puts every reading into weeks. Each stands for some days: one, a week, or the uneven period that its row names."""

from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.files.grid import combinations
from ewars.ingest.parse.periods import weeks_of
from ewars.ingest.parse.readings import Readings, extremes, same, sums
from ewars.ingest.questions import Answer, Question

_FEWEST_FOR_A_MEAN = 4
_WORKING_WEEK = 5
"""A period of this many days passes for a week."""
_LISTS_EVERY_DAY = 0.8


def in_weeks(readings: Readings, context: Context) -> Readings:
    """Counts and rain are added up, and the rest is averaged.

    A week that lacks days keeps its count, as an incomplete one. It has no rain, since too little passes for drought.
    """
    daily, name = readings.step == "day", readings.variable
    if not daily and not (readings.step == "week" and readings.day.any()):
        return readings
    kind = {"cases": "cases", "deaths": "cases", "population": name}.get(name)
    kind = kind or context.project.settings.indicator(name).measures(name).name
    readings, lengths = (readings, np.ones(len(readings))) if daily else _spread(readings, kind, context)
    cell, first = combinations([readings.disease, readings.district, readings.week])
    known = ~np.isnan(readings.value)
    value = sums(cell, readings.value, len(first))
    if kind not in ("cases", "rainfall"):
        mean = value / np.maximum(np.bincount(cell, known), 1)
        value = extremes(cell, readings.value)[1] if kind == "population" and not daily else mean
    weekly, calendar = readings.merged(cell, first, value), context.calendar
    whole = (calendar.starts(weekly.week + 1) - calendar.starts(weekly.week)).astype(int) if daily else _WORKING_WEEK
    covered = np.bincount(cell, lengths * known)
    needed = {"cases": whole, "rainfall": whole, "temperature": _FEWEST_FOR_A_MEAN, "humidity": _FEWEST_FOR_A_MEAN}
    short = (covered > 0) & (covered < needed.get(kind, 1))
    if daily:
        what = msg("Days are joined into weeks: cases and rain are added up, and the rest is averaged.")
        context.report.add("daily", what, readings.tables[0], note=True, count=0)
    if name == "cases":
        weekly = _with_partial_weeks(
            weekly, _partial_days(readings, weekly, cell, short, context) if daily else short, context
        )
    elif kind != "cases" and short.any():
        what = msg("A week lacks too many days of {name}, and is taken as missing.", name=name)
        context.report.add("short-week", what, weekly.first(short), count=short.sum(), subject=name)
        weekly = replace(weekly, value=np.where(short, np.nan, value))
    return replace(weekly, step="week", day=same(0, len(first)))


def _spread(readings: Readings, kind: str, context: Context) -> tuple[Readings, Floats]:
    """A reading for each week of a longer period, whose `week` is its last; and the days that each stands for."""
    distinct, which = np.unique(readings.day, return_inverse=True)
    lengths = np.array([readings.lengths.get(day, 7) for day in distinct.tolist()], dtype=float)[which]
    if not ((weeks := weeks_of(lengths)) > 1).any():
        return readings, lengths
    if readings.variable == "cases":
        what = msg("A row is for more than a week, and its cases are spread evenly over its weeks.")
        detail = "`longer_periods: skip` leaves such rows out."
        context.report.add("spread", what, readings.first(weeks > 1), count=(weeks > 1).sum(), detail=detail)
    rows = np.repeat(np.arange(len(readings)), weeks)
    back, parts, size = np.arange(len(rows)) - (np.cumsum(weeks) - weeks)[rows], readings[rows], weeks[rows]
    shares = {"cases": parts.value // size + (back < parts.value % size), "rainfall": parts.value / size}
    week = (parts.week - back).astype(np.int32)
    return replace(parts, week=week, value=shares.get(kind, parts.value)), lengths[rows] / size


def _partial_days(days: Readings, weekly: Readings, cell: np.ndarray, short: Mask, context: Context) -> Mask:
    """Where a day without a row had no cases, only an empty day or the end of the file leaves a week short."""
    source, rows, last = context.source, np.bincount(cell), weekly.week == weekly.week.max()
    every_day = rows.mean() >= _LISTS_EVERY_DAY * 7
    empty = np.bincount(cell, np.isnan(days.value)) > 0
    if every_day and source.absent != "zero" and not source.cumulative:
        inner = short & ~empty & ~last & (weekly.week > weekly.week.min())
        if inner.any() and not context.states("absent"):
            answers = [
                Answer("no cases, or the next row has them", {"absent": "zero"}),
                Answer("no report, so the week is incomplete", {"absent": "missing"}),
            ]
            question = Question(weekly.first(inner), "Some days have no row. What does that mean?", answers)
            context.doubt(question, "absent-days", msg("A day without a row is read as no report."))
        return short
    if unfinished := days.day.max() < context.calendar.end(int(weekly.week.max())).toordinal():
        what = msg("The file ends before its last week does, so that week's counts may be too low.")
        context.report.add("last-week-open", what, days.place(days.day.argmax()))
    return short & (empty | (last & unfinished & (every_day or bool(source.cumulative))))


def _with_partial_weeks(weekly: Readings, partial: Mask, context: Context) -> Readings:
    if (past := partial & (weekly.week != context.timeline.running)).any():
        what = msg("A week lacks some of its days, so its count is incomplete.")
        context.report.add("short-week", what, weekly.first(past), count=past.sum(), subject="cases")
    cells = (
        (weekly.disease.at(at), weekly.district.at(at), int(weekly.week[at])) for at in np.flatnonzero(partial).tolist()
    )
    return replace(weekly, partial=frozenset(cells))
