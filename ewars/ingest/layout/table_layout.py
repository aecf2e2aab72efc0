"""Works out what a table is: a line list, or numbers laid out long or wide; and what each column of numbers holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ewars.core.indicators import kind_of
from ewars.core.names import folded
from ewars.ingest.context import Context
from ewars.ingest.layout.across import what_runs_across, which_cases
from ewars.ingest.layout.candidates import (
    EACH_ROW_A_CASE,
    RATES,
    cases_answers,
    holds_rates,
    time_answers,
)
from ewars.ingest.layout.deaths import outcome_column, with_deaths
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import Keys, columns_named, find_keys, no_column
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import measure_of, words_of
from ewars.ingest.layout.surroundings import first_weeks, week_of, week_places
from ewars.ingest.layout.value_columns import Column, Headings, is_count_like, is_numeric
from ewars.ingest.layout.vocabulary import is_total, is_unknown
from ewars.ingest.questions import MOST_ANSWERS, Answer, NoNumbers, NoTable, Question

NOT_WEEKLY = (
    "the numbers are by month, quarter or fortnight, and cannot be split into weeks. Export them by week or day."
)


@dataclass(frozen=True, eq=False)
class Layout:
    table: Table
    keys: Mapping[str, int]
    columns: Sequence[Column]
    ignored: Sequence[int]
    is_line_list: bool = False

    @property
    def across(self) -> list[str]:
        return list(dict.fromkeys(role for column in self.columns for role in column.says))

    @property
    def variables(self) -> list[str]:
        return ["cases"] if self.is_line_list else list(dict.fromkeys(column.variable for column in self.columns))


def find_layout(table: Table, context: Context) -> Layout:
    if not len(table.rows):
        raise NoNumbers(table.place, "there are no rows under this header.")
    table = _with_weeks_across(table, context)
    keys = find_keys(table, context)
    rest = [at for at, heading in enumerate(table.headings) if at not in keys.taken and heading]
    columns = Headings(table, keys, context).read(rest)
    _ask_for_time(table, keys, columns, context)
    if _is_line_list(table, keys, columns, context):
        counts = [replace(c, says={}) for c in columns if c.variable == "cases" and _is_weight(c, table, context)]
        return _line_list(table, keys, counts[:1], context)
    columns = _settle(table, keys, columns, context)
    roles = dict(keys.by_role)
    if not columns:
        raise NoTable(
            table.place,
            "no column is known to hold counts. Which does?",
            [*cases_answers(table, keys)[: MOST_ANSWERS - 1], *[EACH_ROW_A_CASE] * (not context.source.rows)],
            typed="columns.cases",
        )
    counts = [column for column in columns if column.variable == "cases"]
    if roles.keys() >= {"onset", "report"} and len(counts) == 1 and not counts[0].says:
        return _line_list(table, keys, counts, context)
    columns = with_deaths(table, keys, columns, context)
    return Layout(table, roles, columns, _ignored(table, keys, columns))


def _with_weeks_across(table: Table, context: Context) -> Table:
    """Heads the columns of numbers with their weeks, as `first_week:` asks."""
    source, calendar = context.source, context.calendar
    if source.first_week is None:
        return table
    named = set(
        columns_named(table, [*source.side_columns, *(name for own in source.columns.values() for name in own)])
    )
    free = [at for at in range(len(table.headings)) if at not in named and is_numeric(table, at)]
    free = [at for at in free if not is_total(table.name(at))]
    week_of_column = dict(zip(free, count(calendar.index(source.first_week)), strict=False))
    headings = [
        (str(calendar.week(week_of_column[at])),) if at in week_of_column else own
        for at, own in enumerate(table.headings)
    ]
    return replace(table, headings=headings)


def _line_list(table: Table, keys: Keys, counts: list[Column], context: Context) -> Layout:
    keys = replace(keys, by_role=keys.by_role | outcome_column(table, keys, counts, context))
    return Layout(table, keys.by_role, counts, _ignored(table, keys, counts), is_line_list=True)


def _ask_for_time(table: Table, keys: Keys, columns: list[Column], context: Context) -> None:
    """Nothing else can be asked sensibly about counts whose week is not known."""
    listed, roles = context.source.rows == "cases", keys.by_role.keys()
    in_parts = roles >= {"year", "month", "day"} if listed else roles & {"month", "day"}
    if keys.has_time or in_parts or (not listed and any("week" in column.says for column in columns)):
        return
    counts = not columns or any(column.variable == "cases" for column in columns)
    unknown = all(not column.variable for column in columns) and not context.source.across
    if listed or ((counts or unknown) and _values(table, context) == "cases" and not week_of(table, context)):
        # Any small count could be a week's number, so such a column is the last resort.
        answers = [*time_answers(table, keys), *([] if listed else [*week_places(table), *first_weeks(table)])]
        answers.sort(key=lambda answer: list(answer.settings.get("columns", ())) == ["week"])
        answers += [Answer("the numbers are populations", {"values": "population"})] * (not answers and not listed)
        text = "no column is known to have the week or a date. Where is it?"
        if not listed and holds_rates(table) and len(context.project.settings.sources) == 1:
            raise NoTable(table.place, RATES)
        raise NoTable(table.place, text, answers, typed="columns.onset" if listed else "columns.week")


def _is_weight(column: Column, table: Table, context: Context) -> bool:
    plain = not (column.kind or column.labels or column.says or _is_serial(table, column.position))
    return "cases" in context.source.columns or (plain and _is_count_like(table, column))


def _ignored(table: Table, keys: Keys, columns: Sequence[Column]) -> list[int]:
    used = {*keys.by_role.values(), *(column.position for column in columns)}
    return [at for at, heading in enumerate(table.headings) if at not in used and (heading or table.sample(at))]


def _is_line_list(table: Table, keys: Keys, columns: list[Column], context: Context) -> bool:
    roles = keys.by_role.keys()
    if context.source.rows or not keys.has_time:
        return context.source.rows == "cases"
    personal = roles & {"age", "sex"}
    dated = roles & {"onset", "report"}
    numbered = [c for c in columns if c.variable == "cases" and (dated or personal) and _is_serial(table, c.position)]
    columns = [
        column for column in columns if column not in numbered and (column.variable or table.sample(column.position))
    ]
    ones = [c for c in columns if c.variable == "cases" and not c.says and set(table.sample(c.position)) == {"1"}]
    if "onset" in roles and len(ones) == 1 and (personal or "id" in roles):
        return True
    if any((c.variable == "cases" and not c.kind) or c.kind == "value" or c.total or c.says for c in columns):
        return False
    if any(_is_number_of_cases(table, column) for column in columns):
        return False
    marks = len(dated) + len(personal) + ("id" in roles or bool(numbered))
    counts = [column for column in columns if _is_count_like(table, column)]
    if "population" in (column.variable for column in columns) and "onset" not in roles:
        return False
    cells = table.grid.codes[table.sampled][:, [at for role, at in keys.by_role.items() if role != "id"]]
    repeats = len(np.unique(cells, axis=0)) < len(cells)
    if not columns and (marks or repeats):
        return True
    flags = all(set(table.sample(column.position)) <= {"0", "1"} for column in counts) and len(counts) > 1
    if dated and marks > 1 and (not counts or flags or "id" in roles or numbered or marks > 3):
        return True
    ages = table.sample(keys.by_role["age"]) if len(personal) == 2 and not any(c.variable for c in counts) else []
    single_years = bool(ages) and all(map(str.isdecimal, ages)) and repeats
    if not columns or (dated and marks > 1) or ("id" in roles and personal) or single_years:
        answers = cases_answers(table, keys, {"rows": "counts"})[: MOST_ANSWERS - 1]
        if not context.source.cumulative:
            answers.insert(0 if marks or repeats else len(answers), EACH_ROW_A_CASE)
        raise Question(
            table.place,
            "Is each row one case, or does it hold counts?",
            answers,
            or_correct=not (marks or repeats or context.source.cumulative),
        )
    return False


def _is_number_of_cases(table: Table, column: Column) -> bool:
    """A column of confirmed cases with a 2 in it is no mark on one patient's row."""
    plural = {"cases", "casos"} & set(words_of(table.name(column.position)).split())
    return (
        column.variable == "cases"
        and bool(plural)
        and not column.labels
        and _is_count_like(table, column)
        and not set(table.sample(column.position)) <= {"0", "1"}
    )


