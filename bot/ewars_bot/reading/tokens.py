"""Cuts typed text into words and numbers, and reads the numbers. A number that could mean two things is refused."""

import re
import unicodedata
from dataclasses import dataclass

from ewars.core.language import Language, Message, msg

Name = tuple[str, ...]
ZERO_WORDS = frozenset({"zero", "cero", "nil", "none", "ninguno", "ningun", "nenhum", "aucun"})
_SIGNS = str.maketrans({"٫": ".", "٬": "'", "’": "'", "،": ",", "−": "-", "–": "-", "‑": "-", "‐": "-", "º": "°"})
BREAKS = frozenset("\n,;./|()!•।。")
_TOKEN = re.compile(
    r"((?:(?<![0-9])-)?(?:(?<![^\s:=-])[.,])?[0-9]+(?:[.,'][0-9]+)*)|([^\s!-@\[-`{-~°¿¡·•—“”«»।。…→]+)"
    rf"|([{''.join(sorted(BREAKS))}?%])"
)
_WHOLE = re.compile(r"[0-9]{1,10}|[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})?|[1-9][0-9]?(,[0-9]{2}){1,3},[0-9]{3}")
"""Plain, or grouped in threes, or as in India."""


class Unreadable(Exception):
    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.why = why


@dataclass(frozen=True)
class Token:
    text: str
    is_number: bool

    @property
    def bare(self) -> str:
        """The token as it stands in a name, such as covid-19."""
        return self.text.lstrip("-")


def plain(text: str) -> str:
    """The text in lower case, with ASCII digits, and without accents or invisible characters."""
    kept: list[str] = []
    for character in text.translate(_SIGNS):
        category = unicodedata.category(character)
        if category == "Nd":
            kept.append(str(unicodedata.decimal(character)))
        elif category == "No":
            # Spelt out, 1½ would read as 11/2.
            kept.append(character)
        elif category in ("So", "Sk") or (category == "Cc" and not character.isspace()):
            kept.append(" ")
        elif category != "Cf" and character != "\ufe0f":
            kept += (part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    return "".join(kept).casefold()


def tokens(text: str, *, marks: bool = False) -> list[Token]:
    """Splits text that has been through `plain` into numbers and words and, if asked, the marks that mean something."""
    found = _TOKEN.findall(text)
    return [Token(number or word or mark, bool(number)) for number, word, mark in found if marks or not mark]


def name_of(text: str) -> Name:
    return tuple(token.bare for token in tokens(plain(text)))


def whole_number(text: str) -> int:
    """A count has no decimals, so in 1.200 or 1,200 the mark is for thousands."""
    if text in ZERO_WORDS:
        return 0
    if _WHOLE.fullmatch(text):
        return int(re.sub(r"[^0-9]", "", text))
    raise Unreadable(msg("A count must be a whole number, zero or more, and not {text}.", text=text[:30]))


def measurement(text: str, language: Language) -> float:
    """Either mark serves for decimals, unless it could be the reader's mark for thousands."""
    if text in ZERO_WORDS:
        return 0
    thousands = re.fullmatch(r"-?[1-9][0-9]{0,2}([.,])[0-9]{3}", text)
    if (thousands and thousands[1] == language.thousands) or not re.fullmatch(
        r"-?([0-9]{1,10}|[0-9]{0,10}[.,][0-9]{1,20})", text
    ):
        raise Unreadable(
            msg("{text} can be read in more than one way. Leave out any mark for thousands.", text=text[:30])
        )
    return float(text.replace(",", "."))
