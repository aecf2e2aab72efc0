"""Adds to the record what the files have of the recent weeks, wherever that has changed."""

from collections.abc import Callable, Mapping

import numpy as np

from ewars.core.arrays import known
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.core.timeline import LATE_WEEKS
from ewars.gather.gathered import GatheredTable
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.filings import Filed, Filing, Filings


def record_filings(
    database: Database,
    project: Project,
    table: GatheredTable,
    levels_in: Callable[[str, int], Mapping[str, Level]],
    now: float,
) -> None:
    """`levels_in` gives each district's level, for a disease and a week."""
    filings, first = Filings(database, project), table.timeline.due - LATE_WEEKS + 1
    latest = filings.latest(first)
    for disease in table.filed:
        for week in range(first, table.timeline.running + 1):
            if (filing := _filing(table, disease, week, levels_in(disease, week))) != latest.get((disease, week), {}):
                filings.add(disease, week, filing, now)
    filings.forget_before(first)


def drop_kept(
    database: Database, project: Project, table: GatheredTable, disease: str, district: str, week: int
) -> None:
    """Takes a district's week out of what is kept, so that only the files as they are now count for it."""
    filings = Filings(database, project)
    if filing := filings.latest(week).get((disease, week)):
        inside = {district, *(place.code for place in table.tree.facilities_in(district))}
        rest = {name: own for name, own in filing.items() if table.identities.whole(name) not in inside}
        filings.add(disease, week, rest, table.timeline.now)


def _filing(table: GatheredTable, disease: str, week: int, levels: Mapping[str, Level]) -> Filing:
    """A line list's zeros rest only on the date of its file, and are left out."""
    files, used = (panels[disease].with_span(week, week) for panels in (table.filed, table.whole))
    notified = {code: one.cases for (code, at), one in used.notified.items() if at == week}
    columns = files.cases[:, 0].tolist(), files.reported_deaths[:, 0].tolist(), files.is_incomplete[:, 0].tolist()
    rows = [*zip(files.districts, *columns, strict=True), (UNPLACED, float(files.unplaced[0]), np.nan, False)]
    in_table, filing = dict(zip(used.districts, used.cases[:, 0].tolist(), strict=True)), {}
    for code, cases, deaths, incomplete in rows:
        if disease in table.case_lists:
            cases, deaths = cases or np.nan, deaths or np.nan
        if cases == cases or deaths == deaths or notified.get(code):
            level = files.kept.get((code, week), levels.get(code) if in_table.get(code) == cases else None)
            filing[code] = Filed(
                known(cases), known(deaths), incomplete, notified.get(code), level.key if level else None
            )
    return filing
