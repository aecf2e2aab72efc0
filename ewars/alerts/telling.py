"""Chooses the template for a change, and the figures that go into it."""

from functools import partial

import numpy as np

from ewars.alerts.news import Change
from ewars.alerts.notices import Notice
from ewars.analysis.assessment import Assessment
from ewars.analysis.belief import Belief
from ewars.core.facts import Subject
from ewars.core.language import at_most, msg
from ewars.core.places import Place
from ewars.core.privacy import SmallCounts
from ewars.detectors.assessment import MOST_NAMED
from ewars.store.alerts import Alert

_TEMPLATES = {"resumed": "resumed.txt", "passed": "passed.txt", "cases": "update.txt", "deaths": "deaths.txt"}


def notice_of(change: Change, subject: Subject, held: Belief, assessment: Assessment, alert: Alert | None) -> Notice:
    """Whatever week a message is about, it leaves its reader with the level that stands now, and its size."""
    disease, place = subject
    if change.event == "closed":
        parts = [code for code in assessment.table.identities.successors(place) if code != place] if place else []
        context = {"disease": disease, "district": place, "level": change.was.level, "silent": bool(held.weeks)}
        return Notice("closed.txt", context | {"parts": list(map(assessment.project.district_name, parts))})
    if change.event == "disputed":
        assessed = assessment.finished(disease, place)
        dispute = assessed.disputes[place]
        context = {"disease": disease, "district": place, "about": assessed.describe_dispute(dispute)}
        return Notice("dispute.txt", context | {"decides": dispute.level != dispute.level_by_files})
    status_in, now = partial(assessment.status, disease, place), held.now
    status, later = status_in(change.week), status_in(now.week) if now.week > change.week else None
    rests_earlier = now.level.raised and now.week < change.week and not held.single_cases
    context = {
        "event": change.event,
        "status": status,
        "later": later,
        "others": [status_in(week) for week in sorted({*change.also, *[now.week] * rests_earlier})],
        "was": change.was.level,
        "cases_before": SmallCounts(status.suppressed_below).show(change.was.cases),
        "deaths_before": change.was.deaths,
        "grew": change.grew,
        "by_facility": cases_by_facility(assessment, disease, place, change.week),
        "silent": now.level.raised and held.last_complete <= now.week < min(assessment.week, max(held.weeks)),
    }
    if change.event == "passed":
        context |= {"level": status.level, "after": later or status}
    template = _TEMPLATES.get(change.event, "alert.txt")
    return Notice(template, context, alert.id, alert.revision) if alert else Notice(template, context)


def cases_by_facility(assessment: Assessment, disease: str, district: str, week: int) -> list[object]:
    """The district's facilities that have cases, each with its count, the highest first."""
    project, table = assessment.project, assessment.table
    if (panel := table.facility_panels.get(disease)) is None or not panel.first <= week <= panel.last:
        return []
    column, show = panel.cases[:, week - panel.first], SmallCounts(table.whole[disease].suppressed_below).show
    counts = [
        (facility.name, float(column[row]))
        for row in np.flatnonzero(column > 0).tolist()
        for facility in [project.facilities[Place.of(panel.districts[row]).name]]
        if table.identities.whole(facility.district(week)) == district
    ]
    counts.sort(key=lambda pair: -pair[1])
    return at_most(MOST_NAMED, [msg("{name} {cases}", name=name, cases=show(cases)) for name, cases in counts])
