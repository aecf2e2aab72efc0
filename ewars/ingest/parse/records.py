"""Turns a table of any layout into records: one for each district, week and disease, with its cells still unread."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.errors import InputError
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import folded
from ewars.ingest.books import Reason
from ewars.ingest.context import Context, quoted
from ewars.ingest.diseases import exact
from ewars.ingest.files.grid import EMPTY, Codes, Labels, combinations
from ewars.ingest.layout.cells import Cell, both_ways, is_number, kind_of_cell
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import columns_named, no_column
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.personal import categories
from ewars.ingest.layout.roles import TIME_ROLES, key_of
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.value_columns import Column
from ewars.ingest.layout.vocabulary import is_note, is_statistic, is_total
from ewars.ingest.parse.numbers import sum_of_cells
from ewars.ingest.parse.time_zones import local_days

_MOST_FOOTNOTES = 500
_LEVEL = re.compile(r"org ?unit ?level ?\d")


@dataclass(frozen=True, eq=False)
class Records:
    table: Table
    rows: Codes
    keys: Mapping[str, Labels]
    cells: Mapping[str, Codes]
    """The cells of each variable."""
    headings: Mapping[str, str]
    """The headings of the columns that the keys come from."""
    across: tuple[str, ...] = ()
    """The keys that come from the header."""

    @property
    def section(self) -> Labels:
        """What a subtotal may be of: a parent, or a year."""
        parts = [self.keys[role] for role in ("parent", "year") if role in self.keys]
        if len(parts) < 2:
            return parts[0] if parts else Labels.same("", len(self.rows))
        numbers, first = combinations(parts)
        return Labels(numbers.astype(np.int32), [" ".join(part.at(row) for part in parts) for row in first])

    def __getitem__(self, kept: Mask) -> "Records":
        if kept.all():
            return self
        keys = {role: labels[kept] for role, labels in self.keys.items()}
        cells = {name: codes[kept] for name, codes in self.cells.items()}
        return replace(self, rows=self.rows[kept], keys=keys, cells=cells)

    def place(self, chosen: Mask) -> Place:
        """The place in the file of the first record that is chosen."""
        return self.table.grid.place(self.rows[np.argmax(chosen)])

    def has_numbers(self, *, zeros: bool = True) -> Mask:
        found = np.zeros(len(self.rows), dtype=bool)
        for codes in self.cells.values():
            labels = self.table.grid.labels(codes)
            pairs = map(both_ways, labels.names)
            found |= labels.each(any(pair) or (zeros and pair != (None, None)) for pair in pairs)
        return found

    def cases(self) -> float:
        """The sum of their cells of cases. In a line list without any, each record is one case."""
        if "cases" in self.cells:
            return sum_of_cells(self.table.grid, self.cells["cases"])
        return 0 if self.cells else len(self.rows)

    def without(self, chosen: Mask, reason: Reason, context: Context) -> "Records":
        if not chosen.any():
            return self
        context.books.leave(reason, self[chosen].cases())
        return self[~chosen]

    def with_key(self, role: str, labels: Labels | str) -> "Records":
        given = Labels.same(labels, len(self.rows)) if isinstance(labels, str) else labels
        return replace(self, keys={**self.keys, role: given})


def read_records(layout: Layout, context: Context) -> Iterator[Records]:
    """Variables that are laid out alike share their records."""
    table = layout.table
    rows = _without_notes(layout, context)
    context.books.found += _cases_in(layout, rows)
    _refuse_long_rows(table, rows)
    keys = {role: table.labels(at, rows) for role, at in layout.keys.items() if role != "id" or layout.is_line_list}
    if not layout.is_line_list:
        keys = _with_levels(table, rows, _filled_down(table, rows, keys, context))
    keys |= {role: local_days(keys[role], table.place, context) for role in keys.keys() & set(TIME_ROLES)}
    whole = Records(table, rows, keys, {}, {role: table.name(at) for role, at in layout.keys.items()})
    whole = _in_sections(whole, layout, context)
    chosen = _chosen(whole, layout.is_line_list, context)
    if len(whole.rows) < len(rows):
        context.books.leave(Reason.NOTES, _cases_in(layout, np.setdiff1d(rows, whole.rows)))
    context.books.leave(Reason.RULED_OUT, _cases_in(layout, whole.rows[~chosen]))
    whole = whole[chosen]
    shapes: dict[tuple[tuple[tuple[str, str], ...], ...], dict[str, list[Column]]] = {}
    for variable in dict.fromkeys(column.variable for column in layout.columns):
        columns = [column for column in layout.columns if column.variable == variable]
        shapes.setdefault(tuple(tuple(column.says.items()) for column in columns), {})[variable] = columns
    if not shapes:
        yield whole
    for variables in shapes.values():
        yield _melted(whole, variables)


def _cases_in(layout: Layout, rows: Codes) -> float:
    if layout.is_line_list and not layout.columns:
        return len(rows)
    counts = (layout.table.cells(column.position, rows) for column in layout.columns if column.variable == "cases")
    return sum(sum_of_cells(layout.table.grid, codes) for codes in counts) if len(rows) else 0


def _cells(table: Table, column: Column, rows: Codes) -> Codes:
    """An empty cell takes the dash that stands in its column of flags."""
    codes = table.cells(column.position, rows)
    if column.flag is None:
        return codes
    flags = table.labels(column.flag, rows)
    dashes = flags.each(kind_of_cell(text) is Cell.DASH for text in flags.names)
    return np.where(dashes & (codes == EMPTY), table.cells(column.flag, rows), codes)


def _melted(whole: Records, variables: Mapping[str, list[Column]]) -> Records:
    table, rows, columns = whole.table, whole.rows, next(iter(variables.values()))
    if len(columns) == 1 and not columns[0].says:
        return replace(whole, cells={name: _cells(table, own[0], rows) for name, own in variables.items()})
    keys = {role: Labels(np.repeat(own.codes, len(columns)), own.names) for role, own in whole.keys.items()}
    across = tuple(dict.fromkeys(role for column in columns for role in column.says))
    for role in across:
        said = Labels.of([column.says.get(role, "") for column in columns])
        keys[role] = Labels(np.tile(said.codes, len(rows)), said.names)
    cells = {
        name: np.column_stack([_cells(table, column, rows) for column in own]).ravel()
        for name, own in variables.items()
    }
    return Records(table, np.repeat(rows, len(columns)), keys, cells, whole.headings, across)


def _without_notes(layout: Layout, context: Context) -> Codes:
    """Footnotes, and remarks on a row of their own."""
    grid, rows = layout.table.grid, layout.table.rows
    timed = [at for role, at in layout.keys.items() if role in TIME_ROLES]
    counted = [column.position for column in layout.columns]

    def lead(row: int) -> str:
        return grid.text(next(code for code in grid.codes[row].tolist() if code != EMPTY))

    def has_data(row: int) -> bool:
        cells = grid.row(row)
        if layout.is_line_list and is_total(lead(row)):
            return False
        if timed and any(read_period(cells[at], True) for at in timed) and not lead(row).endswith(":"):
            return True
        figures = sum(is_number(cells[at]) for at in counted)
        return figures > (len(counted) / 2 if is_note(lead(row)) else 0) and not (timed and is_note(lead(row)))

    end = len(rows)
    for at in range(len(rows) - 1, max(len(rows) - _MOST_FOOTNOTES, 0), -1):
        if has_data(rows[at]):
            break
        lone = np.count_nonzero(grid.codes[rows[at]]) == 1
        if (
            is_note(lead(rows[at]))
            or (lone and rows[at] > rows[at - 1] + 1)
            or (layout.is_line_list and is_total(lead(rows[at])))
        ):
            end = at
    notes = np.arange(len(rows)) >= end
    if grid.codes.shape[1] > 1:
        lone_rows = np.flatnonzero(grid.filled[rows] == 1)
        notes[[at for at in lone_rows.tolist() if is_note(lead(rows[at]))]] = True
        if "id" in layout.keys:
            # A form has its rows numbered before they are used.
            notes[lone_rows[grid.codes[rows[lone_rows], layout.keys["id"]] != EMPTY]] = True
    if not notes.any():
        return rows
    report_notes(grid.place(rows[notes][0]), int(notes.sum()), context)
    return rows[~notes]


def report_notes(place: Place, count: int, context: Context) -> None:
    context.report.add("text-rows", msg("This row holds only text, and is left out."), place, count=count, note=True)


def _refuse_long_rows(table: Table, rows: Codes) -> None:
    """An unquoted separator inside a name or a number shifts every cell after it."""
    grid = table.grid
    if table.header < len(grid.widths) and table.header not in table.rows[:1]:
        width = max(grid.widths[table.header], max(at + 1 for at, heading in enumerate(table.headings) if heading))
        if width < grid.codes.shape[1] and (long := grid.codes[rows, width:].any(axis=1)).any():
            mark = "tab" if grid.separator == "\t" else f"`{grid.separator}`"
            raise InputError(
                f"{grid.place(rows[long][0])} has more cells than the header ({long.sum():,} rows in all). "
                f"Look for a {mark} inside a name or a number, and put quotes around it; or add the missing heading."
            )


def _filled_down(table: Table, rows: Codes, keys: dict[str, Labels], context: Context) -> dict[str, Labels]:
    """Merged cells and pivot tables name a year or a district only on its first row."""
    filled, gaps = dict(keys), np.zeros(len(rows), dtype=bool)
    for role in keys.keys() & {"year", "week", "date", "start", "end", "district", "parent", "disease", "age", "sex"}:
        labels = keys[role]
        if "" not in labels.names[1:]:
            continue
        empty = labels.codes == labels.names.index("")
        if empty.mean() >= 0.3 and not ((labels.codes[1:] == labels.codes[:-1]) & ~empty[1:]).any():
            filled[role] = labels[np.maximum.accumulate(np.where(empty, 0, np.arange(len(rows))))]
            gaps |= empty
    if not gaps.any() or len(combinations(list(filled.values()))[1]) < 0.9 * len(rows):
        return keys
    what = msg("An empty label is read as the one above it.")
    context.report.add("filled-down", what, table.grid.place(rows[gaps][0]), note=True)
    return filled


def _with_levels(table: Table, rows: Codes, keys: dict[str, Labels]) -> dict[str, Labels]:
    """DHIS2 can give each unit's place in the hierarchy. A unit above others in the table is their total."""
    columns = [at for at in range(len(table.headings)) if _LEVEL.fullmatch(folded(table.name(at)))]
    if len(columns) < 2 or "district" not in keys:
        return keys
    levels = [table.labels(at, rows) for at in columns]
    unit, first = combinations([keys["district"], *levels])
    paths = [tuple(filter(None, (level.at(row) for level in levels))) for row in first]
    above = {path[:depth] for path in paths for depth in range(1, len(path))}
    names = [
        ("Total " if path in above else "") + keys["district"].at(row) for path, row in zip(paths, first, strict=True)
    ]
    return {**keys, "district": Labels(unit.astype(np.int32), names).renamed(names)} if above & set(paths) else keys


