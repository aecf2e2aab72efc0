"""Finds the week that a message names, by its number or in words."""

import re
from contextlib import suppress

from ewars.core.language import msg
from ewars.core.weeks import WEEKS_A_YEAR, Calendar, Week
from ewars.store.pending import WeekGiven
from ewars_bot.reading.tokens import Unreadable

_YEAR = r"(?:19|20|21)[0-9]{2}"
_WEEK_WORD = r"(?:epi ?week|week|wk|semana(?: epidemiologica| epi)?|semaine(?: epidemiologique| epi)?|sem)"
_ENDS = r"(?![0-9]|[.,][0-9])"
# A lone letter after a word belongs to that word, as in "meningitis W 3".
_LETTERS = r"(?<![a-z])(?:(?<![a-z][ -])[ws] ?|[ws](?=[0-9]{2})|(?:s\.?e|ew)[ .:]*)"
NUMBERED = [
    re.compile(pattern)
    for pattern in (
        rf"(?:\b{_WEEK_WORD}[ :.]*)?(?<![0-9])(?P<year>{_YEAR})[-/]?(?:w|se?)(?P<week>[0-9]{{1,2}}){_ENDS}",
        rf"\b{_WEEK_WORD}[ :.]*(?P<year>{_YEAR})[-/ ]?(?P<week>[0-9]{{1,2}}){_ENDS}",
        rf"(?:\b{_WEEK_WORD}[ :.#]*(?:w|n[o°]?[. ]*)?|{_LETTERS})(?P<week>[0-9]{{1,2}}){_ENDS}"
        rf"(?:(?: of | de | del |[-/, ]+)(?P<year>{_YEAR}){_ENDS})?",
        rf"(?<=[0-9] )(?P<year>{_YEAR})(?P<week>[0-5][0-9])$",
    )
]
_LAST_WEEK = re.compile(
    r"\b(?:(?:last|past|previous) (?:week|wk)|(?:semana|sem) (?:pasada|passada|anterior)"
    r"|semaine (?:derniere|passee|ecoulee|precedente))\b"
)
_THIS_WEEK = re.compile(
    r"\b(?:(?:this|current) (?:week|wk)|[nd]?es[ts]a semana|semana (?:actual|atual)|cette semaine|semaine en cours)\b"
)
_TODAY = re.compile(r"\b(?:today|this morning|tonight|hoy|hoje|aujourd ?'? ?hui|ce matin)\b")
YESTERDAY = re.compile(r"\b(?:yesterday|ayer|ontem|hier)\b")
_IN_WORDS: dict[WeekGiven, tuple[re.Pattern[str], ...]] = {
    "chosen": (_LAST_WEEK,),
    "today": (_TODAY,),
    # On a Monday, people say "this week" of the one that has just ended.
    "unclear": (_THIS_WEEK, YESTERDAY),
}


def take_week(text: str, calendar: Calendar, running: int) -> tuple[int | None, WeekGiven, str]:
    """The week if its number is given, how it was given, and the rest of the text."""
    ways: set[WeekGiven] = set()
    # Words come first: in "last week 12 dengue", 12 is no week.
    for way, patterns in _IN_WORDS.items():
        for pattern in patterns:
            text, times = pattern.subn(" ", text)
            ways |= {way} if times else set()
    weeks, dated = set(), False
    for pattern in NUMBERED:
        for found in pattern.finditer(text):
            weeks.add(_index(found["year"], int(found["week"]), calendar, running))
            dated |= found["year"] is not None
        text = pattern.sub(" ", text)
    meant = {running - 1} if "chosen" in ways else {running - 1, running}
    if len(weeks) > 1 or ("chosen" in ways and len(ways) > 1) or (ways and not weeks <= meant):
        raise Unreadable(msg("Send one message for each week."))
    if weeks:
        return weeks.pop(), "dated" if dated else "numbered", text
    return None, "unclear" if len(ways) > 1 else next(iter(ways), "unnamed"), text


def _index(year: str | None, number: int, calendar: Calendar, running: int) -> int:
    """Without a year, a week that lies ahead is last year's only if that was under half a year ago."""
    this_year = calendar.week(running).year
    week = Week(int(year or this_year), number)
    if year is None:
        with suppress(ValueError):
            if running - (index := calendar.index(Week(this_year - 1, number))) < WEEKS_A_YEAR / 2:
                return index
    try:
        return calendar.index(week)
    except ValueError:
        raise Unreadable(msg("There is no week {week}.", week=week)) from None
