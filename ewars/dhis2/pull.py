"""Brings the local copy of each DHIS2 source up to date. A pull that fails changes no count."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import TypeVar

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.dhis2 import metadata
from ewars.dhis2.analytics import Analytics
from ewars.dhis2.client import Server
from ewars.dhis2.forms import FormFinder
from ewars.dhis2.metadata import CALENDARS, DataSet, OrganisationUnit
from ewars.settings.dhis2 import Dhis2Settings
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.store.dhis2 import Counts, Damaged, Failure, FormRows, Forms, LocalCopy, Unit, Units

S = TypeVar("S", Counts, Forms, Units)


def pull(project: Project, progress: Progress, *, again: bool = False) -> None:
    """One source's failure does not keep the others from being pulled. With `again`, all weeks are read."""
    problems = []
    with locked(project):
        for position, source in enumerate(project.settings.sources):
            if source.dhis2:
                copy = LocalCopy.of(project, source.dhis2)
                try:
                    with Server(source.dhis2.url, source.dhis2.timeout) as server:
                        _pull_source(project, source.dhis2, server, progress, again=again)
                    copy.forget(Failure)
                except InputError as error:
                    if copy.files:
                        copy.save(Failure(day=project.today()))
                    problems.append(f"{project.where('sources', position)}: {error}")
    if problems:
        raise InputError(*problems, "What was pulled before is unchanged.")


def _pull_source(project: Project, settings: Dhis2Settings, server: Server, progress: Progress, *, again: bool) -> None:
    copy, calendar, timeline = LocalCopy.of(project, settings), project.calendar, project.timeline()
    as_of, data_set = metadata.tables_built(server, timeline.now), metadata.data_set(server, settings.data_set)
    if (theirs := CALENDARS[data_set.period_type]) != calendar.name:
        raise InputError(
            f"The weeks of the data set `{data_set.name}` need `calendar: {theirs}`, not `{calendar.name}`."
        )
    if not (weeks := range(calendar.index(settings.first), timeline.running + 1)):
        raise InputError(f"`from: {settings.first}` lies in the future.")
    found, regions = _districts(server, settings)
    # A district that the server no longer shows keeps its past, and is silent from now on.
    units = (known.units if (known := _kept(copy, Units)) else {}) | {one.id: _unit(one, regions) for one in found}
    ids, old, finder = sorted(units), _kept(copy, Counts), FormFinder(server, data_set)
    last_pulled = calendar.week(timeline.at(old.as_of.timestamp()).due) if old else None
    forms = finder.forms(settings.items, _kept(copy, Forms), last_pulled)
    reports = [FormRows.of(form) for form in dict.fromkeys([data_set.id, *forms.ids])]
    entered = [*settings.items, *(own.completed for own in reports)]
    asked = [*entered, *(own.expected for own in reports)]
    items = [*asked, *(FormRows.of(form).shown for form in forms.withheld)]
    values = _carried_over(old, project, items, ids, weeks)
    start = 0 if again or old is None else _first_to_read(old, project, settings, items, ids)
    listed = np.isin(ids, [one.id for one in found])
    analytics = Analytics(server, settings, calendar, np.array(ids)[listed].tolist())
    progress.say(f"Reading {len(weeks[start:]):,} weeks of {len(found):,} districts from {server.name} …")
    new = analytics.read(asked, weeks[start:])
    if np.nansum(values[: len(entered), listed, start:]) and not np.nansum(new[: len(entered)]):
        raise InputError(
            f"{server.name} now has no report at all from {calendar.week(weeks[start])} on, though it had before. "
            "It may be rebuilding its analytics tables. Try again later."
        )
    values[: len(asked), listed, start:] = new
    for at, key in enumerate(forms.withheld, len(asked)):
        elements = [one.id for one in form.elements if one.is_summed] if (form := finder.form(key)) else []
        values[at, listed, start:] = np.where(analytics.any_value(elements, weeks[start:]), 1, np.nan)
    _check_items(server, data_set, forms, dict(zip(items, values, strict=True)))
    _save_boundaries(copy, found)
    copy.save(Units(units=units))
    # Saved first: if the counts are then not, a form without rows vouches for nothing.
    copy.save(forms)
    rows = {item: _plain(own) for item, own in zip(items, values, strict=True)}
    copy.save(
        Counts(url=settings.url, calendar=calendar.name, first=settings.first, as_of=as_of, units=ids, values=rows)
    )
    progress.say(
        f"Pulled {calendar.week(weeks[start])} to {calendar.week(weeks[-1])} in {server.requests:,} requests. "
        f"The analytics tables were built on {as_of.astimezone(project.timezone):%Y-%m-%d at %H:%M}."
    )


