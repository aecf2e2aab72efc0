"""Settles whose numbers the records of one table are: which disease, which district, which group of people."""

import re
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import replace

import numpy as np

from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.context import Context, quoted
from ewars.ingest.diseases import core, exact, without_severity
from ewars.ingest.files.grid import Codes, Labels, combinations
from ewars.ingest.files.limits import MAX_DISEASES, MAX_DISTRICTS
from ewars.ingest.layout.key_columns import FACILITY, PART, columns_named
from ewars.ingest.layout.roles import TIME_ROLES, Measure, measure_of, mentions_deaths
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
from ewars.ingest.questions import Answer, Question
from ewars.ingest.witness import Witness

GROUPS = ("age", "sex", "imported")
_SHORTEST_CODE = 4
_INDENT = re.compile(r"(?:[.…·_>] ?){2,}(?=\w)|[-–…] ?(?:[-–] ?)+(?=\w)|… ?(?=\w)")


def unread(records: Records, disease: Labels, week: Codes, context: Context, *, among_others: bool) -> Readings:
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
        district=_districts(records, context, among_others=among_others),
        section=records.section,
        group=Labels.same("", length),
        week=week,
        day=same(0, length),
        value=np.broadcast_to(1.0, length),
        empty=same(False, length),
        witness=same(Witness.TYPED, length),
        fixed_disease=frozenset([place] if fixed["disease"] else []),
        fixed_district=frozenset([place] if fixed["district"] else []),
    )


def _districts(records: Records, context: Context, *, among_others: bool) -> Labels:
    """Totals and unknown places get their marks. The others get their code and their parent, for `clean.identity`."""
    labels, parents = records.keys.get("district"), records.keys.get("parent")
    named = context.source.district or "district" in context.source.named_in
    if labels is None and not named and context.project.settings.facilities and (own := records.keys.get(FACILITY)):
        # The list of facilities will place them.
        return own.renamed([(TOTAL if is_total(name) else UNPLACED) + name for name in own.names])
    if labels is None:
        timed = [records.headings[role] for role in (*TIME_ROLES, "year") if role in records.headings]
        name = district_of(records.table, columns_named(records.table, timed), context, among_others=among_others)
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

    labels, parents = _without_indents(labels, parents, listed)
    unknown = set(map(spelling_key, context.source.unknown_places))

    def mark(name: str) -> str:
        if name in listed or name.startswith(TOTAL):
            return ""
        return TOTAL if is_total(name) else UNPLACED if is_unknown(name) or spelling_key(name) in unknown else ""

    codes = records.keys.get("code")
    if parents is None and codes is None:
        return labels.renamed([mark(name) + name for name in labels.names])
    parts = [labels, *(own or Labels.same("", len(records.rows)) for own in (codes, parents))]
    numbers, first = combinations(parts)
    filed = [[part.at(row) for part in parts] for row in first]
    # Under several parents, NA is no name but R's empty cell.
    empty = "NA" if "NA" not in listed and sum(name == "NA" for name, _, _ in filed) > 1 else ""
    names = []
    for name, code, parent in filed:
        name, summed = "" if name == empty else name, is_total(parent) and len(parts[2].names) > 1
        if mark(name) or summed:
            names.append(f"{TOTAL if summed else mark(name)}{name}{GROUP_SEPARATOR}{parent or code}")
        else:
            known = (
                "" if is_unknown(text) or is_total(text) or not text.strip("0") else text for text in (code, parent)
            )
            names.append(GROUP_SEPARATOR.join([name, *known]))
    return Labels(numbers.astype(np.int32), names).renamed(names)


def _without_indents(labels: Labels, parents: Labels | None, listed: Container[str]) -> tuple[Labels, Labels | None]:
    """A name above others that are indented further, as TabNet does with dots, is their region and their total."""
    indents = {name: match[0] for name in labels.names if (match := _INDENT.match(name)) and name not in listed}
    if not indents:
        return labels, parents
    depth = labels.each((len(indents.get(name, "").replace(" ", "")) for name in labels.names), np.int32)
    heads = set(labels.codes[:-1][depth[1:] > depth[:-1]].tolist())
    names = [name.removeprefix(indents.get(name, "")) for name in labels.names]
    is_head = labels.each(code in heads for code in range(len(names)))
    above = np.maximum.accumulate(np.where(is_head, np.arange(len(depth)), 0))
    regions = Labels(np.where(depth > depth[above], labels.codes[above], len(names)).astype(np.int32), [*names, ""])
    marked = [TOTAL * (code in heads and name not in listed) + name for code, name in enumerate(names)]
    return labels.renamed(marked), parents or regions.renamed([name * (not is_total(name)) for name in regions.names])


