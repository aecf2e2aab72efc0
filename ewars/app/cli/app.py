"""The `ewars` command itself, and the option that all its commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import ewars
from ewars.settings.schema.beside import renew_schema

if TYPE_CHECKING:
    from ewars.settings.project import Project

START, WEEKLY, YEARLY, BOT = "Getting started", "Every week", "Once a year", "The Telegram bot"
"""The headings of `ewars --help`."""

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _with_current_schema(config: Path) -> Path:
    """This runs before the settings are read, since an editor helps most where they cannot be."""
    renew_schema(config)
    return config


Config = Annotated[
    Path, typer.Option("--config", "-c", metavar="FILE", help="The settings file.", callback=_with_current_schema)
]
WeekOption = Annotated[
    str | None,
    typer.Option(
        "--week",
        metavar="2013-W40",
        help="Use nothing after this week; `last` is the one that has just ended. "
        "Default: the latest finished one with a count.",
    ),
]
DEFAULT_CONFIG = Path("ewars.yaml")


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"ewars {ewars.__version__}")
        raise typer.Exit


@app.callback()
def _ewars(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Weekly outbreak bulletins and district alerts from the spreadsheets you already keep."""


def open_project(config: Path) -> "Project":
    from ewars.ingest import opening

    return opening.open_project(config)
