"""Reads a one-line report, such as `dengue 12 rain 40,5 temp 27.3`. Nothing in it is passed over in silence."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile

from ewars.core.language import Language, msg
from ewars.core.weeks import WEEKS_A_YEAR, Calendar, Week
from ewars.store.reports import POPULATION, Item
from ewars_bot.reading.tokens import ZERO_WORDS, Token, Unreadable, measurement, name_of, plain, tokens, whole_number
from ewars_bot.reading.vocabulary import CASE_WORDS, UNUSED, Vocabulary

_YEAR = r"(?:19|20|21)[0-9]{2}"
_WEEK_WORD = r"(?:epi ?week|week|wk|semana(?: epidemiologica)?|semaine(?: epidemiologique)?|sem)"
_ENDS = r"(?![0-9]|[.,][0-9])"
_WEEKS = [
    re.compile(pattern)
    for pattern in (
        rf"(?:\b{_WEEK_WORD}[ :.]*)?(?<![0-9])(?P<year>{_YEAR})[-/]?(?:w|se?)(?P<week>[0-9]{{1,2}}){_ENDS}",
        rf"\b{_WEEK_WORD}[ :.]*(?P<year>{_YEAR})[-/ ]?(?P<week>[0-9]{{1,2}}){_ENDS}",
        # A lone letter after a word belongs to that word, as in "meningitis W 3".
        rf"(?:\b{_WEEK_WORD}[ :.]*w?|(?<![a-z])(?<![a-z][ -])(?:w|se?|ew) ?)(?P<week>[0-9]{{1,2}}){_ENDS}"
        rf"(?:(?: of | de | del |[-/, ]+)(?P<year>{_YEAR}){_ENDS})?",
        rf"(?<=[0-9] )(?P<year>{_YEAR})(?P<week>[0-5][0-9])$",
    )
]
_DISTRICT_WORDS = frozenset({"district", "distrito"})
_AFTER_A_NUMBER = CASE_WORDS | {"mm", "c", "and", "y", "e", "et", "in", "en", "na", "for", "pour", "para"}
_BEFORE_A_NAME = CASE_WORDS | {"of", "de"}


@dataclass
class Reading:
    district: str | None = None
    week: int | None = None
    values: dict[Item, float] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """Weather that was named, but that the project does not use."""


@dataclass(frozen=True)
class MessageReader:
    vocabulary: Vocabulary
    calendar: Calendar
    running_week: int
    language: Language
    districts: Mapping[str, str]
    """The sender's own districts, from code to name."""

    def read(self, text: str) -> Reading:
        reading, rest = self.heading(text)
        while rest:
            rest = self._take_pair(rest, reading)
        if not reading.values:
            raise Unreadable(msg("I found no count in this message."))
        return reading

    def heading(self, text: str) -> tuple[Reading, list[Token]]:
        """The week and the district, if they are named, and what is left."""
        text, weeks = re.sub(r"[ \t]+", " ", plain(text)).strip(), set()
        district, text = self._take_code_like_a_week(text)
        for pattern in _WEEKS:
            weeks |= {self._week(found["year"], int(found["week"])) for found in pattern.finditer(text)}
            text = pattern.sub(" ; ", text)
        if len(weeks) > 1:
            raise Unreadable(msg("Send one message for each week."))
        if re.search(r"[<>~+*]\s*[0-9]|[0-9]\s*[+?]", text):
            raise Unreadable(msg("Give each name one number, straight after it."))
        reading = Reading(district, next(iter(weeks), None))
        return reading, self._take_district(tokens(text), reading)

    def _take_code_like_a_week(self, text: str) -> tuple[str | None, str]:
        """Reads a token such as S01 as the sender's district code, if it is one.

        To someone whose district is S01, that is not the first week.
        """
        for code in self.districts:
            typed = plain(code)
            if any(pattern.search(typed) for pattern in _WEEKS):
                named = rf"(?:\b(?:{'|'.join(_DISTRICT_WORDS)}) )?(?<![\w-]){re.escape(typed)}(?!\w)"
                if found := re.search(named, text):
                    return code, f"{text[: found.start()]} ; {text[found.end() :]}"
        return None, text

    def _week(self, year: str | None, number: int) -> int:
        """The week that the message names.

        Without a year, a week that lies ahead is last year's only if that was under half a year ago.
        """
        this_year = self.calendar.week(self.running_week).year
        week = Week(int(year or this_year), number)
        if year is None:
            with suppress(ValueError):
                if self.running_week - (index := self.calendar.index(Week(this_year - 1, number))) < WEEKS_A_YEAR / 2:
                    return index
        try:
            return self.calendar.index(week)
        except ValueError:
            raise Unreadable(msg("There is no week {week}.", week=week)) from None

    def _take_district(self, rest: list[Token], reading: Reading) -> list[Token]:
        words = [token.bare for token in rest]
        marked = next((at for at, word in enumerate(words) if word in _DISTRICT_WORDS), None)
        if marked is None and self.vocabulary.exact(words):
            return rest
        # The word may be part of the name, as in "Distrito Federal".
        for cut, start in [(0, 0)] + ([] if marked is None else [(marked, marked + 1), (marked, marked)]):
            names = [(code, name_of(name)) for code, own in self.districts.items() for name in (code, own)]
            matches = [
                (len(name), code) for code, name in names if name and tuple(words[start : start + len(name)]) == name
            ]
            if matches:
                size = max(matches)[0]
                codes = {code for length, code in matches if length == size}
                reading.district = codes.pop() if len(codes) == 1 else None
                return rest[:cut] + rest[start + size :]
        if marked is not None:
            raise Unreadable(msg("You have not joined that district."))
        return rest

    def _take_pair(self, rest: list[Token], reading: Reading) -> list[Token]:
        size = self.vocabulary.exact([token.bare for token in rest])
        if not (size and size < len(rest) and _is_value(rest[size])):
            size = max(size, len(list(takewhile(lambda token: not _is_value(token), rest))))
        if size == 0:
            raise Unreadable(msg("Give each name one number, straight after it."))
        name = [token.bare for token in rest[:size]]
        while len(name) > 1 and name[0] in _BEFORE_A_NAME:
            del name[0]
        while len(name) > 1 and name[-1] in CASE_WORDS and self.vocabulary.exact(name) < len(name):
            del name[-1]
        item = self.vocabulary.find(tuple(name))
        if size == len(rest) or not _is_value(rest[size]):
            raise Unreadable(msg("Give each name one number, straight after it."))
        text, rest = rest[size].text, rest[size + 1 :]
        while item == POPULATION and rest and re.fullmatch(r"[0-9]{3}", rest[0].text):
            text, rest = f"{text} {rest[0].text}", rest[1:]
        value = measurement(text, self.language) if item.kind == "indicator" else whole_number(text)
        if item == UNUSED:
            reading.unused.append(" ".join(name))
        elif reading.values.setdefault(item, value) != value:
            raise Unreadable(msg("“{text}” has two different numbers.", text=" ".join(name)))
        while rest and self._is_filler(rest):
            rest = rest[1:]
        return rest

    def _is_filler(self, rest: list[Token]) -> bool:
        size = self.vocabulary.exact([token.bare for token in rest])
        return rest[0].text in _AFTER_A_NUMBER and not (size and size < len(rest) and _is_value(rest[size]))


def _is_value(token: Token) -> bool:
    return token.is_number or token.text in ZERO_WORDS
