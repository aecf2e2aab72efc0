"""Copies a project's state into one ZIP file while the bot runs, and restores it into a new folder."""

import hashlib
import json
import os
import secrets
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

import yaml
from pydantic import BaseModel

from ewars.core.atomic import replacing, sync_folder, write_text
from ewars.core.errors import InputError
from ewars.settings.lock import locked
from ewars.settings.project import Project
from ewars.store.database import WAIT_SECONDS, explained, opened, uses_bot

FORMAT = 1
MANIFEST, FILES = "ewars-backup.json", "project/"
LAST_BACKUP = "last-backup.json"
_PASSING = ("-wal", "-shm", "-journal", ".lock", ".draft")


class Manifest(BaseModel):
    format: int
    made: datetime
    settings: str
    moved: dict[str, str]
    """Settings that name a place outside the project's folder, and where its content is in the backup."""
    files: dict[str, str]
    """The SHA-256 of each file, by its name."""


class _LastBackup(BaseModel):
    format: int = 1
    made: datetime


def last_backup(project: Project) -> float | None:
    """When the last backup was made. A note that cannot be read counts as none, and the next backup replaces it."""
    try:
        return _LastBackup.model_validate_json((project.state / LAST_BACKUP).read_bytes()).made.timestamp()
    except (OSError, ValueError):
        return None


def back_up(project: Project, out: Path) -> Manifest:
    """The lock keeps a build from changing the calibration or the archive meanwhile. The bot takes no lock."""
    if out.exists():
        raise InputError(f"{out} exists. Name a new file, so that no earlier backup is lost.")
    if out.resolve().is_relative_to(project.site_folder.resolve()):
        raise InputError(f"{project.site_folder} is published. Keep the backup somewhere else.")
    manifest = Manifest(format=FORMAT, made=datetime.now(UTC), settings=project.file.name, moved={}, files={})
    with locked(project):
        if uses_bot(project):
            with opened(project):
                pass  # Refuses a database that has been lost, so that no backup of the loss looks like a good one.
        files = dict(_files(project, manifest))
        with replacing(out) as draft, tempfile.TemporaryDirectory(dir=out.parent) as work:
            draft.touch(mode=0o600)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
                for number, (name, path) in enumerate(files.items()):
                    copy = _copy(path, Path(work) / str(number))
                    archive.write(copy, FILES + name)
                    manifest.files[name] = _digest(copy)
                    copy.unlink()
                archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
        write_text(project.state / LAST_BACKUP, _LastBackup(made=manifest.made).model_dump_json() + "\n")
    return manifest


def _files(project: Project, manifest: Manifest) -> Iterator[tuple[str, Path]]:
    """The files of a backup: the state, and what the settings cannot be opened without.

    The data files are the team's own to keep.
    """
    places = {"state": project.state, "comments": project.path(project.settings.comments)}
    for key in ("districts", "facilities", "preset", "templates"):
        if isinstance(given := project.document.content.get(key), str) and project.path(given).exists():
            places[key] = project.path(given)
    yield project.file.name, project.file
    for key, place in places.items():
        given = str(project.document.content.get(key) or place.name)
        if _is_inside(name := Path(os.path.normpath(given)).as_posix()) or name == ".":
            top = PurePosixPath(name)
        else:
            top = PurePosixPath("restored", key, place.resolve().name)
            manifest.moved[key] = str(top)
        for path in [place] if place.is_file() else sorted(place.rglob("*")):
            if path.is_file() and path.name != "lock" and not path.name.endswith(_PASSING):
                yield str(top / path.relative_to(place).as_posix()), path


def _copy(path: Path, copy: Path) -> Path:
    """A database is copied by SQLite, as of one moment, since a plain copy could catch it in the middle of a change."""
    if path.suffix != ".sqlite":
        return Path(shutil.copy2(path, copy))
    with (
        explained(path),
        closing(sqlite3.connect(path, WAIT_SECONDS)) as source,
        closing(sqlite3.connect(copy)) as target,
    ):
        source.backup(target)
        if (verdict := target.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)
    return copy


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_inside(name: str) -> bool:
    return not name.startswith("~") and all(
        part not in ("", ".", "..") and "\\" not in part and not (":" in part and os.name == "nt")
        for part in name.split("/")
    )


def restore(backup: Path, folder: Path) -> Manifest:
    """Restores a backup, but only into a new or an empty folder, and only once every file has been checked."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is not empty. Name a new or an empty folder: a restore never replaces anything.")
    work = folder / f".restoring-{secrets.token_hex(4)}"
    try:
        with zipfile.ZipFile(backup) as archive:
            manifest = _read_manifest(archive, backup)
            for name, digest in manifest.files.items():
                (work / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(FILES + name) as source, (work / name).open("xb") as target:
                    shutil.copyfileobj(source, target)
                    target.flush()
                    os.fsync(target.fileno())
                if _digest(work / name) != digest:
                    raise ValueError(name)
        _point_inside(work / manifest.settings, manifest.moved)
        for path in list(work.iterdir()):
            path.rename(folder / path.name)
        sync_folder(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, NotImplementedError):
        raise InputError(f"{backup} is damaged, or is not from `ewars backup`. Nothing was restored.") from None
    finally:
        shutil.rmtree(work, ignore_errors=True)
    return manifest


def _read_manifest(archive: zipfile.ZipFile, backup: Path) -> Manifest:
    content = json.loads(archive.read(MANIFEST))
    if content["format"] > FORMAT:
        raise InputError(f"{backup} was made by a newer version of ewars. Upgrade ewars to restore it.")
    manifest = Manifest.model_validate(content)
    if manifest.settings not in manifest.files or not all(map(_is_inside, [*manifest.files, *manifest.moved.values()])):
        raise ValueError("a file would lie outside the folder")
    return manifest


def _point_inside(settings: Path, moved: dict[str, str]) -> None:
    """Rewrites paths that led outside the project, or else the restored project would use the original's state."""
    if not moved:
        return
    text = settings.read_text(encoding="utf-8-sig")
    root = yaml.compose(text, Loader=yaml.SafeLoader)
    for key, value in reversed(root.value if root else []):
        if key.value in moved:
            new = json.dumps(moved[key.value], ensure_ascii=False)
            text = text[: value.start_mark.index] + new + text[value.end_mark.index :]
    settings.write_text(text, encoding="utf-8")
