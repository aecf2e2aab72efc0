from pathlib import Path
from typing import Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, YEARLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal
from ewars.core.errors import InputError, did_you_mean


@app.command(rich_help_panel=YEARLY)
def workbook(
    places: Annotated[
        list[str], typer.Argument(metavar="PLACE...", help="District codes, or names of parent regions.")
    ],
    out: Annotated[Path, typer.Option(metavar="XLSX", help="A file that does not exist yet.")] = Path("workbook.xlsx"),
    config: Config = DEFAULT_CONFIG,
) -> None:
    """Write the surveillance workbook of some districts. A large site has it only for the highest levels."""
    from ewars.analysis.assessment import assess_disease
    from ewars.analysis.calibration.refresh import refresh_calibration
    from ewars.bulletin.channel.workbook import write_workbook
    from ewars.core.privacy import SmallCounts
    from ewars.detectors.channel.assessment import EwarsAssessment
    from ewars.gather import gather
    from ewars.settings.lock import locked

    project, terminal = open_project(config), Terminal()
    if out.exists():
        raise InputError(f"{out} exists, and someone may have typed in it. Name another file with --out.")
    with locked(project):
        table = gather(project)
        calibration = refresh_calibration(project, table, terminal)
    known = [*table.districts, *dict.fromkeys(project.parents.values())]
    if unknown := [place for place in places if place not in known]:
        raise InputError(
            *(f"There is no district or region `{place}`. {did_you_mean(place, known)}" for place in unknown)
        )
    sheets = []
    for panel in table.panels.values():
        codes = [code for code in panel.districts if code in places or project.parents.get(code) in places]
        if codes and isinstance(
            disease := assess_disease(project, panel, calibration, table.timeline, codes), EwarsAssessment
        ):
            sheets += [(disease, code) for code in codes]
    if not sheets:
        raise InputError("These places have no disease with `method: ewars`, which is what the workbook is for.")
    write_workbook(project, sheets, out, SmallCounts(table.suppressed_below))
    terminal.say(f"Wrote {out}. It holds the true counts, small ones too.")
