"""What the bot's database has that the national team should know of, as findings."""

from collections.abc import Sequence

from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.timeline import RECENT_WEEKS
from ewars.core.weeks import Calendar
from ewars.gather.gathered import GatheredTable
from ewars.gather.overlay import about
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.members import Members
from ewars.store.pending import Unconfirmed, unconfirmed_counts
from ewars.store.reports import Reports, Version


def stored_findings(database: Database, table: GatheredTable, project: Project) -> list[Finding]:
    reports, until = Reports(database, project.calendar), table.timeline.until
    recent = reports.versions(table.timeline.present - RECENT_WEEKS + 1)
    waiting = unconfirmed_counts(database, project.calendar)
    return [
        *_calendar_findings(reports),
        *_waiting_findings([one for one in waiting if until is None or one.figure.week <= until], project),
        *_two_names_findings([one for one in recent if until is None or one.figure.week <= until], project),
        *_unheard_members(database, table, project),
    ]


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


def _waiting_findings(waiting: Sequence[Unconfirmed], project: Project) -> list[Finding]:
    """It may be a typing error, or the very spike that matters, so the centre must hear of it."""
    if not (waiting := [one for one in waiting if one.figure.item.name]):
        return []
    figure = max((one.figure for one in waiting), key=lambda figure: figure.week)
    fields = about(figure.item.name, figure.district, figure.week, project)
    what = msg(
        "{disease} in {district}, {week}: the bot questioned a count, and nobody has confirmed it. It is not used.",
        **fields | ({} if figure.district else {"district": msg("Unknown district")}),
    )
    detail = f"It was {figure.value:.0f}. Ask the district."
    return [Finding("bot-unconfirmed", what, count=len(waiting), detail=detail, urgent=True)]


def _two_names_findings(sent: Sequence[Version], project: Project) -> list[Finding]:
    """An alias says that two names are one district. If each sent a count of its own, they may have been two."""
    first_name: dict[tuple[object, ...], str] = {}
    twice = [
        one.figure
        for one in sent
        if one.figure.item.kind == "cases" and first_name.setdefault(one.figure.subject, one.stored_as) != one.stored_as
    ]
    if not twice:
        return []
    what = msg(
        "{disease} in {district}, {week}: the bot has counts under two names of the district. The later is used.",
        **about(twice[-1].item.name, twice[-1].district, twice[-1].week, project),
    )
    detail = "If two districts were merged, give the old one `retired` and `into`, in place of the alias."
    return [Finding("bot-two-names", what, count=len({figure.subject for figure in twice}), detail=detail)]


def _unheard_members(database: Database, table: GatheredTable, project: Project) -> list[Finding]:
    """People who joined a district or a region that the project no longer has get no alerts."""
    places = {"district": set(table.districts), "region": set(project.parents.values()), "country": {""}}
    places["facility"] = set(project.facilities)
    joined = {member.place for member in Members(database).all()}
    gone = sorted(place.name for place in joined if place.name not in places[place.scope])
    retired = {code for code, district in project.settings.districts.items() if district.retired}
    if table.looks_back or not (gone := [place for place in gone if place not in retired]):
        return []
    what = msg("People have joined the bot for {place}, which the project does not have.", place=gone[0])
    detail = "They get no alerts. If it has a new name, list the old one in its `aliases`, under `districts:`."
    return [Finding("members-unheard", what, count=len(gone), detail=detail)]
