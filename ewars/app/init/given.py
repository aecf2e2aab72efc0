"""Hands the settings that were given as options to the sources that they are for."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.core.names import folded
from ewars.ingest.files.grid import Grid
from ewars.ingest.files.grids import matching_files
from ewars.ingest.questions import SourceSettings, merged

WHERE_NEEDED = ("disease", "district", "year", "first_year", "rows", "across", "values", "header", "named_in")
"""Among several sources, these flags go only to those that leave the question open."""
_NAMING_COLUMNS = ("columns", "where", "unless", "add_up", "latest", "ignore")


def apply_flags(
    draft: SettingsDraft,
    given: SourceSettings,
    by_file: Mapping[str, SourceSettings],
    open_file: Callable[[Path, str | None], list[Grid]],
) -> None:
    """A flag that names a column goes to the sources that have it or, if none has, to all, which refuse it."""

    def has(source: SourceDraft, column: str) -> bool:
        files = matching_files(draft.file.absolute().parent, source.file)
        grids = (grid for path in files for grid in open_file(path, given.get("encoding")))
        return any(folded(column) == folded(text) for grid in grids for text in grid.texts[:5000])

    sources = draft.sources
    for name, value in given.items():
        if len(sources) > 1 and name in WHERE_NEEDED:
            continue
        parts: list[tuple[Any, Any]] = [(value, value)]
        if name in _NAMING_COLUMNS and isinstance(value, dict):
            parts = [({key: own}, own if name == "columns" else key) for key, own in value.items()]
        elif name in _NAMING_COLUMNS and isinstance(value, list):
            parts = [([own], own) for own in value]
        for part, column in parts:
            having = [one for one in sources if name in _NAMING_COLUMNS and has(one, column)]
            for source in having or sources:
                source.settings = merged(source.settings, {name: part})
    for source in sources:
        source.settings = merged(source.settings, by_file.get(source.file, {}))
