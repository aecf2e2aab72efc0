"""What the bot's database contributes to the table, read as of one moment."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.places import Place
from ewars.core.timeline import RECENT_WEEKS, Timeline
from ewars.core.weeks import Calendar
from ewars.settings.project import Project
from ewars.store.alerts import Alerts, Standing
from ewars.store.database import Database
from ewars.store.members import Members, Scope
from ewars.store.pending import Pending
from ewars.store.reports import Figure, Reports, Version, in_force


@dataclass(frozen=True)
class Stored:
    """What the bot's database adds to the table. It is empty for a project without the bot."""

    mark: int = 0
    versions: Sequence[Version] = ()
    """The latest version of each reported figure."""
    alerted: Mapping[tuple[str, str], Standing] = field(default_factory=dict)
    """Holds, by disease and district, the raised levels that people know of."""
    joined: Collection[Scope] = ()
    findings: Sequence[Finding] = ()
    has_later_counts: bool = False
    """Whether a look back has left out some later counts."""

    @classmethod
    def read(cls, database: Database, project: Project, timeline: Timeline) -> "Stored":
        reports, until = Reports(database, project.calendar), timeline.until
        sent = reports.until(mark := reports.mark())
        later = [one for one in sent if until is not None and one.figure.week > until]
        if until is not None:
            sent = [one for one in sent if one.figure.week <= until]
        waiting = [one for one in _unconfirmed(database, reports, project) if until is None or one.week <= until]
        alerted = Alerts(database, project.calendar).raised() if until is None else {}
        return cls(
            mark,
            in_force(sent),
            {key: own for key, own in alerted.items() if Place.of(key[1]).scope == "district"},
            {member.scope for member in Members(database).all()},
            [
                *_calendar_findings(reports),
                *_waiting_findings(waiting, project),
                *_two_names_findings(sent, timeline, project),
            ],
            any(one.figure.item.kind == "cases" for one in later),
        )


def _calendar_findings(reports: Reports) -> list[Finding]:
    return [
        Finding(
            "bot-calendar",
            msg(
                "Some bot reports used the {calendar} calendar. Each counts for the week with most of its days.",
                calendar=Calendar(name).title,
            ),
        )
        for name in reports.other_calendars()
    ]


def _unconfirmed(database: Database, reports: Reports, project: Project) -> list[Figure]:
    """Counts that the bot has questioned, and that nobody has confirmed or sent anew."""
    waiting = []
    for question in (draft.content for draft in Pending(database).questions.until(math.inf)):
        for figure in question.not_overtaken(reports, project.calendar):
            if figure.district and figure.item.kind == "cases" and figure.item.name and figure.value is not None:
                waiting.append(figure)
    return waiting


def _waiting_findings(waiting: Sequence[Figure], project: Project) -> list[Finding]:
    """It may be a typing error, or the very spike that matters, so the centre must hear of it."""
    if not waiting:
        return []
    figure = max(waiting, key=lambda figure: figure.week)
    what = msg(
        "{disease} in {district}, {week}: the bot questioned a count, and nobody has confirmed it. It is not used.",
        **about(figure, project),
    )
    detail = f"It was {figure.value:.0f}. Ask the district."
    return [Finding("bot-unconfirmed", what, count=len(waiting), detail=detail, urgent=True)]


def _two_names_findings(sent: Sequence[Version], timeline: Timeline, project: Project) -> list[Finding]:
    """An alias says that two names are one district. If each sent a count of its own, they may have been two."""
    first_name: dict[tuple[object, ...], str] = {}
    twice = [
        one.figure
        for one in sent
        if one.figure.item.kind == "cases"
        and one.figure.week > timeline.present - RECENT_WEEKS
        and first_name.setdefault(one.figure.subject, one.stored_as) != one.stored_as
    ]
    if not twice:
        return []
    what = msg(
        "{disease} in {district}, {week}: the bot has counts under two names of the district. The later is used.",
        **about(twice[-1], project),
    )
    detail = "If two districts were merged, give the old one `retired` and `into`, in place of the alias."
    return [Finding("bot-two-names", what, count=len({figure.subject for figure in twice}), detail=detail)]


def about(figure: Figure, project: Project) -> dict[str, object]:
    """The fields of a message that name a count's disease, district and week."""
    return {
        "disease": project.disease_name(figure.item.name),
        "district": project.district_name(figure.district),
        "week": project.calendar.week(figure.week),
    }
