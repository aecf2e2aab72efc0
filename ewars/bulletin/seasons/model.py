"""The fitted model: the tables of the report's appendix, and a page for each place."""

from dataclasses import dataclass

import numpy as np

from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.charts.seasons import fit_chart
from ewars.bulletin.seasons.subject import Subject, season_page
from ewars.bulletin.site import Link
from ewars.core.language import Message, msg
from ewars.core.places import COUNTRY
from ewars.methods.season import convergence, model
from ewars.methods.season.summary import PlaceFit


@dataclass(frozen=True)
class FitRow:
    place: Link
    fit: PlaceFit | None
    note: Message | None
    """Why its figures are absent, or must be read with care."""

    @property
    def has_figures(self) -> bool:
        return self.fit is not None and self.fit.verdict != "no-season"

    @property
    def unsound(self) -> bool:
        return self.fit is not None and self.fit.verdict == "not-converged"


def fit_rows(subject: Subject, *, separate: bool = False) -> list[FitRow]:
    return [fit_row(subject, name, separate=separate) for name in subject.listed] if subject.fit else []


def fit_row(subject: Subject, name: str, *, separate: bool = False) -> FitRow:
    fit, note = (subject.separate_fit_of if separate else subject.fit_of)(name), None
    if fit is None:
        note = msg("Too few years or cases") if subject.fit and name in subject.fit.places else msg("Not fitted")
    elif fit.verdict == "not-converged":
        note = msg("Not converged: do not rely on it")
    elif not np.isnan(subject.places.crude.second_peak[subject.places.row_of[name]]):
        note = msg("Two peaks a year, but the model has one")
    elif fit.verdict == "no-season":
        note = msg("No clear season")
    return FitRow(subject.link(name), fit, note)


def fit_figure(subject: Subject, name: str) -> ChartFigure | None:
    site, places, fit = subject.site, subject.places, subject.fit_of(name)
    if subject.fit is None or fit is None:
        return None
    used = places.columns(*subject.fit.span)
    cases = places.cases[places.row_of[name], used]
    if len(rows := places.members[name]) > 1 and site.small_counts.active:
        # A full sum would give a district's hidden count away by subtraction.
        parts = places.domestic[rows, used]
        cases = np.where(site.small_counts.hidden(parts).any(axis=0), site.small_counts.blurred(cases), cases)
    dates = site.calendar.starts(places.panel.weeks[used])
    chart = fit_chart(dates, cases, fit.curve, site.language, site.small_counts)
    return site.gallery.add(chart, always_picture=name == COUNTRY.name)


def write_model(subject: Subject) -> Link:
    site, fit = subject.site, subject.fit
    assert fit is not None
    rows = fit_rows(subject, separate=True)
    places = [row.fit for row in rows if row.fit]
    path, title = season_page(subject.disease, "model"), msg("{disease}: the season model", disease=subject.name)
    site.page(
        path,
        "seasons/model.md",
        title,
        subject=subject,
        rows=rows,
        years={at: year for at, year in enumerate(fit.years) if any(place.years[at] for place in places)},
        base_years={
            at: year for at, year in enumerate([*fit.years, fit.years.stop]) if any(place.base[at] for place in places)
        },
        priors=model,
        limits=convergence,
    )
    for name in filter(subject.has_page, subject.listed):
        row = fit_row(subject, name)
        site.page(
            row.place.path,
            "seasons/place.md",
            msg("{place}: {what}", place=row.place.title, what=subject.name),
            subject=subject,
            row=row,
            line=subject.line(name),
            figures=list(filter(None, [fit_figure(subject, name), subject.usual_year(name)])),
            back=subject.link(COUNTRY.name),
        )
    return Link(msg("The model in full"), path)
