"""Notices running totals, and turns them into new cases."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Mask
from ewars.core.language import Message, msg
from ewars.ingest.books import Reason
from ewars.ingest.context import Context
from ewars.ingest.files.grid import combinations
from ewars.ingest.parse.readings import Readings
from ewars.ingest.questions import Answer, Question

_JUDGED_DISTRICTS = 50
_RISES_IN_ONE, _RISES_IN_ALL, _PLAIN_RISES = 7, 12, 40
"""The rises from which counts are doubted: in one series, or in all together; and from which there is no doubt."""
_REVISED = 0.15
"""The falls that running totals may have for each rise."""
_FEWEST_AT_A_RESTART = 20
_LONG_GAP = 4


class _Series:
    """The known counts, sorted by disease, district and group, and then by time."""

    def __init__(self, readings: Readings, context: Context) -> None:
        known = np.flatnonzero(~np.isnan(readings.value))
        series = combinations([readings.disease, readings.district, readings.group])[0][known]
        order = np.lexsort((readings.day[known], readings.week[known], series))
        self.rows, self.series = known[order], series[order]
        self.value, self.week = readings.value[self.rows], readings.week[self.rows]
        self.time = readings.day[self.rows] if readings.step == "day" else self.week
        if readings.step == "day":
            self.year = (np.datetime64("0000-12-31") + self.time).astype("datetime64[Y]").astype(int)
        else:
            self.year = context.calendar.years_and_weeks(self.week)[0]
        self.follows: Mask = np.diff(self.series, prepend=-1) == 0
        self.new_year: Mask = self.follows & (self.year != np.roll(self.year, 1))
        self.before: Floats = np.where(self.follows, np.roll(self.value, 1), 0)

    def restarts(self) -> Mask:
        """Totals start again from zero in all districts at once: with the year, or with a new season."""
        moment = pd.DataFrame({"before": self.before, "now": self.value * self.follows})
        sums = moment.groupby(np.where(self.new_year, -1, self.time)).transform("sum")
        share = (sums["now"] / sums["before"]).to_numpy()
        seasonal = (share < 0.25) & (sums["before"].to_numpy() >= _FEWEST_AT_A_RESTART)
        return self.follows & np.where(self.new_year, share < 0.5, seasonal)


def doubt_running_totals(readings: Readings, context: Context) -> None:
    if context.source.cumulative is not None or (found := rising_rows(readings, context)) is None:
        return
    rising, plain = found
    shown = ", ".join(f"{value:,.0f}" for value in rising.value[-6:])
    question = Question(
        rising.place(0),
        f"The counts hardly ever fall, as in {shown}. Are they running totals?",
        [Answer("running totals", {"cumulative": True}), Answer("new cases", {"cumulative": False})],
    )
    what = msg(
        "The counts of {district} only rise through the year, as running totals do, but are used as weekly counts.",
        district=rising.district.at(0),
    )
    context.doubt(question, "cumulative", what, plain=plain)


def rising_rows(readings: Readings, context: Context) -> tuple[Readings, bool] | None:
    """The largest series of a disease whose counts look like running totals, and whether that is beyond doubt.

    Weekly counts fall about as often as they rise. Running totals fall seldom, and by little.
    """
    if len(readings.district.names) > _JUDGED_DISTRICTS:
        some = slice(None, None, len(readings) // 100_000 + 1)
        sizes = np.bincount(
            readings.district.codes[some], np.nan_to_num(readings.value[some]), len(readings.district.names)
        )
        readings = readings[
            readings.district.each(np.isin(np.arange(len(sizes)), np.argsort(-sizes)[:_JUDGED_DISTRICTS]))
        ]
    own = _Series(readings, context)
    if not len(own.rows):
        return None
    step = np.where(own.follows & ~own.restarts(), own.value - own.before, np.nan)
    # The totals of a rare disease stand still for weeks after they have risen.
    risen = pd.Series(step > 0).groupby(own.series).cummax().to_numpy()
    weight = (step > 0) + 0.5 * ((step == 0) & risen & (own.value > 0))
    disease = readings.disease.codes[own.rows]
    for code in np.unique(disease).tolist():
        mine = disease == code
        rises, falls = step[mine & (step > 0)], -step[mine & (step < 0)]
        enough = weight[mine].sum() >= _RISES_IN_ALL or np.bincount(own.series, weight * mine).max() >= _RISES_IN_ONE
        if enough and len(rises) > 3 and len(falls) <= _REVISED * len(rises) and falls.sum() <= rises.sum() / 3:
            rows = own.rows[mine & (own.series == own.series[mine][np.argmax(own.value[mine])])]
            plain = len(rises) >= _PLAIN_RISES and np.bincount(own.series, mine & (step > 0)).max() >= _PLAIN_RISES / 2
            return readings[rows], bool(plain)
    return None


def _without_lone_totals(readings: Readings, context: Context) -> Readings:
    """A total weeks away from any other, which the next one does not go on from, cannot be put into a week."""
    own = _Series(readings, context)
    gap = np.where(own.follows, own.week - np.roll(own.week, 1), 0)
    lone = (gap > _LONG_GAP) & (np.roll(gap, -1) > _LONG_GAP) & (np.roll(own.value, -1) < own.value)
    if not lone.any() or np.median(gap[own.follows]) > 1:
        return readings
    what = msg("A running total stands alone, weeks from any other, and is left out.")
    context.report.add("lone-total", what, readings.place(own.rows[lone.argmax()]), count=lone.sum())
    kept = ~np.isin(np.arange(len(readings)), own.rows[lone])
    return context.books.step(Reason.LONE_TOTAL, readings, readings[kept])


def as_new_cases(readings: Readings, context: Context) -> Readings:
    """The rise of each total over the one before, such that the counts add up to the last total.

    A total that is revised downwards takes the cases back from the latest weeks, and says nothing of its own week.
    """
    readings = _without_lone_totals(readings, context)
    own = _Series(readings, context)
    if not len(own.rows):
        return readings

    def tell(kind: str, what: Message, chosen: Mask, *, note: bool = False) -> None:
        if chosen.any():
            context.report.add(kind, what, readings.place(own.rows[chosen.argmax()]), count=chosen.sum(), note=note)

    # A slip, such as 12 between 120 and 130, must not take back all the cases before it.
    after = np.where(np.roll(own.follows, -1), np.roll(own.value, -1), -1)
    slip = (own.value < own.before / 2) & (after >= own.before) & ~own.new_year
    starts = ~own.follows | (own.restarts() & ~slip)
    backwards = pd.Series(np.where(slip, np.inf, own.value)[::-1]).groupby(np.cumsum(starts)[::-1])
    total = pd.Series(np.where(slip, np.nan, backwards.cummin().to_numpy()[::-1])).ffill().to_numpy()
    new = np.where(starts, total, total - np.roll(total, 1))
    fell = ~starts & (own.value < own.before)
    value = np.full(len(readings), np.nan)
    value[own.rows] = np.where(fell & (readings.step == "week"), np.nan, new)
    tell("total-fell", msg("A running total falls. The earlier counts are lowered to fit it."), fell)
    skipped = np.where(own.follows, own.week - np.roll(own.week, 1), context.calendar.years_and_weeks(own.week)[1]) > 1
    what = msg("A running total has none in the week before it, so its week may get the cases of earlier weeks too.")
    tell("total-after-gap", what, (skipped | np.roll(slip, 1)) & (new > 0))
    readings = context.books.step(Reason.RUNNING, readings, replace(readings, value=value))
    return readings[~np.isnan(value)] if readings.step == "day" and context.source.blank == "missing" else readings
