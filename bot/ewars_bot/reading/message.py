"""Reads a report, such as `12 cases of dengue, 1 death`. Nothing in it is passed over in silence."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from ewars.core.language import Language, msg
from ewars.core.places import Place
from ewars.core.weeks import Calendar
from ewars.store.pending import WeekGiven
from ewars.store.reports import Item
from ewars_bot.reading.pairing import Pair, pairs_of
from ewars_bot.reading.phrases import DISTRICT_WORDS, Role
from ewars_bot.reading.terms import ONE_NUMBER_EACH, Term, only_one, terms_of, without_list_marks
from ewars_bot.reading.tokens import Name, Token, Unreadable, measurement, name_of, plain, tokens, whole_number
from ewars_bot.reading.vocabulary import SOME_DISEASE, UNUSED, Vocabulary
from ewars_bot.reading.weeks import NUMBERED, take_week

MOST_WORDS = 400
_BREAK = Term(Role.BREAK, "")
_HEADING_LETTERS = {Role.NAME: "N", Role.NUMBER: "1", Role.DEATHS: "D", Role.CASES: "C", Role.BREAK: ";", Role.AND: ";"}
ONE_LINE_EACH = msg("Give each district a line of its own, with its name first.")
_NO_COUNT = msg("I found no count in this message.")


@dataclass
class Reading:
    district: str | None = None
    week: int | None = None
    """None unless its number was given."""
    week_given: WeekGiven = "unnamed"
    values: dict[Item, float] = field(default_factory=dict)
    no_cases: bool = False
    """The message says that there were none, and names no disease."""
    unused: list[str] = field(default_factory=list)
    """Weather that was named, but that the project does not use."""
    further: bool = False
    """The numbers may be meant to be added to the last, as in "and 2 dengue" or "2 more cases"."""
    guessed: bool = False
    """Whether any of it is a guess. If so, none of it may be stored without a yes."""
    unsure: list[str] = field(default_factory=list)
    """The words that were not understood, or were guessed at."""

    def doubt(self, text: str) -> None:
        self.guessed = True
        self.unsure.append(text[:40])


@dataclass(frozen=True)
class MessageReader:
    vocabulary: Vocabulary
    calendar: Calendar
    running_week: int
    language: Language
    districts: Mapping[str, Sequence[str]]
    """The districts and facilities that the sender may name, each with what it is called, its own code first."""

    def read_each(self, text: str) -> list[Reading]:
        """A reading for each district. A line that names one begins its part, and what stands above holds for all."""
        if len(self.districts) > 1 and len(tokens(plain(text), marks=True)) <= MOST_WORDS:
            for divider in ("\n", r"[\n;]", r"[\n;]|[,.] "):
                with suppress(Unreadable):
                    if len(parts := self._by_district(re.split(divider, without_list_marks(plain(text))))) > 1:
                        return self._agreeing([self.read(part) for part in parts])
        return [self.read(text)]

    def _by_district(self, lines: Sequence[str]) -> list[str]:
        above, parts = "", list[str]()
        for line in lines:
            if self._names_a_district(line):
                parts.append(line)
            elif parts:
                parts[-1] += f"\n{line}"
            else:
                above += f"\n{line}"
        if any(token.is_number for token in self.heading(above)[1]):
            raise Unreadable(ONE_LINE_EACH)
        return [part + above for part in parts]

    def _names_a_district(self, line: str) -> bool:
        try:
            return self.read(line).district is not None
        except Unreadable:
            reading, rest = self.heading(line)
            return reading.district is not None and not rest

    @staticmethod
    def _agreeing(readings: list[Reading]) -> list[Reading]:
        """A week that only some of the lines name may be meant for the others too."""
        if len({reading.district for reading in readings}) < len(readings):
            raise Unreadable(ONE_LINE_EACH)
        for reading in readings:
            reading.guessed |= reading.week_given == "unnamed" and any(one.week_given != "unnamed" for one in readings)
        return readings

    def read(self, text: str) -> Reading:
        text = re.sub(r"[^\S\n]+", " ", plain(text)).strip()
        if len(tokens(text, marks=True)) > MOST_WORDS:
            raise Unreadable(msg("This message is too long. Send it in parts."))
        text = without_list_marks(text)
        # A number in front is a count in "15 dengue", and a district in "15 dengue 12".
        first = re.match(r"\s*([0-9]+)(?![.,][0-9])", text)
        if not (first and any(first[1] == names[0] for names in self.districts.values())):
            return self._read(text)
        with suppress(Unreadable):
            if not (reading := self._read(text)).guessed or len(tokens(text)) == 1:
                with suppress(Unreadable):
                    reading.guessed |= len(self.districts) > 1 and bool(self._read(f"district {text}"))
                return reading
        try:
            return self._read(f"district {text}")
        except Unreadable:
            return self._read(text)

    def heading(self, text: str) -> tuple[Reading, list[Token]]:
        """The week and the district that follow a command, and what is left."""
        reading, text = self._take_week(re.sub(r"\s+", " ", plain(text)).strip())
        if reading.week_given in ("today", "unclear"):
            reading.week = self.running_week
        return reading, self._take_district(tokens(text), reading)

    @cached_property
    def _places(self) -> dict[Name, set[str]]:
        places = defaultdict(set)
        for code, own in self.districts.items():
            for name in filter(None, map(name_of, own)):
                places[name].add(code)
        # A facility that is called like its district can be named by its code.
        return {
            name: {one for one in codes if Place.of(one).scope == "district"} or codes for name, codes in places.items()
        }

    def _take_week(self, text: str) -> tuple[Reading, str]:
        """To someone whose district is S01, that is not the first week."""
        district = None
        for code, names in self.districts.items():
            if any(pattern.search(typed := plain(names[0])) for pattern in NUMBERED):
                named = rf"(?:\b(?:{'|'.join(DISTRICT_WORDS)}) )?(?<![\w-]){re.escape(typed)}(?!\w)"
                if found := re.search(named, text):
                    district, text = code, f"{text[: found.start()]} {text[found.end() :]}"
                    break
        week, given, text = take_week(text, self.calendar, self.running_week)
        return Reading(district, week, given), text

    def _take_district(self, rest: list[Token], reading: Reading) -> list[Token]:
        words = tuple(token.bare for token in rest)
        marked = next((at for at, word in enumerate(words) if word in DISTRICT_WORDS), None)
        if marked is None and self.vocabulary.exact(words):
            return rest
        # The word may be part of the name, as in "Distrito Federal".
        for cut, start in [(0, 0)] + ([] if marked is None else [(marked, marked + 1), (marked, marked)]):
            if names := [name for name in self._places if words[start : start + len(name)] == name]:
                codes = self._places[name := max(names, key=len)]
                reading.district = only_one(codes)
                return rest[:cut] + rest[start + len(name) :]
        if marked is not None:
            raise Unreadable(msg("You have not joined that district."))
        return rest

    def _read(self, text: str) -> Reading:
        reading, text = self._take_week(text)
        terms, named = terms_of(text, self.vocabulary, self._places, self.language.locale.language)
        if len(named := named | ({reading.district} if reading.district else set())) > 1:
            raise Unreadable(ONE_LINE_EACH)
        reading.district = next(iter(named), None)
        if reading.week_given == "unnamed" and any(term.role is Role.NEW for term in terms):
            reading.week_given = "unclear"
        begins_with = next((term.role for term in terms if term.role is not Role.BREAK), None)
        reading.further = begins_with is Role.AND or any(term.role is Role.FURTHER for term in terms)
        terms = _under_headings([term for term in terms if term.role not in (Role.NEW, Role.FURTHER)], reading)
        pairs, guessed = pairs_of(self._with_disease(terms, reading))
        reading.guessed |= guessed
        self._take_pairs(pairs, reading, text)
        if list(reading.values.items()) == [(SOME_DISEASE, 0)]:
            reading.values, reading.no_cases, reading.guessed = {}, True, True
        elif not reading.values:
            raise self.vocabulary.unknown(_words_of(reading.unsure[0])) if reading.unsure else Unreadable(_NO_COUNT)
        return reading

    def _with_disease(self, terms: Sequence[Term], reading: Reading) -> list[Term]:
        """Where no disease is named, the word "cases" stands for one. So does nothing at all, beside a lone number."""
        terms = [Term(Role.NUMBER, "0", guessed=True) if term.role is Role.NOTHING else term for term in terms]
        if not any(term.item and term.item.kind == "cases" for term in terms):
            diseases = self.vocabulary.diseases
            name = Term(Role.NAME, "", Item("cases", diseases[0]) if len(diseases) == 1 else SOME_DISEASE)
            said = [term for term in terms if term.role is not Role.BREAK]
            if [term.role for term in said] == [Role.NUMBER]:
                reading.guessed |= len(diseases) == 1
                return [name, *said]
            terms = [replace(name, text=term.text) if term.role is Role.CASES else term for term in terms]
        return [term for term in terms if term.role is not Role.CASES]

    def _take_pairs(self, pairs: Sequence[Pair], reading: Reading, text: str) -> None:
        diseases = self.vocabulary.diseases
        disease = diseases[0] if len(diseases) == 1 else ""
        for pair in pairs:
            name, is_deaths = pair.part(Role.NAME), pair.part(Role.DEATHS) is not None
            if pair.part(Role.UNKNOWN):
                reading.doubt(pair.text)
                continue
            if name and name.guessed:
                reading.doubt(name.text)
            item = name.item if name and name.item else Item("cases", disease)
            if item.kind == "cases":
                disease, item = item.name, Item("deaths", item.name) if is_deaths else item
            elif is_deaths:
                raise Unreadable(ONE_NUMBER_EACH)
            value = self._value(pair, item, reading, text)
            if item == UNUSED:
                reading.unused.append(name.text if name else "")
            elif reading.values.setdefault(item, value) != value:
                raise Unreadable(msg("“{text}” has two different numbers.", text=_words_of(pair.text)))
        reading.guessed |= _deaths_are_unclear(pairs, reading.values)

    def _value(self, pair: Pair, item: Item, reading: Reading, text: str) -> float:
        if (number := pair.part(Role.NUMBER)) is None:
            # "No rain" is a measurement, but "no temp" is the lack of one.
            reading.guessed |= item.kind == "indicator"
            return 0
        reading.guessed |= number.guessed
        # In "Dengue-12" the dash is no minus. In "temp-3" it may be one.
        dashed = number.text[0] == "-" and re.search(rf"(?:[^\W\d]|[:-]){re.escape(number.text)}", text) is not None
        if item.kind == "indicator":
            reading.guessed |= dashed and f":{number.text}" not in text
            return measurement(number.text, self.language)
        if number.has_unit:
            raise Unreadable(ONE_NUMBER_EACH)
        return whole_number(number.text[dashed:])


def _under_headings(terms: Sequence[Term], reading: Reading) -> list[Term]:
    """In "deaths: dengue 1 malaria 2" the word heads a list, so each disease in the list gets it.

    It heads none in "dengue 12 deaths 1 malaria 2" or "1 death dengue 12". "Malaria 20 cases" is under no heading.
    """
    letters, spelt = "".join(_HEADING_LETTERS.get(term.role, "?") for term in terms), list(terms)
    heading = r"(?:(?<![1N])|(?<=N1))D(?=;*N1|;+1N)(;*(?:(?:N1(?![1D]|C(?!;*N1));*){2,}|(?:1N(?![CD]);*){2,}))"
    for found in reversed(list(re.finditer(heading, letters))):
        deaths, listed = (
            terms[found.start()],
            [term for term in terms[slice(*found.span(1))] if term.item or term.role is Role.NUMBER],
        )
        pairs = zip(listed[::2], listed[1::2], strict=True)
        spelt[slice(*found.span())] = [
            term
            for pair in pairs
            for name, number in [pair if pair[0].item else pair[::-1]]
            for term in (
                _BREAK,
                name,
                *[deaths] * (name.item is not None and name.item.kind == "cases"),
                number,
                _BREAK,
            )
        ]
        reading.guessed = True
    return spelt


def _words_of(text: str) -> str:
    return " ".join(word for word in text.split() if not word.isdigit())


def _deaths_are_unclear(pairs: Sequence[Pair], values: Mapping[Item, float]) -> bool:
    """After several diseases, one number of deaths may be for them all. And "deaths:" may head a whole list."""
    counted = {item.name for item in values if item.kind == "cases"}
    died = {item.name for item, value in values.items() if item.kind == "deaths"}
    if not (died and counted):
        return False
    last = [item for item in values if item.kind in ("cases", "deaths")][-1]
    unnamed = any(pair.shape in ("D1", "1D") for pair in pairs)
    for_all = unnamed and len(died) == 1 < len(counted) and last.kind == "deaths" and values[last] > 0
    return for_all or not died <= counted
