"""Brings a source's deaths down to one count for each week, and leaves out those that cannot be weekly deaths."""

from dataclasses import replace

import numpy as np

from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.ingest.clean.intervals import in_weeks
from ewars.ingest.clean.panels import Layers
from ewars.ingest.clean.repeats import over_groups
from ewars.ingest.clean.running_totals import as_new_cases, rising_rows
from ewars.ingest.clean.totals import without_group_totals
from ewars.ingest.clean.zeros import with_empty_deaths
from ewars.ingest.context import Context, ReadingLog
from ewars.ingest.parse.readings import Readings

_FEW_DEATHS = 3


def weekly_deaths(readings: Readings, context: Context) -> Readings:
    running = rising_rows(readings, context) is not None
    if context.source.cumulative and (running or not _falls_often(readings)):
        readings = as_new_cases(readings, context)
    elif running and context.source.cumulative is None:
        what = msg("The deaths hardly ever fall, as running totals do, so they are left out.")
        detail = "If they are each week's own, set `cumulative: false`."
        context.report.add("running-deaths", what, readings.tables[0], detail=detail, count=0)
        return readings[np.zeros(len(readings), dtype=bool)]
    return in_weeks(over_groups(without_group_totals(with_empty_deaths(readings, context), context)), context)


def _falls_often(readings: Readings) -> bool:
    """Beside running totals of cases, the deaths may still be each week's own."""
    keys = (readings.day, readings.week, readings.group.codes, readings.district.codes, readings.disease.codes)
    order = np.lexsort(keys)
    order = order[~np.isnan(readings.value[order])]
    steps = np.diff(readings.value[order])[np.all([np.diff(key[order]) == 0 for key in keys[2:]], axis=0)]
    return bool((steps < 0).sum() > max((steps > 0).sum() / 2, 1))


def with_credible_deaths(panel: Panel, layers: Layers, report: ReadingLog) -> Panel:
    """A zero says nothing in a week that the district has not reported. More deaths than cases are a misreading."""
    if panel.deaths is None:
        return panel
    deaths = np.where(np.isnan(panel.cases) & (panel.deaths == 0), np.nan, panel.deaths)
    both = ~np.isnan(deaths + panel.cases)
    if deaths[both].sum() > max(panel.cases[both].sum(), _FEW_DEATHS):
        what = msg("There are more deaths than cases of {name}, so the deaths are left out.", name=panel.disease)
        place = next(own.tables[0] for own in layers.readings if own.variable == "deaths")
        report.add("more-deaths", what, place, subject=panel.disease, count=0)
        return replace(panel, deaths=None, outside_deaths=None)
    if (more := deaths > panel.cases).any():
        row, column = divmod(int(more.argmax()), more.shape[1])
        district, week = panel.districts[row], panel.first + column
        what = msg("A week has more deaths than cases of {name}. Both are used.", name=panel.disease)
        detail = f"That is {district} in {panel.calendar.week(week)}. See whether the two have changed places."
        places = layers.place("deaths", district, week, int(panel.years[column]))
        report.add("deaths-above-cases", what, *places, subject=panel.disease, count=more.sum(), detail=detail)
    return replace(panel, deaths=deaths)
