"""Settles whose numbers the records of one table are: which disease, which district, which group of people."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.context import Context, quoted
from ewars.ingest.diseases import core, exact
from ewars.ingest.files.grid import Codes, Labels, combinations
from ewars.ingest.files.limits import MAX_DISEASES, MAX_DISTRICTS
from ewars.ingest.layout.roles import Measure, measure_of
from ewars.ingest.layout.surroundings import disease_of, district_of
from ewars.ingest.layout.vocabulary import (
    age_in_years,
    age_range,
    infected_abroad,
    is_everyone,
    is_total,
    is_unknown,
    sexes,
)
from ewars.ingest.parse.readings import GROUP_SEPARATOR, IDENTITY, TOTAL, UNPLACED, Readings, same
from ewars.ingest.parse.records import Records

GROUPS = ("age", "sex", "imported", "part", "second part")


def unread(
    records: Records, disease: Labels, week: Codes, context: Context, *, among_others: bool, aside: Sequence[int] = ()
) -> Readings:
    """Readings of one case each, whose keys are still to be read."""
    length, place = len(records.rows), records.table.grid.place()
    fixed = {role: role not in records.keys or role in records.across for role in ("disease", "district")}
    return Readings(
        variable="cases",
        step="case",
        tables=[place],
        table=same(0, length),
        row=records.rows,
        disease=disease,
        district=_districts(records, week if records.cells else None, context, among_others=among_others),
        section=records.section,
        aside=_aside(records, aside),
        group=Labels.same("", length),
        week=week,
        day=same(0, length),
        value=np.broadcast_to(1.0, length),
        empty=same(False, length),
        fixed_disease=frozenset([place] if fixed["disease"] else []),
        fixed_district=frozenset([place] if fixed["district"] else []),
    )


def _aside(records: Records, columns: Sequence[int]) -> Labels:
    grid = records.table.grid
    parts = [grid.labels(grid.codes[records.rows, at]) for at in columns]
    parts += [records.keys["month"]] if "month" in records.keys else []
    if not parts:
        return Labels.same("", len(records.rows))
    numbers, first = combinations(parts)
    return Labels(numbers.astype(np.int32), ["/".join(part.at(row) for part in parts).casefold() for row in first])


def _districts(records: Records, weeks: Codes | None, context: Context, *, among_others: bool) -> Labels:
    """Totals and unknown places get their marks. Two districts of one name get their parents' names too."""
    labels, parents = records.keys.get("district"), records.keys.get("parent")
    if labels is None:
        name = district_of(records.table, context, among_others=among_others)
        return Labels.same(TOTAL + name if is_total(name) and not context.source.district else name, len(records.rows))
    if len(labels.names) > MAX_DISTRICTS:
        raise InputError(
            f"{records.table.place}: there are {len(labels.names):,} districts, and the limit is {MAX_DISTRICTS:,}. "
            "If the wrong column was taken for the district, name the right one in `columns: {district: …}`."
        )
    listed = context.project.settings.districts
    if context.source.district and len(used := labels.used()) == 1 and used[0] in ("", "0"):
        # InfoDengue writes 0 for every city.
        return Labels.same(context.source.district, len(records.rows))

    # TabNet indents the states under their region with dots.
    regions = {name for name, under in pairwise(labels.names) if under.startswith(".. ") and not name.startswith("..")}
    if regions:
        labels = labels.renamed([name.removeprefix(".. ") for name in labels.names])

    def mark(name: str) -> str:
        if name in listed:
            return ""
        return TOTAL if name in regions or is_total(name) else UNPLACED if is_unknown(name) else ""

    if parents is None or len(parents.names) == 1:
        return labels.renamed([mark(name) + name for name in labels.names])
    pair, first = combinations([labels, parents])
    pairs = [(labels.at(row), parents.at(row)) for row in first]
    if "NA" not in listed and sum(name == "NA" for name, _ in pairs) > 1:
        # Under several parents it is no name, but R's empty cell.
        pairs = [("" if name == "NA" else name, parent) for name, parent in pairs]
    namesakes: dict[str, list[int]] = {}
    for at, (name, parent) in enumerate(pairs):
        if parent and not mark(name) and name not in listed:
            namesakes.setdefault(spelling_key(name), []).append(at)
    names = [
        f"{TOTAL if is_total(parent) else mark(name)}{name}{GROUP_SEPARATOR}{parent}"
        if mark(name) or is_total(parent)
        else name
        for name, parent in pairs
    ]
    for group in namesakes.values():
        if len({spelling_key(pairs[at][1]) for at in group}) > 1 and _side_by_side(pair, group, weeks):
            for at in group:
                names[at] = f"{pairs[at][0]} ({pairs[at][1]})"
            what = msg("{names} share a name, and are kept apart.", names=[names[at] for at in group])
            context.report.add("namesakes", what, records.place(pair == group[1]), note=True)
    return Labels(pair.astype(np.int32), names).renamed(names)


def _side_by_side(pair: np.ndarray, group: list[int], weeks: Codes | None) -> bool:
    """A district that moved to another province is still one district."""
    if weeks is None:
        return True
    own = np.isin(pair, group)
    return len(combinations([pair[own], weeks[own]])[1]) > len(np.unique(weeks[own]))


