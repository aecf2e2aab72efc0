"""Takes back an assumed zero that the weeks before it make very unlikely. A typed zero always stands."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import msg
from ewars.core.table import Panel
from ewars.core.timeline import LATE_WEEKS, Timeline
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.clean.panels import Layers
from ewars.ingest.context import ReadingLog
from ewars.ingest.witness import Witness
from ewars.settings.project import Project

MANY = 15
"""From this many cases a week, a series hardly ever falls straight to zero."""
WEEKS_BEFORE = 3
WEEKLY_DECLINE = 0.75
"""What is left of an outbreak after each week of a fast decline."""
STEADY_SHARE = 0.9
"""A series that had `MANY` in this share of a year's counts is no outbreak, and is not expected to decline."""


def unlikely(counts: Floats, assumed: Mask) -> Mask:
    """Which of the `assumed` zeros not to believe, in rows by weeks. Each depends on the weeks before it alone."""
    doubted = np.zeros(counts.shape, dtype=bool)
    after_many = np.maximum.accumulate(counts >= MANY, axis=1)
    for row in np.flatnonzero((assumed & after_many).any(axis=1)).tolist():
        believed: list[float] = []
        weeks, latest = np.flatnonzero(~np.isnan(counts[row])), 0
        for week, count, is_assumed in zip(
            weeks.tolist(), counts[row, weeks].tolist(), assumed[row, weeks].tolist(), strict=True
        ):
            if is_assumed and _expects_many(believed, week - latest):
                doubted[row, week] = True
            else:
                believed.append(count)
                latest = week
    return doubted


def _expects_many(counts: Sequence[float], weeks_later: int) -> bool:
    if len(counts) < WEEKS_BEFORE or counts[-1] < MANY or weeks_later > WEEKS_A_YEAR:
        return False
    # The median passes over one week's backlog, and the last count follows a decline.
    level = min(counts[-1], sorted(counts[-WEEKS_BEFORE:])[WEEKS_BEFORE // 2])
    if level * WEEKLY_DECLINE ** (weeks_later - 1) >= MANY:
        return True
    return sum(count >= MANY for count in counts[-WEEKS_A_YEAR:]) >= STEADY_SHARE * WEEKS_A_YEAR


def unlikely_together(counts: Floats, assumed: Mask) -> Mask:
    """The same, for weeks in which none of these districts has a count of its own, as when an export is missing.

    Each week's largest count is left out of the sum, so that one district's silence casts no doubt on the others.
    """
    known = ~np.isnan(counts)
    rest = np.where(known.any(axis=0), np.nansum(counts, axis=0) - np.fmax.reduce(counts, axis=0), np.nan)
    return assumed & unlikely(rest[None], ~np.atleast_2d((known & ~assumed).any(axis=0)))


def without_unlikely_zeros(
    panel: Panel, layers: Layers, parents: Mapping[str, str], project: Project, timeline: Timeline, report: ReadingLog
) -> Panel:
    """Such a week gets the count that an earlier source has for it, or else is unknown."""
    for variable in ("cases", "deaths"):
        counts = panel.cases if variable == "cases" else panel.deaths
        if counts is None or not any(own.witness.any() for own in layers.readings if own.variable == variable):
            continue
        witness, typed = _witnesses(panel, layers, variable)
        assumed = (counts == 0) & (witness > Witness.LATE_CASE) & _owed(panel, project)
        # A week whose cases may all be still to come neither is doubted nor ends a doubt.
        judged = np.where((counts == 0) & (witness == Witness.LATE_CASE), np.nan, counts)
        doubted = unlikely(judged, assumed)
        regions: dict[str | None, list[int]] = {None: list(range(len(panel.districts)))}
        for row, code in enumerate(panel.districts):
            if code in parents:
                regions.setdefault(parents[code], []).append(row)
        for rows in filter(None, regions.values()):
            doubted[rows] |= unlikely_together(judged[rows], assumed[rows])
        if not doubted.any():
            continue
        counts = np.where(doubted, typed, counts)
        unknown = doubted & np.isnan(counts)
        _report(panel, layers, variable, unknown & (panel.weeks <= timeline.due), witness, project, timeline, report)
        panel = replace(panel, deaths=counts) if variable == "deaths" else _with_cases(panel, counts)
    return panel


def _witnesses(panel: Panel, layers: Layers, variable: str) -> tuple[np.ndarray, Floats]:
    """For each district and week, the witness of the last source's value, and the last value that was typed."""
    witness, typed = np.zeros(panel.cases.shape, dtype=np.int8), np.full(panel.cases.shape, np.nan)
    for readings in (own for own in layers.readings if own.variable == variable):
        rows = readings.district.each((panel.row_of.get(name, -1) for name in readings.district.names), np.int32)
        columns = readings.week - panel.first
        known = (rows >= 0) & (columns >= 0) & ~np.isnan(readings.value)
        witness[rows[known], columns[known]] = readings.witness[known]
        known &= (readings.witness == Witness.TYPED) | (readings.value > 0)
        typed[rows[known], columns[known]] = readings.value[known]
    return witness, typed


def _owed(panel: Panel, project: Project) -> Mask:
    """A retired district's or disease's counts are meant to stop."""
    owed = np.ones(panel.cases.shape, dtype=bool)
    for code, district in project.settings.districts.items():
        if district.retired and code in panel.row_of:
            owed[panel.row_of[code]] = panel.weeks < panel.calendar.index(district.retired)
    end = project.disease(panel.disease).retired
    return owed & (panel.weeks < panel.calendar.index(end)) if end else owed


def _with_cases(panel: Panel, cases: Floats) -> Panel:
    """A week that may have had many cases may have had deaths."""
    deaths = None if panel.deaths is None else np.where(np.isnan(cases) & (panel.deaths == 0), np.nan, panel.deaths)
    return replace(panel, cases=cases, deaths=deaths).with_incomplete(panel.is_incomplete)


def _report(
    panel: Panel,
    layers: Layers,
    variable: str,
    unknown: Mask,
    witness: np.ndarray,
    project: Project,
    timeline: Timeline,
    report: ReadingLog,
) -> None:
    """Names the latest of them. The finding gives no count, since that may be a hidden one."""
    if not unknown.any():
        return
    column = int(np.flatnonzero(unknown.any(axis=0))[-1])
    rows, week = np.flatnonzero(unknown[:, column]), panel.first + column
    row = int(rows[np.argmax(np.nansum(panel.cases[rows, max(column - LATE_WEEKS, 0) : column], axis=1))])
    code, seen = panel.districts[row], Witness(witness[row, column])
    fields = {
        "disease": project.disease_name(panel.disease),
        "district": project.district_name(code),
        "week": str(panel.calendar.week(week)),
        "observation": seen.observation,
    }
    if variable == "cases":
        what = msg(
            "{disease} in {district}, {week}: {observation}. Zero cases is very unlikely after the weeks before, so "
            "this is read as no report.",
            **fields,
        )
    else:
        what = msg(
            "{disease} in {district}, {week}: no deaths are given. Zero is very unlikely after the weeks before, so "
            "they are unknown.",
            **fields,
        )
    places = () if seen is Witness.COMPLETED_FORM else layers.place(variable, code, week, int(panel.years[column]))
    urgent = week >= min(timeline.present, panel.last)
    report.add(
        "unlikely-zero",
        what,
        *places,
        count=unknown.sum(),
        detail=seen.remedy,
        subject=f"{panel.disease} {variable}",
        urgent=urgent,
    )
