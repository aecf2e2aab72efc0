from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project


@app.command(rich_help_panel=WEEKLY)
def backup(
    config: Config = DEFAULT_CONFIG,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.zip", help="A new file, or a folder. Default: `backups`, beside the settings file."),
    ] = None,
) -> None:
    """Copy the settings, the comments and all state into one file. The bot may keep running."""
    from ewars.app.backup import back_up

    project = open_project(config)
    name = f"{project.file.stem}-{datetime.now(UTC):%Y-%m-%dT%H%M%SZ}.zip"
    out = project.path("backups") / name if out is None else out / name if out.is_dir() else out
    count = len(back_up(project, out).files)
    typer.echo(
        f"Saved {count:,} files in {out}\nCopy it to another machine, with your data files, and keep it private."
    )


@app.command(rich_help_panel=WEEKLY)
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="From `ewars backup`.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or an empty folder.")],
    config: Annotated[Path, typer.Option("--config", "-c", hidden=True)] = DEFAULT_CONFIG,
) -> None:
    """Unpack a backup into a new folder. Nothing is ever replaced."""
    from ewars.app.backup import restore

    manifest = restore(file, folder)
    typer.echo(f"Restored the project as it was on {manifest.made:%Y-%m-%d %H:%M} UTC: {folder / manifest.settings}")
    for key, place in manifest.moved.items():
        typer.echo(f"`{key}` lay outside the project's folder. It is now {place}, and the settings say so.")
    typer.echo(
        "Put back the files that `sources`, `map` and other settings name, then run `ewars check`.\n"
        "Check `ewars access list`: whoever was revoked since has access again."
    )
