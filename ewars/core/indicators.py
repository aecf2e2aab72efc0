"""What an alarm indicator measures, told from its name, and which values it cannot have."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ewars.core.language import Message, msg

KindName: TypeAlias = Literal["rainfall", "temperature", "humidity", "other"]


@dataclass(frozen=True)
class Kind:
    name: KindName
    word: Message
    lowest: float
    highest: float


KINDS: dict[KindName, Kind] = {
    # The wettest week ever measured had about 5,400 mm.
    "rainfall": Kind("rainfall", msg("rainfall"), 0, 5500),
    # Wide enough for Celsius, Fahrenheit and kelvin, since a file may use any one of them.
    "temperature": Kind("temperature", msg("temperature"), -90, 335),
    "humidity": Kind("humidity", msg("humidity"), 0, 100),
    "other": Kind("other", msg("indicator"), -math.inf, math.inf),
}

_NAMES: dict[KindName, str] = {
    # A departure from normal can be negative, whatever it measures.
    "other": r"anomal|diff|delta|change|zscore|index|indice|\b(sd|std|z)\b",
    "humidity": r"humid|humed|umid|feucht|\b(rh|hum\b|hr\b|ur\b)",
    "rainfall": r"(?<![tdgb])rain|precip|prcp|lluvia|chuva|pluie|pluvio|niederschlag|\bregen",
    "temperature": r"temperat|\b(mean|avg|min|max)?temp(mean|avg|min|max|med)?\b|\bt(avg|mean|min|max|med)\b",
}


def kind_of(name: str) -> Kind:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.sub(r"[^a-z]+", " ", plain)
    return next((KINDS[kind] for kind, pattern in _NAMES.items() if re.search(pattern, words)), KINDS["other"])
