"""Gives each number to a name, whichever of the two comes first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from ewars_bot.reading.phrases import Role
from ewars_bot.reading.terms import ONE_NUMBER_EACH, Term
from ewars_bot.reading.tokens import Unreadable

_LETTERS = {Role.NAME: "N", Role.NUMBER: "1", Role.NO: "0", Role.DEATHS: "D", Role.UNKNOWN: "?"}
_SHAPES = ("N1", "1N", "0N", "D1", "1D", "0D", "ND1", "N1D", "N0D", "1ND", "0ND", "1DN", "0DN", "DN1", "?1", "1?", "?")
"""The orders in which people write one figure, in the `_LETTERS`."""


@dataclass(frozen=True)
class Pair:
    """A number with what it counts. Deaths may lack the name, and an unknown word the number."""

    terms: tuple[Term, ...]

    def part(self, role: Role) -> Term | None:
        return next((term for term in self.terms if term.role is role), None)

    @property
    def shape(self) -> str:
        return _shape(self.terms)

    @property
    def text(self) -> str:
        return " ".join(term.text for term in self.terms)


def pairs_of(terms: Sequence[Term]) -> tuple[list[Pair], bool]:
    """The pairs, and whether they are a guess. A name or a number that is left over makes the message unreadable."""
    pairs, guessed = [], False
    for clause in _clauses(terms):
        known = [term for term in clause if term.role is not Role.UNKNOWN]
        if ways := _ways(known):
            pairs += [*ways[0], *(Pair((term,)) for term in clause if term.role is Role.UNKNOWN)]
        elif ways := _ways(clause):
            pairs += ways[0]
        else:
            raise Unreadable(ONE_NUMBER_EACH)
        # In "dengue 7 3 malaria", something may be missing between the numbers.
        orders = {pair.shape.index("1") < pair.shape.index("N") for pair in ways[0] if _is_count(pair)}
        guessed |= len(ways) > 1 or len(orders) > 1
    return pairs, guessed


def _is_count(pair: Pair) -> bool:
    name, number = pair.part(Role.NAME), pair.part(Role.NUMBER)
    return bool(name and name.item and name.item.kind == "cases" and number and number.text != "0")


def _shape(terms: Sequence[Term]) -> str:
    return "".join(_LETTERS[term.role] for term in terms)


def _clauses(terms: Sequence[Term]) -> Iterator[list[Term]]:
    """The runs between line ends, commas and "and". A name that stands alone takes the number on the next line."""
    clause: list[Term] = []
    for at, term in enumerate(terms):
        if term.role not in (Role.BREAK, Role.AND):
            clause.append(term)
            continue
        after = "".join(_LETTERS.get(later.role, ";") for later in terms[at:])
        if not (term.role is Role.BREAK and _shape(clause) == "N" and re.match(r";+1(;|$|[10]D|D1)", after)):
            yield clause
            clause = []
    yield clause


def _ways(terms: Sequence[Term]) -> list[tuple[Pair, ...]]:
    """Up to two ways to divide all the terms into pairs."""
    letters = _shape(terms)

    @cache
    def starting_at(at: int) -> list[tuple[Pair, ...]]:
        if at == len(terms):
            return [()]
        ends = (at + len(shape) for shape in _SHAPES if letters.startswith(shape, at))
        return [(Pair(tuple(terms[at:end])), *rest) for end in ends for rest in starting_at(end)][:2]

    return starting_at(0)
