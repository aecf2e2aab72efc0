"""Brings back, from the published site, the weeks that the archive has lost to a restore or to a failed push."""

from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from pydantic import ValidationError

from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.publish.folder import files_in
from ewars.publish.git import read_branch
from ewars.settings.project import Project
from ewars.settings.publishing import PublishSettings
from ewars.store.archive import CONTENTS, EDITION_FILE, Contents, Edition, edition_path, read_archive, save_edition
from ewars.store.reports import reports_stored


def recover_archive(
    project: Project, target: PublishSettings, progress: Progress, *, take_over: bool = False
) -> list[Edition]:
    """Saves the editions that the target has and the archive lacks, and returns them.

    A machine that lacks the reports behind the target's site is refused, unless it is to `take_over`.
    """
    archive = {edition.name: edition for edition in read_archive(project)}

    def is_wanted(name: str) -> bool:
        path = PurePosixPath(name)
        is_edition = path.parent.name == "archive" and EDITION_FILE.fullmatch(path.name) is not None
        return name == CONTENTS or (is_edition and path.stem not in archive)

    files = _read(project, target, is_wanted)
    try:
        contents = Contents.model_validate_json(files[CONTENTS])
        editions = [Edition.model_validate_json(text) for name, text in files.items() if name != CONTENTS]
    except (KeyError, ValidationError):
        return []
    current = contents.current
    _refuse_without_reports(project, contents, progress, take_over=take_over)
    if (
        current.name in archive
        and archive[current.name].made != current.made
        and not archive[current.name].says_the_same(current)
    ):
        raise InputError(
            f"The target has another bulletin of {current.week} than the archive, and publishing would change it. "
            f"To keep the published one, move {edition_path(project, current)} away; or publish somewhere else."
        )
    found = list({one.name: one for one in (*editions, current) if one.name not in archive}.values())
    if found and not _is_this_projects(current, project, archive):
        raise InputError(
            f"The target holds the bulletin of other diseases ({', '.join(current.diseases)}). Publishing would take "
            "its weeks down. Name a new or an empty folder or branch."
        )
    for edition in found:
        save_edition(project, edition)
    if found:
        weeks = sorted({str(edition.week) for edition in found})
        progress.warn(f"The archive lacked published weeks, which are now back from the target: {', '.join(weeks)}.")
    if only_pages := sorted(set(contents.archived) - archive.keys() - {edition.name for edition in found}):
        progress.warn(
            f"The archive lacks {', '.join(only_pages)}. The published pages stay at the target, but the list of weeks "
            "leaves them out. A later backup may have them."
        )
    return found


def _read(project: Project, target: PublishSettings, is_wanted: Callable[[str], bool]) -> Mapping[str, bytes]:
    if not target.folder:
        return read_branch(target, project.file.parent, is_wanted)
    folder = project.path(target.folder)
    names = (f"archive/{name}" for name in files_in(folder / "archive"))
    return {name: (folder / name).read_bytes() for name in names if is_wanted(name)}


def _is_this_projects(edition: Edition, project: Project, archive: Mapping[str, Edition]) -> bool:
    known = {*project.settings.diseases, *(key for own in archive.values() for key in own.diseases)}
    return not known or not known.isdisjoint({*edition.diseases, *map(project.identities().disease, edition.diseases)})


def _refuse_without_reports(project: Project, contents: Contents, progress: Progress, *, take_over: bool) -> None:
    """Its bulletin would show as calm, or as silent, the districts that reported to the bot."""
    stored, fingerprint = reports_stored(project, contents.reports)
    if stored >= contents.reports and contents.fingerprint in (None, fingerprint):
        return
    if take_over:
        progress.warn(
            "This machine takes over without some reports that the published site was built from. Published counts "
            "are kept for a time. Ask the districts to send their latest weeks again, the running one too."
        )
        return
    held = "other ones" if stored >= contents.reports else f"only {stored:,}" if stored else "none"
    raise InputError(
        f"The published site was built from {contents.reports:,} figures that were reported to the bot, and this "
        f"machine has {held}. Publishing from here could take an alert down, so nothing was published.\n"
        "Publish from the machine that runs the bot. To move the project here, stop the bot there, run `ewars backup`, "
        "and use `ewars restore` here. If those reports are lost for good, run `ewars publish --take-over`."
    )
