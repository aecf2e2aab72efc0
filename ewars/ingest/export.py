"""Writes the weekly table as CSV: in its own form, which `sources:` reads back, or in that of DHIS2's CHAP."""

import io
import keyword
import re
from collections.abc import Container, Iterator, Sequence
from itertools import chain, count
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.errors import InputError, did_you_mean
from ewars.core.names import folded
from ewars.core.privacy import SmallCounts
from ewars.core.spreadsheets import inert, write_csv
from ewars.core.table import Panel, WeeklyTable
from ewars.ingest.context import quoted
from ewars.settings.project import Project

_CHAP_NAMES = {"rainfall": "rainfall", "temperature": "mean_temperature"}


def chosen_panels(table: WeeklyTable, disease: str | None) -> list[Panel]:
    if disease is not None and disease not in table.panels:
        raise InputError(f"--disease: the data has no `{disease}`. {did_you_mean(disease, table.panels)}")
    return [panel for key, panel in table.panels.items() if disease in (None, key)]


def export_weekly(panels: list[Panel], path: Path) -> None:
    """A row for each district and week of which anything is known. Cases of unknown district have an empty one."""
    indicators = [name for panel in panels for name in panel.indicators]
    deaths = ["deaths"] * any(panel.deaths is not None for panel in panels)
    columns = ["disease", "district", "year", "week", "cases", "population", *dict.fromkeys([*indicators, *deaths])]
    write_csv(path, columns, (frame for panel in panels for frame in _weekly(panel)))


def _weekly(panel: Panel) -> Iterator[pd.DataFrame]:
    values = {"cases": panel.cases, "population": panel.population, **panel.indicators}
    if panel.deaths is not None:
        values["deaths"] = panel.deaths
    known = np.any([~np.isnan(grid) for grid in values.values()], axis=0)
    yield _with_marks(panel.frame(values)[known.ravel()], panel)
    unplaced = {"disease": panel.disease, "year": panel.years, "week": panel.week_numbers, "cases": panel.unplaced}
    if panel.outside_deaths is not None:
        unplaced["deaths"] = panel.outside_deaths
    yield _with_marks(pd.DataFrame(unplaced)[~np.isnan(panel.unplaced)], panel)


def _with_marks(frame: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    """A count that may stand for a suppressed one is written as "<5", which reads back as the same."""
    hidden = SmallCounts(panel.suppressed_below).hidden(frame["cases"])
    return (
        frame.assign(cases=frame["cases"].astype(object).mask(hidden, f"<{panel.suppressed_below}"))
        if hidden.any()
        else frame
    )


def _identifier(name: str, taken: Container[str]) -> str:
    """CHAP makes each column a field of a Python class."""
    base = re.sub(r"\W", "", folded(name).replace(" ", "_"), flags=re.ASCII).strip("_") or "indicator"
    base = name if name.isidentifier() and name.isascii() else base if base.isidentifier() else f"x_{base}"
    numbered = (f"{base}_{number}" for number in count(2))
    return next(own for own in chain([base], numbered) if own not in taken and not keyword.iskeyword(own))


def _changed_by_chap(codes: Sequence[str]) -> list[str]:
    """CHAP reads the file with pandas, which takes `NA` for an empty cell and `01` for the number 1."""
    text = pd.Series([inert(code) for code in codes], name="location").to_csv(index=False)
    read = pd.read_csv(io.StringIO(text))["location"]
    return [code for code, own in zip(codes, read, strict=True) if str(own) != code]


def export_chap(panels: list[Panel], project: Project, path: Path) -> list[str]:
    """Every location gets every period. Returns what the user should know about the file."""
    if len(panels) != 1:
        names = ", ".join(panel.disease for panel in panels[:10])
        raise InputError(f"A CHAP file holds one disease. Choose it with --disease: {names}.")
    panel, calendar = panels[0], project.calendar
    panel = panel.with_span(*(panel.counted_span or (panel.first, panel.last)))
    if calendar.name == "fixed52":
        raise InputError("CHAP needs weeks of seven days, and the last week of `calendar: fixed52` is longer.")
    # CHAP and DHIS2 number Sunday weeks differently, so these go as ranges of dates.
    periods = [
        str(calendar.week(week)) if calendar.name == "iso" else f"{calendar.start(week)}/{calendar.end(week)}"
        for week in panel.weeks.tolist()
    ]
    small = SmallCounts(panel.suppressed_below)
    values = {"disease_cases": small.mask(panel.cases), "population": panel.population_in_force}
    kinds = {name: project.settings.indicator(name).measures(name).name for name in panel.indicators}
    remarks = []
    if hidden := int(small.hidden(panel.cases).sum()):
        remarks.append(
            f"{hidden:,} counts are only known to be under {small.below}. CHAP has no mark for that, so they are empty."
        )
    if changed := _changed_by_chap(panel.districts):
        remarks.append(
            f"CHAP would change the codes {quoted(changed)}. "
            "Give those districts codes that start with a letter, with the present ones as `aliases`."
        )
    for name, grid in panel.indicators.items():
        alone = list(kinds.values()).count(kinds[name]) == 1 and not any(
            word in name.lower() for word in ("min", "max")
        )
        usual = _CHAP_NAMES.get(kinds[name], name) if alone else name
        if (
            column := _identifier(usual, {*values, "time_period", "location", "disease", "district", "year", "week"})
        ) != usual:
            remarks.append(f"`{name}` is called `{column}` in the file, since CHAP takes only such names.")
        values[column] = grid
        if gaps := int(np.isnan(grid).sum()):
            remarks.append(f"`{column}` has {gaps:,} empty cells. CHAP needs them filled before a model can use it.")
    if np.nansum(panel.unplaced):
        remarks.append(
            f"{np.nansum(panel.unplaced):,.0f} cases of unknown district have no location, and are left out."
        )
    frame = panel.frame(values).rename(columns={"district": "location"})
    frame["time_period"] = pd.Categorical.from_codes(np.tile(np.arange(len(periods)), len(panel.districts)), periods)
    write_csv(path, ["time_period", "location", *values], [frame])
    return remarks