def diseases(records: Records, context: Context, *, among_others: bool) -> Labels:
    """Reads the disease of each row.

    Those that are not to be read are named "" here. Totals and unknown ones get their marks.
    """
    labels = records.keys.get("disease")
    if labels is None:
        labels = Labels.same(disease_of(records.table, context, among_others=among_others), len(records.rows))
    special = [name for name in labels.names if is_total(name) or is_unknown(name)]
    used = [name for name in labels.used() if name not in special or context.diseases.is_disease(name)]
    identity = dict(zip(used, context.diseases.identities(used), strict=True))
    if given := context.source.disease:
        chosen = _chosen(identity, given, records, context, among_others) or labels.names
        own = f"{context.diseases.identities([given])[0]}{IDENTITY}{given}"
        return labels.renamed([own if name in chosen else "" for name in labels.names])
    if len(used) > MAX_DISEASES:
        raise InputError(
            f"{records.table.place}: there are {len(used):,} diseases, and the limit is {MAX_DISEASES:,}. "
            "Choose some with `where:`, or put the column under `ignore:`."
        )
    if (lost := labels.each(is_unknown(name) and name not in used for name in labels.names)).any():
        what, rows = msg("Rows without a disease are left out."), len(np.unique(records.rows[lost]))
        context.report.add("no-disease", what, records.place(lost), count=rows, of_cases=True)
    names = {name: f"{identity[name]}{IDENTITY}{name}" for name in used}
    return labels.renamed(
        [names.get(name, TOTAL + name if is_total(name) else UNPLACED + name) for name in labels.names]
    )


def _chosen(
    identity: Mapping[str, str], given: str, records: Records, context: Context, among_others: bool
) -> list[str]:
    """With `disease:` set, a table of several diseases gives that one alone. A lone code is taken to be it."""
    wanted, used = context.diseases.identities([given])[0], list(identity)
    chosen = [name for name in used if identity[name] == wanted or exact(name) == exact(given)]
    if not any(map(context.diseases.is_disease, used)):
        chosen = chosen or [name for name in used if measure_of(name) == Measure("cases")]
    if len(used) == 1 and (chosen or not context.diseases.is_disease(used[0])):
        return [*used, ""]
    if used and not chosen and not among_others:
        close = [name for name in used if core(given) in core(name)]
        raise InputError(
            f"{records.table.place}: the source says `disease: {given}`, but the table has {quoted(close or used)}. "
            "Remove `disease:` to read them all, or list the right ones in that disease's `aliases:`."
        )
    if left := [name for name in used if name not in chosen]:
        what = msg("Only {disease} is read here; the other diseases are left out.", disease=given)
        detail = f"They are {quoted(left)}."
        context.report.add("other-diseases", what, records.table.grid.place(), detail=detail, note=True, count=0)
    return chosen or [IDENTITY] * bool(used)


def people(records: Records) -> dict[str, np.ndarray]:
    """The age in years, the sex, and whether the infection was abroad, for the records that say."""
    found = {}
    if ages := records.keys.get("age"):
        unit = " months" if "month" in records.headings.get("age", "").lower() else ""
        found["age"] = ages.each((age_in_years(text + unit) for text in ages.names), float)
    if sex := records.keys.get("sex"):
        found["sex"] = sex.each(sexes(sex.names), object)
    if origin := records.keys.get("imported"):
        found["imported"] = origin.each(infected_abroad(origin.names, records.headings.get("imported", "")), object)
    return found


def _refuse_nested_ages(records: Records) -> None:
    """Adding 0-14 to 0-4 and 5-14 counts children twice. Where there is a total, that is used."""
    ages = records.keys.get("age")
    used = ages.used() if ages else []
    if not ages or any(map(is_everyone, used)):
        return
    spans = {name: span for name in used if (span := age_range(name))}
    for wide, (low, high) in spans.items():
        inside = [name for name, own in spans.items() if low <= own[0] <= own[1] <= high and own != (low, high)]
        if len(inside) > 1:
            line = combinations([labels for role, labels in records.keys.items() if role != "age"])[0]
            both = ages.each(name == wide for name in ages.names)
            both &= np.isin(line, line[ages.each(name in inside for name in ages.names)])
            if both.any():
                raise InputError(
                    f"{records.place(both)}: the age group `{wide}` includes {quoted(inside)}, so their cases would "
                    "count twice. Keep groups that do not overlap; in a long table, `where:` can choose them."
                )


def groups(records: Records) -> Labels:
    """The text as typed, to tell groups apart, and then what `people` makes of it."""
    parts = [records.keys[role] for role in GROUPS if role in records.keys]
    if not parts:
        return Labels.same("", len(records.rows))
    numbers, first = combinations(parts)
    distinct = replace(records, keys={role: labels[first] for role, labels in records.keys.items()})
    meant = people(distinct)
    # A column that says "all" in every row divides nothing.
    dividing = [part for part in parts if not all(map(is_everyone, part.names))]
    if "cases" in records.cells:
        _refuse_nested_ages(records)
    names = []
    for at, row in enumerate(first):
        typed = "/".join(part.at(row) for part in parts)
        meanings = [str(meant[role][at]) if role in meant else "" for role in GROUPS[:3]]
        total = any(is_everyone(part.at(row)) for part in dividing)
        names.append(TOTAL * total + GROUP_SEPARATOR.join([typed, *meanings]))
    return Labels(numbers.astype(np.int32), names).renamed(names)
