from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal


@app.command(rich_help_panel=WEEKLY)
def serve(
    config: Config = DEFAULT_CONFIG,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The site to show. Default: `public`.")] = None,
) -> None:
    """Preview the bulletin on this computer. It is built first if there is none."""
    from ewars.app.build import build
    from ewars.publish.preview import preview_server

    terminal, project = Terminal(), open_project(config)
    out = out or project.site_folder
    if not (out / "index.html").is_file():
        build(project, out, progress=terminal)
    with preview_server(out, port) as server:
        terminal.say(f"The bulletin is at http://127.0.0.1:{server.server_port}/ until you press Ctrl+C.")
        try:
            server.serve_forever()
        except KeyboardInterrupt:
            terminal.say("Stopped.")
