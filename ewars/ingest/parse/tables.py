"""Opens the files of one source, and reads each table in them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from ewars.core.errors import InputError, did_you_mean
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import folded
from ewars.ingest.context import Context, quoted
from ewars.ingest.files.grid import Grid
from ewars.ingest.files.grids import read_grids
from ewars.ingest.files.saved import Saved, when_saved
from ewars.ingest.layout.cells import is_number
from ewars.ingest.layout.doubts import doubt_layout
from ewars.ingest.layout.find_tables import Table, find_tables
from ewars.ingest.layout.key_columns import columns_named, no_column
from ewars.ingest.layout.shape import as_settings, changed, check_shape
from ewars.ingest.layout.summary import Summary, summarise
from ewars.ingest.layout.table_layout import Layout, find_layout
from ewars.ingest.parse.line_lists import ListedCases, read_cases
from ewars.ingest.parse.readings import Readings
from ewars.ingest.parse.values import read_values
from ewars.ingest.questions import Answer, NoNumbers, NoTable, Question


def has_column(table: Table, names: Sequence[str]) -> bool:
    """A long table may have the name in a cell, as DHIS2 has its indicators."""
    wanted = set(map(folded, names))
    return bool(columns_named(table, names)) or any(folded(text) in wanted for text in table.grid.texts[:5000])


def _holds_no_count(grid: Grid, reason: Question) -> bool:
    return isinstance(reason, NoNumbers) or not (len(grid.numbers) or any(map(is_number, grid.texts)))


def _or_left_out(error: InputError, path: Path) -> Question:
    """Among files that can be read, one that cannot may not belong."""
    leave = Answer(f"{path.name} is left out", {"ignore_files": [path.name]})
    if isinstance(error, Question):
        return error.with_answer(leave)
    text = "Correct the file, unless it does not belong."
    return Question(Place(path.name), text, [leave], evidence=error.problems, or_correct=True)


@dataclass
class Tables:
    """What the files of a source hold, and what is wrong with them."""

    context: Context
    open_file: Callable[[Path, str | None], list[Grid]] = read_grids
    readings: list[Readings] = field(default_factory=list)
    cases: list[ListedCases] = field(default_factory=list)
    summaries: list[Summary] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    saved: dict[Place, Saved] = field(default_factory=dict)
    """When the file of each table was last saved."""
    unmet: dict[tuple[str, str], InputError | None] = field(default_factory=dict)
    """For each column that the settings name, the error to give if no table has had it."""

    def read(self, files: list[Path]) -> None:
        self.context.books.unread += [
            Place(path.name) for path in files if path.name in self.context.source.ignore_files
        ]
        faulty: dict[int, Path] = {}
        wanted = [path for path in files if path.name not in self.context.source.ignore_files]
        for path, saved in when_saved(wanted).items() if wanted else ():
            tables, lists, errors = len(self.readings), len(self.cases), len(self.errors)
            try:
                self._read_file(path)
            except InputError as error:
                self.errors.append(error)
            faulty |= dict.fromkeys(range(errors, len(self.errors)), path)
            found = [*self.readings[tables:], *(cases.readings for cases in self.cases[lists:])]
            self.saved |= {place: saved for readings in found for place in readings.tables}
        if len(set(faulty.values())) < len(wanted) or len(self.context.project.settings.sources) > len(wanted):
            for at, path in faulty.items():
                self.errors[at] = _or_left_out(self.errors[at], path)
        # A column that the settings name must be in some table, not in each.
        if unmet := [error for error in self.unmet.values() if error]:
            self.errors[:] = [*unmet, *(error for error in self.errors if type(error) is InputError)]

    def _read_file(self, path: Path) -> None:
        skipped: list[tuple[Grid, NoTable]] = []
        layouts: list[Layout] = []
        errors = len(self.errors)
        for grid in self._chosen(self.open_file(path, self.context.source.encoding), path):
            with self._trying(grid, skipped):
                for table in find_tables(grid, self.context):
                    self._note_columns(table)
                    layouts.append(self._layout(table))
        done = 0
        for _, own in groupby(layouts, lambda layout: layout.table.grid.file):
            siblings = list(own)
            for layout in siblings:
                with self._trying(layout.table.grid, skipped), self.context.books.unless_skipped():
                    self._read_table(layout, sum(own.variables[0] == layout.variables[0] for own in siblings) > 1)
                    done += 1
        if not done and len(self.errors) == errors:
            self.errors += [reason for _, reason in skipped]
            return
        for grid, reason in skipped:
            what = msg("No table of weekly numbers is found here, so it is left out.")
            text = reason.text[:1].upper() + reason.text[1:]
            self.context.books.unread.append(grid.place())
            if _holds_no_count(grid, reason):
                self.context.report.add("no-table", what, grid.place(), detail=text)
                continue
            # A header or a kind of values would be stated for the other sheets too.
            answers = [one for one in reason.answers if not one.settings.keys() & {"header", "values"}]
            leave = Answer("it is left out", {"ignore_sheets": [grid.sheet or grid.file]})
            question = Question(grid.place(), text, [leave, *answers], default=None if answers else leave)
            self.context.doubt(question, "no-table", what, count=1)

    def _note_columns(self, table: Table) -> None:
        source = self.context.source
        named = {("columns", role): names for role, names in source.columns.items()}
        for setting, own in (("unless", source.unless), ("add_up", source.add_up), ("latest", [source.latest or ""])):
            named |= {(setting, name): (name,) for name in own if name}
        for key, names in named.items():
            found = has_column(table, names)
            if found or self.unmet.get(key, True):
                self.unmet[key] = None if found else no_column(table, names[0], key[0])

    def _layout(self, table: Table) -> Layout:
        try:
            layout = find_layout(table, self.context)
        except Question as question:
            if self.context.source.shape and not _holds_no_count(table.grid, question):
                raise changed(table, question.text) from None
            raise
        if self.context.source.shape:
            check_shape(layout, self.context)
        return layout

    @contextmanager
    def _trying(self, grid: Grid, skipped: list[tuple[Grid, NoTable]]) -> Iterator[None]:
        try:
            yield
        except NoTable as error:
            if self.context.source.shape and not _holds_no_count(grid, error):
                self.errors.append(error)
            else:
                skipped.append((grid, error))
        except InputError as error:
            self.errors.append(error)

    def _chosen(self, grids: list[Grid], path: Path) -> list[Grid]:
        wanted, sheets = self.context.source.sheet, [grid.sheet for grid in grids if grid.sheet is not None]
        if wanted and sheets:
            chosen = []
            for name in wanted:
                found = [grid for grid in grids if grid.sheet == name] or [
                    g for g in grids if folded(g.sheet or "") == folded(name)
                ]
                if not found and name.isdecimal() and 0 < int(name) <= len(grids):
                    found = [grids[int(name) - 1]]
                if not found:
                    raise InputError(f"{path.name} has no sheet `{name}`. {did_you_mean(name, sheets)}")
                chosen += found
            return chosen
        ignored = self.context.source.ignore_sheets
        filled = [grid for grid in grids if grid.codes.any() and (grid.sheet or grid.file) not in ignored]
        self.context.books.unread += [
            grid.place() for grid in grids if grid.hidden or (grid.sheet or grid.file) in ignored
        ]
        for grid in filled:
            if grid.hidden:
                what = msg("The sheet is hidden, and is left out.")
                self.context.report.add(
                    "hidden-sheet", what, grid.place(), detail="To read it, list it under `sheet:`."
                )
        if not (shown := [grid for grid in filled if not grid.hidden]):
            raise InputError(f"{path.name} is empty.")
        return shown

    def _read_table(self, layout: Layout, among_others: bool) -> None:
        table, report = layout.table, self.context.report
        doubt_layout(layout, self.context)
        if not layout.is_line_list:
            self.readings += list(read_values(layout, self.context, among_others=among_others))
        elif cases := read_cases(layout, self.context, among_others=among_others):
            self.cases.append(cases)
        self.summaries.append(summarise(layout, self.context))
        self.context.guesses.append(as_settings(layout))
        # Rows pasted together from two encodings have no one name.
        if table.grid.code_page and " " not in table.grid.code_page:
            self.context.guesses.append({"encoding": table.grid.code_page})
        if table.grid.code_page:
            what = msg("The file is not in UTF-8, and is read as {encoding}.", encoding=table.grid.code_page)
            report.add(
                "encoding",
                what,
                table.grid.place(),
                detail="If names look wrong, set `encoding:`.",
                note=table.grid.code_page == "cp1252",
            )
        if table.grid.broken:
            what = msg("Some formulas have an error or no result, and are read as empty cells.")
            detail = "Open the workbook, mend them, and save it."
            report.add("formulas", what, Place(table.grid.file), detail=detail, subject=table.grid.file, count=0)
        told = {at for name in self.context.source.side_columns for at in columns_named(table, [name])}
        if names := [table.title(at) for at in layout.ignored if at not in told]:
            report.add(
                "unused-columns",
                msg("Some columns are not used."),
                table.place,
                detail=f"They are {quoted(names)}.",
                note=True,
                subject=" ".join(names),
                count=0,
            )
