"""Keeps what a build has worked out for the next one, in a folder beside the settings that may always be deleted.

An entry is named after everything that it was made from, the program included, so it is never out of date. It carries a
checksum, and one that is damaged or cannot be read is made again.
"""

import hashlib
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Self

from ewars.core.digest import digest

LASTING_DAYS = 60
_LIBRARIES = ("altair", "babel", "jinja2", "numpy", "openpyxl", "pandas", "scipy", "vl-convert-python")
_CLOCK_STEP = 3
"""Some disks keep a file's time to two seconds."""
_NOTES = {
    ".gitignore": "*\n",
    "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n# ewars makes this folder again if it is deleted.\n",
}
_folder: ContextVar[Path | None] = ContextVar("folder", default=None)
_in_memory: dict[str, bytes] = {}
"""The lasting entries, for a process that builds more than once, or draws without building."""


@dataclass(frozen=True)
class Entry:
    name: str
    lasts: bool

    @classmethod
    def of_data(cls, *made_from: object) -> Self:
        """It is dropped by the first build that has no use for it."""
        return cls(digest(program(), *made_from), lasts=False)

    @classmethod
    def lasting(cls, *made_from: object) -> Self:
        """For what holds none of the counts. It is dropped after `LASTING_DAYS` without use."""
        return cls(digest(program(), *made_from), lasts=True)

    def read(self) -> bytes | None:
        with suppress(OSError):
            if path := self._path():
                with path.open("rb") as file:
                    checksum, content = file.read(32), file.read()
                if checksum == self._checksum(content):
                    os.utime(path)
                    return content
        if (known := _in_memory.get(self.name)) is not None:
            self.write(known)
        return known

    def write(self, content: bytes) -> None:
        """A folder that cannot be written to only costs time."""
        if self.lasts:
            _in_memory[self.name] = content
        with suppress(OSError):
            if path := self._path():
                with (draft := path.with_suffix(f".{secrets.token_hex(4)}")).open("wb") as file:
                    file.writelines([self._checksum(content), content])
                draft.replace(path)

    def get(self, make: Callable[[], bytes]) -> bytes:
        if (content := self.read()) is None:
            self.write(content := make())
        return content

    def restore(self, file: Path) -> bool:
        """Writes the entry as a `file`, if it is there."""
        if (content := self.read()) is not None:
            file.write_bytes(content)
        return content is not None

    def make_file(self, file: Path, write: Callable[[], object]) -> None:
        """Restores the `file`, or else has it written and keeps it."""
        if not self.restore(file):
            write()
            self.write(file.read_bytes())

    def _path(self) -> Path | None:
        folder = _folder.get()
        return folder and folder / ("lasting" if self.lasts else "data") / self.name

    def _checksum(self, content: bytes) -> bytes:
        checksum = hashlib.sha256(self.name.encode())
        checksum.update(content)
        return checksum.digest()


@cache
def program() -> str:
    """Changes with any line of ewars, with Python, and with the libraries whose results are kept."""
    sources = sorted(Path(__file__).parent.parent.rglob("*.py"))
    return digest(sys.version, [version(name) for name in _LIBRARIES], [path.read_bytes() for path in sources])


def cache_beside(settings_file: Path) -> Path:
    return settings_file.absolute().with_name(f".{settings_file.stem}-cache")


def cache_in_use() -> Path | None:
    return _folder.get()


@contextmanager
def using_cache(folder: Path | None) -> Iterator[None]:
    """Inside it, entries are read from the `folder` and written to it."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


@contextmanager
def caching(settings_file: Path) -> Iterator[None]:
    """For a whole build. Once that has succeeded, the entries that are of no more use are dropped."""
    folder, began = cache_beside(settings_file), time.time()
    oldest = {"data": began - _CLOCK_STEP, "lasting": began - LASTING_DAYS * 86400}
    with suppress(OSError):
        for shelf in oldest:
            (folder / shelf).mkdir(parents=True, exist_ok=True)
        for name, text in _NOTES.items():
            (folder / name).write_text(text, encoding="utf-8")
    with using_cache(folder):
        yield
    for shelf, limit in oldest.items():
        # A link may lead to files that are not ours.
        for path in () if (folder / shelf).is_symlink() else (folder / shelf).glob("[0-9a-f]" * 32 + "*"):
            with suppress(OSError):
                if path.stat().st_mtime < limit:
                    path.unlink()
