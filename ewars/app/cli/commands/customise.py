from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, START, Config, app
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=START)
def language(
    code: Annotated[str, typer.Argument(metavar="CODE", help="Such as de, sw or pt_BR.")],
    config: Config = DEFAULT_CONFIG,
) -> None:
    """Start your own translation, or a corrected copy of one that comes with ewars."""
    from ewars.app.customise import write_translation

    path, missing = write_translation(code, _own_folder(config))
    Terminal().say(
        f"Wrote {path}, with {missing:,} messages left to translate. Edit it as UTF-8 text or in a PO editor, and set "
        f"`language: {path.stem}` in {config.name}."
    )


@app.command(rich_help_panel=START)
def template(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list them.")] = None,
    config: Config = DEFAULT_CONFIG,
) -> None:
    """Copy the template of a page or a bot message into your project, where your changes take its place."""
    from ewars.app.customise import copy_template, template_names

    Terminal().say(
        "\n".join(template_names()) if name is None else f"Wrote {copy_template(name, _own_folder(config))}."
    )


def _own_folder(config: Path) -> Path:
    # Not through `open_project`, which refuses a language or a folder that is yet to be made.
    from ewars.ingest.district_list import read_districts
    from ewars.settings.load import load_settings

    return config.parent / Path(load_settings(config, read_districts)[0].templates).expanduser()
