"""Which diseases are expected, and from which districts. Nothing leaves the roster by going missing from a file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.table import UNPLACED, WeeklyTable
from ewars.gather.stored import Stored
from ewars.methods.fatality import above_limit
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.archive import Edition


@dataclass(frozen=True)
class Roster:
    districts: Mapping[str, Collection[str]]
    """The expected districts of each disease.

    Retired districts are still here, since their past counts for their successors.
    """
    lost: Collection[tuple[str, str]]
    """The diseases and districts that were published or alerted, and that no file, report or setting has any more."""

    @classmethod
    def of(
        cls, project: Project, files: WeeklyTable, stored: Stored, published: Edition | None, identities: Identities
    ) -> "Roster":
        settings, filed = project.settings, set(files.districts)
        successors = {code for old in identities.into.keys() & filed for code in identities.successors(old)}
        # A listed district that is in no file owes every disease, and still does once it has reported one of them.
        listed = settings.districts.keys() - filed - successors - identities.not_begun - set(project.parents.values())
        reported = defaultdict(set)
        for figure, _, _ in stored.versions:
            if figure.item.is_count and figure.value is not None:
                reported[figure.item.name].add(figure.district)
        districts = {
            key: {*(files.panels[key].districts if key in files.panels else filed), *listed, *reported[key]}
            for key in dict.fromkeys([*settings.diseases, *files.panels, *reported])
        }
        known = [
            (identities.disease(key), identities.district(code))
            for key, own in (published.diseases if published else {}).items()
            for code in own.districts
        ]
        lost = []
        for key, code in dict.fromkeys([*known, *stored.alerted]):
            own = districts.setdefault(key, set())
            if code != UNPLACED and code not in own and own.isdisjoint(identities.parts(code)):
                own.add(code)
                lost.append((key, code))
        return cls(districts, lost)

    def findings(self, table: WeeklyTable, project: Project) -> list[Finding]:
        """About those of the lost that the finished `table` still expects."""
        lost = [(key, code) for key, code in self.lost if key in table.panels and code in table.panels[key].row_of]
        if not lost:
            return []
        what = msg(
            "{disease} in {district} was reported before, and is in no file now. It is shown as silent.",
            disease=project.disease_name(lost[0][0]),
            district=project.district_name(lost[0][1]),
        )
        detail = "If the district or the disease has a new name, list the old one in `aliases`; if not, set `retired`."
        return [Finding("expected", what, count=len(lost), detail=detail)]


def chosen_districts(project: Project, disease: str, known: Iterable[str], *, looks_back: bool) -> list[str]:
    """The districts that the disease's `select` names, or else all.

    In a look back, one may not have begun to report.
    """
    settings, known = project.disease(disease), list(known)
    problems = [
        project.unknown(code, "district", known, "diseases", disease, setting, code)
        for setting, codes in (("select", settings.select), ("by_district", settings.by_district))
        for code in codes
        if not (looks_back or code in project.settings.districts or code in known)
    ]
    if problems:
        raise InputError(*problems)
    return list(dict.fromkeys(settings.select)) or known


def alerts_without_counts(stored: Stored, table: WeeklyTable, project: Project) -> list[Finding]:
    """People were told of a level whose count has since gone missing. It stands, though the table cannot show it."""
    lost = []
    for (key, code), standing in stored.alerted.items():
        if (panel := table.panels.get(key)) is None or code not in panel.row_of:
            continue
        row, limit = [panel.row_of[code]], project.disease(key).for_district(code).highest_fatality
        counted, fatal = ~np.isnan(panel.cases[row]), above_limit(panel.reported_deaths[row], panel.cases[row], limit)
        # A later week's count takes the place of the lost one only if it is complete.
        later = counted & ~panel.is_incomplete[row] & (panel.weeks > standing.week)
        own = (counted | fatal) & (panel.weeks == standing.week)
        if not (own | later).any() and (code, standing.week) not in panel.notified:
            lost.append((standing, key, code))
    if not lost:
        return []
    standing, key, code = max(lost, key=lambda one: one[0].level)
    what = msg(
        "{disease} in {district}, {week}: the count behind an alert is no longer in the data. "
        "The level stands: {level}.",
        disease=project.disease_name(key),
        district=project.district_name(code),
        week=table.calendar.week(standing.week),
        level=standing.level.word,
    )
    return [
        Finding("alert-without-count", what, count=len(lost), detail="Check that the export is whole.", urgent=True)
    ]


def unheard_members(stored: Stored, table: WeeklyTable, project: Project) -> list[Finding]:
    """People who joined a district or a region that the project no longer has get no alerts."""
    places = {"district": set(table.districts), "region": set(project.parents.values()), "country": {""}}
    gone = sorted(scope.place for scope in stored.joined if scope.place not in places[scope.reach])
    retired = {code for code, district in project.settings.districts.items() if district.retired}
    if table.looks_back or not (gone := [place for place in gone if place not in retired]):
        return []
    what = msg("People have joined the bot for {place}, which the project does not have.", place=gone[0])
    detail = "They get no alerts. If it has a new name, list the old one in its `aliases`, under `districts:`."
    return [Finding("members-unheard", what, count=len(gone), detail=detail)]
