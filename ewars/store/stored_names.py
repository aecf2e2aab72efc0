"""Finds the rows that the database holds under the former names of a district or a disease."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any

from ewars.settings.identities import Identities

_PLACES = """SELECT place FROM members UNION SELECT place FROM codes UNION SELECT district FROM alerts
    UNION SELECT DISTINCT place FROM ledger UNION SELECT DISTINCT district FROM figures"""
_DISEASES = "SELECT disease FROM alerts UNION SELECT disease FROM ledger"


class StoredNames:
    """Maps stored names to present ones. Without identities, every name stands for itself."""

    def __init__(self, rows: Callable[[str], list[Any]], identities: Identities | None) -> None:
        self._rows, self.identities = rows, identities

    def district(self, stored: str) -> str:
        """The present code of a stored district.

        A part of a merged district keeps its own, since its reports are added to the others.
        """
        return self.identities.district(stored) if self.identities and stored else stored

    def whole(self, stored: str) -> str:
        """The present code, or that of the district which it was merged into."""
        return self.identities.whole(stored) if self.identities and stored else stored

    def successors(self, stored: str) -> tuple[str, ...]:
        return self.identities.successors(stored) if self.identities and stored else (stored,)

    def disease(self, stored: str) -> str:
        return self.identities.disease(stored) if self.identities else stored

    def of_district(self, code: str) -> list[str]:
        return [name for name in self.leading_to(code) if self.district(name) == code]

    def of_whole(self, code: str) -> list[str]:
        return [name for name in self.leading_to(code) if self.whole(name) == code]

    def leading_to(self, code: str) -> list[str]:
        """Every stored name whose ground the district now covers, in whole or in part."""
        return [code, *self._former_places.get(code, ())]

    def of_disease(self, key: str) -> list[str]:
        return [key, *(name for name in self._diseases if name != key and self.disease(name) == key)]

    @cached_property
    def _former_places(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for (name,) in self._rows(_PLACES):
            for code in {self.district(name), self.whole(name), *self.successors(name)} - {name}:
                found[code].append(name)
        return dict(found)

    @cached_property
    def _diseases(self) -> list[str]:
        return [name for (name,) in self._rows(_DISEASES)]


def among(column: str, names: list[str]) -> str:
    """An SQL condition that takes the `names` as its values."""
    return f"{column} IN ({', '.join('?' * len(names))})"
