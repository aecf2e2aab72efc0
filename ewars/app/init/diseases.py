"""Gives each disease in the data its key, its name and its method."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ewars.app.init.draft import DiseaseDraft
from ewars.core.disease_names import names_of
from ewars.core.indicators import kind_of
from ewars.core.names import folded
from ewars.core.table import Panel, WeeklyTable
from ewars.ingest.diseases import DiseaseNames, core, exact, is_dengue_like
from ewars.methods.percentiles import percentile
from ewars.settings.presets import method_in_preset

_FEWEST_FOR_AN_EPIDEMIC = 5
_FEVER = re.compile(r"[a-z]{3,} (fever|disease)|(fiebre|febre|fievre) (de |du |do |del )?[a-z]{3,}")


def disease_drafts(table: WeeklyTable, spellings: Mapping[str, Sequence[str]]) -> list[DiseaseDraft]:
    diseases = [_disease(panel, spellings.get(key, [key])) for key, panel in table.panels.items()]
    keys = [disease.key for disease in diseases]
    return [
        replace(own, key=name) if keys.count(own.key) > 1 else own
        for own, name in zip(diseases, table.panels, strict=True)
    ]


def likely_name(texts: Sequence[str], panel: Panel) -> str:
    """A name from a file's name or titles. Counts beside the weather, as in the EWARS guide, are likely dengue's."""
    for text in map(folded, texts):
        words = text.split()
        runs = (" ".join(words[at : at + size]) for size in (3, 2, 1) for at in range(len(words)))
        # "Zona" is shingles in French, and a district in Spanish.
        if name := next((run for run in runs if len(run) > 4 and names_of(run)), None):
            return name
        if match := _FEVER.search(text):
            return match[0]
    return "dengue" if any(kind_of(name).name != "other" for name in panel.indicators) else "disease"


def choose_method(spellings: Sequence[str]) -> str:
    listed = (method_in_preset("bih", text) for spelling in spellings for text in (spelling, core(spelling)))
    return "ewars" if is_dengue_like(spellings[0]) else next(filter(None, listed), "percentile")


def _disease(panel: Panel, spellings: Sequence[str]) -> DiseaseDraft:
    name = min(spellings, key=len) if not any(map(str.isupper, spellings)) else max(spellings, key=len)
    # A heading in two scripts, such as "麻しん (Measles)", is known by its Latin part.
    latin = " ".join(word for word in folded(name).split() if word.isascii())
    known = name if folded(name).isascii() else latin if DiseaseNames.of({}).is_disease(latin) else None
    key = exact(known).replace(" ", "_") if known else name
    aliases = tuple({exact(other): other for other in spellings if exact(other) != exact(name)}.values())
    method = choose_method([known or name, *spellings])
    kinds = {
        kind_of(column).name: column
        for column in reversed(list(panel.indicators))
        if not np.isnan(panel.indicators[column]).all()
    }
    indicators = tuple(kinds[kind] for kind in ("rainfall", "temperature") if kind in kinds) or tuple(
        kinds[kind] for kind in ("humidity",) if kind in kinds
    )
    shown = None if (name.lower() == key.replace("_", " ") and name[1:].islower()) or name == key else name
    if method != "percentile":
        return DiseaseDraft(key, method, shown, aliases, indicators)
    p95 = percentile(panel.cases, 95)
    min_cases = _FEWEST_FOR_AN_EPIDEMIC if (p95 <= _FEWEST_FOR_AN_EPIDEMIC - 1).any() else None
    return DiseaseDraft(key, method, shown, aliases, indicators, bool((p95 < 1).mean() > 0.5), min_cases)
