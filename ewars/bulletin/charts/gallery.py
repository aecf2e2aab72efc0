"""Collects a site's charts, and has them drawn as pictures or leaves them to the reader's browser."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts.design import LEFT, WIDE, WIDTH, Design
from ewars.bulletin.charts.drawing import LIBRARY, PlainColumns, draw_files, library_entry, write_library, write_script
from ewars.bulletin.charts.palette import dark_rules
from ewars.core.background import Background, Job
from ewars.core.cache import Entry
from ewars.core.language import Language, Message
from ewars.core.levels import Level

_BATCH = 8


@dataclass(frozen=True)
class Chart:
    """A design, and the columns of its rows. NaN is a gap."""

    design: Design
    columns: Mapping[str, ArrayLike]
    about: Message
    """What it shows, for those who cannot see it."""
    readout: Sequence[tuple[Message | str, str]] = ()
    """The label and the name of each column whose value shows when a reader points at a week."""

    def plain_columns(self) -> PlainColumns:
        return plain_columns(self.columns)


@dataclass(frozen=True)
class ChartFigure:
    """A chart for the macro `figure`: the path of a picture or, with `columns`, of the script that
    holds the specification.
    """

    about: Message
    path: str
    columns: PlainColumns | None = None
    wide_path: str | None = None
    """The same for a wide screen, of a chart that fills the column."""
    readout: Mapping[str, object] | None = None


class Gallery:
    """Files are named after all that they are made from, so that no browser shows last week's chart from its cache."""

    def __init__(self, site_folder: Path, language: Language, background: Background, *, large: bool) -> None:
        self._folder, self._language, self._background, self._large = site_folder, language, background, large
        self._pictures: set[str] = set()
        self._undrawn: dict[Design, list[tuple[Path, Entry, PlainColumns]]] = {}
        """By design, since pictures that share one are drawn sooner together."""
        self._scripts: dict[tuple[Design, tuple[object, ...]], str] = {}
        (site_folder / "charts").mkdir(parents=True, exist_ok=True)
        dark = dark_rules('[data-md-color-scheme="slate"] .chart ')
        (site_folder / "charts" / "dark.css").write_text(f"@media screen{{{dark}}}\n", encoding="utf-8")

    def add(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a picture, which needs no JavaScript. On a large site the reader's browser draws most charts."""
        return self._figure(chart.design, chart.plain_columns(), chart.about, always_picture=always_picture)

    def add_for_browser(self, chart: Chart) -> ChartFigure:
        """Adds a chart that few readers open, and that is not worth the time of drawing it."""
        return self._for_browser(chart.design, chart.plain_columns(), chart.about)

    def add_wide(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a chart that fills the column."""
        columns = chart.plain_columns()
        narrow, wide = (
            self._figure(own, columns, chart.about, always_picture=always_picture)
            for own in (chart.design, chart.design.widened())
        )
        readout = self._readout(chart, columns, in_page=narrow.columns is not None) if chart.readout else None
        return replace(narrow, wide_path=wide.path, readout=readout)

    def hand_over(self) -> None:
        """Has the pictures drawn that are waiting for others like them. All are there once the background finishes."""
        for design in list(self._undrawn):
            self.draw(partial(draw_files, design, self._undrawn.pop(design)))

    def draw(self, job: Job) -> None:
        self._background.add(job)

    def _figure(self, design: Design, columns: PlainColumns, about: Message, *, always_picture: bool) -> ChartFigure:
        if self._large and not always_picture:
            return self._for_browser(design, columns, about)
        entry = Entry.of_data("picture", design, json.dumps(columns))
        path = f"charts/{entry.name[:16]}.svg"
        if path not in self._pictures and not entry.restore(self._folder / path):
            self._undrawn.setdefault(design, []).append((self._folder / path, entry, columns))
            if len(self._undrawn[design]) == _BATCH:
                self.draw(partial(draw_files, design, self._undrawn.pop(design)))
        self._pictures.add(path)
        return ChartFigure(about, path)

    def _readout(self, chart: Chart, columns: PlainColumns, *, in_page: bool) -> dict[str, object]:
        """What `bulletin.js` needs to tell the week under the pointer, and its values unless the page has them."""
        return {
            "left": LEFT,
            "widths": [WIDTH, WIDE],
            "first": columns["date"][0],
            "levels": self._level_words,
            "labels": [[self._language.say(label), name] for label, name in chart.readout],
            "columns": None if in_page else {name: columns[name] for _, name in chart.readout},
        }

    @cached_property
    def _level_words(self) -> list[str]:
        return [self._language.say(level.word) for level in Level]

    def _for_browser(self, design: Design, columns: PlainColumns, about: Message) -> ChartFigure:
        if not self._scripts and not library_entry().restore(self._folder / LIBRARY):
            self.draw(partial(write_library, self._folder / LIBRARY))
        # The dates are the longest column and the same in every district, so they travel with the design.
        key = (design, dates := tuple(columns.get("date", ())))
        if (path := self._scripts.get(key)) is None:
            entry = Entry.of_data("script", *key)
            path = self._scripts[key] = f"charts/{entry.name[:16]}.js"
            if not entry.restore(self._folder / path):
                self.draw(partial(write_script, design, {"date": dates} if dates else {}, self._folder, path, entry))
        return ChartFigure(about, path, {name: own for name, own in columns.items() if name != "date"})


def plain_columns(columns: Mapping[str, ArrayLike]) -> PlainColumns:
    return {name: _plain(np.asarray(values)) for name, values in columns.items()}


def _plain(values: np.ndarray) -> Sequence[object]:
    """Whole numbers stay exact. The others keep four digits, which is more than a chart can show."""
    if values.dtype.kind == "M":
        return _days(values.astype("datetime64[D]").tobytes())
    if values.dtype.kind == "b":
        return values.astype(int).tolist()
    if values.dtype.kind != "f":
        return values.tolist()
    return [None if value != value else _plain_number(value) for value in values.tolist()]


@lru_cache(maxsize=256)
def _days(days: bytes) -> Sequence[str]:
    return np.datetime_as_string(np.frombuffer(days, "datetime64[D]")).tolist()


@lru_cache(maxsize=2**16)
def _plain_number(value: float) -> float | None:
    return None if math.isinf(value) else int(value) if value.is_integer() else float(f"{value:.4g}")
