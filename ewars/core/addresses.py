"""Gives each page its address.

An address depends on its own subject alone, so links keep working as districts come and go.
"""

import hashlib
import re
import unicodedata
from functools import cache

from ewars.core.places import Place

TRACK_RECORD_PAGE = "track-record.html"
DISEASES_PAGE = "diseases/index.html"
FACILITY_COUNTS = "facility_counts.csv"
_RESERVED = re.compile(r"index|readme|con|prn|aux|nul|com\d|lpt\d")


@cache
def slug(name: str) -> str:
    """A file name that is safe on every system, and differs for names that differ only in case or accents."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    plain = "-".join(re.findall(r"[a-z0-9]+", plain))[:40]
    if plain == name and not _RESERVED.fullmatch(plain):
        return plain
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")


def district_page(code: str) -> str:
    """Also that of a region or the country, by its `Place.code`."""
    scope, name = Place.of(code)
    return (
        f"districts/{slug(code)}.html"
        if scope == "district"
        else region_page(name)
        if scope == "region"
        else DISEASES_PAGE
    )


def disease_page(key: str) -> str:
    return f"diseases/{slug(key)}.html"


def region_page(name: str) -> str:
    return f"regions/{slug(name)}.html"


def thresholds_page(disease: str, region: str | None) -> str:
    return f"thresholds/{slug(disease)}/{slug(region) if region else 'index'}.html"
