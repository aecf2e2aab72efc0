"""Dates that are not what they seem: of another calendar, exchanged by a spreadsheet, or at a week's other end.

Each rival reading is tried, and asked about if it fits about as well as the plain one.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import TIME_ROLES
from ewars.ingest.layout.vocabulary import plain
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, Question

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[t ]\d\d?:.*)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?: \d\d?:.*)?")
_ETHIOPIC = re.compile("[\u1200-\u137f]")
_COPTIC_ERA, _BUDDHIST_ERA = 276, 543
_EARLIEST = date(2000, 1, 1)
"""A rival calendar that puts the dates before this is not meant."""
_SATURDAY, _SUNDAY, _MONDAY = 5, 6, 0
_LATELY = timedelta(weeks=5)
_AS_WRITTEN = Answer("they are Gregorian dates, as they stand", {"dates": "gregorian"})


def _ethiopian(year: int, month: int, day: int) -> date:
    """It is the Coptic calendar under other years: twelve months of 30 days, and one of five or six."""
    from convertdate import coptic

    if not (1 <= month <= 13 and 1 <= day <= (30 if month < 13 else 5 + (year % 4 == 3))):
        raise ValueError
    return date(*coptic.to_gregorian(year - _COPTIC_ERA, month, day))


def _nepali(year: int, month: int, day: int) -> date:
    import nepali_datetime

    return nepali_datetime.date(year, month, day).to_datetime_date()


_CALENDARS: dict[str, tuple[str, range, Callable[[int, int, int], date]]] = {
    "ethiopian": ("Ethiopian", range(1990, 2100), _ethiopian),
    "nepali": ("Nepali (Bikram Sambat)", range(2056, 2101), _nepali),
    "buddhist": ("Thai (Buddhist)", range(2500, 2700), lambda year, *rest: date(year - _BUDDHIST_ERA, *rest)),
}
"""Each calendar's name, the years that a file may have in it, and its converter."""


@lru_cache(maxsize=100_000)
def _parts(text: str, month_first: bool = False) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(plain(text)):
        return int(match[1]), int(match[2]), int(match[3])
    match = _YEAR_LAST.fullmatch(plain(text))
    return (int(match[3]), int(match[2 - month_first]), int(match[1 + month_first])) if match else None


def _converted(texts: Sequence[str], calendar: str, context: Context) -> list[date | None]:
    _, years, convert = _CALENDARS[calendar]

    def one(text: str) -> date | None:
        parts = _parts(text, context.source.date_order == "mdy")
        try:
            return convert(*parts) if parts and parts[0] in years else None
        except (ValueError, OverflowError, LookupError):
            return None

    return list(map(one, texts))


def _misfits(days: Sequence[date | None], context: Context, earliest: date = date.min) -> int:
    """The dates that do not exist, or lie over a year ahead."""
    latest = context.timeline.today + timedelta(days=366)
    return sum(day is None or not earliest <= day <= latest for day in days)


def _is_weekly(days: Sequence[date | None]) -> bool:
    return len({day.weekday() for day in days if day}) == 1


def with_plain_dates(records: Records, context: Context) -> Records:
    """Rewrites the columns of dates as `dates:` says, each by itself: a form's own time stamps stay Gregorian."""
    keys, rule = dict(records.keys), context.source.dates
    for role in (role for role in TIME_ROLES if role in keys):
        if not (
            texts := [text for text in keys[role].used() if _parts(text)] if any(map(_parts, keys[role].names)) else []
        ):
            continue
        if rule is None:
            _try_swapped(records, role, texts, context)
            _try_calendars(records, role, texts, context)
        elif rule == "swapped":
            keys[role] = _swapped_back(records, role)
        elif rule != "gregorian" and _misfits(days := _converted(texts, rule, context), context) <= len(days) / 2:
            written = {
                text: day.isoformat() if day else f"{text} ({rule})" for text, day in zip(texts, days, strict=True)
            }
            keys[role] = keys[role].renamed([written.get(text, text) for text in keys[role].names])
    return replace(records, keys=keys)


def _as_written(texts: Sequence[str], context: Context) -> list[date | None]:
    periods = [read_period(text) for text in texts]
    orders = [[span[0] if own and own.days and (span := own.days[at]) else None for own in periods] for at in (0, 1)]
    return min(orders, key=lambda days: (_misfits(days, context), not _is_weekly(days)))


