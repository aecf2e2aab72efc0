"""When a week's report is due."""

from datetime import date, datetime
from typing import cast, get_args

import numpy as np

from ewars.settings.bot import Weekday
from ewars.settings.project import Project


def deadline(project: Project, week: int) -> datetime:
    """The first `deadline_day` after the week has ended."""
    bot = project.settings.bot
    only = [day == bot.deadline_day for day in get_args(Weekday)]
    day = np.busday_offset(project.calendar.start(week + 1), 0, roll="forward", weekmask=only).item()
    return datetime.combine(cast(date, day), bot.deadline_time, project.timezone)
