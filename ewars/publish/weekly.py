"""The weekly round: weather, check, build, publish, alerts."""

from ewars.alerts.queue import queue_alerts
from ewars.assess.run import Assessment
from ewars.bulletin.build import build
from ewars.errors import InputError
from ewars.lock import locked
from ewars.progress import Progress
from ewars.project import Project
from ewars.publish.deploy import check_target, publish
from ewars.settings.publishing import PublishSettings
from ewars.weather.fetch import fetch_weather, weather_in_use


def weekly_round(project: Project, week: int | None, target: PublishSettings, progress: Progress) -> Assessment:
    """Data that cannot be read stops it. An outage of the weather service does not, nor does one hold back alerts."""
    check_target(project, project.site_folder, target)
    with locked(project):
        if weather_in_use(project):
            try:
                fetch_weather(project, None, None, progress)
            except InputError as error:
                progress.warn(f"{error}\nThe bulletin goes out with the weather that was fetched before.")
        assessment = build(project, project.site_folder, week, alerts=False, progress=progress)
        if assessment.week < (due := project.calendar.last_complete(project.today())):
            weeks = project.calendar.week
            progress.warn(f"The bulletin is for {weeks(assessment.week)}, although {weeks(due)} has ended.")
        try:
            publish(project, project.site_folder, target, progress)
        finally:
            # After publishing, so that the links in the alerts lead to this week's pages.
            queue_alerts(assessment, progress)
    return assessment