def _try_calendars(records: Records, role: str, texts: Sequence[str], context: Context) -> None:
    written = _as_written(texts, context)
    misfits, today = _misfits(written, context), context.timeline.today
    for calendar, (name, years, _) in _CALENDARS.items():
        last = max(filter(None, map(_parts, texts)))
        if last[0] not in years or not (misfits or _may_be_ethiopian(calendar, written, context)):
            continue
        days = _converted(texts, calendar, context)
        own = _misfits(days, context, _EARLIEST)
        as_well = own == misfits == 0 and (
            _is_weekly(days)
            or today - _LATELY <= max(filter(None, days)) <= today
            or any(map(_ETHIOPIC.search, records.table.grid.texts[:5000]))
        )
        if as_well or (own < misfits and own <= len(days) / 10):
            answers = [Answer(f"they are {name} dates", {"dates": calendar}), _AS_WRITTEN]
            heading = records.headings.get(role, "the header")
            question = Question(
                records.table.place, f"The dates under `{heading}` fit the {name} calendar. Are they in it?", answers
            )
            if misfits > len(texts) / 2:
                raise question
            what = msg("The dates may be of another calendar, and are read as Gregorian ones.")
            context.doubt(question, "other-calendar", what)


def _may_be_ethiopian(calendar: str, written: Sequence[date | None], context: Context) -> bool:
    """Its dates pass for Gregorian ones of seven or eight years ago, but never fall on a 31st."""
    days = list(filter(None, written))
    old = max(days).year <= context.timeline.today.year - 7
    plausible = old and len(days) > 3 and not _is_weekly(days) and all(day.day < 31 for day in days)
    return calendar == "ethiopian" and plausible and not context.source.shape


def _swapped(text: str) -> str:
    """A spreadsheet's own dates reach the reader with the year first."""
    match = _YEAR_FIRST.fullmatch(plain(text))
    return f"{match[1]}-{match[3]:0>2}-{match[2]:0>2}" if match and int(match[3]) <= 12 else text


def _is_after_the_12th(text: str) -> bool:
    return max((_parts(text) or (0, 0))[1:]) > 12


def _try_swapped(records: Records, role: str, texts: Sequence[str], context: Context) -> None:
    """A spreadsheet that expects the other order converts the dates up to the 12th, and leaves the rest as text."""
    converted = [text for text in texts if _YEAR_FIRST.fullmatch(plain(text))]
    typed = [text for text in texts if not _YEAR_FIRST.fullmatch(plain(text))]
    if not (converted and typed and all(map(_is_after_the_12th, typed))) or any(map(_is_after_the_12th, converted)):
        return

    def spread(own: Sequence[str]) -> float:
        return float(np.std([day.toordinal() for day in _as_written(own, context) if day] or [0]))

    as_they_stand, swapped = spread(texts), spread(list(map(_swapped, texts)))
    if swapped != as_they_stand and swapped < 1.2 * as_they_stand:
        text = (
            f"Under `{records.headings.get(role, 'the header')}`, the dates up to the 12th are in another form than "
            "the rest. Has a spreadsheet exchanged their day and month?"
        )
        answers = [Answer("yes, and they are changed back", {"dates": "swapped"}), _AS_WRITTEN]
        what = msg("A spreadsheet may have exchanged day and month in some dates. They are used as they stand.")
        question = Question(records.table.place, text, answers)
        context.doubt(question, "swapped-dates", what, plain=min(len(converted), len(typed)) > 3)


def _swapped_back(records: Records, role: str) -> Labels:
    labels = records.keys[role]
    whole = [bool(_YEAR_FIRST.fullmatch(plain(text))) and _is_after_the_12th(text) for text in labels.names]
    if not any(whole):
        return labels.renamed(list(map(_swapped, labels.names)))
    if any(_YEAR_LAST.fullmatch(text) for own in records.keys.values() if own is not labels for text in own.names):
        return labels
    text = "a date after the 12th is now written like the others, so `dates: swapped` no longer fits. Is it mended?"
    raise Question(records.place(labels.each(whole)), text, [_AS_WRITTEN], or_correct=True)


def what_dates_mark(records: Records, role: str, days: Sequence[date], context: Context) -> str:
    """Whether a week's one date is its `start` or its `end`, where the heading or the settings say.

    Sundays begin some countries' weeks and end others'. A heading may be wrong about a Saturday or a Monday.
    """
    weekdays = {day.weekday() for day in days}
    marks = context.source.week_dates or (role if role in ("start", "end") else "")
    alone = len(records.keys.keys() & set(TIME_ROLES)) == 1 and len(set(days)) > 2
    if not alone or context.source.week_dates or context.source.shape or (marks and role in context.source.columns):
        return marks
    weekday, name = {"start": (_SATURDAY, "Saturday"), "end": (_MONDAY, "Monday")}.get(role, (_SUNDAY, "Sunday"))
    if weekdays == {weekday} and "cases" in records.cells and (marks or context.calendar.name == "iso"):
        rival_first = ("start", "end") if role != "start" else ("end", "start")
        answers = [Answer(f"they {own} the weeks", {"week_dates": own}) for own in rival_first]
        text = f"The dates are all {name}s. Do they start the weeks, or end them?"
        context.doubt(Question(records.table.place, text, answers), "week-ends", note=not marks)
    return marks
