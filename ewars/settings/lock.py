"""Keeps two commands from changing a project at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from ewars.core.errors import InputError
from ewars.settings.project import Project


@contextmanager
def locked(project: Project) -> Iterator[None]:
    """One process may take it again. The system lets go of it when the process dies, so it is never stale."""
    project.state.mkdir(parents=True, exist_ok=True)
    lock = FileLock(project.state / "lock", timeout=0, is_singleton=True)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another ewars command is working on {project.file.name}. Try again when it has ended."
        ) from None
    try:
        yield
    finally:
        lock.release()
