"""The steps of `ewars forecast`."""

from ewars.analysis.forecast.current import CaseForecast, case_forecasts
from ewars.analysis.forecast.models import models_in_force
from ewars.core.errors import InputError
from ewars.core.places import COUNTRY
from ewars.core.progress import SILENT, Progress
from ewars.gather import gather
from ewars.methods.forecast.fitting import FEWEST_WEEKS
from ewars.settings.lock import locked
from ewars.settings.project import Project


def forecast_cases(project: Project, week: int | None, progress: Progress = SILENT) -> list[CaseForecast]:
    """The forecasts of the bulletin for `week`, with nothing hidden. Like a build, it fits the models that it lacks."""
    if week is not None and week > project.timeline().running:
        raise InputError(f"--week: {project.calendar.week(week)} has not begun yet.")
    with locked(project):
        table = gather(project, week)
        if not (wanted := [key for key in table.panels if project.disease(key).forecast_weeks]):
            raise InputError(
                f"{project.where('diseases')}: no disease has a forecast. Add `forecast: {{weeks: 8}}` under one."
            )
        made = case_forecasts(project, table, models_in_force(project, table, progress))
    made = {key: own for key, own in made.items() if own.of(COUNTRY) is not None}
    problems = [
        f"{key} has no forecast in {project.calendar.week(table.week)}: that needs {FEWEST_WEEKS} weeks of counts, "
        "and some recent ones."
        for key in wanted
        if key not in made
    ]
    if not made:
        raise InputError(*problems)
    for problem in problems:
        progress.warn(problem)
    return list(made.values())
