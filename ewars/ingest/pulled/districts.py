"""Adds the pulled districts, and their map, to the settings. What the user has written stands."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from ewars.core.names import by_spelling, spelling_key
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, Week
from ewars.settings.districts import District
from ewars.settings.project import Project
from ewars.settings.publishing import MapSettings
from ewars.store.dhis2 import LocalCopy, Unit, Units


def with_pulled_districts(project: Project) -> Project:
    settings = project.settings
    for source in settings.sources:
        if source.dhis2 and (saved := (copy := LocalCopy.of(project, source.dhis2)).load(Units)):
            units = {
                key: unit for key, unit in saved.units.items() if not unit.opened or unit.opened <= project.today()
            }
            drawn = MapSettings(file=str(copy.boundaries), key="id") if copy.boundaries.is_file() else None
            districts = _joined(settings.districts, units, project)
            settings = settings.model_copy(update={"districts": districts, "map": settings.map or drawn})
    return project if settings is project.settings else replace(project, settings=settings)


def _joined(listed: Mapping[str, District], units: Mapping[str, Unit], project: Project) -> dict[str, District]:
    """A unit is a listed district if that has its id, its code or its name. Otherwise its id is its code."""
    known = by_spelling((code, name) for code, own in listed.items() for name in (code, *own.other_names))
    namesakes = Counter(spelling_key(unit.name) for unit in units.values())
    districts, taken = dict(listed), {known.get(spelling_key(key)) for key in units}
    for key, unit in units.items():
        name = unit.name if namesakes[spelling_key(unit.name)] == 1 else f"{unit.name} ({unit.parent or key})"
        others = (known.get(spelling_key(text)) for text in (unit.code, name) if text)
        code = known.get(spelling_key(key)) or next((one for one in others if one and one not in taken), key)
        taken.add(code)
        own = districts.get(code, District())
        aliases = dict.fromkeys([*own.aliases, *(text for text in (key, name, unit.code) if text and text != code)])
        # A unit is closed from its closing date on, and owes no report for a week that it did not see out.
        closed = _week_of(unit.closed, project)
        districts[code] = own.model_copy(
            update={
                "name": own.name or name,
                "aliases": tuple(aliases),
                "parent": own.parent or unit.parent,
                "retired": own.retired or closed,
            }
        )
    return districts


def _week_of(closed: date | None, project: Project) -> Week | None:
    """Some servers close an open unit on 9999-12-31."""
    if closed is None or closed.year >= LAST_YEAR:
        return None
    return project.calendar.week(project.calendar.containing(max(closed, date(FIRST_YEAR + 1, 1, 1))))
