"""The one line on where a place stands in its season. It speaks of a usual year, never of this week's counts."""

import numpy as np

from ewars.core.language import Message, msg, plural
from ewars.methods.season.crude import Crude
from ewars.methods.season.summary import PlaceFit
from ewars.methods.season.year import weeks_until

AT_PEAK = 2
"""A place is at its peak for this many weeks on either side of the peak week."""
NO_SEASON = msg("Past years show no clear season.")


def season_line(week_number: int, crude: Crude, row: int, fit: PlaceFit | None) -> Message | None:
    """The high season is the crude analysis's. The peak is the model's, where its fit is sound."""
    if not crude.enough[row]:
        return None
    start, peak, end = crude.start[row], crude.peak[row], crude.end[row]
    if not np.isnan(second := crude.second_peak[row]):
        peaks = sorted((peak, second), key=lambda week: weeks_until(week_number, week))
        return msg(
            "A usual year has two peaks. The next is due around week {first}, the other around week {second}.",
            first=round(peaks[0]),
            second=round(peaks[1]),
        )
    if fit and fit.verdict == "ok":
        fitted = fit.usual.peak_week.value
        if np.isnan(peak):
            return msg("In a usual year the peak is around week {peak}.", peak=round(fitted))
        if weeks_until(start, fitted) <= weeks_until(start, end):
            peak = fitted
    if np.isnan(peak) or (fit and fit.verdict == "no-season"):
        return NO_SEASON
    return _standing(week_number, round(start), round(peak), round(end))


def _standing(week: int, start: int, peak: int, end: int) -> Message:
    ahead = weeks_until(week, peak)
    if min(ahead, weeks_until(peak, week)) <= AT_PEAK:
        return msg("In a usual year the season peaks about now, around week {peak}.", peak=peak)
    into = weeks_until(start, week)
    if into > weeks_until(start, end):
        return msg(
            "In a usual year this is the low season. The high season starts around week {start}, "
            "and the peak is due around week {peak}.",
            start=start,
            peak=peak,
        )
    if into < weeks_until(start, peak):
        return plural(
            "In a usual year this is the high season. The peak is due in {n} week, around week {peak}.",
            "In a usual year this is the high season. The peak is due in {n} weeks, around week {peak}.",
            ahead,
            peak=peak,
        )
    return msg(
        "In a usual year the high season peaks around week {peak}, and goes on until about week {end}.",
        peak=peak,
        end=end,
    )
