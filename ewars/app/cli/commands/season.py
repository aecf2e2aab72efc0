from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ewars.app.cli.app import DEFAULT_CONFIG, YEARLY, Config, app, open_project
from ewars.app.cli.terminal import Terminal

if TYPE_CHECKING:
    from ewars.analysis.season.file import DiseaseFit
    from ewars.methods.season.summary import PlaceFit
    from ewars.settings.project import Project

MOST_ROWS = 60
_HEADER = ("Place", "Peak week", "High to low", "Twice base from", "Overdispersion", "R-hat", "Status")


@app.command(rich_help_panel=YEARLY)
def season(
    config: Config = DEFAULT_CONFIG,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write season.csv and season_years.csv into this folder.")
    ] = None,
    disease: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this disease; may be repeated.")
    ] = None,
    week: Annotated[str | None, typer.Option(metavar="2013-W40", help="Use nothing after this week.")] = None,
) -> None:
    """Fit the season model to each district and the whole country, and save it for the bulletin."""
    from ewars.analysis.season.export import has_effects, write_effects, write_tables
    from ewars.analysis.season.file import fits_path
    from ewars.analysis.season.fit import fit_seasons
    from ewars.core.errors import InputError

    project, terminal = open_project(config), Terminal()
    if out and not next(folder for folder in (out, *out.absolute().parents) if folder.exists()).is_dir():
        raise InputError(f"--out: {out} cannot be a folder, because a file is in its place.")
    fits = fit_seasons(project, disease or (), project.week_index(week, "--week"), terminal)
    for key, fit in fits.items():
        _say_fit(project, key, fit, terminal)
    terminal.say(f"Saved in {fits_path(project)}. `ewars build` shows it.")
    if out:
        write_tables(fits, out / "season.csv", out / "season_years.csv")
        terminal.say(f"Wrote {out / 'season.csv'} and {out / 'season_years.csv'}.")
        if has_effects(fits):
            write_effects(fits, out / "season_effects.csv")
            terminal.say(f"Wrote {out / 'season_effects.csv'}.")


def _say_fit(project: "Project", disease: str, fit: "DiseaseFit", terminal: Terminal) -> None:
    from ewars.analysis.season.effects import effect_sentences

    names = {code: project.district_name(code) if code else "Whole country" for code in fit.places}
    models = {"": fit.places} | ({", fitted together": {**fit.joint.places}} if fit.joint else {})
    for how, places in models.items():
        if listed := list(places) if len(places) <= MOST_ROWS else [code for code in places if not code]:
            title = (
                f"{disease}{how}, {fit.first} to {fit.last}, years starting in week {fit.starts_week}; 95% intervals"
            )
            terminal.table(title, _HEADER, ([names[code], *_cells(places[code])] for code in listed))
        if unsound := [names[code] for code, place in places.items() if place and place.verdict == "not-converged"]:
            terminal.warn(
                f"{disease}{how}: even a longer run did not converge for {', '.join(unsound[:MOST_ROWS])}. The "
                "bulletin marks these. Try more `draws`, `distribution: negative-binomial`, or list known `outbreaks`."
            )
    if fit.joint and fit.joint.verdict == "ok":
        for effect in fit.joint.shared.effects:
            terminal.say(" ".join(map(str, effect_sentences(effect, effect.covariate))))


def _cells(place: "PlaceFit | None") -> list[str]:
    if place is None:
        return [*[""] * 5, "too-few"]
    usual, r_hat = place.usual, place.diagnosis.r_hat
    results = [
        f"{one.value:.1f} ({one.low:.1f}-{one.high:.1f})" if one and place.verdict != "no-season" else ""
        for one in (usual.peak_week, usual.ratio, usual.start_week)
    ]
    return [*results, f"{place.overdispersion:.2f}", f"{r_hat:.3f}" if r_hat else "", place.verdict]