def _in_sections(whole: Records, layout: Layout, context: Context) -> Records:
    """A row with nothing but a year, a disease or a region heads the rows under it."""
    grid = whole.table.grid
    lone = np.flatnonzero(grid.filled[whole.rows] == 1)
    if layout.is_line_list or not len(lone) or lone[0] > 0 or len(lone) > len(whole.rows) / 2:
        return whole
    texts = [next(filter(None, grid.row(row))) for row in whole.rows[lone].tolist()]
    if all((period := read_period(text)) and period.is_year for text in texts):
        role = "year"
    elif all(map(context.diseases.is_disease, texts)) and "disease" not in whole.keys:
        role = "disease"
    else:
        wider = [any((key := key_of(word)) and key.is_wider for word in text.split()) for text in texts]
        named = whole.keys.get("district") or Labels.same("", len(whole.rows))
        others = set(named.names) - set(texts)
        capitals = not any(map(str.isupper, others)) and texts[0].isupper()
        heads = [is_wider or (capitals and text.isupper()) for text, is_wider in zip(texts, wider, strict=True)]
        if not heads[0] or any(
            key_of(word) for name in others for word in name.split()[1:] if not capitals and word in texts[0]
        ):
            return whole
        role, lone, texts = "parent", lone[heads], [text for text, head in zip(texts, heads, strict=True) if head]
    section = Labels.of(texts)[np.searchsorted(lone, np.arange(len(whole.rows)), "right") - 1]
    what = msg("A row with one label alone is read as the heading of the rows under it.")
    context.report.add("sections", what, grid.place(whole.rows[0]), count=len(lone), note=True)
    headed = whole if role in whole.keys and any(whole.keys[role].names) else whole.with_key(role, section)
    return headed[~np.isin(np.arange(len(whole.rows)), lone)]


