"""A disease's page of seasons: the crude analysis, the model's main results, and the places side by side."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ewars.analysis.season.current import FitState
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.charts.seasons import Compared, comparison_chart
from ewars.bulletin.seasons.model import fit_figure, fit_rows
from ewars.bulletin.seasons.subject import Subject, season_page
from ewars.bulletin.site import Link
from ewars.core.arrays import Floats, whole
from ewars.core.language import Message, msg
from ewars.core.places import ALL, COUNTRY
from ewars.methods.season.crude import SIGNIFICANT, rank_correlation

MOST_COMPARED = 40
CRUDE_COLUMNS = ["disease", "district", "peak_week", "start_week", "second_peak_week", "latitude", "status", "scope"]
_ABOUT_THE_FIT = {
    FitState.ABSENT: msg("The model has not been fitted."),
    FitState.OLD: msg("This fit is over a year old, and should be made again."),
    FitState.OTHER_SETTINGS: msg("The saved fit is not shown, because it was made with other settings."),
    FitState.LATER: msg("The saved fit is not shown, because it uses weeks after this bulletin."),
    FitState.OTHER_COVARIATES: msg("The saved fit is not shown, because the covariates behind it have changed."),
    FitState.REVISED: msg("The saved fit is not shown, because the counts behind it have changed."),
}


@dataclass(frozen=True)
class CrudeRow:
    place: Link
    peak: int | None
    start: int | None
    rank: int | None
    """The place's rank from north to south."""
    note: Message | None


def write_overview(subject: Subject, links: list[Link]) -> None:
    site, crude = subject.site, subject.places.crude
    title = msg("{disease}: seasons", disease=subject.name)
    peaks, starts = (np.where(np.isnan(crude.second_peak), weeks, np.nan) for weeks in (crude.peak, crude.start))
    # Pooled estimates are alike between neighbours by design, which a rank correlation would take for evidence.
    separate = (subject.sound(name, separate=True) for name in ("peak_week", "start_week", "ratio"))
    site.page(
        season_page(subject.disease, "index"),
        "seasons/disease.md",
        title,
        subject=subject,
        links=links,
        line=subject.line(COUNTRY.name),
        figures=list(filter(None, [subject.usual_year(COUNTRY.name, always_picture=True), _comparison(subject)])),
        many=len(subject.by_cases) > MOST_COMPARED and MOST_COMPARED,
        crude=_crude_rows(subject),
        crude_trends=_trends(subject, peaks, starts, None),
        about_fit=_ABOUT_THE_FIT.get(subject.standing),
        fit_figure=fit_figure(subject, COUNTRY.name),
        fitted=fit_rows(subject),
        fit_trends=_trends(subject, *separate),
    )


def crude_frame(subject: Subject) -> pd.DataFrame:
    places, crude = subject.places, subject.places.crude
    return pd.DataFrame(
        {
            "disease": subject.disease,
            "district": [name or ALL for name in places.names],
            "peak_week": crude.peak,
            "start_week": crude.start,
            "second_peak_week": crude.second_peak,
            "latitude": places.latitudes,
            "status": np.select([~crude.enough, np.isnan(crude.peak)], ["too-few", "no-season"], "ok"),
            "scope": [*map(places.scope, places.names)],
        }
    )


def _crude_rows(subject: Subject) -> list[CrudeRow]:
    crude, rows = subject.places.crude, []
    ranks = pd.Series(subject.places.latitudes).rank(method="min", ascending=False).to_numpy()
    for name in subject.listed:
        row, note = subject.places.row_of[name], None
        if not crude.enough[row]:
            note = msg("Too few years or cases")
        elif np.isnan(crude.peak[row]):
            note = msg("No clear season")
        elif second := whole(crude.second_peak[row]):
            note = msg("Second peak in week {week}", week=second)
        peak, start, rank = map(whole, (crude.peak[row], crude.start[row], ranks[row]))
        rows.append(CrudeRow(subject.link(name), peak, start, rank, note))
    return rows


def _trends(subject: Subject, peaks: Floats, starts: Floats, ratios: Floats | None) -> list[Message]:
    """Says how each result changes with latitude."""
    said = []
    for name, values in ((msg("Peak week"), peaks), (msg("Start"), starts), (msg("High to low"), ratios)):
        found = (
            None if values is None else rank_correlation(values, subject.places.latitudes, weeks=values is not ratios)
        )
        if found is None:
            continue
        if found.p >= SIGNIFICANT:
            trend = msg("no clear difference between north and south")
        elif values is ratios:
            trend = msg("greater in the north") if found.rho > 0 else msg("greater in the south")
        else:
            trend = msg("later in the north") if found.rho > 0 else msg("later in the south")
        say = subject.site.language.say
        said.append(
            msg(
                "{name}: {trend}. The rank correlation with latitude is {rho:.2} ({p}; {places} places).",
                name=name,
                trend=trend,
                rho=found.rho,
                p=f"p < {say(0.001)}" if found.p < 0.001 else f"p = {say(found.p, '.3')}",
                places=found.places,
            )
        )
    return said


def _comparison(subject: Subject) -> ChartFigure | None:
    """A chart of the places' seasons, from north to south where latitudes are given."""
    places, crude = subject.places, subject.places.crude
    names = [name for name in subject.by_cases[:MOST_COMPARED] if not np.isnan(crude.peak[places.row_of[name]])]
    if len(names) < 2:
        return None
    names.sort(key=lambda name: (-np.nan_to_num(places.latitudes[places.row_of[name]], nan=-91), subject.label(name)))
    labels, compared = Counter(map(subject.label, names)), []
    for name in names:
        row, fit, label = places.row_of[name], subject.fit_of(name), subject.label(name)
        peak = fit.usual.peak_week if fit and fit.verdict == "ok" else None
        compared.append(
            Compared(
                label if labels[label] == 1 else f"{name} {label}",
                crude.curve[row] > crude.mean[row],
                peak.value if peak else crude.peak[row],
                peak,
            )
        )
    return subject.site.gallery.add(comparison_chart(compared, subject.site.language), always_picture=True)
