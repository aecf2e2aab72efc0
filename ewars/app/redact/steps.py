"""The steps of `ewars redact`. Each can be run again, so a run that was cut short is mended by the next."""

import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from ewars.app.build import build
from ewars.app.redact.databases import is_database, places_in, redact_database
from ewars.app.redact.files import holds, redact_file, redact_site, redacted_edition
from ewars.app.redact.text import Unwanted
from ewars.core.cache import cache_beside
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.core.resources import shipped
from ewars.ingest.layout.personal import RARE
from ewars.ingest.sources import SourceReader, source_files
from ewars.publish.deploy import contents_of
from ewars.publish.folder import files_in
from ewars.publish.git import without_password
from ewars.publish.recovery import recover_archive
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.store.amendments import note_amended
from ewars.store.archive import archive_folder, read_archive, save_edition

_FEWEST_DIGITS = 7


def redact(project: Project, text: str, progress: Progress) -> None:
    unwanted, target = Unwanted(text), project.settings.publish
    _refuse_common_text(unwanted, project)
    with locked(project):
        _close_the_places(unwanted, project, progress)
        if target.folder or target.remote:
            # A week that only the target has would bring the text back.
            try:
                recover_archive(project, target, progress)
            except InputError as error:
                progress.warn(f"{error}\nRun this command again when the target can be read.")
        unwanted = unwanted.with_places(_places(project))
        asked = None
        with suppress(InputError):
            asked = contents_of(project.site_folder).asked
        sites = [project.site_folder, *([project.path(target.folder)] if target.folder else [])]
        done = [f"Took it out of {n:,} files in {site}." for site in sites if (n := redact_site(site, unwanted))]
        done += [*_redact_archive(project, unwanted), *_redact_state(project, unwanted)]
        for line in done or ["The text is not in the state, the archive or the site."]:
            progress.say(line)
        shutil.rmtree(cache_beside(project.file), ignore_errors=True)
        if done and project.site_folder.exists():
            _build_again(project, project.week_index(str(asked) if asked else None, "--week"), unwanted, progress)
    for line in _what_stays(project, unwanted):
        progress.say(line)


def _refuse_common_text(unwanted: Unwanted, project: Project) -> None:
    """A redaction cannot be undone, and a word that ewars itself stores would wreck the state."""
    text, settings = unwanted.text, project.settings
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdigit, text))
    if letters < 2 + text.isascii() and digits < _FEWEST_DIGITS:
        raise InputError("That text is too short to point at one person. Give a name, a street or a telephone number.")
    names = [
        *settings.diseases,
        *(name for code, own in settings.districts.items() for name in (code, own.parent or "")),
    ]
    if listed := next(filter(unwanted.is_in, names), None):
        raise InputError(f"`{listed}` is in {project.file.name}. Give a longer text, or first take it out there.")
    own_words = (path for name in ("templates", "site") for path in shipped(name).rglob("*") if path.is_file())
    if re.fullmatch(r"[\w-]+", text.strip(), re.ASCII) and any(holds(path, unwanted) for path in own_words):
        raise InputError("ewars itself uses that word. Give a longer text, such as the whole name.")


def _close_the_places(unwanted: Unwanted, project: Project, progress: Progress) -> None:
    """Notes the places that the line lists have now, so that the text is not taken for a new one again."""
    reader = SourceReader(project, project.timeline())
    try:
        table = reader.read()
    except InputError:
        progress.warn("The data cannot be read now. See that the text has gone from it before the next build.")
        return
    for panel in table.panels.values():
        for code in filter(unwanted.is_in, panel.districts):
            if np.nansum(panel.cases[panel.row_of[code]]) > RARE or not reader.known.taken:
                raise InputError(
                    "The text is in the name of a district that the files still have counts for. "
                    "Give a longer text, or first correct the files."
                )
    reader.known.note()


def _state_files(project: Project) -> list[Path]:
    paths = (project.state / name for name in files_in(project.state) if name != "lock")
    return [path for path in paths if path.parent != archive_folder(project)]


def _places(project: Project) -> Iterator[str]:
    for edition in read_archive(project):
        for own in (*edition.diseases.values(), *edition.sums.values()):
            yield from own.districts
    for path in filter(is_database, _state_files(project)):
        yield from places_in(path)
    yield from SourceReader(project, project.timeline()).known.noted or ()


def _redact_archive(project: Project, unwanted: Unwanted) -> Iterator[str]:
    changed = [new for old in read_archive(project) if (new := redacted_edition(old, unwanted)) != old]
    if changed:
        note_amended(project, [edition.name for edition in changed])
        for edition in changed:
            save_edition(project, edition)
        yield f"Amended in the archive: {', '.join(dict.fromkeys(str(edition.week) for edition in changed))}."


def _redact_state(project: Project, unwanted: Unwanted) -> Iterator[str]:
    @cache
    def renamed(place: str) -> str:
        return f"[removed {secrets.token_hex(2)}]"

    for path in list(filter(is_database, _state_files(project))):
        if cells := redact_database(path, unwanted):
            yield f"Took it out of {cells:,} cells in {path}."
    comments = sorted(project.path(project.settings.comments).glob("*.md"))
    for path in [*(own for own in _state_files(project) if not is_database(own)), *comments]:
        if redact_file(path, unwanted, renamed):
            yield f"Took it out of {path}."


def _build_again(project: Project, week: int | None, unwanted: Unwanted, progress: Progress) -> None:
    try:
        build(project, project.site_folder, week, progress=progress)
    except InputError as error:
        progress.warn(f"{error}\nWhen that is mended, run `ewars build`.")
        return
    if redact_site(project.site_folder, unwanted):
        progress.warn("The build brought the text back, from your data or settings. Correct them, and run this again.")


def _what_stays(project: Project, unwanted: Unwanted) -> Iterator[str]:
    target = project.settings.publish
    if target.folder or target.remote:
        yield "Now run `ewars publish`, which replaces every page and picture, and marks the amended weeks."
    kept = [project.file, *source_files(project), *_state_files(project), *project.path("backups").glob("*.zip")]
    if names := [path.name for path in kept if holds(path, unwanted)]:
        yield f"It is still in these files, which are yours to correct or delete: {', '.join(names)}."
    remote = f"the branch {target.branch} of {without_password(target.remote)}" if target.remote else "any git branch"
    yield (
        f"It stays in git's history: in every earlier commit of {remote} that was published with it. To end that, "
        "delete the branch at the host, publish again, and ask the host to purge the old commits."
    )
    yield "It also stays in earlier backups, in messages that were sent, and in the copies that readers have made."
