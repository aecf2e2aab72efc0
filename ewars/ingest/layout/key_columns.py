"""Picks the columns that say when, where and what: by the settings, by their headings, then by their cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ewars.core.errors import InputError, did_you_mean
from ewars.core.names import folded
from ewars.ingest.context import Context
from ewars.ingest.layout.cells import Cell, is_number, kind_of_cell
from ewars.ingest.layout.facility_headings import is_facility, is_facility_code
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.periods import Period, read_period
from ewars.ingest.layout.roles import TIME_ROLES, KeyHeading, is_this_week, key_of, measure_of, subject_of, words_of
from ewars.ingest.layout.vocabulary import is_total, is_unknown
from ewars.settings.sources import ROLES

_OTHER_DATE = re.compile(r"birth|dob|nasc|nacim|naiss|geburt|death|obito|defunc|deces|vac|impf|updat|stand|export")
PART = "part"
"""Starts the role of each column whose rows are added up, such as a facility or a category of DHIS2."""
FACILITY = f"{PART} facility"


@dataclass
class Keys:
    """The positions of a table's key columns."""

    by_role: dict[str, int] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)
    """The columns that the settings rule out, and second columns for a role."""

    @property
    def taken(self) -> set[int]:
        return {*self.by_role.values(), *self.unused}

    @property
    def has_time(self) -> bool:
        return any(role in self.by_role for role in TIME_ROLES)


def columns_named(table: Table, names: Sequence[str]) -> list[int]:
    """The heading as typed or, failing that, whatever its case and accents; or else a position, as in `column 3`."""
    for form in (str, folded):
        wanted = {form(name) for name in names} - {""}
        levels = ([*heading, " ".join(heading)] for heading in table.headings)
        if found := [at for at, texts in enumerate(levels) if wanted & set(map(form, texts))]:
            return found
    # A bare number is a position only where it cannot be the heading of a week that is still to come.
    bare = "" if any(label.isdecimal() for heading in table.headings for label in heading) else "?"
    positions = (re.fullmatch(rf"(?:column ){bare}([1-9]\d{{0,4}})", name) for name in names)
    return [int(match[1]) - 1 for match in positions if match and int(match[1]) <= len(table.headings)]


def reference(table: Table, at: int) -> str:
    """What the settings should call the column, so that they name no other."""
    return table.name(at) if columns_named(table, [table.name(at)]) == [at] else f"column {at + 1}"


def no_column(table: Table, name: str, setting: str) -> InputError:
    names = [table.name(at) for at, heading in enumerate(table.headings) if heading]
    return InputError(
        f"{table.place}: there is no column `{name}`, which `{setting}:` names. {did_you_mean(name, names)}"
    )


def find_keys(table: Table, context: Context) -> Keys:
    source = context.source
    keys = Keys(unused=[at for name in (*source.ignore, source.latest or "") for at in columns_named(table, [name])])
    keys.by_role = {f"{PART} {at}": at for name in source.add_up for at in columns_named(table, [name])}
    measured = {at for at in range(len(table.headings)) if folded(table.name(at)) in context.indicators}
    for role, names in source.columns.items():
        found = columns_named(table, names)
        if role not in ROLES or role in ("cases", "population"):
            measured.update(found)
        elif found:
            keys.by_role[role] = found[0]
    _choose_facility(table, keys, context)
    if not source.shape:
        _guess_keys(table, keys, measured, context)
    return keys


def _choose_facility(table: Table, keys: Keys, context: Context) -> None:
    """The column that the settings name, or one that is added up: its code if there is a list, or else its name."""
    parts = [at for role, at in keys.by_role.items() if role.startswith(PART) and is_facility(table.name(at))]
    parts.sort(key=lambda at: is_facility_code(table.name(at)) != bool(context.project.settings.facilities))
    if (at := keys.by_role.pop("facility", parts[0] if parts else None)) is not None:
        keys.by_role.pop(f"{PART} {at}", None)
        keys.by_role[FACILITY] = at


