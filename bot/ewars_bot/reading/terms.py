"""Says of each word in a report what part it plays: a name, a number, a break, or something that is not known."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ewars.core.language import Message, msg
from ewars.core.places import Place
from ewars.store.reports import POPULATION, Item
from ewars_bot.reading.phrases import DISTRICT_WORDS, NUMBER_WORDS, ROLES, UNITS, Role, longest
from ewars_bot.reading.tokens import BREAKS, Name, Token, Unreadable, tokens
from ewars_bot.reading.vocabulary import Vocabulary

_LIST_MARK = re.compile(
    r"(?m)^[ *]*(?:[0-9]{1,2} ?[.)\u20e3]+-?|[1-9] ?[-/]|(?:[a-z]|[ivx]{2,4})\))(?=[ *]*[^\W\d_](.*))"
)
_NUMBERED_LINE = re.compile(r"(?m)^ ?([0-9]{1,2})[.)] (.*)")
_SIGN_ON_A_NUMBER = re.compile(r"[<>~+≥≤±≈]\s*[0-9]|[0-9]\s*\+|[0-9][*x][0-9]|[0-9][¼-¾²³¹⁰-⁹⅐-⅞]")
_ALSO_ALONE = ("ningun", "ninguna", "nenhum", "nenhuma", "aucun", "aucune")
"""These are a zero after a name too, as in "rougeole aucun"."""
_BEFORE_A_PERIOD = ("for", "in", "from", "para", "en", "pour", "na")
ONE_NUMBER_EACH = msg("Give each name one number.")


@dataclass(frozen=True)
class Term:
    role: Role
    text: str
    item: Item | None = None
    """What a name stands for."""
    guessed: bool = False
    has_unit: bool = False


def other_meaning(word: str) -> Message:
    return msg("“{text}” may change the meaning. I need each disease's whole count for one week.", text=word)


def only_one(codes: set[str]) -> str | None:
    """Two districts with one name leave the question open. A facility's count must not pass for a district's."""
    if len(codes) > 1 and Place.of(min(codes)).scope == "facility":
        keys = sorted(Place.of(code).name for code in codes)
        raise Unreadable(msg("Several facilities have that name. Use its code: {codes}.", codes=keys))
    return min(codes) if len(codes) == 1 else None


def without_list_marks(text: str) -> str:
    """In "1. dengue 12" the 1 is neither a count nor a district. In "1. dengue" it can only be the count."""

    def has_a_count(line: str) -> bool:
        words = [(token.bare,) for token in tokens(line)]
        return any(word[0][0].isdigit() or word in NUMBER_WORDS or ROLES.get(word) is Role.NO for word in words)

    if re.match(r"1[.)]", text):
        # A list on one line.
        for number in range(2, 30):
            text, found = re.subn(rf"(?<=[0-9,;]) ({number}[.)] )", r"\n\1", text, count=1)
            if not found:
                break
    marks = _NUMBERED_LINE.findall(text)
    if len(marks) > 1 and all(int(mark) == at and has_a_count(line) for at, (mark, line) in enumerate(marks, start=1)):
        return _NUMBERED_LINE.sub(r"\2", text)
    return _LIST_MARK.sub(lambda found: "" if has_a_count(found[1]) else found[0], text)


def terms_of(
    text: str, vocabulary: Vocabulary, districts: Mapping[Name, set[str]], language: str
) -> tuple[list[Term], set[str]]:
    """The terms without the fillers, and the districts that are named. `text` has been through `plain`."""
    if _SIGN_ON_A_NUMBER.search(text):
        raise Unreadable(ONE_NUMBER_EACH)
    rest, terms, named = tokens(text, marks=True), list[Term](), set[str]()
    while rest:
        words = tuple(token.bare for token in rest)
        term, size = _next_term(rest, words, vocabulary, language)
        if (
            term.role is Role.FILLER
            and re.search(rf"[0-9]{words[0]}\b|\b{words[0]}[0-9]", text)
            and len(term.text) == 1
        ):
            # In "1l" the letter may be a slip for a digit.
            term = Term(Role.UNKNOWN, term.text)
        marked = words[0] in DISTRICT_WORDS
        # The word may be part of the name, as in "Distrito Federal". A number alone is no district here.
        places = [
            (start + len(name), codes)
            for name, codes in districts.items()
            for start in range(1 + marked)
            if words[start : start + len(name)] == name and (start or not all(map(str.isdigit, name)))
        ]
        longest, codes = max(places, key=lambda place: place[0], default=(0, set()))
        if longest > size or (longest == size and term.role is not Role.NAME):
            named |= {code} if (code := only_one(codes)) else set()
            size = longest
        elif marked and term.role is Role.UNKNOWN and len(rest) > 1 and words[1:2] not in ROLES:
            raise Unreadable(msg("You have not joined that district."))
        elif terms and (joined := _joined(terms, term)):
            terms[-1] = joined
        else:
            terms.append(term)
        rest = rest[size:]
    return list(_resolved(terms, vocabulary, language)), named


def _next_term(rest: Sequence[Token], words: Name, vocabulary: Vocabulary, language: str) -> tuple[Term, int]:
    phrase = longest(ROLES, words)
    if (size := vocabulary.exact(words)) and size >= phrase:
        item, guessed = vocabulary.known(words[:size], language)
        return Term(Role.NAME, " ".join(words[:size]), item, guessed), size
    if phrase:
        return Term(ROLES[words[:phrase]], " ".join(words[:phrase])), phrase
    if rest[0].is_number or words[:1] in NUMBER_WORDS:
        return Term(Role.NUMBER, str(NUMBER_WORDS.get(words[:1], rest[0].text))), 1
    if words[0] == "a" and ROLES.get(words[1:2]) is Role.CASES:
        return Term(Role.NUMBER, "1"), 1
    return Term(Role.BREAK if words[0] in BREAKS else Role.UNKNOWN, words[0]), 1


def _joined(terms: Sequence[Term], term: Term) -> Term | None:
    """The last term with this one, if the two are one: a number and its unit, a population, or unknown words."""
    last = terms[-1]
    if last.role is Role.NUMBER and term.role is Role.UNKNOWN and term.text in UNITS:
        return replace(last, has_unit=True)
    in_threes = last.role is term.role is Role.NUMBER and len(term.text) == 3
    if (in_threes and len(terms) > 1 and terms[-2].item == POPULATION) or last.role is term.role is Role.UNKNOWN:
        return replace(last, text=f"{last.text} {term.text}")
    return None


def _resolved(terms: Sequence[Term], vocabulary: Vocabulary, language: str) -> Iterator[Term]:
    """Guesses at unknown words, and settles whether each "no" is a zero."""
    terms = [
        Term(Role.NAME, term.text, item, guessed=True)
        if term.role is Role.UNKNOWN and (item := vocabulary.guess(tuple(term.text.split())))
        else term
        for term in terms
    ]
    says_no = False
    for at, term in enumerate(terms):
        says_no = term.role is Role.NO or (says_no and term.role is not Role.BREAK)
        if term.role is Role.OTHER_MEANING or (term.role is Role.REPORT and says_no):
            raise Unreadable(other_meaning(term.text))
        if term.role is Role.NO:
            follows = next((one.role for one in terms[at + 1 :] if one.role is not Role.NEW), None)
            if follows in (Role.NAME, Role.DEATHS):
                yield term
            elif follows is Role.CASES or (follows in (None, Role.BREAK) and term.text in _ALSO_ALONE):
                yield Term(Role.NUMBER, "0")
            elif term.text == "no" and language == "pt":
                # There it means "in the".
                yield Term(Role.UNKNOWN, term.text)
            else:
                raise Unreadable(other_meaning(term.text))
        elif term.role is Role.NUMBER:
            # "Report for 50" may name a week, and "data: none" is not zero cases.
            before = terms[at - 1] if at else term
            no_report = before.role is Role.REPORT and term.text == "0"
            yield replace(term, guessed=no_report or before.text in _BEFORE_A_PERIOD)
        elif term.role not in (Role.FILLER, Role.REPORT):
            yield term
