from typing import Annotated

import typer

from ewars.app.cli.app import BOT, DEFAULT_CONFIG, Config, app, open_project


@app.command(rich_help_panel=BOT)
def bot(
    config: Config = DEFAULT_CONFIG,
    console: Annotated[
        bool, typer.Option("--console", help="Talk to it in this terminal, without a token. Reports are really stored.")
    ] = False,
) -> None:
    """Run the bot. Its token comes from the environment variable EWARS_BOT_TOKEN."""
    project = open_project(config)
    if console:
        from ewars_bot.console import run_console

        run_console(project)
    else:
        from ewars_bot.transport.service import run_service

        raise typer.Exit(run_service(project))
