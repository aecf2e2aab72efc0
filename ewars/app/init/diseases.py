"""Gives each disease in the data its key, its name and its method."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ewars.app.init.draft import DiseaseDraft
from ewars.core.arrays import Ints
from ewars.core.disease_names import names_of
from ewars.core.indicators import kind_of
from ewars.core.names import folded
from ewars.core.table import Panel, WeeklyTable
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.diseases import DiseaseNames, core, exact, is_dengue_like
from ewars.ingest.layout.roles import is_running_total
from ewars.methods.aberrations.levels import MIN_CASES
from ewars.settings.presets import method_in_preset

_YEARS_NEEDED = 2
_COUNTING = re.compile(r"cum\w*|ac?umul\w+|total|number|of|de|cases|casos|cas|current|this|week")
_ICD_10 = {
    "A00": "cholera",
    "A27": "leptospirosis",
    "A279": "leptospirosis",
    "A36": "diphtheria",
    "A37": "pertussis",
    "A379": "pertussis",
    "A90": "dengue",
    "A920": "chikungunya",
    "A925": "zika",
    "A95": "yellow fever",
    "A959": "yellow fever",
    "A97": "dengue",
    "B01": "chickenpox",
    "B05": "measles",
    "B06": "rubella",
    "B26": "mumps",
    "B54": "malaria",
}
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


def choose_method(spellings: Sequence[str], panel: Panel) -> tuple[str, str]:
    """The method that suits the disease and the size of its counts, and why."""
    weeks = np.count_nonzero(~np.isnan(panel.cases), axis=1)
    largest = np.max(np.nansum(panel.cases, axis=1) / np.maximum(weeks, 1), initial=0)
    longest, short = int(weeks.max(initial=0)), ""
    if longest < _YEARS_NEEDED * WEEKS_A_YEAR:
        short = (
            f"; with {longest} week{'s' * (longest != 1)} of counts, the short-baseline check serves until two years"
        )
    listed = (method_in_preset("bih", text) for spelling in spellings for text in (spelling, core(spelling)))
    if is_dengue_like(spellings[0]):
        if largest >= 1 or short:
            return "ewars", f"it is made for epidemics that mosquitoes spread over months{short}"
    elif next(filter(None, listed), None) == "single-case":
        return "single-case", f"one case of such a disease calls for a response{_if_endemic(panel, weeks)}"
    if largest < 1:
        return "farrington", f"no district averages a case a week, and it asks for {MIN_CASES} in four weeks{short}"
    return "farrington", f"it allows for the season, the trend and the size of the counts{short}"


def _if_endemic(panel: Panel, weeks: Ints) -> str:
    """Only the team knows whether it answers every case, so this is a warning and not another choice."""
    usual = int(np.count_nonzero((weeks >= WEEKS_A_YEAR) & (2 * np.count_nonzero(panel.cases > 0, axis=1) > weeks)))
    where = f"{usual:,} district{'s' * (usual != 1)}"
    return f"; but in {where} most weeks have cases, so choose `farrington` if it is endemic" if usual else ""


def plain_name(name: str) -> str:
    """The disease that an ICD-10 code stands for; or the name without words about how its cases are counted."""
    if coded := _ICD_10.get(name.replace(".", "").upper()):
        return coded
    words = re.findall(r"[^\s,_]+", name)
    rest = [word for word in words if not _COUNTING.fullmatch(folded(word))]
    counted = is_running_total(name) or re.search(r"\b(current|this) week\b", folded(name))
    return " ".join(rest) if counted and rest else name


def _disease(panel: Panel, spellings: Sequence[str]) -> DiseaseDraft:
    name = min(spellings, key=len) if not any(map(str.isupper, spellings)) else max(spellings, key=len)
    name = plain_name(name)
    # A heading in two scripts, such as "麻しん (Measles)", is known by its Latin part.
    latin = " ".join(word for word in folded(name).split() if word.isascii())
    known = name if folded(name).isascii() else latin if DiseaseNames.of({}).is_disease(latin) else None
    key = exact(known).replace(" ", "_") if known else name
    aliases = tuple({exact(other): other for other in spellings if exact(other) != exact(name)}.values())
    method, reason = choose_method([known or name, *spellings], panel)
    kinds = {
        kind_of(column).name: column
        for column in reversed(list(panel.indicators))
        if not np.isnan(panel.indicators[column]).all()
    }
    indicators = tuple(kinds[kind] for kind in ("rainfall", "temperature") if kind in kinds) or tuple(
        kinds[kind] for kind in ("humidity",) if kind in kinds
    )
    shown = None if (name.lower() == key.replace("_", " ") and name[1:].islower()) or name == key else name
    return DiseaseDraft(key, method, reason, shown, aliases, indicators, panel.deaths is not None)
