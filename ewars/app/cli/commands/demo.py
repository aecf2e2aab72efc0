from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, START, app
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=START)
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new or an empty folder.")] = Path("demo"),
    config: Annotated[
        Path, typer.Option("--config", "-c", metavar="FILE", help="The name of the settings file to write in DIR.")
    ] = DEFAULT_CONFIG,
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Write only a small simulated spreadsheet, to try `ewars init` on.")
    ] = False,
    full: Annotated[
        bool, typer.Option("--full", help="A larger country, with the backtests and the season model.")
    ] = False,
) -> None:
    """Write a simulated project into DIR, and build its bulletin."""
    terminal = Terminal()
    terminal.say("Simulating Marenia, a country that does not exist.")
    if spreadsheet:
        from ewars.app.demo.spreadsheet import write_spreadsheet

        terminal.say(f"Wrote {write_spreadsheet(folder)}.")
        return
    from ewars.bulletin.charts.drawing import ready_to_draw

    with ready_to_draw(folder / config.name) as background:
        from ewars.app.build import build
        from ewars.app.cli.summaries import say_built
        from ewars.app.demo.write import write_demo

        project = write_demo(folder, config.name, datetime.now(UTC).date(), terminal, full=full)
        assessment = build(project, project.site_folder, progress=terminal, background=background)
    say_built(assessment, project.site_folder, terminal)
    terminal.say(f"Open that file in a browser. The settings are in {project.file}.")
    if not full:
        terminal.say("There, `ewars backtest` and `ewars season` add the track record and the season model to a build.")
