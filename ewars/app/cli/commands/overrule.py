from typing import Annotated

import typer

from ewars.app.cli.app import BOT, DEFAULT_CONFIG, Config, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError


@app.command(rich_help_panel=BOT)
def overrule(
    config: Config = DEFAULT_CONFIG,
    disease: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    district: Annotated[str | None, typer.Option(metavar="CODE")] = None,
    week: Annotated[str, typer.Option(metavar="2013-W40", help="`last` is the week that has just ended.")] = "last",
    cases: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=10**9, help="The right count. Default: the one in the files.")
    ] = None,
    reason: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Kept on record, and sent to the district.")
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="Print the decisions so far, and change nothing.")] = False,
) -> None:
    """Overrule a count that was sent to the bot. The report and the decision both stay on record."""
    from ewars.app.overrule import describe_overrulings, overrule

    project, terminal = open_project(config), Terminal()
    if listing:
        terminal.say("\n".join(describe_overrulings(project)) or "Nothing has been overruled.")
        return
    if disease is None or district is None or reason is None:
        raise InputError("Give --disease, --district and --reason; or --list.")
    index = project.week_index(week, "--week")
    assert index is not None
    status = overrule(project, disease, district, index, cases, reason)
    count = "no count" if status.cases is None else f"{status.cases:,}"
    terminal.say(
        f"{status.disease} in {status.district}, {project.calendar.week(index)}: {count}; {str(status.word).lower()}.\n"
        "The bot uses this at once. Build and publish to show it on the site."
    )
