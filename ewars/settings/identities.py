"""Who a district or a disease is today, whatever it was called when something was stored under its name.

Nothing stored is rewritten. Names are followed as they are read, so taking a change out of the settings undoes it.
"""

from collections.abc import Iterable
from functools import cached_property

from ewars.core.names import by_spelling, spelling_key
from ewars.core.places import Place
from ewars.core.weeks import Calendar
from ewars.settings.root import Settings


class Identities:
    def __init__(
        self, settings: Settings, week: int, districts: Iterable[str] = (), diseases: Iterable[str] = ()
    ) -> None:
        """The identities in `week`. The files' own `districts` and `diseases` set the spelling of unlisted ones."""
        calendar, listed = Calendar(settings.calendar), settings.districts
        self._districts = _Spellings({code: own.other_names for code, own in listed.items()}, districts)
        self._diseases = _Spellings(
            {key: (own.name or key, *own.aliases) for key, own in settings.diseases.items()}, diseases
        )
        self._facilities = _Spellings({code: own.aliases for code, own in settings.facilities.items()}, ())
        ends = {code: calendar.index(own.retired) for code, own in listed.items() if own.retired}
        self.retired_districts = {code: end for code, end in ends.items() if end <= week}
        """The first week for which each no longer reports."""
        self.retired_diseases = {
            key: end
            for key, own in settings.diseases.items()
            if own.retired and (end := calendar.index(own.retired)) <= week
        }
        self.into = {code: tuple(map(self.district, listed[code].into)) for code in self.retired_districts}
        """For each retired district, those that followed it: one after a merger, several after a split."""
        self.not_begun = {
            part for code in ends.keys() - self.into.keys() if len(listed[code].into) > 1 for part in listed[code].into
        }
        """The parts of splits that still lie ahead."""

    def district(self, name: str) -> str:
        """The present code of a district, or another place, that may have been renamed."""
        if (place := Place.of(name)).scope == "facility":
            return place._replace(name=self._facilities.code_of(place.name)).code
        if place.scope != "district":
            return place._replace(name=place.name and self._districts.code_of(place.name)).code
        return self._districts.code_of(name)

    def disease(self, name: str) -> str:
        """The present key of a disease that may have been renamed."""
        return self._diseases.code_of(name)

    def whole(self, name: str) -> str:
        """The district whose counts now include those of `name`: itself, unless it was merged into another."""
        code = self.district(name)
        for _ in self.into:
            if len(later := self.into.get(code, ())) != 1:
                break
            code = later[0]
        return code

    def successors(self, name: str) -> tuple[str, ...]:
        """The districts that now cover the ground of `name`. One that was closed is its own."""
        codes: tuple[str, ...] = (self.district(name),)
        for _ in self.into:
            if (later := tuple(part for code in codes for part in self.into.get(code) or (code,))) == codes:
                break
            codes = later
        return tuple(dict.fromkeys(codes))

    def parts(self, code: str) -> list[str]:
        """The retired districts whose past counts for this one."""
        return self._parts.get(code, [])

    @cached_property
    def _parts(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for old in sorted(self.into):
            for code in set(self.successors(old)) - {old}:
                found.setdefault(code, []).append(old)
        return found


class _Spellings:
    """A code wins over a name or an alias, and those over another spelling in the files."""

    def __init__(self, listed: dict[str, tuple[str, ...]], filed: Iterable[str]) -> None:
        self._codes = {*listed, *filed}
        self._by_spelling = (
            by_spelling((code, code) for code in self._codes)
            | by_spelling((code, name) for code, names in listed.items() for name in names)
            | by_spelling((code, code) for code in listed)
        )

    def code_of(self, name: str) -> str:
        return name if name in self._codes else self._by_spelling.get(spelling_key(name), name)
