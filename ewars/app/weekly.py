"""The steps of `ewars weekly` and `ewars publish`: DHIS2, weather, check, build, publish, alerts."""

from pathlib import Path

from ewars.analysis.assessment import Assessment
from ewars.app.build import build
from ewars.app.weather.fetch import fetch_weather, weather_in_use
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.dhis2.pull import pull
from ewars.ingest.pulled.districts import with_pulled_districts
from ewars.publish.deploy import check_target, contents_of, publish
from ewars.publish.recovery import recover_archive
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.settings.publishing import PublishSettings
from ewars.store.reports import reports_stored


def weekly_round(project: Project, week: int | None, target: PublishSettings, progress: Progress) -> Assessment:
    """Data that cannot be read stops it. An outage of DHIS2, the weather or the target holds back no alert.

    The `project` comes without its pulled districts, which may change here.
    """
    check_target(project, project.site_folder, target)
    with locked(project):
        try:
            pull(project, progress)
        except InputError as error:
            progress.warn(error)
        project = with_pulled_districts(project)
        if weather_in_use(project):
            try:
                fetch_weather(project, None, None, progress)
            except InputError as error:
                progress.warn(f"{error}\nThe bulletin goes out with the weather that was fetched before.")
        try:
            recover_archive(project, target, progress)
        except InputError:
            build(project, project.site_folder, week, progress=progress)
            raise
        return _build_and_publish(project, project.site_folder, week, target, progress)


def publish_site(
    project: Project, site: Path, target: PublishSettings, progress: Progress, *, take_over: bool = False
) -> None:
    """Publishes the built site, after building it anew if it lacks reports or published weeks."""
    check_target(project, site, target)
    with locked(project):
        reports, _ = reports_stored(project)
        if recover_archive(project, target, progress, take_over=take_over) or not site.exists():
            _build_and_publish(project, site, None, target, progress)
        elif (contents := contents_of(site)).reports != reports:
            progress.say(f"The bot's reports have changed since the site in {site} was built, so it is built again.")
            asked = project.week_index(str(contents.asked) if contents.asked else None, "--week")
            _build_and_publish(project, site, asked, target, progress)
        else:
            publish(project, site, target, progress)


def _build_and_publish(
    project: Project, site: Path, week: int | None, target: PublishSettings, progress: Progress
) -> Assessment:
    def send(assessment: Assessment) -> None:
        if assessment.week < (due := assessment.table.timeline.due):
            weeks = project.calendar.week
            progress.warn(f"The bulletin is for {weeks(assessment.week)}, although {weeks(due)} has ended.")
        publish(project, site, target, progress)

    return build(project, site, week, then=send, progress=progress)
