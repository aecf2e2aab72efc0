"""Places: facilities, the districts that they are in, the regions above those, and the country."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ewars.core.arrays import Ints, Mask
from ewars.core.language import Message, msg
from ewars.core.names import natural_order

Scope: TypeAlias = Literal["facility", "district", "region", "country"]
SCOPES: tuple[Scope, ...] = ("district", "region", "country")
"""Those that are assessed."""
NO_REGION = -1
ALL = "all"
"""The `district` of the country's rows in a download. Their `scope` tells them from a district of that name."""


class Place(NamedTuple):
    scope: Scope
    name: str
    """A facility's key, a district's code, or a region's name. The country has none."""

    def __str__(self) -> str:
        return "the country" if self.scope == "country" else f"{self.scope} {self.name}"

    @property
    def is_managed(self) -> bool:
        """Its members are managers, who only read. Those of a district or a facility report for it."""
        return self.scope in ("region", "country")

    @property
    def code(self) -> str:
        """Stands for any place where a district's code would: in a level, an alert or the archive."""
        return self.name if self.scope == "district" else f"{self.scope}:{self.name}"

    @property
    def stored_as(self) -> str:
        """How members and their codes name it, beside its scope. A facility's key may be a district's code too."""
        return self.code if self.scope == "facility" else self.name

    @classmethod
    def from_stored(cls, scope: Scope, name: str) -> "Place":
        return cls.of(name) if scope == "facility" else cls(scope, name)

    @property
    def title(self) -> Message:
        """What a region or the country is called beside districts."""
        return msg("Whole country") if self.scope == "country" else msg("{name}, as a whole", name=self.name)

    @classmethod
    def of(cls, code: str) -> "Place":
        scope, colon, name = code.partition(":")
        if colon and scope in ("region", "facility"):
            return cls("region" if scope == "region" else "facility", name)
        return COUNTRY if code == COUNTRY.code else cls("district", code)


COUNTRY = Place("country", "")


@dataclass(frozen=True, eq=False)
class PlaceTree:
    """What each place lies in."""

    regions: Mapping[str, str]
    """The region of each district, or of a smaller region."""
    districts: Mapping[str, str]
    """The district of each facility."""

    def parent(self, place: Place) -> Place | None:
        if place.scope == "facility" and place.name in self.districts:
            return Place("district", self.districts[place.name])
        if place.scope != "facility" and place.name in self.regions:
            return Place("region", self.regions[place.name])
        return None if place == COUNTRY else COUNTRY

    def upwards(self, place: Place) -> list[Place]:
        """The place itself, and all that it lies in. Regions that lie in each other still end at the country."""
        places = [place]
        while (parent := self.parent(places[-1])) is not None:
            places.append(COUNTRY if parent in places else parent)
        return places

    def facilities_in(self, district: str) -> list[Place]:
        return self._facilities.get(district, [])

    @cached_property
    def _facilities(self) -> dict[str, list[Place]]:
        found: dict[str, list[Place]] = {}
        for key, district in self.districts.items():
            found.setdefault(district, []).append(Place("facility", key))
        return found


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Some districts, with their regions."""

    districts: Sequence[str]
    parents: Mapping[str, str]

    @cached_property
    def regions(self) -> list[str]:
        return sorted({self.parents[code] for code in self.districts if code in self.parents}, key=natural_order)

    @cached_property
    def region_numbers(self) -> Ints:
        """Each district's place in `regions`, or `NO_REGION`."""
        numbers = {name: number for number, name in enumerate(self.regions)}
        return np.array([numbers.get(self.parents.get(code, ""), NO_REGION) for code in self.districts], dtype=np.int64)

    @cached_property
    def places(self) -> list[Place]:
        """The districts, then the regions, then the country."""
        return [
            *(Place("district", code) for code in self.districts),
            *(Place("region", n) for n in self.regions),
            COUNTRY,
        ]

    def inside(self, place: Place) -> Mask:
        """Which of the districts make up the place. The region without a name has those that have no region."""
        if place.scope == "region":
            return np.array([self.parents.get(code, "") == place.name for code in self.districts], dtype=bool)
        return np.array([place in (COUNTRY, Place("district", code)) for code in self.districts], dtype=bool)

    def districts_in(self, place: Place) -> list[str]:
        return list(compress(self.districts, self.inside(place)))
