"""Finds the deaths of a table: columns of counts beside the cases, or a line list's outcomes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ewars.core.language import msg
from ewars.core.names import folded
from ewars.ingest.context import Context, quoted
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import Keys, columns_named
from ewars.ingest.layout.roles import beside_deaths, mentions_deaths, words_of
from ewars.ingest.layout.value_columns import Column
from ewars.ingest.layout.vocabulary import has_died

_OUTCOME = re.compile(
    r"((final|clinical|patient) )?outcome|evolu(cao|cion|tion)|desenlace|desfecho|issue"
    r"|vital status|condicion final|con fin"
)
_OF_THE_CELL = ("disease", "district", "week", "year")


def disease_of_deaths(name: str, context: Context) -> str | None:
    """For the name of a count of deaths, the disease that it names, or "". None for any other name.

    "Maternal deaths" are no disease's, and the settings may list them as a disease or as an indicator.
    """
    if name == "deaths":
        return ""
    rest = beside_deaths(name)
    if rest is None or folded(name) in context.indicators or folded(name) in context.diseases.by_name:
        return None
    return rest if not rest or context.diseases.is_disease(rest) else None


def with_deaths(table: Table, keys: Keys, columns: list[Column], context: Context) -> list[Column]:
    """Gives the columns of deaths their variable, where it is plain whose deaths they are."""
    counts = [column for column in columns if column.variable == "cases"]
    named = "deaths" in context.source.columns
    found: dict[int, Column] = {}
    twins = {words_of(count.says["district"]): count for count in counts if set(count.says) == {"district"}}
    for column in columns:
        twin = twins.get(beside_deaths(column.variable) or "")
        if twin and not column.says and column.variable not in (*context.source.columns, *context.indicators.values()):
            found[column.position] = replace(column, variable="deaths", says=dict(twin.says))
            continue
        disease = disease_of_deaths(column.variable, context)
        if disease is None or (named and column.variable != "deaths") or (disease and "disease" in keys.by_role):
            continue
        says = dict(column.says) | ({"disease": disease} if disease else {})
        for role in _OF_THE_CELL:
            if len(own := {count.says[role] for count in counts if role in count.says}) == 1:
                says.setdefault(role, min(own))
        found[column.position] = replace(column, variable="deaths", says=says)
    needed = {role for count in counts for role in count.says if role in _OF_THE_CELL}
    cells = [tuple(sorted(column.says.items())) for column in found.values()]
    if len(set(cells)) < len(cells) or any(needed - column.says.keys() for column in found.values()):
        what = msg("It is not clear which cases these deaths belong to, so they are left out.")
        detail = f"They are under {quoted(map(table.title, found))}. `columns: {{deaths: …}}` names one column."
        context.report.add("whose-deaths", what, table.place, detail=detail, count=0)
        return [column for column in columns if column.position not in found or column.variable != "deaths"]
    return [found.get(column.position, column) for column in columns]


def outcome_column(table: Table, keys: Keys, counts: Sequence[Column], context: Context) -> dict[str, int]:
    """A line list's column that says who has died, under its role."""
    if "outcome" in keys.by_role:
        return {}
    if named := columns_named(table, context.source.columns.get("deaths", ())):
        return {"outcome": named[0]}
    settled = {at for name in context.source.side_columns for at in columns_named(table, [name])}
    taken = {*keys.by_role.values(), *settled, *(column.position for column in counts)}
    free = [at for at in range(len(table.headings)) if at not in taken]
    outcomes = [
        at
        for at in free
        if _OUTCOME.fullmatch(words_of(table.name(at)))
        and (all(map(str.isdecimal, cells := table.sample(at))) or any(has_died(cell) is not None for cell in cells))
    ]
    outcomes += [at for at in free if beside_deaths(table.name(at)) == ""]
    outcomes += [at for at in free if is_date_of_death(table.name(at))]
    return {"outcome": outcomes[0]} if outcomes else {}


def is_date_of_death(heading: str) -> bool:
    return mentions_deaths(heading) and bool(re.search(r"\b(date|dt|data|fecha|fec|datum)\b", words_of(heading)))
