from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=WEEKLY)
def redact(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Such as a patient's name. Put it in quotes.")],
    config: Config = DEFAULT_CONFIG,
) -> None:
    """Take a text out of the state, the archive and the site. This cannot be undone."""
    from ewars.app.redact.steps import redact

    redact(open_project(config), text, Terminal())
