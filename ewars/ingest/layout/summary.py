"""What was understood about a table, in a few words for the terminal."""

from collections.abc import Mapping
from dataclasses import dataclass

from ewars.core.findings import Place
from ewars.ingest.context import quoted
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import TIME_ROLES
from ewars.ingest.layout.table_layout import Layout


@dataclass(frozen=True)
class Summary:
    place: Place
    shape: str
    columns: Mapping[str, str]
    """The heading of the column that has each role."""
    variables: tuple[str, ...]
    is_line_list: bool
    titles: tuple[str, ...]
    corner: tuple[tuple[str, ...], ...]
    """The headings of the first two columns."""
    dates: Mapping[str, tuple[str, ...]]
    """Some of the dates in each column of them, from which the calendar may be told."""

    def _word(self, role: str) -> str:
        return "week" if role in ("date", "onset", "report") and not self.is_line_list else role

    def __str__(self) -> str:
        named = [
            role if name.lower() == role else f"{self._word(role)} from `{name}`" for role, name in self.columns.items()
        ]
        others = [name for name in self.variables if name not in ("cases", "population")]
        parts = [
            self.shape,
            *([", ".join(named)] if named else []),
            *([f"indicators {quoted(others)}"] if others else []),
        ]
        return "; ".join(parts)


def summarise(layout: Layout) -> Summary:
    table = layout.table
    columns = {role: table.name(at) for role, at in layout.keys.items()}
    for column in layout.columns:
        if column.variable in ("cases", "population") and not column.says:
            columns[column.variable] = table.name(column.position)
    across = [role for role in layout.across if role != "parent"]
    subject = "cases" if "cases" in layout.variables else layout.variables[0]
    shape = f"a table of {subject} with a column for each {' and '.join(across)}" if across else "a long table"
    shape = "a list of cases" if layout.is_line_list else shape
    dates = {role: tuple(table.sample(at)) for role, at in layout.keys.items() if role in TIME_ROLES}
    dates.setdefault("week", tuple(column.says["week"] for column in layout.columns if "week" in column.says))
    dates = {
        role: tuple(text for text in texts if (period := read_period(text, True)) and period.days)
        for role, texts in dates.items()
    }
    return Summary(
        table.grid.place(),
        shape,
        columns,
        tuple(layout.variables),
        layout.is_line_list,
        tuple(table.titles),
        tuple(table.headings[:2]),
        dates,
    )