def _is_serial(table: Table, at: int) -> bool:
    singular = words_of(table.name(at)) in ("case", "caso", "cas", "fall", "n", "number", "numero")
    cells = table.sample(at)
    return singular and len(cells) > 2 and len(set(cells)) == len(cells)


def _is_count_like(table: Table, column: Column) -> bool:
    return column.variable in ("", "cases") and is_count_like(table, column.position)


def _settle(table: Table, keys: Keys, columns: list[Column], context: Context) -> list[Column]:
    """Gives each column's remaining labels their meaning, and each column its variable."""
    source = context.source
    if (
        "cases" in source.columns
        and not any(c.variable == "cases" for c in columns)
        and not any(c.variable == "population" or kind_of(c.variable).name != "other" for c in columns)
    ):
        raise NoTable(table.place, str(no_column(table, source.columns["cases"][0], "columns")).partition(": ")[2])
    said = [
        role
        for role in ("week", "district", "disease", "age", "sex", "imported", "year")
        if any(role in c.says for c in columns)
    ]
    if sum(bool((period := read_period(c.says.get("week", ""))) and period.longer) for c in columns) > 1:
        raise NoTable(table.place, NOT_WEEKLY)
    for column in columns:
        if said and column.labels and not column.says.keys() - {"year"} and is_unknown(column.labels[-1]):
            column.says[said[0]] = column.labels.pop()
    if "week" in said or (said == ["year"] and sum("year" in c.says for c in columns) > 1):
        columns = [c for c in columns if c.says or c.total or c.variable == "population"]
    if said and (plain := [c for c in columns if c.variable == "cases" and not c.says and not c.labels]):
        for column in plain:
            column.total = True
    if {"age", "sex"} <= set(said) and not any({"age", "sex"} <= c.says.keys() for c in columns):
        # Two breakdowns of the same cases.
        columns = [column for column in columns if "sex" not in column.says]
        said.remove("sex")
    across = (
        what_runs_across(table, keys, columns, bool(said), context)
        if any(column.labels for column in columns)
        else None
    )
    if across:
        context.guesses.append({"across": across})
    if (
        across == "districts"
        and not source.shape
        and sum(bool(c.labels) and c.variable == "cases" for c in columns) > 1
    ):
        # Where the districts' headings say "cases", one that does not is no district.
        columns = [column for column in columns if column.variable or column.total or not column.labels]
    weather = across == "diseases" and not source.across and any(kind_of(c.variable).name != "other" for c in columns)
    for column in columns:
        # Beside the weather, an unknown heading is more likely an ovitrap index than a disease.
        is_indicator = weather and not column.variable and not any(map(context.diseases.is_disease, column.labels))
        _place_labels(table, column, "indicators" if is_indicator else across, keys, context)
    dimensions = [*([across[:-1]] if across in ("districts", "diseases") else []), *said]
    default = _values(table, context)
    if default != "cases" and any(not column.variable or column.kind == "value" for column in columns):
        context.guesses.append({"values": default})
    for column in columns:
        if column.total and (open_ones := [role for role in dimensions if role not in column.says]):
            column.says.update(
                dict.fromkeys(
                    [role for role in open_ones if role != "year" or (not column.says and len(open_ones) == 1)]
                    or open_ones,
                    "Total",
                )
            )
        if not column.variable or column.kind == "value":
            column.variable = default
    return _one_kind_of_cases(table, keys, columns, context)


