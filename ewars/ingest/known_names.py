"""The names that a line list may put on a page, and `places.json`, in which the first build notes them."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.names import spelling_key
from ewars.core.weeks import LAST_YEAR, Week
from ewars.settings.project import Project
from ewars.store.archive import latest_editions

FORMAT = 1


def places_path(project: Project) -> Path:
    return project.state / "places.json"


@dataclass
class KnownNames:
    """Names are compared by their `spelling_key`."""

    project: Project
    taken: set[str] = field(default_factory=set)
    """What this reading has taken from line lists."""
    of_tables: set[str] = field(default_factory=set)
    """The districts of the sources that have been read so far."""

    @cached_property
    def listed(self) -> set[str]:
        districts = self.project.settings.districts
        names = (name for code, own in districts.items() for name in (code, own.parent or code, *own.other_names))
        return set(map(spelling_key, names))

    @cached_property
    def noted(self) -> set[str] | None:
        """What the first build took; None before it."""
        if not (path := places_path(self.project)).exists():
            return None
        try:
            content = json.loads(path.read_bytes())
            if content["format"] > FORMAT:
                raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
            return set(map(spelling_key, content["names"]))
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(
                f"{path} is damaged. Restore it from a backup, or delete it to take the line lists' places anew."
            ) from None

    @cached_property
    def _published(self) -> set[str]:
        """A project may have been published before it had the file. Namesakes were shown as "Name (Province)"."""
        editions = latest_editions(self.project, Week(LAST_YEAR, 1), 1)
        codes = {code for edition in editions for own in edition.diseases.values() for code in own.districts}
        return {spelling_key(name) for code in codes for name in (code, re.sub(r" \(.*\)$", "", code))}

    def __contains__(self, name: str) -> bool:
        key = spelling_key(name)
        return key in self.listed or key in self.of_tables or key in (self.noted or self._published)

    def add_districts(self, names: Iterable[str]) -> None:
        self.of_tables.update(map(spelling_key, names))

    def note(self) -> None:
        """Ends the time in which a line list's places are taken as they come."""
        names = set(map(spelling_key, self.taken)) | self.of_tables
        if self.taken and not names <= (noted := self.noted or set()):
            content = {"format": FORMAT, "names": sorted(names | noted)}
            write_text(places_path(self.project), json.dumps(content, ensure_ascii=False) + "\n")
