"""Projects for the tests of seasons."""

import numpy as np
import pandas as pd

from ewars.analysis.season.places import places_of
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.methods.season.model import CountSeries
from ewars.methods.season.year import SeasonYear
from tests.support.projects import write_project


def seasonal_rows(peaks, first=2015, years=4, level=20, seed=1):
    """Counts in the calendar `fixed52`. `peaks` gives each district's peak week, or None for no season."""
    random, week = np.random.default_rng(seed), np.tile(np.arange(1, 53), years)
    return pd.concat(
        [
            pd.DataFrame({"district": code, "year": first + np.arange(len(week)) // 52, "week": week}).assign(
                cases=random.poisson(level * np.exp(np.cos(2 * np.pi * (week - (peak or 0)) / 52) * bool(peak)))
            )
            for code, peak in peaks.items()
        ],
        ignore_index=True,
    ).astype({"cases": "Int64"})


def sparse_series(peak, cases, random, amplitude=1.8, years=3, later=0):
    """Whole years from week 1, by the model's formula. `later` may give each year its own shift of the peak."""
    year, week = np.divmod(np.arange(52 * years), 52)
    peaks = peak + np.broadcast_to(later, years)[year]
    mean = np.exp(amplitude * ((np.cos(2 * np.pi * (week + 1 - peaks) / (365 / 7)) + 1) / 2) ** 1.5)
    counts = random.poisson(cases * mean / mean.sum()).astype(float)
    return CountSeries.of(counts, np.ones(len(year)), year, SeasonYear(1).position(week + 1))


def season_project(folder, rows, season="{}", more="", method="none", calendar="fixed52"):
    """`rows` are weekly counts or a line list of the disease `campy`."""
    asked = f", season: {season}" if season else ""
    settings = (
        f"calendar: {calendar}\nsources: [{{file: counts.csv, disease: campy}}]\n"
        f"diseases:\n  campy: {{method: {method}{asked}}}\n{more}\n"
    )
    return write_project(folder, settings, rows)


def opened(config, week=None):
    """The project, its table, and the places of `campy`."""
    project = open_project(config)
    table = gather(project, week and project.week_index(week, "week"))
    return project, table, places_of(project, table, "campy") if project.disease("campy").season else None


def steady_list(per_day, days=364, last="2020-12-27", delays=(1, 8, 15, 22)):
    """Each day, each district has `per_day` cases at each of the delays. Only those reported by `last` are listed."""
    onsets = pd.date_range(end=last, periods=days)
    rows = pd.DataFrame(
        [
            {"district": code, "onset_date": onset, "report_date": onset + pd.Timedelta(days=delay)}
            for code, cases in per_day.items()
            for onset in onsets
            for delay in delays * cases
        ]
    )
    return rows[rows["report_date"] <= last].reset_index(drop=True)
