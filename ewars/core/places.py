"""Districts, the regions above them, and the country."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ewars.core.arrays import Ints
from ewars.core.language import Message, msg
from ewars.core.names import natural_order

Scope: TypeAlias = Literal["district", "region", "country"]
SCOPES: tuple[Scope, ...] = ("district", "region", "country")
NO_REGION = -1


class Place(NamedTuple):
    scope: Scope
    name: str
    """A district's code, or a region's name. The country has none."""

    def __str__(self) -> str:
        return "the country" if self.scope == "country" else f"{self.scope} {self.name}"

    @property
    def is_managed(self) -> bool:
        """Its members are managers, who only read. Those of a district report for it."""
        return self.scope in ("region", "country")

    def with_those_above(self, parents: Mapping[str, str]) -> list["Place"]:
        """The place itself, the regions above it, and the country."""
        places, name = [] if self == COUNTRY else [self], self.name
        while (name := parents.get(name, "")) and Place("region", name) not in places:
            places.append(Place("region", name))
        return [*places, COUNTRY]

    @property
    def code(self) -> str:
        """Stands for a region or the country where a district's code would: in a level, an alert or the archive."""
        return self.name if self.scope == "district" else f"{self.scope}:{self.name}"

    @property
    def title(self) -> Message:
        """What a region or the country is called beside districts."""
        return msg("Whole country") if self.scope == "country" else msg("{name}, as a whole", name=self.name)

    @classmethod
    def of(cls, code: str) -> "Place":
        scope, colon, name = code.partition(":")
        if colon and scope == "region":
            return cls("region", name)
        return COUNTRY if code == COUNTRY.code else cls("district", code)


COUNTRY = Place("country", "")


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
