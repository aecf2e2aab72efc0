from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, WEEKLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError


class ExportFormat(StrEnum):
    WEEKLY = "weekly"
    CHAP = "chap"


@app.command(rich_help_panel=WEEKLY)
def check(
    config: Config = DEFAULT_CONFIG,
    export: Annotated[Path | None, typer.Option(metavar="CSV", help="Write the weekly table to this file.")] = None,
    form: Annotated[
        ExportFormat, typer.Option("--format", help="Of the export: as ewars has it, or for CHAP.")
    ] = ExportFormat.WEEKLY,
    disease: Annotated[str | None, typer.Option(metavar="NAME", help="Export this disease alone.")] = None,
    week: Annotated[str | None, typer.Option(metavar="2013-W40", help="Use nothing after this week.")] = None,
) -> None:
    """Account for every case in the files, and list what is wrong in them."""
    from ewars.gather import gather
    from ewars.ingest.completeness import say_table
    from ewars.ingest.export import chosen_panels, export_chap, export_weekly
    from ewars.ingest.sources import SourceReader, source_files

    project, terminal = open_project(config), Terminal()
    if export is None and (disease or form is ExportFormat.CHAP):
        raise InputError("--format and --disease are for the export. Add --export FILE.")
    if export and export.exists() and any(export.samefile(own) for own in [project.file, *source_files(project)]):
        raise InputError(f"--export: {export} is one of the project's own files. Choose another name.")
    if export and export.is_dir():
        raise InputError(f"--export: {export} is a folder. Name a file, such as weekly.csv.")
    until = project.week_index(week, "--week")
    reader = SourceReader(project, project.timeline(until))
    files = reader.read()
    for line in reader.books_in_words(files):
        terminal.say(line)
    if reader.faults:
        raise InputError(*(f"{fault.place}: {fault.text} {fault.remedy}" for fault in reader.faults))
    table = gather(project, until, files)
    with_running = replace(table, panels=table.whole)
    panels = chosen_panels(table if form is ExportFormat.CHAP else with_running, disease)
    for line in say_table(with_running):
        terminal.say(line)
    if table.running_week is not None:
        terminal.say(f"{table.calendar.week(table.running_week)} has not ended, so its counts are unfinished.")
    warnings = [finding for finding in table.findings if finding.severity == "warning"]
    for finding in warnings:
        terminal.warn(finding)
    for finding in table.findings:
        if finding.severity == "note":
            terminal.say(f"Note: {finding}")
    if not warnings:
        terminal.say("Nothing is wrong that a program can see.")
    if export:
        if form is ExportFormat.CHAP:
            for remark in export_chap(panels, project, export):
                terminal.warn(remark)
        else:
            export_weekly(panels, export)
        terminal.say(f"Wrote {export}.")
