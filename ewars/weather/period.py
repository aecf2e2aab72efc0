"""The days that a command works on: those the user gave, or those that the project's counts call for."""

from datetime import date

from ewars.core.errors import InputError
from ewars.core.table import WeeklyTable
from ewars.core.weeks import FIRST_YEAR

Days = tuple[int, int]
"""The first and the last day, as ordinals."""

_EARLIEST = date(FIRST_YEAR + 1, 1, 1)
_YEAR = 366
_WITHOUT_COUNTS = 3 * _YEAR
_RECENT = 26 * 7


def counted_days(table: WeeklyTable) -> Days | None:
    """The days from the table's first week to its last count."""
    spans = [(panel.first, panel.counted_span[1]) for panel in table.panels.values() if panel.counted_span]
    if not spans:
        return None
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    return table.calendar.start(first).toordinal(), table.calendar.end(last).toordinal()


def check_dates(first: date | None, last: date | None, today: date) -> None:
    problems = [
        f"{option}: {day} is before {_EARLIEST.year}."
        for option, day in (("--from", first), ("--to", last))
        if day and day < _EARLIEST
    ]
    if first and last and first > last:
        problems.append(f"--from ({first}) is after --to ({last}).")
    elif first and first >= today:
        problems.append(f"--from: {first} has not ended yet, so it has no weather.")
    if problems:
        raise InputError(*problems)


def days_to_compare(first: date | None, last: date | None, counted: Days | None, today: date) -> Days:
    """The days to compare stations on: by default the span of the counts, or else the last three years.

    Never later than yesterday.
    """
    end = min(
        last.toordinal() if last else counted[1] if counted and not first else today.toordinal(), today.toordinal() - 1
    )
    if first:
        return first.toordinal(), end
    start = counted[0] if counted and counted[0] <= end else end - _WITHOUT_COUNTS
    return max(start, _EARLIEST.toordinal()), end


def days_to_fetch(first: date | None, last: date | None, counted: Days | None, today: date) -> list[Days]:
    """The days to fetch: by default from the first count to yesterday, leaving out the years since counts that ended
    long ago.
    """
    start, end = days_to_compare(first, last or today, counted, today)
    if not (first or last) and counted and counted[1] + _YEAR < end - _RECENT:
        return [(start, counted[1] + _YEAR), (end - _RECENT + 1, end)]
    return [(start, end)]
