import time
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import BOT, DEFAULT_CONFIG, Config, app, open_project
from ewars.core.errors import InputError

access = typer.Typer(no_args_is_help=True, help="Issue, list and revoke the codes with which people join the bot.")
app.add_typer(access, name="access", rich_help_panel=BOT)

District = Annotated[str | None, typer.Option(metavar="CODE", help="The staff of a district, who report for it.")]
Facility = Annotated[str | None, typer.Option(metavar="CODE", help="The staff of a clinic or a hospital.")]
Region = Annotated[str | None, typer.Option(metavar="NAME", help="The managers of a region: a `parent` of districts.")]
Country = Annotated[bool, typer.Option("--country", help="The managers of the whole country.")]


def _exactly_one(**options: object) -> None:
    if sum(value is not None and value is not False for value in options.values()) != 1:
        raise InputError(f"Give exactly one of {', '.join('--' + name.replace('_', '-') for name in options)}.")


@access.command()
def issue(
    config: Config = DEFAULT_CONFIG,
    district: District = None,
    facility: Facility = None,
    region: Region = None,
    country: Country = False,
    every: Annotated[bool, typer.Option("--all", help="Every district, each with its own code.")] = False,
    all_facilities: Annotated[bool, typer.Option("--all-facilities", help="Every facility, likewise.")] = False,
    sheet: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the codes as slips to print and cut.")
    ] = None,
) -> None:
    """Print a new 8-digit code. The last one stops working, but those who joined with it stay."""
    from ewars.app import invitations
    from ewars.core.places import COUNTRY

    _exactly_one(
        district=district, facility=facility, region=region, country=country, all=every, all_facilities=all_facilities
    )
    project = open_project(config)
    if every:
        places = invitations.all_districts(project)
    elif all_facilities:
        places = invitations.all_facilities(project)
    elif facility is not None:
        places = [invitations.facility_place(project, facility)]
    elif district is not None:
        places = [invitations.district_place(project, district)]
    else:
        places = [COUNTRY if region is None else invitations.region_place(project, region)]
    issued = invitations.issue(project, places, time.time(), sheet)
    if not (every or all_facilities):
        typer.echo(issued[0].digits)
        typer.echo(f"That is the code for {issued[0].place}. It cannot be shown again.", err=True)
        typer.echo(f"To join, send the bot: {issued[0].command}", err=True)
        if issued[0].link:
            typer.echo(f"Or open: {issued[0].link}", err=True)
    elif sheet is None:
        typer.echo("\n".join(f"{one.digits}\t{one.place.name}\t{one.link or ''}" for one in issued))
    if sheet:
        typer.echo(f"Open {sheet} in a browser, print it, then delete it.", err=True)
    if issued and not issued[0].link:
        typer.echo("For invitation links, set `username` under `bot:`, or run `ewars bot` once.", err=True)


@access.command("list")
def list_(config: Config = DEFAULT_CONFIG) -> None:
    """List the places that have a code, and who has joined."""
    from ewars.core.names import natural_order
    from ewars.store.alerts import Alerts
    from ewars.store.codes import Codes
    from ewars.store.database import opened, uses_bot
    from ewars.store.members import Members
    from ewars.store.outbox import Outbox

    project, codes, members, lost, unheard = open_project(config), {}, [], {}, []

    def day(moment: float) -> date:
        return project.timeline().at(moment).today

    if uses_bot(project):
        with opened(project) as database:
            codes, members = {code.place: code for code in Codes(database).valid()}, Members(database).all()
            lost = Outbox(database).undelivered(0)
            unheard = Alerts(database, project.calendar).undelivered(time.time(), time.time())
    if not codes and not members:
        typer.echo("Nobody has access. Start with `ewars access issue --district CODE`.")
    for place in sorted({*codes, *(member.place for member in members)}, key=lambda place: natural_order(str(place))):
        issued = f"code issued on {day(codes[place].issued_at)}" if place in codes else "no code"
        own = [member for member in members if member.place == place]
        typer.echo(f"{place}: {issued}{'' if own else ', nobody has joined'}")
        for member in own:
            notes = ", a group" * member.is_group + f", topic {member.thread}" * (member.thread is not None)
            if member.blocked or member.trouble:
                notes += ", cannot be reached" + (f" ({member.trouble})" if member.trouble else "")
            notes += f", messages never delivered: {lost[member.address]:,}" if member.address in lost else ""
            line = f"  member {member.id}: {member.name}, joined on {day(member.joined_at)}{notes}"
            # People choose their own names, and a terminal obeys control characters.
            typer.echo("".join(filter(str.isprintable, line)))
    for alert in unheard if members else ():
        district = alert.district or "an unknown district"
        typer.echo(f"Warning: the alert of {alert.disease} in {district}, {alert.week}, has reached nobody.")


@access.command()
def revoke(
    config: Config = DEFAULT_CONFIG,
    district: District = None,
    facility: Facility = None,
    region: Region = None,
    country: Country = False,
    member: Annotated[
        int | None, typer.Option(metavar="N", help="One person or group, by the number in `ewars access list`.")
    ] = None,
) -> None:
    """End a place's code and the access of all who joined it, or of one member. Their reports are kept."""
    from ewars.app.invitations import district_place, facility_place
    from ewars.core.places import COUNTRY, Place
    from ewars.store.codes import Codes
    from ewars.store.database import opened, uses_bot
    from ewars.store.members import Members

    _exactly_one(district=district, facility=facility, region=region, country=country, member=member)
    project, now = open_project(config), time.time()
    nothing = InputError("There is no such access to revoke. `ewars access list` shows what there is.")
    if not uses_bot(project):
        raise nothing
    with opened(project) as database:
        members, codes = Members(database), Codes(database)
        place = COUNTRY if country else Place("region", region) if region else Place("district", district or "")
        place = place if facility is None else Place("facility", facility)
        # A place that has left the settings can still be revoked by its code.
        if place not in {one.place for one in codes.valid()} | {one.place for one in members.all()}:
            if facility is not None:
                place = facility_place(project, facility)
            elif district is not None:
                place = district_place(project, district)
        with database.writing():
            ending = members.at(place) if member is None else [one for one in members.all() if one.id == member]
            had_code = member is None and codes.end(place, now)
            if not (ending or had_code):
                raise nothing
            members.end(ending, now)
    if member is None:
        typer.echo(f"Revoked the code of {place}, and its members: {len(ending)}.")
    else:
        typer.echo(f"Revoked member {member}. If they know the code of {ending[0].place}, issue a new one.")