def _guess_keys(table: Table, keys: Keys, measured: set[int], context: Context) -> None:
    """For a source without a recipe: by the headings, then by the cells."""
    candidates: dict[str, list[tuple[KeyHeading, int]]] = {}
    for at in sorted(set(range(len(table.headings))) - keys.taken - measured - table.initials):
        if key := _key(table, at):
            candidates.setdefault(key.role, []).append((key, at))
    weeks = candidates.get("week", [])
    if len(weeks) > 1:
        candidates["week"] = [(key, at) for key, at in weeks if not is_this_week(table.name(at))] or weeks
    places = sorted(candidates.pop("district", []), key=lambda found: found[0].rank)
    for role, found_keys in candidates.items():
        ranked = [at for _, at in sorted(found_keys, key=lambda found: found[0].rank)]
        if role == PART:
            keys.by_role |= {f"{PART} {at}": at for at in ranked}
            continue
        if role not in keys.by_role:
            keys.by_role[role] = ranked.pop(0)
        _refuse_second_table(table, keys.by_role[role], ranked)
        keys.unused += ranked
    _choose_places(table, places, keys, context)
    _from_cells(table, keys, measured, context)
    _choose_code(table, keys, measured)
    if (at_fault := keys.by_role.pop("unreadable week", None)) is not None:
        if keys.has_time:
            keys.unused.append(at_fault)
        else:
            keys.by_role["week"] = at_fault


def _share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    telling = [cell for cell in cells if not is_total(cell) and not is_unknown(cell)]
    return sum(bool(test(cell)) for cell in telling) / len(telling) if telling else 0.0


def _period_share(cells: Sequence[str], test: Callable[[Period], object], serials: bool = False) -> float:
    return _share(cells, lambda cell: (period := read_period(cell, serials)) and test(period))


def _key(table: Table, at: int) -> KeyHeading | None:
    heading = table.headings[at]
    if len(heading) > 1 and is_this_week(heading[-1]):
        return None
    if not heading or not (key := key_of(" ".join(heading)) or key_of(heading[-1])):
        # The lower of two header rows may hold only a unit.
        key = key_of(heading[0]) if len(heading) > 1 and heading[-1].startswith("(") else None
    if key and key.role == "id" and key.rank and len(set(cells := table.sample(at))) < 0.9 * len(cells):
        return None
    if key is None or key.role not in (*TIME_ROLES, "year", "month"):
        return key
    return _time_key(key, words_of(table.name(at)), table.sample(at))


def _time_key(key: KeyHeading, words: str, cells: Sequence[str]) -> KeyHeading | None:
    """The cells decide: "Data" is a date in Portuguese and a disease in DHIS2, and "Reported" may head a count."""
    numeric = _share(cells, is_number) > 0.5
    if words == "data" and not numeric and _share(cells, read_period) < 0.5:
        return KeyHeading("disease")
    if key.role == "month":
        return key
    if _period_share(cells, lambda period: period.is_year) > 0.5:
        return KeyHeading("year", key.rank + (key.role != "year")) if key.role in ("year", "week", "date") else None
    if key.role == "year":
        return KeyHeading("week", 1) if _period_share(cells, lambda period: period.year and period.week) > 0.5 else key
    if words in ("day", "dy", "dia", "jour", "tag") and _period_share(cells, lambda period: period.bare) > 0.5:
        return KeyHeading("day")
    if key.role == "week" or re.search("week|sem|woche|wk|period", words):
        if not cells or _share(cells, lambda cell: read_period(cell, not key.is_code)) > 0.3:
            return key
        return KeyHeading("unreadable week") if len(words) > 2 else None
    dated = key.role == "date" or bool(re.search("dat|fec|dt|onset|start|end", words))
    periods = _period_share(cells, lambda period: period.days or period.longer or (period.year and period.week), dated)
    return key if periods > 0.3 or (dated and len(words) > 3 and not numeric) else None


def _refuse_second_table(table: Table, first: int, others: Sequence[int]) -> None:
    for at in others:
        same = np.array_equal(table.cells(at, table.rows), table.cells(first, table.rows))
        if table.headings[at] == table.headings[first] and not same:
            raise InputError(
                f"{table.place}: two different columns are called `{table.name(at)}`. If two tables stand side by "
                f"side, put each on its own sheet; otherwise leave one out, as in `ignore: column {at + 1}`."
            )


