from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, YEARLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=YEARLY)
def backtest(
    config: Config = DEFAULT_CONFIG,
    years: Annotated[
        str | None,
        typer.Option(metavar="2015-2024", help="Default: the last ten that have two years of counts before them."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the replayed weeks go. Default: `backtest`, beside the settings file."),
    ] = None,
) -> None:
    """Replay past years, to see how far the alerts can be trusted."""
    from ewars.analysis.backtest.run import backtest
    from ewars.analysis.backtest.years import parse_years

    project, terminal = open_project(config), Terminal()
    out = out or project.path("backtest")
    for result in backtest(project, None if years is None else parse_years(years), out, progress=terminal).values():
        result.summarise(terminal)
    terminal.say(
        f"Wrote {out / 'backtest.csv'}, levels.csv and forecasts.csv. The next `ewars build` shows this track record."
    )
