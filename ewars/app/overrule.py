"""`ewars overrule`: the centre decides a count. The district's own report stays on record beside the decision."""

from collections.abc import Iterator

import numpy as np

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.review import News, Review
from ewars.analysis.assessment import assess_disease
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.app.invitations import district_scope
from ewars.core.errors import InputError, did_you_mean
from ewars.detectors.status import Status
from ewars.gather import GatheredTable, TableBuilder
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.store.database import opened, uses_bot
from ewars.store.members import Members, Scope
from ewars.store.outbox import OutgoingMessage
from ewars.store.reports import CENTRE, OVERRULED, Figure, Item, Reports


def overrule(project: Project, disease: str, district: str, week: int, cases: int | None, reason: str) -> Status:
    """Sets the count to `cases` or, without that, to what the files have. The district's people are told at once."""
    timeline = project.timeline()
    if not reason.strip():
        raise InputError("--reason: say why. The district is told, and the reason stays on record.")
    if week > timeline.running:
        raise InputError(f"--week: {project.calendar.week(week)} has not begun yet.")
    with locked(project):
        builder = TableBuilder(project, timeline)
        before = builder.build()
        key, code = _disease(before, disease), district_scope(project, district, before).place
        if code not in before.panels[key].row_of:
            raise InputError(f"--district: {key} is not reported in `{code}`.")
        if cases is None and np.isnan(before.whole[key].with_span(week, week).with_districts([code]).cases).all():
            raise InputError(
                f"{key} has no count in {code} for {project.calendar.week(week)}. To set one, give --cases."
            )
        with opened(project, builder.identities) as database:
            figure = Figure(code, week, Item("cases", key), cases, OVERRULED)
            Reports(database, project.calendar).add([figure], CENTRE, reason.strip(), timeline.now, timeline.now)
            table = builder.build(database)
            panel = table.whole[key].with_span(min(table.whole[key].first, week), max(table.whole[key].last, week))
            assessed = assess_disease(project, panel, refresh_calibration(project, table), timeline, [code])
            status, dispatcher = assessed.status(code, week), Dispatcher(project, database)
            with database.writing():
                for member in Members(database).in_scope(Scope("district", code)):
                    dispatcher.send(
                        member,
                        lambda words: OutgoingMessage(words.render("overruled.txt", status=status, reason=reason)),
                    )
                if assessed.watched:
                    Review(database, dispatcher, assessed, code, News.of(table, timeline.now), [week]).run()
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
    for (figure, decided_at, _), reason, reported in found:
        was = "no report to the bot" if reported is None else f"{reported:.0f} reported"
        now = "the files decide" if figure.value is None else f"set to {figure.value:.0f}"
        subject = f"{figure.item.name} in {figure.district}, {project.calendar.week(figure.week)}"
        yield f"{project.timeline().at(decided_at).today}: {subject}: {was}, {now}. {reason}"
