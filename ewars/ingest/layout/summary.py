"""What was understood about a table, for its owner to check."""

from collections.abc import Mapping
from dataclasses import dataclass

from ewars.core.findings import Place
from ewars.ingest.context import Context
from ewars.ingest.layout.candidates import holds
from ewars.ingest.layout.key_columns import PART, columns_named
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import TIME_ROLES, is_running_total, is_worked_out, key_of
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.value_columns import Column, is_numeric
from ewars.ingest.layout.vocabulary import is_total

_MOST_NAMED = 10
_ROLES = {
    "code": "the district's code",
    "parent": "the district's region",
    "start": "the week's first day",
    "end": "the week's last day",
    "onset": "the date of onset",
    "report": "the date of report",
    "imported": "the place of infection",
    "outcome": "says who has died",
    "deleted": "marks the rows that are left out",
    PART: "rows that differ in it are added up",
}


@dataclass(frozen=True)
class Summary:
    place: Place
    shape: str
    roles: tuple[tuple[str, str], ...]
    """Each column's heading, and its role or why it is not used. Columns that run across are one entry."""
    has_cases: bool
    has_rates: bool
    is_line_list: bool
    titles: tuple[str, ...]
    headings: tuple[tuple[str, ...], ...]
    dates: Mapping[str, tuple[str, ...]]
    """Some of the dates in each column of them, from which the calendar may be told."""
    dated_weeks: tuple[tuple[tuple[str, str], ...], ...]
    """For each column of dates and each of weeks, some of the pairs that share a row."""


def summarise(layout: Layout, context: Context) -> Summary:
    table = layout.table
    across = [role for role in layout.across if role != "parent"]
    subject = "cases" if "cases" in layout.variables else layout.variables[0]
    shape = f"a table of {subject} with a column for each {' and '.join(across)}" if across else "a long table"
    dates = {role: tuple(table.sample(at)) for role, at in layout.keys.items() if role in TIME_ROLES}
    dates.setdefault("week", tuple(column.says["week"] for column in layout.columns if "week" in column.says))
    dates = {
        role: tuple(text for text in texts if (period := read_period(text, True)) and period.days)
        for role, texts in dates.items()
    }
    if marks := context.source.week_dates:
        dates = {marks: tuple(text for texts in dates.values() for text in texts)}
    if context.source.dates not in (None, "gregorian"):
        dates = {}
    return Summary(
        table.grid.place(),
        "a list of cases" if layout.is_line_list else shape,
        _roles(layout, context),
        "cases" in layout.variables,
        "cases" not in layout.variables and any(map(is_worked_out, layout.variables)),
        layout.is_line_list,
        tuple(table.titles),
        tuple(table.headings),
        dates,
        _dated_weeks(layout),
    )


def _roles(layout: Layout, context: Context) -> tuple[tuple[str, str], ...]:
    roles = {at: _ROLES.get(role.split()[0], f"the {role}") for role, at in layout.keys.items()}
    roles |= {column.position: _measure(column) for column in layout.columns}
    roles |= {at: _why_unused(layout, at, context) for at in layout.ignored}
    roles |= {column.flag: "its dashes fill the empty counts beside it" for column in layout.columns if column.flag}
    names: dict[str, list[str]] = {}
    for at, role in sorted(roles.items()):
        names.setdefault(role, []).append(layout.table.title(at))
    return tuple(
        (f"{own[0]} … {own[-1]} ({len(own)} columns)" if len(own) > _MOST_NAMED else ", ".join(own), role)
        for role, own in names.items()
    )


def _measure(column: Column) -> str:
    what = (
        f"the {column.variable}" if column.variable in ("cases", "deaths", "population") else "an indicator, not cases"
    )
    if any(is_total(column.says.get(role, "")) for role in ("age", "sex", "imported")):
        return f"{what} of all the groups together"
    if any(map(is_total, column.says.values())):
        return f"{what}: a total, which is not counted again"
    return f"{what}, by {' and '.join(column.says)}" if column.says else what


def _why_unused(layout: Layout, at: int, context: Context) -> str:
    table, source = layout.table, context.source
    for names, why in (
        ([*source.where, *source.unless], "chooses the rows"),
        ([source.latest or ""], "chooses the latest version of a count"),
        (source.ignore, "not used, as you said"),
    ):
        if any(at in columns_named(table, [name]) for name in names):
            return why
    if not table.sample(at):
        return "not used: it is empty"
    if is_running_total(table.name(at)):
        return "not used: running totals"
    if (key := key_of(table.name(at))) and key.role in (*layout.keys, *TIME_ROLES):
        return f"not used: another column has the {'date' if key.role in TIME_ROLES else key.role}"
    if layout.is_line_list:
        return "not used: it is not needed to count the cases"
    return (
        "not used: its numbers are not the cases" if is_numeric(table, at) else "not used: it has text of no known kind"
    )


def _dated_weeks(layout: Layout) -> tuple[tuple[tuple[str, str], ...], ...]:
    table = layout.table
    timed = [at for at in range(len(table.headings)) if (key := key_of(table.name(at))) and key.role in TIME_ROLES][:8]
    days = [at for at in timed if holds(table, at, lambda period: period.days)]
    weeks = [at for at in timed if holds(table, at, lambda period: period.week and not period.days)]
    rows = table.grid.codes[table.sampled]
    return tuple(
        tuple((table.grid.text(one), table.grid.text(other)) for one, other in rows[:, [day, week]].tolist())
        for day in days
        for week in weeks
    )
