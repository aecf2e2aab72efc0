"""How the library tells its caller what it is doing."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


class Progress:
    """Takes reports of progress, and prints nothing. The command line has a subclass that prints."""

    def say(self, text: object) -> None:
        """Reports something that the user should know."""

    def warn(self, text: object) -> None:
        """Reports something that the user should act on."""

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Shows a table whose first column is text, and whose others are numbers."""

    def track(self, items: Iterable[T], task: str, total: int) -> Iterator[T]:
        """Passes `items` through, showing how far the task is."""
        yield from items


SILENT = Progress()
