"""When a week's report is due."""

from datetime import date, datetime
from typing import cast, get_args

import numpy as np

from ewars.project import Project
from ewars.settings.bot import Weekday


def day_of(project: Project, moment: float) -> date:
    return datetime.fromtimestamp(moment, project.timezone).date()


def week_to_report(project: Project, moment: float) -> int:
    """The last complete week at that moment, in the project's time zone."""
    return project.calendar.last_complete(day_of(project, moment))


def deadline(project: Project, week: int) -> datetime:
    """The first `deadline_day` after the week has ended."""
    bot = project.settings.bot
    only = [day == bot.deadline_day for day in get_args(Weekday)]
    day = np.busday_offset(project.calendar.start(week + 1), 0, roll="forward", weekmask=only).item()
    return datetime.combine(cast(date, day), bot.deadline_time, project.timezone)
