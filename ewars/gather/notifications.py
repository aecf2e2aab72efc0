"""Dates a line list's cases by their report, for the diseases of which each case is news."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.table import UNPLACED, CaseList, Notified, Panel
from ewars.core.timeline import Timeline
from ewars.gather.case_arrays import UNDATED, CaseArrays
from ewars.settings.project import Project


def with_notifications(
    panel: Panel, listed: CaseList, timeline: Timeline, project: Project
) -> tuple[Panel, list[Finding]]:
    """A case without a credible date of report counts as reported in its week of onset."""
    rows = listed.rows[listed.rows["district"].isna() | listed.rows["district"].isin(panel.districts)]
    cases, places = CaseArrays(panel, replace(listed, rows=rows)), (*panel.districts, UNPLACED)
    onset, report = (np.where(week > timeline.running, UNDATED, week) for week in (cases.week, cases.report_week))
    reported_in = np.where(report == UNDATED, onset, report)
    new, elsewhere = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for row, counted, reported, size in zip(
        *(one.tolist() for one in (cases.row, onset, reported_in, cases.size)), strict=True
    ):
        new[places[row], reported] += size
        elsewhere[places[row], counted] += size * (counted != reported)
    listed_now = {cell: Notified(new[cell], elsewhere[cell]) for cell in new + elsewhere if cell[1] != UNDATED}
    notified = {**panel.notified, **listed_now}
    if not (undated := int(cases.size[reported_in == UNDATED].sum())):
        return replace(panel, notified=notified), []
    what = msg(
        "A case of {disease} has no usable date, so it raises no alert.", disease=project.disease_name(panel.disease)
    )
    finding = Finding("case-undated", what, count=undated, detail="Give it a date.", of_cases=True, urgent=True)
    return replace(panel, notified=notified), [finding]
