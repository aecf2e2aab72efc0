"""The weeks of a line list that are still incomplete, and what their counts will come to."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.table import Panel, WeeklyTable
from ewars.gather.case_arrays import UNDATED, CaseArrays
from ewars.methods.season.nowcast import LONGEST, DelayedReports, NowcastEstimate, completeness, nowcast, scatter

COMPLETE = 0.95
"""A week is incomplete until this share of a week's cases has usually been reported."""
FEWEST_WEEKS = 3
FEWEST_CASES = 20
_HISTORY = 52


@dataclass(frozen=True, eq=False)
class Nowcast:
    """A column for each incomplete week, and a row for each of the panel's districts and, last, the whole country."""

    panel: Panel
    weeks: Ints
    reported: Floats
    complete: Floats
    """The share of the final count that is usually in by now."""
    estimate: NowcastEstimate
    """The estimated final counts.

    They are NaN where there is no count, and everywhere while the list is too short to know its delays.
    """
    incomplete: Mask
    """Marks the counts that may still grow: never one that came from another source than the line list."""

    def in_panel(self) -> Mask:
        """`incomplete`, in the shape of the panel's cases."""
        marked = np.zeros(self.panel.cases.shape, dtype=bool)
        marked[:, self.weeks - self.panel.first] = self.incomplete[:-1]
        return marked


def nowcast_of(table: WeeklyTable, disease: str) -> Nowcast | None:
    """The nowcast of a disease.

    It is None without onset and report dates, or if the line list reaches far enough past the panel.
    """
    cases = CaseArrays.of(table, disease)
    if cases is None or cases.delays is None:
        return None
    panel, districts = cases.panel, len(cases.panel.districts)
    now, reports = _reports(cases)
    pooled = DelayedReports(np.zeros_like(reports.row), reports.age, reports.delay, reports.cases)
    national = completeness(pooled, 1)
    unsettled = max(FEWEST_WEEKS, int((national < COMPLETE).sum()))
    recent = np.arange(now - unsettled + 1, now + 1)
    shown = (recent >= panel.first) & (recent <= panel.last)
    if not shown.any():
        return None
    local = completeness(reports, districts + 1)
    window = panel.with_span(now - unsettled - _HISTORY + 1, now)
    counts = np.vstack([window.cases, window.national_cases()])
    complete = np.vstack([local[:-1], national])[:, np.minimum(now - window.weeks, LONGEST)]
    elsewhere = window.cases > CaseArrays(window, cases.listed).weekly()[:-1]
    complete[:-1][elsewhere] = 1
    sizes = np.nansum(window.cases, axis=1)
    complete[-1] += (1 - complete[-1]) * (sizes @ elsewhere) / max(sizes.sum(), 1)
    reported = counts[:, -unsettled:]
    incomplete = ~np.isnan(reported)
    incomplete[:-1] &= ~elsewhere[:, -unsettled:]
    values = np.full((4, *reported.shape), np.nan)
    # A list that is hardly older than its delays cannot show how long they get.
    if reports.cases[reports.age >= unsettled].sum() >= FEWEST_CASES:
        whole = nowcast(counts[-1:], complete[-1:], scatter(pooled, national, unsettled))
        parts = nowcast(counts[:-1], complete[:-1], scatter(reports, local, unsettled))
        values = np.concatenate([list(vars(one).values()) for one in (parts, whole)], axis=1)
        values = np.where(incomplete, values, reported)
    else:
        complete[:] = np.nan
    return Nowcast(
        panel,
        recent[shown],
        reported[:, shown],
        complete[:, -unsettled:][:, shown],
        NowcastEstimate(*values[..., shown]),
        incomplete[:, shown],
    )


def _reports(cases: CaseArrays) -> tuple[int, DelayedReports]:
    """The week up to which the list has been kept, and its cases as seen from there."""
    panel, calendar = cases.panel, cases.panel.calendar
    week = cases.report_week
    # A mistyped date must not make recent weeks look old: past the panel, only an unbroken run of reports counts.
    beyond = np.isin(np.arange(panel.last + 1, panel.last + LONGEST), week)
    latest = int(week[week <= panel.last + np.cumprod(beyond).sum()].max(initial=UNDATED))
    if latest == UNDATED:
        latest = int(week[week != UNDATED].min(initial=panel.last + LONGEST))
    # Weeks of zeros after the last report are the list's own; any other count is from another source.
    zeros = panel.national_cases()[panel.weeks > latest] == 0
    now = latest + int(np.cumprod(zeros).sum())
    dated = (cases.onset_week != UNDATED) & (week >= cases.onset_week) & (week <= now)
    if now == latest and not cases.listed.weekly_dates:
        # A list that ends on a Wednesday is compared with what earlier weeks had by their Wednesdays.
        weekday = cases.report - calendar.starts(np.maximum(week, 0))
        week = week + (dated & (weekday > weekday[week == latest].max(initial=np.timedelta64(0))))
    dated &= week - cases.onset_week <= LONGEST
    onset = cases.onset_week[dated]
    return now, DelayedReports(cases.row[dated], now - onset, week[dated] - onset, cases.size[dated])