def _kept(copy: LocalCopy, kind: type[S]) -> S | None:
    with suppress(Damaged):
        return copy.load(kind)
    return None


def _districts(server: Server, settings: Dhis2Settings) -> tuple[list[OrganisationUnit], dict[str, str]]:
    """The units of the level, and the names of their parents."""
    units = metadata.units_at(server, settings.level, in_full=True)
    if not (units := [unit for unit in units if settings.root in (None, *unit.path.split("/"))]):
        under = f" under `{settings.root}`" if settings.root else ""
        raise InputError(f"{server.name} has no organisation unit at level {settings.level}{under}.")
    parents = metadata.units_at(server, settings.level - 1, in_full=False) if settings.level > 2 else []
    return units, {parent.id: parent.name for parent in parents}


def _unit(unit: OrganisationUnit, regions: Mapping[str, str]) -> Unit:
    opened, closed = (moment and datetime.date(moment) for moment in (unit.opening_date, unit.closed_date))
    parent = regions.get(unit.parent.id) if unit.parent else None
    return Unit(name=unit.name.strip() or unit.id, code=unit.code, parent=parent, opened=opened, closed=closed)


def _carried_over(
    old: Counts | None, project: Project, items: Sequence[str], ids: Sequence[str], weeks: range
) -> Floats:
    values = np.full((len(items), len(ids), len(weeks)), np.nan)
    if old is None or old.calendar != project.calendar.name:
        return values
    row_of = {unit: row for row, unit in enumerate(ids)}
    rows = np.array([row_of.get(unit, -1) for unit in old.units])
    for own, item in zip(values, items, strict=True):
        if item in old.values:
            saved = np.array(old.values[item], dtype=float)
            columns = project.calendar.index(old.first) + np.arange(saved.shape[1]) - weeks.start
            inside = (columns >= 0) & (columns < len(weeks))
            own[np.ix_(rows[rows >= 0], columns[inside])] = saved[np.ix_(rows >= 0, inside)]
    return values


def _first_to_read(
    old: Counts, project: Project, settings: Dhis2Settings, items: Sequence[str], ids: Sequence[str]
) -> int:
    """The column from which the weeks are read again. Any change in what the copy holds needs them all."""
    same = (old.url, old.calendar, old.units) == (settings.url, project.calendar.name, ids)
    if not same or old.first > settings.first or set(items) != old.values.keys():
        return 0
    seen = min(project.timeline().at(old.as_of.timestamp()).running, project.timeline().running)
    return max(seen - settings.reread_weeks - project.calendar.index(settings.first), 0)


def _check_items(server: Server, data_set: DataSet, forms: Forms, values: Mapping[str, Floats]) -> None:
    for item, asking in forms.asking.items():
        known = values[item][~np.isnan(values[item])]
        if not len(known) and not asking and not metadata.indicator(server, item):
            raise InputError(
                f"`{item}` is not in the data set `{data_set.name}` or any other weekly one, and has no value in any "
                "week. Check the id."
            )
        if np.count_nonzero(known % 1) > len(known) / 5:
            raise InputError(f"The values of `{item}` are not whole numbers. It must be a count, and no rate.")


def _plain(values: Floats) -> list[list[int | float | None]]:
    return [[None if own != own else int(own) if own % 1 == 0 else own for own in row] for row in values.tolist()]


def _save_boundaries(copy: LocalCopy, units: Sequence[OrganisationUnit]) -> None:
    features = [
        {"type": "Feature", "properties": {"id": unit.id}, "geometry": unit.geometry}
        for unit in units
        if unit.geometry and unit.geometry.get("type") in ("Polygon", "MultiPolygon")
    ]
    if features:
        copy.folder.mkdir(parents=True, exist_ok=True)
        write_text(copy.boundaries, json.dumps({"type": "FeatureCollection", "features": features}))
