"""Collects a site's charts, and has them drawn as pictures or leaves them to the reader's browser."""

import hashlib
import json
import math
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import ewars
from ewars.bulletin.charts import style
from ewars.bulletin.charts.drawing import LIBRARY, PlainColumns, draw_files, write_library
from ewars.bulletin.charts.palette import dark_rules
from ewars.core.background import Background, Job
from ewars.core.language import Language, Message
from ewars.core.levels import Level

_BATCH = 8
_LOOK = f"{ewars.__version__} {version('vl-convert-python')} {dark_rules()}"
"""What a picture depends on beside its specification and its rows."""


@dataclass(frozen=True)
class Chart:
    """A specification from `style.finish`, and the columns of its rows. NaN is a gap."""

    specification: str
    columns: Mapping[str, ArrayLike]
    about: Message
    """What it shows, for those who cannot see it."""
    readout: Sequence[tuple[Message | str, str]] = ()
    """The label and the name of each column whose value shows when a reader points at a week."""

    def plain_columns(self) -> PlainColumns:
        return {name: _plain(np.asarray(values)) for name, values in self.columns.items()}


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
    def __init__(
        self, site_folder: Path, language: Language, background: Background, earlier_site: Path | None, *, large: bool
    ) -> None:
        """A file that the `earlier_site` has under the same name is the same, and is copied."""
        self._folder, self._language, self._large = site_folder, language, large
        self._background, self._earlier_site = background, earlier_site
        self._pictures: set[str] = set()
        self._undrawn: dict[str, dict[Path, PlainColumns]] = {}
        """By specification, since pictures that share one are drawn sooner together."""
        self._scripts: dict[tuple[str, tuple[object, ...]], str] = {}
        (site_folder / "charts").mkdir(parents=True, exist_ok=True)
        dark = dark_rules('[data-md-color-scheme="slate"] .chart ')
        (site_folder / "charts" / "dark.css").write_text(f"@media screen{{{dark}}}\n", encoding="utf-8")

    def add(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a picture, which needs no JavaScript. On a large site the reader's browser draws most charts."""
        return self._figure(chart.specification, chart.plain_columns(), chart.about, always_picture=always_picture)

    def add_for_browser(self, chart: Chart) -> ChartFigure:
        """Adds a chart that few readers open, and that is not worth the time of drawing it."""
        return self._for_browser(chart.specification, chart.plain_columns(), chart.about)

    def add_wide(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a chart that fills the column."""
        columns = chart.plain_columns()
        narrow, wide = (
            self._figure(own, columns, chart.about, always_picture=always_picture)
            for own in (chart.specification, style.widened(chart.specification))
        )
        readout = self._readout(chart, columns, in_page=narrow.columns is not None) if chart.readout else None
        return replace(narrow, wide_path=wide.path, readout=readout)

    def hand_over(self) -> None:
        """Has the pictures drawn that are waiting for others like them. All are there once the background finishes."""
        for specification in list(self._undrawn):
            self.draw(partial(draw_files, specification, self._undrawn.pop(specification)))

    def draw(self, job: Job) -> None:
        self._background.add(job)

    def _figure(
        self, specification: str, columns: PlainColumns, about: Message, *, always_picture: bool
    ) -> ChartFigure:
        if self._large and not always_picture:
            return self._for_browser(specification, columns, about)
        path = f"charts/{_digest(_LOOK + specification + json.dumps(columns))}.svg"
        if path not in self._pictures and not self._copied(path):
            self._undrawn.setdefault(specification, {})[self._folder / path] = columns
            if len(self._undrawn[specification]) == _BATCH:
                self.draw(partial(draw_files, specification, self._undrawn.pop(specification)))
        self._pictures.add(path)
        return ChartFigure(about, path)

    def _copied(self, path: str) -> bool:
        if self._earlier_site is None or not (self._earlier_site / path).is_file():
            return False
        shutil.copyfile(self._earlier_site / path, self._folder / path)
        return True

    def _readout(self, chart: Chart, columns: PlainColumns, *, in_page: bool) -> dict[str, object]:
        """What `bulletin.js` needs to tell the week under the pointer, and its values unless the page has them."""
        return {
            "left": style.LEFT,
            "widths": [style.WIDTH, style.WIDE],
            "first": columns["date"][0],
            "levels": self._level_words,
            "labels": [[self._language.say(label), name] for label, name in chart.readout],
            "columns": None if in_page else {name: columns[name] for _, name in chart.readout},
        }

    @cached_property
    def _level_words(self) -> list[str]:
        return [self._language.say(level.word) for level in Level]

    def _for_browser(self, specification: str, columns: PlainColumns, about: Message) -> ChartFigure:
        if not self._scripts and not self._copied(LIBRARY):
            self.draw(partial(write_library, self._folder / LIBRARY))
        # The dates are the longest column and the same in every district, so they travel with the specification.
        key = (specification, dates := tuple(columns.get("date", ())))
        if key not in self._scripts:
            shared = json.dumps({"date": dates} if dates else {})
            path = self._scripts[key] = f"charts/{_digest(LIBRARY + specification + shared)}.js"
            content = f"library: {json.dumps(LIBRARY)}, shared: {shared}, spec: {specification}"
            (self._folder / path).write_text(f"ewarsCharts[{json.dumps(path)}] = {{{content}}};\n", encoding="utf-8")
        return ChartFigure(about, self._scripts[key], {name: own for name, own in columns.items() if name != "date"})


def _digest(text: str) -> str:
    """Files are named after their content, so that no browser shows last week's chart from its cache."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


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
