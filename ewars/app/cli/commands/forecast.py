from pathlib import Path
from typing import Annotated, Literal

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, WeekOption, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError


@app.command(rich_help_panel=WEEKLY)
def forecast(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The CSV file to write.")],
    config: Config = DEFAULT_CONFIG,
    week: WeekOption = None,
    form: Annotated[
        Literal["ewars", "hubverse"], typer.Option("--format", help="`hubverse` is what forecast hubs take.")
    ] = "ewars",
) -> None:
    """Write the forecast of the coming weeks' cases."""
    from ewars.analysis.forecast import export
    from ewars.analysis.forecast.words import outlook
    from ewars.app.forecast import forecast_cases
    from ewars.core.places import COUNTRY
    from ewars.core.spreadsheets import write_csv

    project, terminal = open_project(config), Terminal()
    if out.is_dir():
        raise InputError(f"--out: {out} is a folder. Name a file, such as {out / 'forecast.csv'}.")
    made = forecast_cases(project, project.week_index(week, "--week"), terminal)
    columns, rows = (
        (export.HUB_COLUMNS, export.hub_rows) if form == "hubverse" else (export.COLUMNS, export.forecast_rows)
    )
    write_csv(out, columns, map(rows, made))
    for own in made:
        if whole := outlook(own, COUNTRY):
            terminal.say(f"{own.series.panel.disease}, in all. " + " ".join(map(str, [whole.sentence, *whole.caveats])))
    terminal.say(f"Wrote {out}, from the counts up to {project.calendar.week(made[0].week)}.")
    if project.settings.hide_counts_below > 1:
        terminal.warn("That file hides no small numbers. The bulletin's forecast.csv does.")
