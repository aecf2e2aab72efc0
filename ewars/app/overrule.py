"""`ewars overrule`: the centre decides a count. The district's own report stays on record beside the decision."""

from collections.abc import Iterator

import numpy as np

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.notices import Notice
from ewars.alerts.queue import announce
from ewars.analysis.assessment import assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.app.invitations import district_place
from ewars.core.errors import InputError, did_you_mean
from ewars.core.places import Place
from ewars.detectors.status import Status
from ewars.gather import GatheredTable, TableBuilder, gather
from ewars.gather.filing import drop_kept
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.store.database import opened, uses_bot
from ewars.store.members import Members
from ewars.store.reports import CENTRE, OVERRULED, Figure, Item, Reports


def overrule(project: Project, disease: str, district: str, week: int, cases: int | None, reason: str) -> Status:
    """Sets the count to `cases` or, without that, to what the files have. The district's people are told at once."""
    timeline = project.timeline(project.timeline().due)
    if not reason.strip():
        raise InputError("--reason: say why. The district is told, and the reason stays on record.")
    if week > timeline.running:
        raise InputError(f"--week: {project.calendar.week(week)} has not begun yet.")
    with locked(project):
        before = gather(project, timeline.due)
        key, code = _disease(before, disease), district_place(project, district, before).name
        if code not in before.panels[key].row_of:
            raise InputError(f"--district: {key} is not reported in `{code}`.")
        panel = before.whole[key].with_span(week, week).with_districts([code])
        if cases is None and np.isnan(panel.cases).all() and (code, week) not in panel.kept:
            raise InputError(
                f"{key} has no count in {code} for {project.calendar.week(week)}. To set one, give --cases."
            )
        with opened(project, before.identities) as database:
            with database.writing():
                figure = Figure(code, week, Item("cases", key), cases, OVERRULED)
                Reports(database, project.calendar).add([figure], CENTRE, reason.strip(), timeline.now, timeline.now)
                drop_kept(database, project, before, key, code, week)
            table = TableBuilder(project, timeline, before.files).build(database)
            assessment = assess(project, table, refresh_calibration(project, table))
            status = assessment.status(key, code, week)
            with database.writing():
                for member in Members(database).at(Place("district", code)):
                    notice = Notice("overruled.txt", {"status": status, "reason": reason})
                    Dispatcher(project, database).send(member, notice)
                announce(assessment, database)
    return status


def _disease(table: GatheredTable, given: str) -> str:
    if (key := table.identities.disease(given)) not in table.panels:
        raise InputError(f"--disease: the project has no disease `{given}`. {did_you_mean(given, table.panels)}")
    return key


def describe_overrulings(project: Project) -> Iterator[str]:
    """A line for each decision, the oldest first."""
    if not uses_bot(project):
        return
    with opened(project) as database:
        found = Reports(database, project.calendar).overrulings()
    for (figure, decided_at, *_), reason, reported in found:
        was = "no report to the bot" if reported is None else f"{reported:.0f} reported"
        now = "the files decide" if figure.value is None else f"set to {figure.value:.0f}"
        subject = f"{figure.item.name} in {figure.district}, {project.calendar.week(figure.week)}"
        yield f"{project.timeline().at(decided_at).today}: {subject}: {was}, {now}. {reason}"
