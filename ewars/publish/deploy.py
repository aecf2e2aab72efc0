"""`ewars publish`: sends the built site to its readers, and keeps its week in the archive."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from ewars.analysis.calibration.file import calibration_path
from ewars.bulletin.comment import read_comment
from ewars.core.addresses import FACILITY_COUNTS
from ewars.core.errors import InputError
from ewars.core.progress import SILENT, Progress
from ewars.ingest.sources import source_files
from ewars.publish.folder import check_replaceable, own_files, replace_folder, staging_folder
from ewars.publish.git import push_site, without_password
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.settings.publishing import PublishSettings
from ewars.store.archive import CONTENTS, Contents, Edition, edition_path, is_published_week, read_archive, save_edition


def check_target(project: Project, site: Path, target: PublishSettings) -> None:
    if not (target.folder or target.remote):
        raise InputError(
            "There is nowhere to publish to. Give --folder DIR or --remote URL, or set `publish: {folder: …}` or "
            f"`publish: {{remote: …}}` in {project.file.name}."
        )
    if target.folder:
        folder = project.path(target.folder).resolve()
        if folder.is_relative_to(site.resolve()) or site.resolve().is_relative_to(folder):
            raise InputError(f"{folder} overlaps {site}, where the site is built. Publish to a separate folder.")
        check_replaceable(folder)


def publish(project: Project, site: Path, target: PublishSettings, progress: Progress = SILENT) -> Edition:
    """Sends the site to its target.

    Only files that the build wrote are sent. Whatever else the target holds stays, and so does every week's page.
    """
    check_target(project, site, target)
    with locked(project):
        files, edition = own_files(site), _edition_of(site, project)
        if absent := [name for name in files if not (site / name).is_file()]:
            raise InputError(f"{site / absent[0]} is missing from the site. Run `ewars build`.")
        _warn_if_outdated(site, project, progress)
        with _archived(project, edition):
            if target.folder:
                _copy_site(site, files, project.path(target.folder))
                where, changed = str(project.path(target.folder)), True
            else:
                where = f"the branch {target.branch} of {without_password(target.remote or '')}"
                changed = push_site(site, files, target, project.file.parent, f"Bulletin of {edition.week}")
    revision = f" (revision {edition.number - 1})" if edition.number > 1 else ""
    progress.say(
        f"{'Published' if changed else 'Already published:'} the bulletin of {edition.week}{revision} in {where}."
    )
    return edition


def contents_of(site: Path) -> Contents:
    try:
        return Contents.model_validate_json((site / CONTENTS).read_bytes())
    except (OSError, ValidationError):
        raise InputError(f"{site} holds no bulletin. Run `ewars build` first.") from None


def _edition_of(site: Path, project: Project) -> Edition:
    contents = contents_of(site)
    if contents.hidden_below < project.settings.hide_counts_below:
        raise InputError(f"The site in {site} shows counts that `hide_counts_below` now hides. Run `ewars build`.")
    if not project.settings.show_facility_counts and (site / "data" / FACILITY_COUNTS).exists():
        raise InputError(
            f"The site in {site} shows facilities' counts, which the settings now hide. Run `ewars build`."
        )
    if contents.current.comment != read_comment(project, contents.current.week, SILENT):
        raise InputError(f"The week's comment has changed since the site in {site} was built. Run `ewars build`.")
    archive = read_archive(project)
    if lacking := [old for old in archive if old.name not in contents.archived and old != contents.current]:
        raise InputError(
            f"The site in {site} lacks the published bulletin of {lacking[-1].week}, so publishing it would take that "
            "page down. Run `ewars build`, without an earlier --week."
        )
    if lost := sorted(set(contents.archived) - {old.name for old in archive}):
        raise InputError(f"The site in {site} was built from another archive, which has {lost[-1]}. Run `ewars build`.")
    return contents.current


def _warn_if_outdated(site: Path, project: Project, progress: Progress) -> None:
    """Warns if the site is outdated. It is only a warning: the site is the one that the user has looked at."""
    built = (site / CONTENTS).stat().st_mtime
    files = (project.file, calibration_path(project), *source_files(project))
    if changed := [path.name for path in files if path.is_file() and path.stat().st_mtime > built]:
        progress.warn(f"{changed[0]} has changed since the site was built. To show that, build and publish again.")


@contextmanager
def _archived(project: Project, edition: Edition) -> Iterator[None]:
    """Archived first and taken back on a failure: a kill in between must not leave a published week unrecorded."""
    path = edition_path(project, edition)
    if path.exists():
        yield
        return
    save_edition(project, edition)
    try:
        yield
    except (InputError, OSError):
        path.unlink()
        raise


def _copy_site(site: Path, files: list[str], folder: Path) -> None:
    with staging_folder(folder) as work:
        for name in files:
            (work / "site" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(site / name, work / "site" / name)
        replace_folder(folder, work / "site", keep=is_published_week)
