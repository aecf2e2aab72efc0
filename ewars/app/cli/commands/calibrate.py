from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, YEARLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=YEARLY)
def calibrate(
    config: Config = DEFAULT_CONFIG,
    auto: Annotated[
        bool, typer.Option("--auto", help="Search each district's settings, indicators and splines on the run-in.")
    ] = False,
) -> None:
    """Fit the thresholds and models, print their scores, and save them."""
    from ewars.app.calibrate import recalibrate
    from ewars.app.cli.summaries import say_calibrated

    terminal = Terminal()
    say_calibrated(*recalibrate(open_project(config), auto=auto, progress=terminal), terminal)
