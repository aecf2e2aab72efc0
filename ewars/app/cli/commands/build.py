from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, WeekOption, app, open_project
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=WEEKLY)
def build(
    config: Config = DEFAULT_CONFIG,
    week: WeekOption = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the site goes. Default: `public`, beside the settings file."),
    ] = None,
    markdown: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also keep the Markdown and mkdocs.yml, for another site builder."),
    ] = None,
) -> None:
    """Build the bulletin."""
    from ewars.bulletin.charts.drawing import ready_to_draw

    # A third of a small build goes on loading the rest of the program, which uses one core.
    with ready_to_draw(config) as background:
        from ewars.app.build import build
        from ewars.app.cli.summaries import say_built

        project, terminal = open_project(config), Terminal()
        index = project.week_index(week, "--week")
        out = out or project.site_folder
        assessment = build(project, out, index, markdown=markdown, progress=terminal, background=background)
    say_built(assessment, out, terminal)
