"""Compares names as people do."""

import re
import unicodedata


def folded(name: str) -> str:
    """The name without case, accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))
