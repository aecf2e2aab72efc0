"""Tells which facility a row is of, and puts a listed one's rows in the district that it was in that week."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from ewars.core.errors import did_you_mean
from ewars.core.facilities import Facility, Stay
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.clean.spellings import DistrictNames
from ewars.ingest.context import ReadingLog
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.layout.vocabulary import is_unknown
from ewars.ingest.parse.readings import TOTAL, UNPLACED, Readings, facility_of
from ewars.settings.project import Project


@dataclass
class FacilityNames:
    project: Project
    districts: DistrictNames
    report: ReadingLog
    unlisted: dict[str, Facility] = field(default_factory=dict)
    """Those that only the files name, by key. Their stays have no weeks yet."""
    _usual: dict[tuple[str, str], str] = field(default_factory=dict)
    _listed: dict[str, Facility] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for code, own in self.project.settings.facilities.items():
            for name in {spelling_key(name) for name in (code, *own.other_names)}:
                self._by_name[name].append(code)

    def listed(self, code: str) -> Facility:
        """With its districts under the names that the table has for them."""
        if code not in self._listed:
            own = self.project.settings.facilities[code].facility(code, self.project.calendar)
            stays = (stay._replace(district=self.districts.usual(stay.district)) for stay in own.stays)
            self._listed[code] = replace(own, stays=tuple(stays))
        return self._listed[code]

    def _match(self, district: str, name: str) -> Facility | None:
        """A code goes before a name, and a name that fits two facilities is neither's."""
        fitting = [
            own
            for own in map(self.listed, self._by_name.get(spelling_key(name), ()))
            if district.startswith(UNPLACED) or any(stay.district == district for stay in own.stays)
        ]
        fitting = [own for own in fitting if own.key == name] or fitting
        return fitting[0] if len(fitting) == 1 else None

    def placed(self, readings: Readings) -> Readings:
        """A row without a district gets its facility's, and so does one that is filed under an earlier or later one."""
        if not self._by_name or not any(map(facility_of, readings.group.names)):
            return readings
        pair, first = combinations([readings.district, readings.group])
        code_of = {name: code for code, name in enumerate(readings.district.names)}
        homes, moves = readings.district.codes[first], []
        for at, row in enumerate(first.tolist()):
            district, name = readings.district.at(row), facility_of(readings.group.at(row))
            if is_unknown(name) or name.startswith(TOTAL) or district.startswith(TOTAL):
                continue
            if own := self._match(district, name):
                homes[at] = code_of.setdefault(own.stays[0].district, len(code_of))
                moves += [(at, stay) for stay in own.stays[1:]]
            else:
                what = msg("{name} is not on the list of facilities. Its cases are counted.", name=name)
                detail = (
                    "Add it to the list, or to a facility's `aliases`. A name must fit one facility of its district."
                )
                self.report.add("facility-unlisted", what, readings.place(row), detail=detail, count=0, subject=name)
        codes = homes[pair]
        if moves:
            order, ends = np.argsort(pair, kind="stable"), np.cumsum([0, *np.bincount(pair)])
            for at, stay in moves:
                rows = order[ends[at] : ends[at + 1]]
                since = readings.week[rows] >= (stay.first or 0)
                codes[rows[since | (readings.step == "year")]] = code_of.setdefault(stay.district, len(code_of))
        return replace(readings, district=Labels(codes, list(code_of)))

    def keys(self, readings: Readings) -> Labels:
        """Each row's facility. It is "" for a total and an unknown district, and `DISTRICT/` for an empty cell."""
        pair, first = combinations([readings.district, readings.group])
        keys = [self._key(readings.district.at(row), facility_of(readings.group.at(row))) for row in first.tolist()]
        return Labels(pair.astype(np.int32), keys).renamed(keys)

    def _key(self, district: str, name: str) -> str:
        if name.startswith(TOTAL) or district.startswith(UNPLACED):
            return ""
        name = "" if is_unknown(name) else name
        if name and (own := self._match(district, name)):
            return own.key
        key = f"{district}/{self._usual.setdefault((district, spelling_key(name)), name)}"
        shown = name or self.project.language.say(msg("Facility not named"))
        self.unlisted.setdefault(key, Facility(key, shown, (Stay(district),)))
        return key

    def settle_list(self, filed: Collection[str]) -> None:
        """Gives the project its listed facilities under the table's districts, and names a district that is new."""
        known = {*filed, *self.project.settings.districts}
        for code in self.project.settings.facilities:
            own = self.project.facilities[code] = self.listed(code)
            for district in {stay.district for stay in own.stays} - known if known else ():
                what = msg(
                    "{facility} is listed in {district}, which is no district of the settings or the data.",
                    facility=own.name,
                    district=district,
                )
                detail = f"{did_you_mean(district, sorted(known))} If it is a new one, add it under `districts:`."
                self.report.add("facility-district", what, detail=detail.strip(), subject=district, urgent=True)
