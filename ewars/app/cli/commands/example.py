from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, START, Config, app
from ewars.core.errors import InputError, did_you_mean
from ewars.core.resources import shipped


@app.command(rich_help_panel=START)
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list them.")] = None,
    config: Config = DEFAULT_CONFIG,
) -> None:
    """Print one of the example files that come with ewars."""
    files = {path.name: path for path in sorted(shipped("config").iterdir()) if path.is_file()}
    if name is None:
        typer.echo("\n".join(files))
    elif name in files:
        typer.echo(files[name].read_bytes(), nl=False)
    else:
        raise InputError(f"There is no example `{name}`. {did_you_mean(name, files)}")
