"""Compares names as people do."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_ACCENT = re.compile("[\u0300-\u036f]")
_BETWEEN_WORDS = re.compile(r"(?<=[^\W\d_])(?:\. ?| ?[-_'’`´–] ?)(?=[^\W\d_])")


def folded(name: str) -> str:
    """The name without case, accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


@lru_cache(maxsize=100_000)
def spelling_key(name: str) -> str:
    """The name without case and accents. Digits, signs and the vowel marks of other scripts still tell names apart."""
    if name.isascii():
        return _BETWEEN_WORDS.sub(" ", name.lower())
    letters = _ACCENT.sub("", unicodedata.normalize("NFKD", name.casefold()))
    return "".join(str(int(sign)) if sign.isdecimal() else sign for sign in _BETWEEN_WORDS.sub(" ", letters))


def by_spelling(names: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Finds, from pairs of a code and a name, the code of each `spelling_key` that belongs to one code alone."""
    owners: dict[str, set[str]] = {}
    for code, name in names:
        owners.setdefault(spelling_key(name), set()).add(code)
    return {name: min(codes) for name, codes in owners.items() if len(codes) == 1}


@lru_cache(maxsize=100_000)
def natural_order(text: str) -> tuple[tuple[tuple[int, int, str], ...], str]:
    """A sort key that puts 2 before 10, whatever the case."""
    parts = re.findall(r"[0-9]{1,18}|[^0-9]+", text.casefold())
    return tuple((0, int(part), "") if part[0] in "0123456789" else (1, 0, part) for part in parts), text
