"""Collects a site's charts, and draws them at the end on all cores."""

import hashlib
import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import joblib
import numpy as np
import vl_convert
from numpy.typing import ArrayLike

import ewars
from ewars.bulletin.charts import style
from ewars.bulletin.charts.drawing import PlainColumns, draw_files
from ewars.bulletin.charts.palette import dark_rules
from ewars.core.language import Language, Message
from ewars.core.levels import Level
from ewars.core.progress import Progress

_BATCH = 10
_MOST_WORKERS = 4
"""Each holds a JavaScript engine of some 250 MB."""
_WORTH_WORKERS = 60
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
    def __init__(self, site_folder: Path, language: Language, *, in_browser: bool) -> None:
        self._folder, self._language, self._in_browser = site_folder, language, in_browser
        self._pictures: dict[str, tuple[Path, str, PlainColumns]] = {}
        self._scripts: dict[tuple[str, tuple[object, ...]], str] = {}
        (site_folder / "charts").mkdir(parents=True, exist_ok=True)

    def add(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a chart to the site.

        On a large site the reader's browser draws the chart, unless it is to be a picture there too.
        """
        return self._figure(chart.specification, chart.plain_columns(), chart.about, always_picture=always_picture)

    def _figure(
        self, specification: str, columns: PlainColumns, about: Message, *, always_picture: bool
    ) -> ChartFigure:
        if self._in_browser and not always_picture:
            return self._for_browser(specification, columns, about)
        path = f"charts/{_digest(_LOOK + specification + json.dumps(columns))}.svg"
        self._pictures[path] = (self._folder / path, specification, columns)
        return ChartFigure(about, path)

    def add_wide(self, chart: Chart, *, always_picture: bool = False) -> ChartFigure:
        """Adds a chart that fills the column."""
        columns = chart.plain_columns()
        narrow, wide = (
            self._figure(own, columns, chart.about, always_picture=always_picture)
            for own in (chart.specification, style.widened(chart.specification))
        )
        return replace(narrow, wide_path=wide.path, readout=self._readout(chart, columns) if chart.readout else None)

    def _readout(self, chart: Chart, columns: PlainColumns) -> dict[str, object]:
        """What `bulletin.js` needs to tell the week under the pointer, and its values."""
        return {
            "left": style.LEFT,
            "widths": [style.WIDTH, style.WIDE],
            "first": columns["date"][0],
            "levels": [self._language.say(level.word) for level in Level],
            "values": [[self._language.say(label), name, columns[name]] for label, name in chart.readout],
        }

    def _for_browser(self, specification: str, columns: PlainColumns, about: Message) -> ChartFigure:
        # The dates are the longest column and the same in every district, so they travel with the specification.
        key = (specification, dates := tuple(columns.get("date", ())))
        if key not in self._scripts:
            shared = json.dumps({"date": dates} if dates else {})
            path = self._scripts[key] = f"charts/{_digest(specification + shared)}.js"
            script = f"ewarsCharts[{json.dumps(path)}] = {{shared: {shared}, spec: {specification}}};\n"
            (self._folder / path).write_text(script, encoding="utf-8")
        return ChartFigure(about, self._scripts[key], {name: own for name, own in columns.items() if name != "date"})

    def draw(self, progress: Progress, earlier_site: Path | None = None) -> None:
        """A picture that the earlier site has under the same name is the same, and is copied."""
        dark = dark_rules('[data-md-color-scheme="slate"] .chart ')
        (self._folder / "charts" / "dark.css").write_text(f"@media screen{{{dark}}}\n", encoding="utf-8")
        if self._scripts:
            bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
            (self._folder / "charts" / "vega.js").write_text(bundle, encoding="utf-8")
        pictures = []
        for path, picture in self._pictures.items():
            if earlier_site and (drawn := earlier_site / path).is_file():
                shutil.copyfile(drawn, self._folder / path)
            else:
                pictures.append(picture)
        batches = [pictures[start : start + _BATCH] for start in range(0, len(pictures), _BATCH)]
        workers = min(joblib.cpu_count(), _MOST_WORKERS) if len(pictures) >= _WORTH_WORKERS else 1
        # Always on this machine, whatever cluster is in use: the workers write into the site's folder.
        parallel = joblib.Parallel(workers, backend="loky", return_as="generator_unordered")
        for _ in progress.track(parallel(map(joblib.delayed(draw_files), batches)), "Drawing charts", len(batches)):
            pass


def _digest(text: str) -> str:
    """Files are named after their content, so that no browser shows last week's chart from its cache."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _plain(values: np.ndarray) -> list[object]:
    if values.dtype.kind == "M":
        return np.datetime_as_string(values, unit="D").tolist()
    if values.dtype.kind == "b":
        return values.astype(int).tolist()
    if values.dtype.kind != "f":
        return values.tolist()
    finite = np.where(np.isfinite(values), values, np.nan).tolist()
    return [None if value != value else int(value) if value.is_integer() else float(f"{value:.4g}") for value in finite]
