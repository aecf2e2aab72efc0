"""Tells which rows of a source are of one district: those with one code or, without codes, one name and parent."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import spelling_key
from ewars.ingest.context import Context, quoted
from ewars.ingest.parse.readings import GROUP_SEPARATOR, TOTAL, UNPLACED, Readings
from ewars.ingest.questions import Answer, Question

_MOST_NAMES = 3
"""A code with more names than this is a placeholder, or the code of something else."""
_NEVER = 2**30


@dataclass(eq=False)
class _Filed:
    """One way in which the files write a district, and the weeks in which they do."""

    label: str
    name: str
    code: str
    parent: str
    place: Place
    first: int = _NEVER
    last: int = -1


_District: TypeAlias = list[_Filed]


@dataclass
class DistrictIdentities:
    names: dict[str, str] = field(default_factory=dict)
    """The district of each label in the readings. It keeps its earliest name, under which alerts may be stored."""
    regions: dict[str, str] = field(default_factory=dict)


def identify(parts: Sequence[Readings], context: Context) -> DistrictIdentities:
    found, listed = DistrictIdentities(), context.project.settings.districts
    if not any(GROUP_SEPARATOR in name for part in parts for name in part.district.names):
        return found
    filed = _filed(parts)
    known = {spelling_key(name) for code, own in listed.items() for name in (code, *own.other_names)}
    local = any(
        _overlap(apart := _grouped([one for one in same if one.parent], _parent))
        or len({spelling_key(own[0].name) for own in apart}) > 1
        for same in _grouped([one for one in filed if one.code], lambda one: one.code)
    )
    districts = _by_code(filed, parts, local)
    for district in districts:
        district.sort(key=lambda one: (spelling_key(one.name) not in known, one.first))
        if other := next(
            (one for one in district if _name(one) != _name(district[0]) and _name(one) not in known), None
        ):
            what = msg("{name} is read as {usual}: they have the same code.", name=other.name, usual=district[0].name)
            detail = "Its `name` under `districts:` sets how it is shown."
            context.report.add("same-code", what, other.place, detail=detail)
    alike: dict[str, list[_District]] = defaultdict(list)
    for district in districts:
        alike[_name(district[0])].append(district)
    one_list = len(parts) == 1 and parts[0].step == "case"
    for group in alike.values():
        for district, name in zip(group, _told_apart(group, context, one_list=one_list), strict=True):
            for one in sorted(district, key=lambda one: one.last):
                coded = one.code in listed and not local
                own = one.code if coded else one.name if one.name in listed or name == one.name else name
                # `DistrictNames` joins the spellings of one name, and reports them.
                found.names[one.label] = own = one.name if spelling_key(own) == _name(one) else own
                if one.parent and not one.parent.isdecimal():
                    found.regions[own] = one.parent
    return found


def _name(one: _Filed) -> str:
    return spelling_key(one.name)


def _parent(one: _Filed) -> str:
    return spelling_key(one.parent)


def _grouped(filed: Iterable[_Filed], key: Callable[[_Filed], Hashable]) -> list[_District]:
    groups = defaultdict(list)
    for one in filed:
        groups[key(one)].append(one)
    return list(groups.values())


def _filed(parts: Sequence[Readings]) -> list[_Filed]:
    filed: dict[str, _Filed] = {}
    # The variables of one table share their districts.
    for part in {id(part.district): part for part in parts}.values():
        labels, size = part.district, len(part.district.names)
        row, first, last = np.full(size, -1), np.full(size, _NEVER, np.int32), np.full(size, -1, np.int32)
        row[labels.codes[::-1]] = np.arange(len(part))[::-1]
        if part.step != "year":
            np.minimum.at(first, labels.codes, np.where(part.week < 0, np.int32(_NEVER), part.week))
            np.maximum.at(last, labels.codes, part.week)
        for at, label in enumerate(labels.names):
            if row[at] >= 0 and not label.startswith((TOTAL, UNPLACED)):
                name, code, parent = [*label.split(GROUP_SEPARATOR), "", ""][:3]
                one = filed.setdefault(label, _Filed(label, name, code, parent, part.place(row[at])))
                one.first, one.last = min(one.first, int(first[at])), max(one.last, int(last[at]))
    return list(filed.values())


def _overlap(districts: Sequence[_District]) -> bool:
    """Whether any two report in the same stretch of time. A table of populations has no time, so its rows do."""
    spans = [(min(one.first for one in own), max(one.last for one in own)) for own in districts]
    return any(
        _NEVER in (one[0], other[0]) or max(one[0], other[0]) <= min(one[1], other[1])
        for one, other in combinations(spans, 2)
    )


def _by_code(filed: list[_Filed], parts: Sequence[Readings], local: bool) -> list[_District]:
    """With `local`, a code is unique only within its parent. A row without a code joins the one district that fits."""
    districts: list[_District] = []
    for same in _grouped([one for one in filed if one.code], lambda one: (one.code, _parent(one) if local else "")):
        named = _grouped(same, _name)
        # Two numbers are no spellings of one name.
        spellings = len(named) <= _MOST_NAMES and sum(own[0].name.isdecimal() for own in named) < 2
        trusted = len(named) == 1 or (spellings and not _side_by_side(named, parts))
        districts += [same] if trusted else named
    by_name: dict[str, list[_District]] = defaultdict(list)
    for district in districts:
        for name in set(map(_name, district)):
            by_name[name].append(district)
    rest = _grouped([one for one in filed if not one.code], lambda one: (_name(one), _parent(one)))
    for same in sorted(rest, key=lambda same: not same[0].parent):
        named, parent = by_name[_name(same[0])], _parent(same[0])
        fitting = [own for own in named if not parent or {parent, ""} & set(map(_parent, own))]
        if len(fitting) == 1:
            fitting[0].extend(same)
        else:
            named.append(same)
            districts.append(same)
    return districts


def _side_by_side(named: Sequence[_District], parts: Sequence[Readings]) -> bool:
    """Whether one table has rows of two of the names for the same week."""
    position = {one.label: at for at, own in enumerate(named) for one in own}
    for part in parts:
        if part.step != "case" and len(position.keys() & part.district.names) > 1:
            which = part.district.each((position.get(label, -1) for label in part.district.names), np.int32)
            pairs = np.unique(np.column_stack([part.week[which >= 0], which[which >= 0]]), axis=0)
            if len(pairs) > len(set(pairs[:, 0])):
                return True
    return False


def _told_apart(group: list[_District], context: Context, *, one_list: bool) -> list[str]:
    """The names of districts that share one. If one ends before the next begins, it may have moved instead."""
    plain, rule = [own[0].name for own in group], context.source.namesakes
    marked = [own for own in group if own[0].code or own[0].parent]
    if len(marked) < 2 or plain[0] in context.project.settings.districts:
        return plain
    parents, codes = [_parent(own[0]) for own in marked], [own[0].code for own in marked]

    def full_name(one: _Filed) -> str:
        marks = [one.parent] if parents.count(_parent(one)) == 1 else [one.code]
        marks = [one.parent, one.code] if marks == [one.code] and codes.count(one.code) > 1 else marks
        return f"{one.name} ({' '.join(filter(None, marks)) or one.code})" if one.code or one.parent else one.name

    names, place = [full_name(own[0]) for own in group], marked[1][0].place
    if rule == "apart" or _overlap(marked) or (rule is None and one_list):
        context.report.add("namesakes", msg("{names} share a name, and are kept apart.", names=names), place, note=True)
        return names
    if rule is None:
        answers = [Answer("they are different", {"namesakes": "apart"}), Answer("it is one", {"namesakes": "same"})]
        text = f"{quoted(names)} never report at the same time. Are they different districts, or one that has moved?"
        context.doubt(Question(place, text, answers), "moved")
    return plain
