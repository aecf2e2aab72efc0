"""Prints messages, tables and progress bars. Nothing printed is read as markup."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars
from rich.table import Table

from ewars.core.progress import Progress

T = TypeVar("T")
_COMMAND_INDENT = 4


def _plain(text: object) -> str:
    """Users' text must not move the cursor or change the colours."""
    return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]|[\0-\x08\x0b-\x1f\x7f-\x9f]", "", str(text))


def wrapped(text: str, width: int) -> str:
    """Breaks lines between words, which a terminal does not. A command to copy, which is indented, stays whole."""
    lines = []
    for line in text.split("\n"):
        indent = line[: len(line) - len(line.lstrip())]
        whole = len(line) <= width or len(indent) >= _COMMAND_INDENT
        lines += (
            [line]
            if whole
            else textwrap.wrap(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        )
    return "\n".join(lines)


class Terminal(Progress):
    def __init__(self) -> None:
        self.console = Console(markup=False, highlight=False, emoji=False)
        self._busy = False

    def say(self, text: object) -> None:
        self.console.print(self._wrapped(text), soft_wrap=True)

    def warn(self, text: object) -> None:
        self.console.print(self._wrapped(f"Warning: {text}"), style="yellow", soft_wrap=True)

    def _wrapped(self, text: object) -> str:
        return wrapped(_plain(text), self.console.width) if self.console.is_terminal else _plain(text)

    def track(self, items: Iterable[T], task: str, total: int) -> Iterator[T]:
        if self._busy or not self.console.is_terminal:
            yield from self._logged(items, task, total)
            return
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
        )
        self._busy = True
        try:
            with Bars(*columns, console=self.console, transient=True) as bars:
                yield from bars.track(items, total=total, description=task)
        finally:
            self._busy = False

    def _logged(self, items: Iterable[T], task: str, total: int) -> Iterator[T]:
        """Reports progress for a log file: a line at the start, and at most one more every ten seconds."""
        self.say(f"{task} …")
        last = self.console.get_time()
        for done, item in enumerate(items, start=1):
            yield item
            if self.console.get_time() - last > 10 and done < total:
                self.say(f"{task}: {done:,} of {total:,}")
                last = self.console.get_time()

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, words: int = 1) -> None:
        """The first `words` columns are set to the left, and the numbers after them to the right."""
        table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for position, name in enumerate(header):
            table.add_column(name, justify="right" if position >= words else "left", overflow="fold")
        for row in rows:
            table.add_row(*map(_plain, row))
        # In a file or a pipe, a row stays on one line.
        console = self.console if self.console.is_terminal else Console(markup=False, emoji=False, width=200)
        console.print(table)