def with_one_code(records: Records, context: Context) -> Records:
    """Some rows may write a district's code with its check digit. Cut to one length, such codes would be one."""
    digits, listed, keys = context.source.code_digits, context.project.settings.districts, dict(records.keys)
    for role in keys.keys() & {"district", "code"}:
        codes = {name for name in keys[role].names if name.isdecimal()}
        if digits:
            usual = {code[:digits]: code for code in listed if code.isdecimal()}
            names = (usual.get(name[:digits], name[:digits]) if name in codes else name for name in keys[role].names)
            keys[role] = keys[role].renamed(list(names))
            continue
        earlier = context.codes | codes
        context.codes.update(codes)
        longer = Counter(code[:-1] for code in earlier if len(code) > _SHORTEST_CODE and code[:-1] in earlier)
        # A region's code begins those of several districts.
        if set(longer.values()) == {1} and len(set(map(len, longer))) == 1 and "codes" not in context.source.accept:
            answers = [
                Answer("yes, the last digit is a check digit", {"code_digits": len(min(longer))}),
                Answer("they are different districts", {"accept": ["codes"]}),
            ]
            text = "Some districts' codes are there with one more digit too. Are both the same district?"
            what = msg("Codes that differ only in a last digit are kept as different districts.")
            context.doubt(Question(records.table.place, text, answers), "check-digits", what)
    return replace(records, keys=keys)


def with_severities(records: Records, context: Context) -> Records:
    """A file may list dengue with and without warning signs as two diseases. Merged, each grade is a group."""
    labels, rule = records.keys.get("disease"), context.source.severities
    if labels is None or rule == "apart" or (rule is None and "disease" in records.across):
        return records
    wholes = [without_severity(name) for name in labels.names]
    if rule == "merge":
        spelt = {core(whole): whole for whole in reversed(wholes)}
        merged = labels.renamed([spelt[core(whole)] for whole in wholes])
        return records.with_key(f"{PART} severity", labels).with_key("disease", merged)
    for name, whole in zip(labels.names, wholes, strict=True):
        grades = [one for one, own in zip(labels.names, wholes, strict=True) if core(own) == core(whole)] * (
            name != whole
        )
        if len(set(map(exact, grades))) > 1:
            answers = [
                Answer("one disease, and no case is in two of them", {"severities": "merge"}),
                Answer("separate diseases", {"severities": "apart"}),
            ]
            text = f"Are {quoted(grades)} one disease by its severity, or separate diseases?"
            context.doubt(Question(records.table.place, text, answers), "severities", note=True)
            break
    return records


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
                heading = records.headings.get("age")
                answers = [
                    Answer(f"{quoted(own)} left out", {"unless": {heading: own}} if heading else {"ignore": own})
                    for own in ([wide], inside)
                ]
                text = f"the age group `{wide}` includes {quoted(inside)}, so their cases would count twice."
                raise Question(records.place(both), text, answers)


def _refuse_deaths(records: Records) -> None:
    """DHIS2 can have cases and deaths as two categories of one data element."""
    for role, labels in records.keys.items():
        if (
            role.startswith(PART)
            and role in records.headings
            and (deaths := list(filter(mentions_deaths, labels.used())))
        ):
            name = records.headings[role]
            answers = [Answer("they are left out", {"unless": {name: deaths}})]
            text = f"Under `{name}`, {quoted(deaths)} are deaths, which must not be added to the cases."
            raise Question(records.table.place, text, answers)


def groups(records: Records) -> Labels:
    """The text as typed, to tell groups apart, and then what `people` makes of it."""
    parts = [records.keys[role] for role in sorted(records.keys) if role in GROUPS or role.startswith(PART)]
    if not parts:
        return Labels.same("", len(records.rows))
    numbers, first = combinations(parts)
    distinct = replace(records, keys={role: labels[first] for role, labels in records.keys.items()})
    meant = people(distinct)
    # A column that says "all" in every row divides nothing.
    dividing = [part for part in parts if not all(map(is_everyone, part.names))]
    facility = records.keys.get(FACILITY)
    divides = any(part is facility for part in dividing)
    if "cases" in records.cells:
        _refuse_nested_ages(records)
        _refuse_deaths(records)
    names = []
    for at, row in enumerate(first):
        typed = "/".join(part.at(row) for part in parts if part is not facility)
        meanings = [str(meant[role][at]) if role in meant else "" for role in GROUPS]
        total = any(is_everyone(part.at(row)) for part in dividing if part is not facility)
        own = [facility.at(row)] if facility and divides else []
        of_all = any(map(is_everyone, own))
        own = [TOTAL * of_all + name for name in own]
        names.append(TOTAL * (total + of_all) + GROUP_SEPARATOR.join([typed, *meanings, *own]))
    return Labels(numbers.astype(np.int32), names).renamed(names)
