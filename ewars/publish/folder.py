"""Replaces a folder that ewars made with a new one, in one step, and never touches any other."""

import ctypes
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import sleep

from filelock import FileLock, Timeout

from ewars.core.atomic import sync_folder
from ewars.core.errors import InputError

MANIFEST = ".ewars-site.json"
"""Lists the files that ewars wrote. Anything else in the folder is the user's, and is carried over."""
FORMAT = 1
PAUSES = (0.1, 0.4, 1.5, 3)
"""Seconds before each further try to rename a folder."""


def check_replaceable(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the site.")
    if folder.exists() and any(folder.iterdir()) and not (folder / MANIFEST).is_file():
        raise InputError(
            f"{folder} holds files that ewars did not make, so it is left alone. Name a new or an empty folder."
        )
    if Path.cwd().resolve().is_relative_to(folder.resolve()):
        raise InputError(
            f"{folder} holds the current folder, so it cannot be replaced. Run the command from outside it."
        )


@contextmanager
def staging_folder(folder: Path) -> Iterator[Path]:
    """An empty folder beside `folder`, so on the same disk. What a killed run left there is put right first."""
    folder = folder.resolve()
    work = folder.with_name(f".{folder.name}.ewars-work")
    work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(work / "lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another ewars command is writing to {folder}. Try again when it has ended.") from None
    try:
        _tidy(work, folder)
        (work / "new").mkdir()
        yield work / "new"
    finally:
        try:
            _tidy(work, folder)
        finally:
            lock.release()
        shutil.rmtree(work, ignore_errors=True)


def _tidy(work: Path, folder: Path) -> None:
    previous = work / "new" / "previous"
    if previous.exists() and not folder.exists():
        _rename(previous, folder, folder)
    shutil.rmtree(work / "new", ignore_errors=True)


def files_in(folder: Path) -> list[str]:
    found = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sorted(path.relative_to(folder).as_posix() for path in found)


def manifest_text(files: Iterable[str]) -> str:
    return json.dumps({"format": FORMAT, "files": sorted(files)})


def own_files(folder: Path) -> list[str]:
    """The files that the manifest lists.

    If it cannot be read, nothing is known to be ours, and so nothing is dropped.
    """
    try:
        return list(json.loads((folder / MANIFEST).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []


def replace_folder(folder: Path, new: Path, keep: Callable[[str], bool] = lambda _: False) -> None:
    """`new` lies directly in the `staging_folder`. Our files that it lacks go, but for those to `keep`."""
    folder = folder.resolve()
    check_replaceable(folder)
    (new / MANIFEST).write_text(manifest_text(files_in(new)), encoding="utf-8")
    if folder.exists():
        _carry_over(folder, new, {MANIFEST, *(name for name in own_files(folder) if not keep(name))})
        shutil.copymode(folder, new)
        if not _exchange(folder, new):
            _rename(folder, new.with_name("previous"), folder)
            _rename(new, folder, folder)
    else:
        _rename(new, folder, folder)
    sync_folder(folder.parent)


def _rename(source: Path, target: Path, site: Path) -> None:
    """Windows renames no folder in which a file is open. A virus scanner or a web server soon lets go of it."""
    for pause in (*PAUSES, None):
        try:
            source.rename(target)
        except PermissionError as error:
            if pause is None:
                raise InputError(
                    f"{site} cannot be replaced ({error.strerror}). Close any program that has it or one of its files "
                    "open, such as a spreadsheet, and check that you may write to the folder above it. Then try again."
                ) from None
            sleep(pause)
        else:
            return


def copy_into_place(folder: Path, source: Path) -> None:
    with staging_folder(folder) as work:
        shutil.copytree(source, work / "copy", ignore=shutil.ignore_patterns(MANIFEST))
        replace_folder(folder, work / "copy")


def _carry_over(old: Path, new: Path, ours: set[str]) -> None:
    our_folders = {parent.as_posix() for name in ours for parent in Path(name).parents}
    for parent, folders, files in os.walk(old):
        for name in [*folders, *files]:
            source = Path(parent, name)
            relative = source.relative_to(old).as_posix()
            target = new / relative
            if relative in ours or relative in our_folders or os.path.lexists(target):
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir() and not source.is_symlink():
                target.mkdir()
            else:
                shutil.copy2(source, target, follow_symlinks=False)


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders in a single step where the system can, so that at no instant is there no site."""
    first, second, swap = os.fsencode(one), os.fsencode(other), 2
    if sys.platform == "linux":
        here = -100  # AT_FDCWD
        rename = getattr(ctypes.CDLL(None), "renameat2", None)
        return rename is not None and rename(here, first, here, second, swap) == 0
    if sys.platform == "darwin":
        return ctypes.CDLL(None).renamex_np(first, second, swap) == 0
    return False
