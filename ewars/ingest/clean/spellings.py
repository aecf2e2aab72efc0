"""Gives each district and each disease one name, however the files spell it."""

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field

import numpy as np

from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import by_spelling, spelling_key
from ewars.ingest.context import ReadingLog
from ewars.ingest.diseases import exact
from ewars.ingest.files.grid import Labels
from ewars.ingest.parse.readings import IDENTITY, TOTAL, UNPLACED, Readings
from ewars.settings.project import Project


def first_uses(readings: Readings, labels: Labels, known: Container[str]) -> list[tuple[str, Place]]:
    """The new names, from the earliest week on, so that adding later weeks never changes which is first."""
    if all(name in known for name in labels.names) or not len(readings):
        return []
    if len(labels.names) == 1:
        return [(labels.names[0], readings.place(0))]
    unused = np.iinfo(np.int64).max
    order = np.full(len(labels.names), unused)
    np.minimum.at(order, labels.codes, (np.maximum(readings.week, 0).astype(np.int64) << 32) | np.arange(len(readings)))
    new = [code for code in np.argsort(order).tolist() if order[code] < unused and labels.names[code] not in known]
    return [(labels.names[code], readings.place(order[code] & 0xFFFFFFFF)) for code in new]


@dataclass
class DistrictNames:
    """A name in the settings wins; after that, the spelling that was met first."""

    project: Project
    report: ReadingLog
    places: dict[str, Place] = field(default_factory=dict)
    """Where each district was first met."""
    _usual: dict[str, str] = field(default_factory=dict)
    _resolved: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        listed = self.project.settings.districts
        self._listed = by_spelling((code, name) for code, own in listed.items() for name in own.other_names)
        self._usual = by_spelling((code, code) for code in listed)

    def apply(self, readings: Readings) -> Labels:
        for name, place in first_uses(readings, readings.district, self._resolved):
            if not name.startswith((TOTAL, UNPLACED)):
                self._resolved[name] = self._resolve(name, place)
                self.places.setdefault(self._resolved[name], place)
        return readings.district.renamed([self._resolved.get(name, name) for name in readings.district.names])

    def code_of(self, name: str) -> str:
        return self._resolved.get(name, name)

    def usual(self, name: str) -> str:
        """The district that the settings mean by a code, a name or an alias."""
        key = spelling_key(name)
        if name in self.project.settings.districts:
            return name
        return (
            self._listed[key] if key in self._listed and key not in self._usual else self._usual.setdefault(key, name)
        )

    def _resolve(self, name: str, place: Place) -> str:
        listed, key = self.project.settings.districts, spelling_key(name)
        if name in listed:
            return name
        if key in self._listed and key not in self._usual:
            return self._listed[key]
        # TabNet writes the code and the name in one cell.
        if (coded := re.match(r"(\d{2,}) \D", name)) and coded[1] in listed:
            return coded[1]
        first = key not in self._usual
        usual = self._usual.setdefault(key, unicodedata.normalize("NFC", name))
        if not first:
            what = msg("{name} is read as {usual}: they differ only in how they are written.", name=name, usual=usual)
            self.report.add("district-spelling", what, place)
        return usual


@dataclass
class DiseaseKeys:
    """The key in the settings, or else the spelling that was met first."""

    project: Project
    report: ReadingLog
    spellings: dict[str, list[str]] = field(default_factory=dict)
    _keys: dict[str, str] = field(default_factory=dict)

    def apply(self, readings: Readings) -> Labels:
        for label, place in first_uses(readings, readings.disease, ()):
            identity, marked, name = label.partition(IDENTITY)
            if not marked:
                continue
            key = self._keys.setdefault(identity, identity if identity in self.project.settings.diseases else name)
            known = self.spellings.setdefault(key, [])
            if name not in known:
                known.append(name)
                own = self.project.disease(key)
                if exact(name) not in map(exact, (key, own.name or key, *own.aliases)):
                    what = msg("{name} is read as the disease {usual}.", name=name, usual=key)
                    self.report.add("disease-spelling", what, place, note=True)
        labels = readings.disease
        return labels.renamed([self._keys.get(label.partition(IDENTITY)[0], label) for label in labels.names])