def _among(labels: Labels, values: Sequence[str]) -> Mask:
    wanted = set(map(exact, values))
    return labels.each(exact(text) in wanted for text in labels.names)


def _chosen(whole: Records, personal: bool, context: Context) -> Mask:
    table, kept = whole.table, np.ones(len(whole.rows), dtype=bool)
    for name, values in context.source.where.items():
        if not (found := columns_named(table, [name])):
            raise no_column(table, name, "where")
        labels = table.labels(found[0], whole.rows)
        kept &= _among(labels, values)
        if not kept.any():
            others = quoted(categories(labels) if personal else labels.names) or "other values"
            raise InputError(f"{table.place}: no row has {quoted(values)} as its `{name}`. It has {others}.")
    for name, values in context.source.unless.items():
        for at in columns_named(table, [name])[:1]:
            kept &= ~_among(table.labels(at, whole.rows), values)
    for role in whole.keys.keys() & {"district", "year", *TIME_ROLES}:
        if any(flags := [is_statistic(text) for text in whole.keys[role].names]):
            kept &= ~whole.keys[role].each(flags)
    if deleted := whole.keys.get("deleted"):
        kept &= deleted.each(text.lower() not in ("true", "1", "t", "yes") for text in deleted.names)
    if not kept.all():
        what = msg("Rows of averages, deleted rows and those that the settings rule out are left out.")
        context.report.add("rows-left-out", what, table.grid.place(), note=True)
    return kept
