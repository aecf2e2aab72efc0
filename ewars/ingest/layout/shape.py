"""States a layout as settings, and holds a later table against them."""

import re

from ewars.core.errors import InputError
from ewars.core.names import folded
from ewars.ingest.context import Context, quoted
from ewars.ingest.layout.facility_headings import is_facility
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import FACILITY, PART, columns_named, reference
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.vocabulary import is_total
from ewars.ingest.questions import SourceSettings, merged

_AGAIN = (
    "If that is as it should be, change the source's settings, or run `ewars init` on the file to see its new ones."
)


def parts_of(layout: Layout) -> list[str]:
    """What the table holds, in the words of `shape:`. Another week, district or disease adds no word to them."""
    kinds = (column.kind.lower() for column in layout.columns if column.says and column.variable == "cases")
    parts = [
        *(role for role in layout.keys if not role.startswith(PART)),
        *(f"{role} across" for role in layout.across),
        *(column.variable for column in layout.columns),
        *(f"{kind} cases" for kind in kinds if kind not in ("", "value")),
    ]
    return sorted(set(parts))


def as_settings(layout: Layout) -> SourceSettings:
    table = layout.table
    settings: SourceSettings = {"rows": "cases" if layout.is_line_list else "counts"}
    used = [*layout.keys.items(), *((c.variable, c.position) for c in layout.columns if not c.says)]
    for role, at in used:
        name = [reference(table, at)]
        role = "facility" if role == FACILITY and not is_facility(table.name(at)) else role
        settings = merged(settings, {"add_up": name} if role.startswith(PART) else {"columns": {role: name}})
    unused = [_unused_name(layout, at) for at in layout.ignored]
    return merged(settings, {"ignore": list(dict.fromkeys(unused)), "shape": [parts_of(layout)]})


def _unused_name(layout: Layout, at: int) -> str:
    """A heading that comes again under every week is named once, so that it holds for the next week too."""
    for name in layout.table.headings[at][-1:]:
        if set(columns_named(layout.table, [name])) <= set(layout.ignored):
            return name
    return reference(layout.table, at)


def _without_numbers(heading: str) -> str:
    return re.sub(r"\d+", "0", folded(heading))


def check_shape(layout: Layout, context: Context) -> None:
    table, source = layout.table, context.source
    names = [*source.side_columns, *(name for own in source.columns.values() for name in own)]
    known = {at for name in names for at in columns_named(table, [name])}
    # The heading of a column that is not used may name the year or the week, as "Cum 2025" does.
    unused = {_without_numbers(name) for name in source.ignore}
    known |= {at for at in layout.ignored if unused & set(map(_without_numbers, table.headings[at][-1:]))}
    for column in layout.columns:
        disease = column.says.get("disease", "Total")
        if column.says and (source.disease or is_total(disease) or context.diseases.is_disease(disease)):
            known.add(column.position)
    present = {*layout.keys.values(), *layout.ignored, *(column.position for column in layout.columns)}
    new = [table.title(at) for at in sorted(present - known) if table.sample(at)]
    parts = set(parts_of(layout))
    nearest = set(min(source.shape, key=lambda shape: len(parts ^ set(shape))))
    empty = {c.variable for c in layout.columns if c.position not in known and not table.sample(c.position)}
    changes = []
    if lost := sorted(nearest - parts):
        changes.append(f"It has lost {', '.join(_in_words(part, context) for part in lost)}.")
    if new:
        changes.append(f"It has the new column{'s' * (len(new) > 1)} {quoted(new)}; `ignore:` leaves a column out.")
    elif gained := sorted(parts - nearest - empty - source.columns.keys() - context.indicators.keys()):
        changes.append(f"It now has {', '.join(_in_words(part, context) for part in gained)}.")
    if changes:
        raise changed(table, *changes)


def _in_words(part: str, context: Context) -> str:
    if names := context.source.columns.get(part):
        return f"the column {quoted(names)} ({part})"
    return f"a column for each {part.removesuffix(' across')}" if part.endswith(" across") else f"`{part}`"


def changed(table: Table, *changes: str) -> InputError:
    headings = quoted(filter(None, map(table.name, range(len(table.headings)))), 12)
    return InputError(
        f"{table.place}: the table no longer has the `shape:` that the settings note. Its headings are {headings}.",
        *(change[:1].upper() + change[1:] for change in changes),
        _AGAIN,
    )