def _choose_places(table: Table, places: list[tuple[KeyHeading, int]], keys: Keys, context: Context) -> None:
    """The finest level is the district. Its code and a wider level tell which district a row is of."""
    if filled := [(key, at) for key, at in places if _names_places(table, at)]:
        keys.unused += [at for key, at in places if (key, at) not in filled]
        places = filled
    if places and "district" not in keys.by_role:
        listed = context.project.settings.districts
        level = [at for key, at in places if key.rank // 10 == places[0][0].rank // 10]
        chosen = next((at for at in level if _share(table.sample(at), listed.__contains__) > 0.5), level[0])
        keys.by_role["district"] = chosen
        _refuse_second_table(table, chosen, [at for _, at in places if at != chosen])
    others = [(key, at) for key, at in places if at != keys.by_role["district"]]
    if others and "code" not in keys.by_role:
        name = table.name(keys.by_role["district"])
        own = key_of(name)
        for key, at in others:
            alike = own and not own.is_wider and own.rank // 10 == key.rank // 10
            if key.is_code and at not in keys.taken and (subject_of(table.name(at)) == subject_of(name) or alike):
                keys.by_role.setdefault("code", at)
    others = [(key, at) for key, at in others if at != keys.by_role.get("code")]
    wider = [(key, at) for key, at in others if key.is_wider]
    # Peru's provinces lie within departments, and Argentina's departments within provinces.
    wider.sort(key=lambda place: (place[0].rank, -len(set(table.sample(place[1])))))
    if wider:
        keys.by_role.setdefault("parent", wider[0][1])
    elif "parent" not in keys.by_role and (codes := [at for key, at in others if key.is_code]):
        keys.by_role.setdefault("code", codes[0])
    keys.unused += [at for _, at in others if at not in keys.by_role.values()]


def _choose_code(table: Table, keys: Keys, measured: set[int]) -> None:
    """A column called just "code" is the district's if the two go together."""
    if "district" not in keys.by_role or "code" in keys.by_role:
        return
    for at in sorted(set(range(len(table.headings))) - keys.taken - measured):
        if re.fullmatch("code|codigo|cod|pcode", words_of(table.name(at))):
            pairs = np.unique(table.grid.codes[table.sampled][:, [at, keys.by_role["district"]]], axis=0)
            if len(pairs) <= min(len(set(own)) for own in pairs.T) * 1.2 + 1 and len(set(pairs[:, 0])) > 1:
                keys.by_role.setdefault("code", at)


def _names_places(table: Table, at: int) -> bool:
    """R writes NA all down a level that the table does not have."""
    cells = table.sample(at)
    return bool(cells) and (set(cells) != {"NA"} or len(table.labels(at, table.rows).used()) > 1)


def _follows(table: Table, coarse: int, fine: int) -> bool:
    """Whether the first column has fewer values than the second, which decides them."""
    pairs = np.unique(table.grid.codes[table.sampled][:, [coarse, fine]], axis=0)
    return len(set(pairs[:, 0])) < len(set(pairs[:, 1])) == len(pairs)


def _from_cells(table: Table, keys: Keys, measured: set[int], context: Context) -> None:
    """Finds a column's role from its cells.

    Under a heading that is not known, cells such as 2023-W05 still speak for themselves.
    """
    roles = keys.by_role
    free = [at for at in range(min(len(table.headings), 12)) if at not in keys.taken | measured]
    free = [at for at in free if not any(map(read_period, table.headings[at])) and not is_total(table.name(at))]
    samples = {at: table.sample(at) for at in free if not table.headings[at] or not measure_of(table.name(at))}
    across_time = sum(any(map(read_period, heading)) for heading in table.headings) > 1
    if not keys.has_time:
        timed = [
            at
            for at, cells in samples.items()
            if _period_share(cells, lambda p: p.days or (p.week and not p.bare)) > 0.8
        ]
        timed = [at for at in timed if not _OTHER_DATE.search(words_of(table.name(at)))]
        # Beside the day, a list may have the day's month or week. The finest column dates the row.
        timed.sort(key=lambda at: -len(set(samples[at])))
        if timed and all(_follows(table, at, timed[0]) for at in timed[1:]):
            roles["date"] = timed[0]
    texts = [
        at
        for at, cells in samples.items()
        if at not in keys.taken
        and _share(cells, lambda cell: kind_of_cell(cell) is Cell.TEXT and not read_period(cell)) > 0.8
    ]
    for at in texts:
        if "disease" not in roles and _share(samples[at], context.diseases.is_disease) > 0.5:
            roles["disease"] = at
    texts = [at for at in texts if at not in keys.taken]
    # In a line list, a column of unknown text may hold patients' names.
    personal = roles.keys() & {"onset", "report", "id", "age", "sex"} or not any(
        map(measure_of, map(table.name, range(len(table.headings))))
    )
    if "district" in roles or context.source.district or (personal and not across_time):
        return
    if len(texts) == 1:
        roles["district"] = texts[0]
    elif (
        across_time
        and not keys.has_time
        and not texts
        and len(rest := [at for at in samples if at not in keys.taken and table.headings[at] and samples[at]]) == 1
    ):
        roles["district"] = rest[0]
