import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project


@app.command(rich_help_panel=WEEKLY)
def status(config: Config = DEFAULT_CONFIG) -> None:
    """Say whether the bot, publishing, the calibration and backups are in order. The exit status is 1 if not."""
    from ewars.app.status import check_health

    checks = check_health(open_project(config))
    typer.echo("\n".join(map(str, checks)))
    raise typer.Exit(int(any(check.remedy for check in checks)))