def _place_labels(table: Table, column: Column, across: str | None, keys: Keys, context: Context) -> None:
    labels = column.labels
    if not labels:
        return
    if across == "indicators":
        name = " ".join(labels) if column.says and not column.variable else table.name(column.position)
        if column.variable in ("", "cases"):
            column.variable, column.kind = context.indicators.get(folded(name), name), ""
        return
    disease = next(filter(context.diseases.is_disease, labels), None)
    if disease and len(labels) > 1 and "disease" not in keys.by_role:
        column.says["disease"] = disease
        labels = [label for label in labels if label != disease]
    if across == "districts":
        column.says.update(zip(("district", "parent"), labels[::-1], strict=False))
        if column.total:
            column.says["district"], column.total = f"Total {labels[-1]}", False
    else:
        column.says["disease"] = " ".join([*([column.says["disease"]] if "disease" in column.says else []), *labels])


def _values(table: Table, context: Context) -> str:
    """What the numbers are where no heading says: by the settings, or else by the title, the sheet or the file."""
    if context.source.values:
        return context.source.values
    for text in (*table.titles, table.grid.sheet or "", table.grid.file.rpartition(".")[0]):
        measures = {measure.variable: word for word in words_of(text).split() if (measure := measure_of(word))}
        if "cases" in measures or context.diseases.named_in(text):
            break
        if "population" in measures:
            return "population"
        if (kind := kind_of(measures.get("indicator", "")).name) != "other":
            named = [name for name in context.indicators.values() if kind_of(name).name == kind]
            return named[0] if len(named) == 1 else kind
    return "cases"


def _one_kind_of_cases(table: Table, keys: Keys, columns: list[Column], context: Context) -> list[Column]:
    """Settles which column holds the cases.

    Of suspected and confirmed cases, the user must choose. Beside plain "cases", both are indicators until then.
    """
    groups: dict[tuple[tuple[str, str], ...], list[Column]] = {}
    for column in columns:
        if column.variable == "cases" and not any(map(is_total, column.says.values())):
            groups.setdefault(tuple(sorted(column.says.items())), []).append(column)
    totals = [c for c in columns if c.variable == "cases" and c.says and set(c.says.values()) == {"Total"}]
    if keys.has_time and len(totals) > 1 and totals[0].says.keys() <= {"age", "sex", "imported"}:
        cells = table.grid.codes[table.sampled][:, [column.position for column in totals]]
        if (cells != cells[:, :1]).any() and context.source.duplicates != "last":
            raise which_cases(table, keys)
    for group in groups.values():
        if len(group) < 2 or (group[0].says and len({column.kind for column in group}) == 1):
            continue
        plain = [column for column in group if not column.kind and not column.total] or [c for c in group if c.total]
        names = [table.headings[column.position][-1] for column in group]
        if len(plain) != 1:
            raise which_cases(table, keys)
        context.doubt(which_cases(table, keys), "which-cases", note=not plain[0].total)
        for column, name in zip(group, names, strict=True):
            if column is not plain[0]:
                column.variable = name
    return columns
