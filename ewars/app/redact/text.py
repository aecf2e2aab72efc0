"""Finds a text however it was spaced, cased or escaped, and replaces it."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import quote

from ewars.core.addresses import slug
from ewars.core.names import folded

REMOVED = "[removed]"
_WORD = re.compile(r"[^\W_](?:[^\W_]|[^\0-\x7f\s\u2000-\u206f\u3000-\u303f\uff00-\uff0f])*")
_GAP = r"(?:&#?\w{2,6};|%[0-9a-f]{2}|\\u[0-9a-f]{4}|\\[nrt]|[^\w<>\"]|_QUOTE){1,12}"


def _letter(letter: str) -> str:
    if letter.isascii():
        return letter
    forms = (letter, json.dumps(letter)[1:-1], quote(letter), f"&#{ord(letter)};")
    return f"(?:{'|'.join(map(re.escape, forms))})"


def _pattern(text: str) -> str:
    """A part of a longer word is no match, in the scripts that have spaces between their words."""
    words = _WORD.findall(text)
    gap = _GAP.replace("QUOTE", "".join(f"|{sign}" for sign in '<>"' if sign in text))
    first, last = (letter.isdigit() or letter.lower() != letter.upper() for letter in (words[0][0], words[-1][-1]))
    start, end = r"(?:(?<![^\W_])|(?<=\\[nrt])|(?<=%20))" * first, r"(?![^\W_])" * last
    return start + gap.join("".join(map(_letter, word)) for word in words) + end


@dataclass(frozen=True)
class Unwanted:
    text: str
    places: frozenset[str] = frozenset()
    """The names of places that hold the text. Each goes whole, since the rest of it is as likely a street."""

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        texts = {*map(slug, self.places)}
        for text in (self.text, *self.places):
            texts |= {unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text), folded(text)}
        longest_first = sorted(filter(_WORD.search, texts), key=len, reverse=True)
        return re.compile("|".join(map(_pattern, longest_first)), re.IGNORECASE)

    def is_in(self, text: str) -> bool:
        return self._regex.search(text) is not None

    def with_places(self, names: Iterable[str]) -> "Unwanted":
        return Unwanted(self.text, self.places | frozenset(filter(self.is_in, names)))

    def removed_from(self, text: str) -> str:
        return self._regex.sub(REMOVED, text)

    def removed_from_json(self, value: Any, renamed: Callable[[str], str]) -> Any:
        """A place gets another name, so that lists keep their lengths. As a key, one without a name is dropped."""
        if isinstance(value, str):
            return renamed(value) if value in self.places else self.removed_from(value)
        if isinstance(value, list):
            return [self.removed_from_json(own, renamed) for own in value]
        if isinstance(value, dict):
            items = ((key, self.removed_from_json(key, renamed), own) for key, own in value.items())
            return {new: self.removed_from_json(own, renamed) for key, new, own in items if new or not key}
        return value
