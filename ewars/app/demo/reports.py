"""Simulated bot reports and alerts, so that the demo's reporting page has something to show."""

from dataclasses import replace
from datetime import datetime
from itertools import cycle

import numpy as np

from ewars.alerts.review import Review
from ewars.analysis.assessment import assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.bulletin.arrivals import WEEKS
from ewars.core.table import Panel
from ewars.gather import gather
from ewars.settings.deadlines import deadline
from ewars.settings.project import Project
from ewars.store.alerts import Alerts, Answer
from ewars.store.database import Database, discard, opened, uses_bot
from ewars.store.reports import SIMULATED, Figure, Item, Reports

SEED = 7
ACCOUNT = -1
"""The sender of the simulated reports, who is no person."""
SHARE_LATE = 0.15
_ANSWERS: tuple[Answer | None, ...] = ("responding", "verified", "verified", None)


def add_simulated_reports(project: Project, weeks: int = WEEKS) -> None:
    """Has the last weeks' counts arrive through the bot, and raises the alerts that they called for. No level moves.

    Call it once the data files and the calibration are written. If somebody has tried the bot, nothing is changed.
    """
    if uses_bot(project):
        with opened(project) as database:
            if database.value("SELECT 1 FROM codes"):
                return
        discard(project)
    table = gather(project)
    calibration, now = refresh_calibration(project, table), table.timeline.now
    with opened(project) as database, database.writing():
        alerts, answers = Alerts(database, project.calendar), cycle(_ANSWERS)
        panels = list(table.panels.values())
        for week in range(max(panels[0].first, panels[0].last - weeks + 1), panels[0].last + 1):
            _report([panel for panel in panels if panel.disease not in table.case_lists], week, project, database, now)
            told = min(deadline(project, week).timestamp(), now)
            then = replace(table.ending_at(week), timeline=table.timeline.at(told))
            Review(database, assess(project, then, calibration), told).of_assessed()
        last = project.calendar.week(panels[0].last)
        for alert in reversed(alerts.between(project.calendar.week(panels[0].first), last)):
            if answer := next(answers):
                alerts.answer(alert.id, alert.revision, ACCOUNT, answer, alert.raised_at)


def _report(panels: list[Panel], week: int, project: Project, database: Database, now: float) -> None:
    random = np.random.default_rng([SEED, project.calendar.week(week).week])
    opens = datetime.combine(project.calendar.start(week + 1), datetime.min.time(), project.timezone).timestamp()
    allowed = deadline(project, week).timestamp() - opens
    for district in dict.fromkeys(code for panel in panels for code in panel.districts):
        counts = {
            panel.disease: panel.cases[panel.row_of[district], week - panel.first]
            for panel in panels
            if district in panel.row_of and week >= panel.first
        }
        figures = [
            Figure(district, week, Item("cases", key), float(n), SIMULATED) for key, n in counts.items() if n >= 0
        ]
        sent_at = min(opens + allowed * random.uniform(0, 1 / (1 - SHARE_LATE)), now)
        if figures:
            Reports(database, project.calendar).add(figures, ACCOUNT, SIMULATED, sent_at, sent_at)
