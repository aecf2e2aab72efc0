"""Tells whether headings that are no known words name districts, diseases or indicators; or asks."""

from collections.abc import Sequence

from ewars.core.names import folded
from ewars.ingest.context import Context, quoted
from ewars.ingest.layout.candidates import (
    EACH_ROW_A_CASE,
    cases_answers,
    district_columns,
    never_changing,
    timed_columns,
)
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import Keys, reference
from ewars.ingest.layout.roles import beside_deaths, words_of
from ewars.ingest.layout.value_columns import Column, is_count_like
from ewars.ingest.questions import MOST_ANSWERS, Answer, Question

_FEW_COLUMNS = 3


def what_runs_across(table: Table, keys: Keys, columns: list[Column], wide: bool, context: Context) -> str:
    """What the headings that are no known words stand for."""
    source, roles = context.source, keys.by_role
    if source.across:
        return source.across
    labelled = [column for column in columns if column.labels]
    labels = list(dict.fromkeys(column.labels[-1] for column in labelled if column.variable in ("", "cases")))
    plain = [c for c in columns if c.variable == "cases" and not c.labels and not c.total and not c.says]
    named = [c for c in labelled if c.variable == "cases" and context.diseases.is_disease(c.labels[-1])]
    if plain and named and all(c.kind not in ("", "value") for c in plain) and "cases" not in source.columns:
        # "Laboratory confirmed" beside "Dengue cases" is not the obvious count.
        raise which_cases(table, keys)
    counted = bool(plain)
    if counted or not labels:
        return "indicators" if "district" in roles or source.district or counted else "districts"
    diseases = [label for label in labels if context.diseases.is_disease(label)]
    has_district = "district" in roles or any("district" in column.says for column in columns)
    if "disease" not in roles and len(diseases) >= len(labels) / 3:
        deeper = any(len(column.labels) > 1 for column in labelled)
        return "districts" if deeper and not has_district and not source.district else "diseases"
    if (
        not wide
        and len(labels) <= 3
        and all(len(c.labels) > 1 for c in labelled)
        and any(context.diseases.is_disease(c.labels[0]) for c in labelled)
    ):
        raise which_cases(table, keys)
    measured = [c for c in columns if c.variable not in ("", "cases") and not c.labels]
    if not has_district and not source.district and _cases_by_place(table, columns, context):
        return "districts"
    if not has_district and not source.district and not measured and (len(labels) > 1 or "disease" in roles or wide):
        _doubt_districts(table, keys, columns, labels, context)
        return "districts"
    if not wide and any(column.total and not column.labels for column in columns):
        return "indicators"
    counts = [
        table.name(column.position)
        for column in labelled
        if column.variable in ("", "cases") and is_count_like(table, column.position)
    ]
    side_file = len(context.project.settings.sources) > 1 and not source.disease and not diseases
    if not counts or (measured and side_file and not any(column.variable == "cases" for column in labelled)):
        return "indicators"
    constant = [reference(table, at) for at in never_changing(table, keys.by_role, [c.position for c in labelled])]
    kinds = ["districts"] * (not has_district) + ["diseases"] * ("disease" not in roles)
    answers = [
        Answer(f"each column is one of the {kind}", {"across": kind} | ({"ignore": constant} if constant else {}))
        for kind in kinds
        if len(labels) > 1
    ]
    answers += [Answer("none has cases", {"across": "indicators"})]
    answers += [EACH_ROW_A_CASE] * (keys.has_time and not wide)
    raise which_cases(table, keys, answers, f"What are the columns {quoted(labels, 4)}, and which has the cases?")


def _cases_by_place(table: Table, columns: list[Column], context: Context) -> bool:
    """Whether several headings say "cases" and a name, in a table whose one disease is named somewhere else."""
    names = [column.labels[-1] for column in columns if column.labels and column.variable == "cases"]
    disease = context.source.disease or any(map(context.diseases.named_in, [*table.titles, table.grid.file]))
    proper = all(name[0].isupper() and not context.diseases.is_disease(name) for name in names)
    twins = {beside_deaths(column.variable) for column in columns} >= set(map(words_of, names))
    return bool(disease) and len(names) > 1 and proper and twins


def _doubt_districts(table: Table, keys: Keys, columns: list[Column], labels: list[str], context: Context) -> None:
    """A few unknown headings may as well be cases, deaths and tests in another language."""
    listed = context.project.settings.districts
    known = {folded(name) for code, own in listed.items() for name in (code, *own.other_names)}
    named = len(labels) > _FEW_COLUMNS and all(label[0].isupper() or label[0].isdigit() for label in labels)
    summed = any(column.total for column in columns) or any(folded(label) in known for label in labels)
    if keys.has_time and ((in_rows := district_columns(table, timed_columns(keys.by_role))) or not (named or summed)):
        answers = cases_answers(table, keys)[: MOST_ANSWERS - 2]
        answers.insert(len(answers) if in_rows else 0, Answer("they are districts", {"across": "districts"}))
        answers += [EACH_ROW_A_CASE] * (bool(in_rows) and not any(column.says for column in columns))
        text = f"Are {quoted(labels, 4)} districts? If not, which column has the cases?"
        context.doubt(Question(table.place, text, answers, typed="columns.cases"), "districts-across", note=True)


def which_cases(
    table: Table, keys: Keys, others: Sequence[Answer] = (), text: str = "Which column has the cases?"
) -> Question:
    answers = cases_answers(table, keys)[: MOST_ANSWERS - len(others)]
    return Question(table.place, text, [*answers, *others], typed="columns.cases")
