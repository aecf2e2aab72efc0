"""How the library tells its caller what it is doing."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


class Progress:
    """Says nothing. The command line has a subclass that prints."""

    def say(self, text: object) -> None:
        """Something the user should know."""

    def warn(self, text: object) -> None:
        """Something the user should act on."""

    def track(self, items: Iterable[T], task: str, total: int) -> Iterator[T]:
        """Passes `items` through, showing how far the task is."""
        yield from items


SILENT = Progress()
