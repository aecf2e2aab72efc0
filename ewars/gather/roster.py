"""Which diseases are expected, and from which districts. Nothing leaves the roster by going missing from a file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.places import Place
from ewars.core.table import UNPLACED, WeeklyTable
from ewars.gather.facilities import Facilities
from ewars.gather.sent import Sent
from ewars.settings.project import Project
from ewars.store.alerts import Alert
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
        cls,
        facilities: Facilities,
        files: WeeklyTable,
        sent: Sent,
        alerts: Iterable[Alert],
        published: Edition | None,
    ) -> "Roster":
        project, identities = facilities.project, facilities.identities
        settings, filed = project.settings, set(files.districts)
        successors = {code for old in identities.into.keys() & filed for code in identities.successors(old)}
        # A listed district that is in no file owes every disease, and still does once it has reported one of them.
        listed = (
            {*settings.districts, *facilities.districts}
            - filed
            - successors
            - identities.not_begun
            - set(project.parents.values())
        )
        reported = defaultdict[str, set[str]](set)
        for item, own in sent.items.items():
            if item.is_count and (codes := own.districts()):
                reported[item.name].update(code for code in codes if Place.of(code).scope == "district")
        districts = {
            key: {*(files.panels[key].districts if key in files.panels else filed), *listed, *reported[key]}
            for key in dict.fromkeys([*settings.diseases, *files.panels, *reported])
        }
        known = [
            (identities.disease(key), identities.district(code))
            for key, own in (published.diseases if published else {}).items()
            for code in own.districts
        ]
        known += [(one.disease, one.district) for one in alerts if Place.of(one.district).scope == "district"]
        lost = []
        for key, code in dict.fromkeys(known):
            expected = districts.setdefault(key, set())
            if code != UNPLACED and code not in expected and expected.isdisjoint(identities.parts(code)):
                expected.add(code)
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
