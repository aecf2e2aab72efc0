"""Finds the tables in a grid: their titles, the rows of their headers, and the rows under them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ewars.core.findings import Place
from ewars.core.names import folded
from ewars.ingest.context import Context
from ewars.ingest.files.grid import EMPTY, Codes, Grid, Labels
from ewars.ingest.layout.cells import Cell, is_number, kind_of_cell
from ewars.ingest.layout.periods import read_period, with_sunday_named
from ewars.ingest.layout.roles import TIME_ROLES, key_of, measure_of
from ewars.ingest.layout.vocabulary import is_missing, is_total, is_unknown
from ewars.ingest.questions import Answer, NoNumbers, NoTable

SEARCHED_ROWS = 200
_MOST_LEVELS = 3
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    header: int
    """The header's last row."""
    headings: Sequence[tuple[str, ...]]
    """For each column, what the header's rows say about it, from the top down."""
    titles: Sequence[str]
    """The titles above the table, the nearest first."""
    rows: Codes

    @property
    def place(self) -> Place:
        return self.grid.place(self.header)

    def name(self, column: int) -> str:
        return " ".join(self.headings[column])

    def title(self, column: int) -> str:
        """The column's heading or, where it has none, its position."""
        return self.name(column) or f"column {column + 1}"

    @cached_property
    def initials(self) -> set[int]:
        """Columns headed like SE, ID and NO among others of two capitals: states or countries, not known words."""
        found = {
            at
            for at, own in enumerate(self.headings)
            if own and len(own[-1]) == 2 and own[-1].isalpha() and own[-1].isupper()
        }
        return found if len(found) > 3 else set()

    def cells(self, column: int, rows: Codes) -> Codes:
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            return self.grid.codes[rows[0] : rows[-1] + 1, column]
        return self.grid.codes[rows, column]

    def labels(self, column: int, rows: Codes) -> Labels:
        labels = self.grid.labels(self.cells(column, rows))
        return labels.renamed(list(map(with_sunday_named, labels.names))) if self._is_chap_period(column) else labels

    def _is_chap_period(self, column: int) -> bool:
        return self.name(column) == "time_period"

    @cached_property
    def sampled(self) -> Codes:
        """The first rows, and some from all the way down."""
        return np.union1d(self.rows[:_SAMPLE], self.rows[:: len(self.rows) // _SAMPLE + 1])

    def sample(self, column: int) -> list[str]:
        """A sample of the column's filled cells."""
        codes = self.grid.codes[self.sampled, column]
        if not codes.any():
            codes = self.cells(column, self.rows)
        texts = [self.grid.text(code) for code in codes[codes != EMPTY][: 2 * _SAMPLE].tolist()]
        return list(map(with_sunday_named, texts)) if self._is_chap_period(column) else texts


def find_tables(grid: Grid, context: Context) -> list[Table]:
    """More than one where the header comes again further down."""
    filled = np.flatnonzero(grid.filled).astype(np.int32)
    if stated := sorted(number - 1 for number in context.source.header):
        return [_under_header(grid, filled, stated)]
    named = {folded(name) for names in context.source.columns.values() for name in names}
    anchor = _anchor(grid, filled[:SEARCHED_ROWS].tolist(), named)
    mark = next(
        at for at, text in enumerate(grid.row(anchor)) if text and (key_of(text) or not _has_key(grid.row(anchor)))
    )
    again = np.flatnonzero(grid.codes[:, mark] == grid.codes[anchor, mark]).tolist()
    anchors = [anchor, *(row for row in again if row > anchor and _is_repeat(grid.row(row), grid.row(anchor)))]
    headers = [_header_rows(grid, row) for row in anchors]
    tables: list[Table] = []
    above = filled[filled < headers[0][0]]
    for header, following in zip(headers, [*headers[1:], [len(grid.codes)]], strict=True):
        rows = filled[np.searchsorted(filled, header[-1], "right") : np.searchsorted(filled, following[0])]
        titles = _titles(grid, above)
        end = len(rows)
        while header is not headers[-1] and end and _is_title(grid.row(rows[end - 1])):
            end -= 1
        above = rows[end:]
        tables.append(
            Table(
                grid, header[-1], _headings(grid, header), titles or (tables[-1].titles if tables else []), rows[:end]
            )
        )
    return [table for table in tables if len(table.rows)] or tables[:1]


def _is_title(cells: Sequence[str]) -> bool:
    """Above a header that comes again: one cell, or a label and its value such as "Sex" and "Female"."""
    filled = list(filter(None, cells))
    words = all(kind_of_cell(cell) is Cell.TEXT and not _is_figure(cell) for cell in filled)
    return len(filled) == 1 or (len(filled) == 2 and words)


def _titles(grid: Grid, rows: Codes) -> list[str]:
    return [" ".join(filter(None, grid.row(row))) for row in rows[::-1].tolist()]


def _under_header(grid: Grid, filled: Codes, header: list[int]) -> Table:
    """The table whose header the settings state. Row -1 stands for none, and the columns go by their positions."""
    if header[-1] >= len(grid.codes):
        raise NoNumbers(grid.place(), f"there is no row {header[-1] + 1}, which `header:` names.")
    if header[0] < 0:
        return Table(grid, 0, [(f"column {at + 1}",) for at in range(grid.codes.shape[1])], [], filled)
    titles = _titles(grid, filled[filled < header[0]])
    return Table(grid, header[-1], _headings(grid, header), titles, filled[filled > header[-1]])


def _has_key(cells: Sequence[str]) -> bool:
    return any(map(key_of, cells))


def _is_repeat(cells: Sequence[str], header: Sequence[str]) -> bool:
    """A district may be called "District", so one word alike is not enough."""
    same = sum(bool(cell) and cell == other for cell, other in zip(cells, header, strict=True))
    words = sum(kind_of_cell(cell) is Cell.TEXT for cell in cells)
    return same >= min(2, sum(map(bool, header))) or words > max(1, sum(map(bool, cells)) / 2) or _is_run(cells)


def _anchor(grid: Grid, rows: list[int], named: set[str]) -> int:
    """The row that looks most like a header, above the first row of data."""
    best, best_score, best_width = None, 0.0, 0
    for row, following in pairwise([*rows, None]):
        assert row is not None
        cells = [cell for cell in grid.row(row) if cell]
        keys = [key for cell in cells if not cell.endswith(":") and (key := key_of(cell))]
        figures = [cell for cell in cells if _is_figure(cell)]
        as_wide = len(cells) <= 2 * best_width and (len(cells) > 2 or len(cells) >= best_width)
        if figures and not keys and as_wide and (best_score >= 1 or len(cells) == best_width > 2):
            break
        below = [] if following is None else [cell for cell in grid.row(following) if cell]
        if len(cells) < 2 and len(below) != 1:
            continue
        score = float(len({key.role for key in keys}) + sum(folded(cell) in named for cell in cells))
        if _is_run(cells):
            score += 2
        elif len(figures) <= len(keys):
            score -= 0.6 * len(figures)
        if not figures and any(map(_is_figure, below)):
            score += 0.5 * any(map(measure_of, cells[:50])) + 0.5 * (len(cells) >= len(below) > 1)
        if score > best_score:
            best, best_score, best_width = row, score, len(cells)
    if best is None:
        answers = _headers(grid, rows)
        kind = NoTable if answers else NoNumbers
        raise kind(grid.place(), "no row looks like a header. Which is it?", answers, typed="header")
    return best


def _headers(grid: Grid, rows: list[int]) -> list[Answer]:
    """The header may be the rows just above the first that has several numbers or, with none above, that row.

    A row whose numbers repeat heads no columns.
    """
    first = next((row for row in rows if sum(map(_is_figure, grid.row(row))) > 1), None)
    if first is None:
        return []
    above = [row + 1 for row in rows if row < first and grid.filled[row] > 1][-_MOST_LEVELS:]
    figures = list(filter(_is_figure, grid.row(first)))
    headers = [above[at:] for at in range(len(above))] or [[first + 1]] * (len(set(figures)) > 0.8 * len(figures))
    return [
        *([] if first > rows[0] else [Answer("there is no header", {"header": [0]})]),
        *(Answer(f"row {' and '.join(map(str, own))}", {"header": own}) for own in headers),
    ]


def _is_figure(cell: str) -> bool:
    return is_number(cell) or bool((period := read_period(cell)) and not period.longer)


def _is_run(cells: Sequence[str]) -> bool:
    """Whether the cells are weeks, days or years, one after another."""
    figures = [cell for cell in cells if _is_figure(cell)]
    periods = [period for cell in figures if (period := read_period(cell))]
    if len(periods) < max(2, len(figures), 0.3 * sum(map(bool, cells))):
        return False
    if not any(period.bare or period.is_year for period in periods):
        return True
    if len(periods) < 4 and any(period.days for period in periods):
        # A date and a count or two are a row of data.
        return False
    steps = [100 * (b.year - a.year) + b.week - a.week for a, b in pairwise(periods)]
    return sum(abs(step) in (1, 100) for step in steps) >= 0.6 * len(steps) or (len(steps) > 4 and min(steps) > 0)


def _header_rows(grid: Grid, anchor: int) -> list[int]:
    rows = [anchor]
    while (
        len(rows) < _MOST_LEVELS
        and rows[-1] + 1 < len(grid.codes)
        and _goes_on(grid.row(rows[-1]), grid.row(rows[-1] + 1), grid.row(anchor))
    ):
        rows.append(rows[-1] + 1)
    while len(rows) < _MOST_LEVELS and rows[0] > 0 and _groups(grid.row(rows[0] - 1), [grid.row(row) for row in rows]):
        rows.insert(0, rows[0] - 1)
    return rows


def _goes_on(upper: list[str], lower: list[str], anchor: list[str]) -> bool:
    """Whether `lower` is more of the header, rather than its first row of data."""
    pairs = [(top, cell) for top, cell in zip(upper, lower, strict=True) if cell and cell != top]
    if not pairs:
        return False
    if _is_run(upper) and all(key_of(cell) for _, cell in pairs):
        return True
    first = next(at for at, cell in enumerate(anchor) if cell)
    keys = [at for at, cell in enumerate(anchor) if (key := key_of(cell)) and key.role in (*TIME_ROLES, "district")]
    lead = keys[0] if keys else first
    if not any(_is_figure(cell) for _, cell in pairs):
        wordy = any(kind_of_cell(cell) is Cell.TEXT for at, cell in enumerate(lower) if at != lead)
        roles = {key.role for cell in anchor if (key := key_of(cell))}
        is_list = bool(roles & {"onset", "report", "id"}) and "" not in upper[first:]
        word_for_week = "week" in roles and not is_total(lower[lead]) and not is_unknown(lower[lead])
        return wordy and not is_list and (lower[lead] in ("", "-", anchor[lead]) or word_for_week)
    if _is_run(upper) and not lower[lead] and all((own := read_period(cell)) and own.days for _, cell in pairs):
        return True
    spanned = [top for top, _ in pairs]
    grouped = "" in spanned or len(set(spanned)) < len(spanned)
    named = (key := key_of(spanned[0])) is not None and key.role == "district"
    periods = all(read_period(cell) or not _is_figure(cell) for _, cell in pairs)
    return lower[lead] in ("", anchor[lead]) and grouped and (periods or named)


def _groups(upper: list[str], header: list[list[str]]) -> bool:
    """Whether the row above the header says something about its columns that they need, rather than being a title."""
    filled = [at for at, cell in enumerate(upper) if cell]
    if not filled or filled == [0] or upper[filled[0]].endswith(":"):
        return False
    columns = list(zip(*header, strict=True))
    below = [column for column in columns[filled[0] :] if any(column)]
    if len(set(below)) < len(below):
        return True
    if any(key_of(upper[at]) and not any(columns[at]) for at in filled):
        return True
    over = [upper[at] for at in filled if not _has_key(columns[at])]
    years = [period for cell in over if (period := read_period(cell)) and period.is_year]
    return (len(years) > 1 and _is_run(header[0])) or (
        _is_run(over) and len(over) > len(below) / 2 and not _is_run(header[0])
    )


def _headings(grid: Grid, rows: list[int]) -> list[tuple[str, ...]]:
    """A label in an upper row stands for the columns after it too, as a merged cell does."""
    levels = [[cell if not cell.startswith("#") or len(rows) == 1 else "" for cell in grid.row(row)] for row in rows]
    if len(levels) > 1:
        levels[-1] = _without_units(*levels[-2:])
    for depth, level in enumerate(levels[:-1]):
        lower = [any(other[at] for other in levels[depth + 1 :]) for at in range(len(level))]
        for at in range(1, len(level)):
            new_group = any(upper[at] != upper[at - 1] for upper in levels[:depth])
            if not level[at] and lower[at] and lower[at - 1] and not new_group:
                level[at] = level[at - 1]
    return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*levels, strict=True)]


def _without_units(upper: list[str], lower: list[str]) -> list[str]:
    """Leaves the units out of the headings.

    Under a heading that is complete and has one column to itself stands only its unit.
    """
    if any(cell and (not top or upper.count(top) > 1) for top, cell in zip(upper, lower, strict=True)):
        return lower

    def is_unit(top: str, cell: str) -> bool:
        key, measure = key_of(top), measure_of(cell)
        if is_missing(cell) or folded(cell) in ("text", "string"):
            return True
        if _is_figure(cell) or (key and key.role == "district") or ((own := key_of(cell)) and own.role == "district"):
            return False
        return bool(key) or bool(measure_of(top) and not (measure and measure.variable in ("indicator", "population")))

    return ["" if is_unit(top, cell) else cell for top, cell in zip(upper, lower, strict=True)]
