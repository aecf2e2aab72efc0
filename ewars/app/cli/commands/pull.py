from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError


@app.command(rich_help_panel=WEEKLY)
def pull(
    config: Config = DEFAULT_CONFIG,
    again: Annotated[bool, typer.Option("--again", help="Read all the weeks, and not only the recent ones.")] = False,
) -> None:
    """Fetch the latest counts and districts from DHIS2. It only reads."""
    from ewars.dhis2 import pull
    from ewars.ingest.opening import open_settings

    project = open_settings(config)
    if not any(source.dhis2 for source in project.settings.sources):
        raise InputError(f"{config} has no `dhis2:` under `sources:`. `ewars init --dhis2 URL` writes one.")
    pull.pull(project, Terminal(), again=again)
