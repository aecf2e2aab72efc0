"""Reads one cell that names a week, a day, a range of days, a month or a year."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache

from babel import Locale

from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, Week, dhis2_days
from ewars.ingest.layout.vocabulary import plain

ORDERS = ("dmy", "mdy", "ymd")
_LANGUAGES = ("de", "fr", "pt", "es", "en")
_WEEKDAYS = {"mon": 0, "wed": 2, "thu": 3, "fri": 4, "sat": 5, "sun": 6}
_EXCEL_DAY_ZERO = date(1899, 12, 30)

YEAR = r"(?:19|20|21)\d\d"
WEEK_WORD = (
    r"(?:(?:epi|iso|mmwr)[ _.-]?)?(?:weeks?|wk|w|ew|semanas?|semaines?|sem|se|s|kw|kalenderwoche|meldewoche|woche|mw)"
    r"(?:[ _.]*(?:epi\w*|no|nr|n|number))?"
)
_GAP = r"[ _.,/:#-]*"
_WEEK_FORMS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<year>{YEAR}){_GAP}(?P<day>wed|thu|fri|sat|sun)w(?P<week>\d\d?)",
        rf"(?P<year>{YEAR}){_GAP}{WEEK_WORD}{_GAP}(?P<week>\d\d?)(?:-[1-7])?",
        rf"{WEEK_WORD}{_GAP}(?P<year>{YEAR}){_GAP}(?P<week>\d\d)",
        rf"{WEEK_WORD}{_GAP}(?P<week>\d\d?)(?:[ _.,/(-]+(?:de |of )?(?P<year>{YEAR})\)?)?",
        rf"(?P<week>\d\d?)(?:st|nd|rd|th|a|e|\.)? ?{WEEK_WORD}(?:[ ,/-]+(?P<year>{YEAR}))?",
    )
]
_BARE_FORMS = [
    re.compile(pattern)
    for pattern in (
        r"x?0?(?P<week>\d\d?)\.?",
        rf"(?P<year>{YEAR})[._]?(?P<week>\d\d)",
        rf"(?P<year>{YEAR}) ?[ /_-] ?(?P<week>\d\d?)",
        rf"(?P<week>\d\d?) ?[ /._-] ?(?P<year>{YEAR})",
    )
]
_CLOCK = re.compile(
    r"(?:t|,? |:)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?"
    r"(?: ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?(?![-/.\d])))?"
)
_RANGE = re.compile(r" (?:to|al?|au|bis|ate|hasta) | ?- ?|/|_| ")


@dataclass(frozen=True)
class Period:
    year: int = 0
    week: int = 0
    bare: bool = False
    """No word says that the number is a week, so it could be a month or a code."""
    days: tuple[tuple[date, date] | None, ...] = ()
    """The first and the last day, for each of `ORDERS`."""
    longer: bool = False
    """Whether the period is longer than a week: a month, a quarter or a fortnight."""

    @property
    def is_year(self) -> bool:
        return bool(self.year and not self.week and not self.days)


@lru_cache(maxsize=100_000)
def read_period(text: str, serials: bool = False) -> Period | None:
    """Reads the period that a text names. With `serials`, a number such as 45000 is a day as Excel counts them."""
    words = plain(text).strip("* ")
    if not 0 < len(words) <= 80:
        return None
    if re.fullmatch(r"\d+[.,]0+", words) and not re.fullmatch(r"2[.,]000", words):
        words = re.split("[.,]", words)[0]
    elif re.fullmatch(r"[12][., ']\d{3}|[12]\d\d[., ']\d{3}", words):
        words = re.sub(r"\D", "", words)
    if re.fullmatch(rf"x?{YEAR}", words):
        return Period(int(words[-4:]))
    if serials and re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", words):
        day = _EXCEL_DAY_ZERO + timedelta(days=int(words[:5]))
        return Period(days=((day, day),) * len(ORDERS))
    return _week(words) or _days(_CLOCK.sub("", words)) or _week_with_days(words) or _longer(words)


def with_sunday_named(text: str) -> str:
    """CHAP's 2026-S05 is DHIS2's 2026SunW5. In other files, that S stands for "semana" or "semaine"."""
    return re.sub(rf"^({YEAR})-S(\d\d?)$", r"\1SunW\2", text)


def _week(words: str) -> Period | None:
    for bare, forms in ((False, _WEEK_FORMS), (True, _BARE_FORMS)):
        for form in forms:
            if match := form.fullmatch(words):
                parts = match.groupdict()
                year, week = int(parts.get("year") or 0), int(parts["week"])
                if not 1 <= week <= 53:
                    return None
                return _dhis2_week(year, week, parts["day"]) if parts.get("day") else Period(year, week, bare)
    return None


def _dhis2_week(year: int, week: int, weekday: str) -> Period | None:
    days = dhis2_days(Week(year, week), _WEEKDAYS[weekday])
    return Period(year, week, days=(days,) * len(ORDERS)) if days else None


def _week_with_days(words: str) -> Period | None:
    """Reads a week that is given with its days, such as "Week 5 2023-01-30 - 2023-02-05" or "KW 5 (30.1.-5.2.)"."""
    match = re.fullmatch(rf"((?:{YEAR}{_GAP})?(?:{WEEK_WORD}{_GAP})?\d\d?)(?:[:,]? (?:- )?| ?(?=\())(.+)", words)
    if not match or not (week := _week(match[1])):
        return None
    return _days(match[2].strip("()")) or (week if match[2].startswith("(") else None)


def _days(words: str) -> Period | None:
    words = re.sub(r"^(?:del?|du|vom|from|w/?c|week of|semana del?|semaine du) ", "", words)
    if any(single := [_day(words, order) for order in ORDERS]):
        return Period(days=tuple((day, day) if day else None for day in single))
    for cut in _RANGE.finditer(words):
        if any(spans := [_span(words[: cut.start()], words[cut.end() :], order) for order in ORDERS]):
            return Period(days=tuple(spans))
    return None


def _span(opening: str, closing: str, order: str) -> tuple[date, date] | None:
    """The first day may leave out the year, or the month too."""
    if not (last := _day(closing, order)):
        return None
    first = _day(opening, order)
    if first is None:
        earlier = (last - timedelta(days=back) for back in range(6, 9))
        numbers = [_months().get(part) or part for part in re.findall(r"\d+|[a-z]{3,}", opening)]
        given = sorted(int(part) if str(part).isdigit() else 0 for part in numbers)
        first = next((day for day in earlier if given in ([day.day], sorted([day.day, day.month]))), None)
    return (first, last) if first and first < last and (last - first).days < 370 else None


def _day(words: str, order: str) -> date | None:
    if match := re.fullmatch(rf"({YEAR})(\d\d)(\d\d)|({YEAR}) ?[-/. 年] ?(\d\d?) ?[-/. 月] ?(\d\d?)[.日]?", words):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", words):
        parts = [int(match[at]) for at in (1, 3, 4)]
        if order == "ymd" and (len(match[4]) > 2 or len(match[1]) < 2 or match[2] != "-"):
            return None
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
    else:
        tokens = re.findall(r"\d+|[a-z]+", words)
        months = [_months()[token] for token in tokens if token in _months()]
        numbers = [token for token in tokens if token.isdigit()]
        if not months or len(numbers) != 2 or any(t.isalpha() and t not in _date_words() for t in tokens):
            return None
        if len(months) > 1 and (tokens[0] not in _months() or len(months) > 2 or tokens[0] != "mar"):
            return None
        (day, year), month = map(int, numbers[::-1] if len(numbers[0]) == 4 else numbers), months[-1]
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _longer(words: str) -> Period | None:
    tokens = re.findall(r"[a-z]+", words)
    month = len(tokens) == 1 and tokens[0] in _months() and re.fullmatch(r"\D*(\d{2}|\d{4})?\D*", words)
    return Period(longer=True) if month or re.fullmatch(rf"{YEAR}-?(biw|q|m)\d\d?", words) else None


@cache
def _months() -> dict[str, int]:
    names = {"sept": 9, "mrz": 3, "set": 9, "setiembre": 9, "fev": 2}
    for code in _LANGUAGES:
        for width in ("wide", "abbreviated"):
            for number, name in Locale(code).months["format"][width].items():
                names[plain(name).rstrip(".")] = number
    return names


@cache
def _date_words() -> frozenset[str]:
    days = (Locale(code).days["format"][width].values() for code in _LANGUAGES for width in ("wide", "abbreviated"))
    names = (word for group in days for name in group for word in re.findall("[a-z]+", plain(name)))
    return frozenset({*names, *_months(), "de", "del", "of", "st", "nd", "rd", "th", "er"})
