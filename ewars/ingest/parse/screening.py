"""Keeps what was typed into the wrong cell of a line list, such as a patient's name, off every page and log."""

import re
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import Message, msg
from ewars.core.names import folded, spelling_key
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels
from ewars.ingest.layout.personal import CODE, RARE, rows_of
from ewars.ingest.layout.vocabulary import is_total, is_unknown
from ewars.ingest.parse.records import Records

_MOST_WORDS, _MANY_CASES = 5, 5
_OTHER = "(other)"


def screened(records: Records, context: Context) -> Records:
    """The records without any place or disease that is not known. Their cases stay, as of unknown place."""
    keys = dict(records.keys)
    if "district" in keys:
        keys |= _places(records, context)
    if "disease" in keys:
        keys["disease"] = _diseases(records, context)
    return replace(records, keys=keys)


def _places(records: Records, context: Context) -> dict[str, Labels]:
    known, listed = context.known, context.project.settings.districts
    keys = {role: records.keys[role] for role in ("district", "code", "parent") if role in records.keys}
    # TabNet writes the code and the name in one cell.
    coded = (re.match(r"(\d{2,}) \D", name) for name in keys["district"].names)
    names = [
        own[1] if own and own[1] in listed else name for own, name in zip(coded, keys["district"].names, strict=True)
    ]
    keys["district"] = keys["district"].renamed(names)
    by_name, by_code = (_among(keys.get(role), known.listed, len(records.rows)) for role in ("district", "code"))
    is_list = _is_a_list(keys["district"], by_name | by_code, context)
    takes_new = "places" in context.source.accept or known.noted is None
    strange, waiting = {}, np.zeros(len(records.rows), dtype=bool)
    for role, labels in keys.items():
        rows = rows_of(labels)
        new = [name for name in rows if name not in known and not is_unknown(name) and not is_total(name)]
        odd = _odd(new, rows, labels, records)
        if "places" not in context.source.accept and listed:
            odd |= {name for name in new if (is_list and role == "district") or (rows[name] == 1 and role != "code")}
        refused = odd if takes_new else set(new)
        known.taken |= {name for name in rows.keys() - refused if not is_unknown(name) and not is_total(name)}
        strange[role] = labels.each(name in refused for name in labels.names)
        # A known name under a new province may be another district.
        unplacing = refused if role == "district" else refused - odd
        lost = labels.each(name in unplacing for name in labels.names) & ~by_name & ~by_code
        what = msg("A case names a place that is not known, and counts as of unknown district.")
        _report("unknown-place", what, records, role, lost & ~waiting, "districts", context)
        waiting |= lost
    blanked = {role: _emptied(labels, strange[role] | waiting) for role, labels in keys.items()}
    if (renamed := strange["district"] & by_code).any():
        district, code = blanked["district"], keys["code"]
        codes = np.where(renamed, code.codes + len(district.names), district.codes)
        blanked["district"] = Labels(codes, both := [*district.names, *code.names]).renamed(both)
    return blanked


def _among(labels: Labels | None, keys: Container[str], length: int) -> Mask:
    return labels.each(spelling_key(name) in keys for name in labels.names) if labels else np.zeros(length, dtype=bool)


def _is_a_list(districts: Labels, is_listed: Mask, context: Context) -> bool:
    """`districts:` may only give a few districts their names. It is a list if it has most of the frequent ones."""
    frequent = {name for name, rows in rows_of(districts).items() if rows > 1 and not is_unknown(name)}
    return bool(context.known.listed) and 2 * len(frequent & set(districts[is_listed].used())) > len(frequent) - 1


def _emptied(labels: Labels, chosen: Mask) -> Labels:
    """The emptied texts go from the names too, since later steps quote those."""
    if not chosen.any():
        return labels
    codes, names = np.where(chosen, len(labels.names), labels.codes).astype(np.int32), [*labels.names, ""]
    used = np.bincount(codes, minlength=len(names)) > 0
    return Labels(codes, names).renamed([name * bool(own) for name, own in zip(names, used, strict=True)])


def _form(name: str) -> set[str]:
    """The signs of an address, a telephone number or a remark."""
    words, digits = len(name.split()), sum(map(str.isdigit, name))
    signs = {
        "punctuation": re.search(r"[,;:@]", name),
        "house number": digits and words > 2,
        "telephone": digits > 7,
        "sentence": words > _MOST_WORDS,
    }
    return {sign for sign, found in signs.items() if found}


def _odd(names: list[str], rows: Mapping[str, int], labels: Labels, records: Records) -> set[str]:
    """The rare names that have a form which most of the others lack, or that repeat their own patient's details."""
    if not (rare := [name for name in names if rows[name] <= RARE]):
        return set()
    forms = Counter(sign for name in rows for sign in _form(name))
    odd = {name for name in rare if any(forms[sign] - 1 < len(rows) / 2 for sign in _form(name))}
    # Among a few places that all have many cases, a longer name with one case stands out too.
    frequent = {name: own for name, own in rows.items() if own > RARE}
    if len(frequent) > 1 and min(frequent.values()) >= _MANY_CASES and len(rare) <= RARE:
        odd |= {name for name in rare if len(name.split()) > max(len(own.split()) for own in frequent)}
    table, first = records.table, dict(zip(labels.codes[::-1].tolist(), records.rows[::-1].tolist(), strict=True))
    code_of = {name: code for code, name in enumerate(labels.names)}
    for at in range(len(table.headings)):
        cells = table.sample(at)
        if table.name(at) not in records.headings.values() and len(set(cells)) > 0.9 * len(cells):
            for name in rare:
                detail = folded(table.grid.text(table.grid.codes[first[code_of[name]], at]))
                if " " in detail and not detail.replace(" ", "").isdecimal() and detail in folded(name):
                    odd.add(name)
    return odd


def _diseases(records: Records, context: Context) -> Labels:
    labels, known = records.keys["disease"], context.known
    rows = rows_of(labels)
    new = [name for name in rows if not (context.diseases.is_plain_name(name) or CODE.fullmatch(name))]
    new = [name for name in new if context.diseases.is_disease(name) or not (is_total(name) or is_unknown(name))]
    odd = _odd(new, rows, labels, records) | {name for name in new if rows[name] == 1 and len(rows) > 1}
    refused = {name for name in new if name not in known and (name in odd or known.noted is not None)}
    known.taken |= set(new) - refused
    chosen = labels.each(name in refused for name in labels.names)
    if context.source.disease:
        return labels.renamed([_OTHER if name in refused else name for name in labels.names])
    what = msg("A case names a disease that is not known, and is left out.")
    _report("unknown-disease", what, records, "disease", chosen, "diseases", context)
    return _emptied(labels, chosen)


def _report(kind: str, what: Message, records: Records, role: str, rows: Mask, setting: str, context: Context) -> None:
    if rows.any():
        detail = f"Correct the cell under `{records.headings[role]}` or, if it is right, list it under `{setting}:`."
        context.report.add(kind, what, records.place(rows), count=rows.sum(), detail=detail, of_cases=True, urgent=True)
