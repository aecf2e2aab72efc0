"""Keeps the recent counts that the files had and have lost, so that a row which vanishes changes nothing.

They come from the filings in the bot's database, and from what was published.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeAlias

import numpy as np

from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.core.table import UNPLACED, Notified, Panel, WeeklyTable
from ewars.gather.facilities import Facilities
from ewars.gather.overlay import about
from ewars.gather.sent import Sent
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.archive import Edition
from ewars.store.filings import Filed, Filing
from ewars.store.reports import Item

Lost: TypeAlias = dict[tuple[str, int], Filed]
"""By district and week. A number that the files still have is None."""


def lost_counts(
    files: WeeklyTable,
    filings: Mapping[tuple[str, int], Filing],
    editions: Sequence[Edition],
    sent: Sent,
    facilities: Facilities,
) -> dict[str, Lost]:
    """By disease, what was last seen of each recent count that the files no longer have."""
    identities = facilities.identities
    seen: dict[tuple[str, int], dict[str, Filed]] = defaultdict(dict)
    for key, filing in (*_published(editions, files, filings, sent, facilities), *filings.items()):
        seen[key] |= _under_present_names(filing, identities)
    lost = defaultdict[str, Lost](dict)
    for (disease, week), filing in seen.items():
        panel = files.panels.get(disease) or Panel.blank(disease, files.calendar, [], week, week)
        for code, was in _lacking(filing, panel.with_span(week, week), identities):
            lost[disease][code, week] = was
    return dict(lost)


def _published(
    editions: Sequence[Edition],
    files: WeeklyTable,
    filings: Mapping[tuple[str, int], Filing],
    sent: Sent,
    facilities: Facilities,
) -> Iterator[tuple[tuple[str, int], Filing]]:
    """A count that was hidden is not in the archive. Nor does it have a line list's cases by their onset.

    What was published gives way wherever the record knows more: of a report to the bot, which may have been corrected
    or taken back since, or of a district's facilities.
    """
    identities = facilities.identities

    @cache
    def reporters(name: str) -> list[str]:
        districts = (whole := identities.whole(name), *identities.parts(whole))
        return [*districts, *(code for one in districts for code in facilities.districts.get(one, ()))]

    for edition in editions:
        for key, own in edition.diseases.items():
            disease, week = identities.disease(key), edition.index_in(files.calendar)
            if week is None or disease in files.case_lists:
                continue
            filing, recorded = {}, facilities.all.keys() & filings.get((disease, week), {}).keys()
            sent_cases, sent_deaths = sent[Item("cases", disease)], sent[Item("deaths", disease)]
            columns = own.districts, own.cases, own.incomplete, own.levels
            for name, cases, incomplete, level in zip(*columns, strict=True):
                deaths = own.deaths.get(name)
                if sent.items or recorded:
                    if not recorded.isdisjoint(reporters(name)):
                        continue
                    cases = None if sent_cases.was_sent(reporters(name), week) else cases
                    deaths = None if sent_deaths.was_sent(reporters(name), week) else deaths
                filing[name] = Filed(cases, deaths, incomplete, None, level)
            yield (disease, week), filing


def _under_present_names(filing: Filing, identities: Identities) -> dict[str, Filed]:
    """Two names that have become one district's are added up."""
    renamed: dict[str, Filed] = {}
    for name, own in filing.items():
        if other := renamed.get(code := identities.district(name) if name else UNPLACED):
            cases, deaths, notified = (
                None if one is None and two is None else (one or 0) + (two or 0)
                for one, two in ((own.cases, other.cases), (own.deaths, other.deaths), (own.notified, other.notified))
            )
            own = Filed(cases, deaths, own.incomplete or other.incomplete, notified, None)
        renamed[code] = own
    return renamed


def _lacking(filing: Filing, week: Panel, identities: Identities) -> Iterator[tuple[str, Filed]]:
    """A count is lost if it is gone, or if a lower one that is incomplete stands in the place of a complete one."""
    columns = week.cases[:, 0].tolist(), week.reported_deaths[:, 0].tolist(), week.is_incomplete[:, 0].tolist()
    now = dict(zip(week.districts, zip(*columns, strict=True), strict=True))
    # A table has no row for cases of unknown district once they have been placed.
    now[UNPLACED] = (float(week.national_cases()[0]), np.nan, False)
    for code, was in filing.items():
        cases, deaths, incomplete = now.get(code, (np.nan, np.nan, False))
        is_gone = cases != cases
        # The rows of a merged district may have been added to those of another part.
        parts = identities.parts(whole := identities.whole(code)) if is_gone else ()
        if parts and any(now.get(part, (np.nan,))[0] >= 0 for part in (whole, *parts)):
            continue
        is_part = incomplete and not was.incomplete
        own = was._replace(
            cases=was.cases if is_gone or (is_part and cases < (was.cases or 0)) else None,
            deaths=was.deaths if deaths != deaths or (is_part and deaths < (was.deaths or 0)) else None,
            notified=was.notified if is_gone else None,
        )
        if (own.cases, own.deaths, own.notified) != (None, None, None):
            yield code, own


def with_kept(panel: Panel, lost: Lost, identities: Identities) -> Panel:
    """The files' panel with the `lost` counts of its districts. It must span their weeks."""
    wholes = {UNPLACED, *map(identities.whole, panel.districts)} if lost else set()
    if not (lost := {cell: was for cell, was in lost.items() if identities.whole(cell[0]) in wholes}):
        return panel
    panel = panel.with_districts(list(dict.fromkeys([*panel.districts, *(code for code, _ in lost if code)])))
    cases, deaths, incomplete = panel.cases.copy(), panel.reported_deaths.copy(), panel.is_incomplete.copy()
    unplaced, notified, kept = panel.unplaced.copy(), {}, {}
    for (code, week), was in lost.items():
        row, column, whole = panel.row_of.get(code), week - panel.first, identities.whole(code)
        kept[whole, week] = Level.from_key(was.level) if was.level and was.cases is not None else Level.NO_DATA
        if was.notified is not None:
            notified[whole, week] = Notified(was.notified, was.cases or 0)
        if row is None:
            unplaced[column] = np.nan if was.cases is None else was.cases
            continue
        if was.cases is not None:
            cases[row, column], incomplete[row, column] = was.cases, was.incomplete
        if was.deaths is not None:
            deaths[row, column] = was.deaths
    died = None if panel.deaths is None and np.isnan(deaths).all() else deaths
    laid = replace(panel, cases=cases, deaths=died, unplaced=unplaced, notified=notified, kept=kept)
    return laid.with_incomplete(incomplete)


def kept_findings(panel: Panel, project: Project) -> list[Finding]:
    if not (kept := [cell for cell in panel.kept if cell[0] in panel.row_of or cell[0] == UNPLACED]):
        return []
    code, week = max(kept, key=lambda cell: (panel.kept[cell].raised, cell[1]))
    fields = about(panel.disease, code, week, project) | ({} if code else {"district": msg("Unknown district")})
    what = msg("{disease} in {district}, {week}: a count is no longer in the data. It is kept as it was.", **fields)
    detail = "Check that the export is whole. If the count was wrong, correct it, or use `ewars overrule`."
    return [Finding("published-kept", what, count=len(kept), detail=detail, urgent=panel.kept[code, week].raised)]
