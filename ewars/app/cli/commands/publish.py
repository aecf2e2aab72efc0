from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, WeekOption, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError

if TYPE_CHECKING:
    from ewars.settings.project import Project
    from ewars.settings.publishing import PublishSettings

Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="Publish to this folder, such as a web server's.")]
Remote = Annotated[str | None, typer.Option(metavar="URL", help="Publish to this git repository, or named remote.")]
Branch = Annotated[str | None, typer.Option(metavar="NAME", help="The repository's branch. Default: gh-pages.")]


@app.command(rich_help_panel=WEEKLY)
def publish(
    config: Config = DEFAULT_CONFIG,
    folder: Folder = None,
    remote: Remote = None,
    branch: Branch = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The built site to send. Default: `public`.")] = None,
    take_over: Annotated[
        bool, typer.Option("--take-over", help="Publish although this machine lacks reports behind the published site.")
    ] = False,
) -> None:
    """Deploy the built bulletin, and keep its week in the archive. It is built first if it is missing or outdated."""
    from ewars.app.weekly import publish_site

    project = open_project(config)
    target = _target(project, folder, remote, branch)
    publish_site(project, out or project.site_folder, target, Terminal(), take_over=take_over)


@app.command(rich_help_panel=WEEKLY)
def weekly(
    config: Config = DEFAULT_CONFIG,
    week: WeekOption = None,
    folder: Folder = None,
    remote: Remote = None,
    branch: Branch = None,
) -> None:
    """Do the whole week's round: fetch counts and weather, check the data, build, publish, and queue alerts."""
    from ewars.app.cli.summaries import say_built
    from ewars.app.weekly import weekly_round
    from ewars.ingest.opening import open_settings

    project, terminal = open_settings(config), Terminal()
    index = project.week_index(week, "--week")
    assessment = weekly_round(project, index, _target(project, folder, remote, branch), terminal)
    say_built(assessment, project.site_folder, terminal)


def _target(project: "Project", folder: Path | None, remote: str | None, branch: str | None) -> "PublishSettings":
    from ewars.settings.publishing import plain_branch

    if folder and remote:
        raise InputError("Give --folder or --remote, not both.")
    given: dict[str, str | None] = {}
    if folder or remote:
        local = remote and Path(remote).exists()
        given = {
            "folder": str(folder.absolute()) if folder else None,
            "remote": str(Path(remote).absolute()) if remote and local else remote,
        }
    try:
        return project.settings.publish.model_copy(update=given | ({"branch": plain_branch(branch)} if branch else {}))
    except ValueError as error:
        raise InputError(f"--branch: {error}") from None
