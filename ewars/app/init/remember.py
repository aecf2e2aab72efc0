"""Writes what the reader had to work out into the settings, so that no later build works it out anew."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from ewars.app.init.draft import SettingsDraft
from ewars.app.init.reading import Reading
from ewars.core.errors import InputError
from ewars.core.table import WeeklyTable
from ewars.ingest.questions import SourceSettings, merged
from ewars.settings.sources import Source

_SHAPE = "what the table holds; a build stops if that changes"


def remember(draft: SettingsDraft, reading: Reading, read: Callable[[SettingsDraft], Reading]) -> None:
    """The new settings are tried before they are kept.

    Tables of one source can be so unlike that no settings state them all. That source then keeps only its answers.
    """
    for position, (source, found) in enumerate(zip(draft.sources, reading.reader.sources, strict=True)):
        trial = deepcopy(draft)
        trial.sources[position].settings = settings = _stated(source.settings, found.context.guesses)
        again = read(trial).result
        if not isinstance(again, InputError) and _same_counts(reading.table, again):
            source.settings, source.remarks["shape"] = settings, _SHAPE


def _stated(given: SourceSettings, guesses: Sequence[SourceSettings]) -> dict[str, Any]:
    """The user's own settings stand. A single value is stated only if all the tables agree on it."""
    found: dict[str, Any] = {}
    for guess in guesses:
        found = merged(found, {key: own if isinstance(own, list | Mapping) else [own] for key, own in guess.items()})
    single = {key for guess in guesses for key, own in guess.items() if not isinstance(own, list | Mapping)}
    found = {key: own[0] if key in single else own for key, own in found.items() if key not in single or len(own) == 1}
    # A title may name another disease next week. A file's name is the user's own, and may change freely.
    if "disease" in found and found.get("named_in", {}).get("disease") == ["file"]:
        del found["named_in"]["disease"]
    else:
        found.pop("disease", None)
    used = {name for names in found.get("columns", {}).values() for name in names}
    used |= {*given.get("where", ()), *given.get("unless", ()), given.get("latest")}
    found["ignore"] = [name for name in found.get("ignore", []) if name not in used]
    found["columns"] = {role: own if len(own) > 1 else own[0] for role, own in found.get("columns", {}).items()}
    if len(found.get("shape", ())) == 1:
        found["shape"] = found["shape"][0]
    settings = merged(found, given)
    return {key: settings[key] for key in Source.model_fields if key in given or settings.get(key)}


def _same_counts(one: WeeklyTable, other: WeeklyTable) -> bool:
    return len(one.panels) == len(other.panels) and all(
        a.districts == b.districts
        and a.first == b.first
        and a.indicators.keys() == b.indicators.keys()
        and np.array_equal(a.cases, b.cases, equal_nan=True)
        and np.array_equal(a.population, b.population, equal_nan=True)
        for a, b in zip(one.panels.values(), other.panels.values(), strict=True)
    )
