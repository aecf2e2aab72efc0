"""Asks about a layout that can be read, but perhaps not as its owner means it."""

import re
from collections.abc import Sequence

import pandas as pd

from ewars.core.language import msg
from ewars.core.names import folded
from ewars.ingest.context import Context, quoted
from ewars.ingest.layout.candidates import cases_answers, holds, never_changing, numbers_in
from ewars.ingest.layout.key_columns import Keys, columns_named, reference
from ewars.ingest.layout.personal import categories
from ewars.ingest.layout.roles import TIME_ROLES, is_no_count, measure_of, mentions_deaths, words_of
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.value_columns import is_count_like
from ewars.ingest.questions import Answer, Question

_STATUS = re.compile(
    r"class?if|classi fin|klassif|\be?status|classement|statut|result"
    r"|(tipo|estado|type) (del? |do |of )?(caso|case|dx)|case (type|def)|condicion final|ajuste|confirm"
)
_OTHER_STATUS = re.compile(r"marital|civil|vac|immun|hiv|preg|nutri|hospital|vital|outcome|employ|socio|date|fecha")
_DISCARDED = re.compile(r"discard|descart|not a case|non case|ruled out|ecarte|exclu|verworfen|^negati[vf]")
_CLASSES = re.compile(r"confirm|probab|provav|suspe[ci]|sospech|bestatigt")
_CLASS_ALONE = re.compile(rf"((lab\w*|cas[eo]?) )?({_CLASSES.pattern}|{_DISCARDED.pattern})\w*( case)?")
_MOST_CLASSES = 10


def doubt_layout(layout: Layout, context: Context) -> None:
    """A recipe has answered what the columns are. What their cells and the titles say may still change."""
    if "cases" in layout.variables:
        for doubt in (_status, _deaths) if context.source.shape else (_status, _total, _codes, _deaths, _versions):
            doubt(layout, context)


def discarded(heading: str, values: Sequence[str]) -> list[str]:
    """The values of a status that say that a row is no case. SINAN's code for it is 5."""
    return [
        text for text in values if _DISCARDED.search(folded(text)) or (heading.upper(), text) == ("CLASSI_FIN", "5")
    ]


def _status(layout: Layout, context: Context) -> None:
    """Which classes count as cases is for the user to say."""
    table, source = layout.table, context.source
    settled = columns_named(table, [*source.where, *source.unless])
    for at in set(layout.ignored) - set(settled):
        words, sample = words_of(table.name(at)), set(table.sample(at))
        headed = _STATUS.search(words) and not _OTHER_STATUS.search(words)
        if len(sample) > _MOST_CLASSES or not (headed or any(_CLASSES.match(folded(text)) for text in sample)):
            continue
        # Among counts, "Confirmed" heads another count; and rows of deaths or tests are asked about as repeats.
        measure = measure_of(table.headings[at][-1]) if table.headings[at] else None
        if not layout.is_line_list and ((measure and measure.kind) or any(map(is_no_count, sample))):
            continue
        labels, name = table.labels(at, table.rows), reference(table, at)
        classes = sorted(filter(None, labels.used()))
        if layout.is_line_list:
            shared = categories(labels)
            classes = [own for own in classes if own in shared or _CLASS_ALONE.fullmatch(folded(own))]
        if not (left := discarded(name, classes)) and not 1 < len(classes) <= _MOST_CLASSES:
            continue
        answers = [Answer(f"{quoted(own)} is no case", {"unless": {name: own}}) for own in [left] * bool(left)]
        answers += [Answer("every row counts", {"add_up": [name]})]
        answers += [Answer(f"`{own}` is no case", {"unless": {name: [own]}}) for own in classes if not left]
        answers += [
            Answer(f"only `{own}` counts", {"where": {name: [own]}}) for own in classes if _CLASSES.match(folded(own))
        ]
        rows = labels.each(text in left for text in labels.names)
        place = table.grid.place(table.rows[rows.argmax()]) if left else table.place
        question = Question(place, f"`{name}` could be a status: it has {quoted(classes)}. Which rows count?", answers)
        if left:
            what = msg("A case is marked as discarded, but is counted.")
            context.doubt(question, "discarded", what, count=rows.sum(), of_cases=True)
        else:
            context.doubt(question, "status")


def _total(layout: Layout, context: Context) -> None:
    """A total beside columns that are not known may be of all patients, or of all tests."""
    table = layout.table
    totals = [c for c in layout.columns if c.variable == "cases" and c.total and not measure_of(table.name(c.position))]
    unknown = [c for c in layout.columns if c.variable != "cases" and not measure_of(table.name(c.position))]
    if not totals or "cases" in context.source.columns or set(layout.across) - {"age", "sex", "imported"}:
        return
    if any(is_count_like(table, column.position) for column in unknown):
        text = f"Does `{table.name(totals[0].position)}` have the cases, or does another column?"
        answers = cases_answers(table, Keys(dict(layout.keys)))
        context.doubt(Question(table.place, text, answers, typed="columns.cases"), "which-cases")


def _codes(layout: Layout, context: Context) -> None:
    unknown = [
        column.position
        for column in layout.columns
        if column.variable == "cases" and not context.diseases.is_disease(column.says.get("disease", "dengue"))
    ]
    if not context.source.across and (constant := never_changing(layout.table, layout.keys, unknown)):
        names = [reference(layout.table, at) for at in constant]
        answers = [Answer("no, they are left out", {"ignore": names}), Answer("yes", {"across": "diseases"})]
        text = f"The numbers under {quoted(names)} never change within a district. Are they cases?"
        context.doubt(Question(layout.table.place, text, answers), "code-as-disease")


def _deaths(layout: Layout, context: Context) -> None:
    """Where no heading says what the numbers are, a title may say that they are deaths."""
    table = layout.table
    unsaid = all(column.kind == "value" or not measure_of(table.name(column.position)) for column in layout.columns)
    if layout.is_line_list or not unsaid or context.source.values or "cases" in context.source.columns:
        return
    for text in (table.grid.sheet or "", *table.titles, table.grid.file):
        measures = (measure_of(word) for word in words_of(text).split())
        if any(measure and measure.variable == "cases" for measure in measures):
            return
        if mentions_deaths(text):
            answers = [Answer(f"they are {kind}", {"values": kind}) for kind in ("deaths", "cases")]
            if text == table.grid.sheet:
                answers[0] = Answer("it is left out", {"ignore_sheets": [text]})
            question = Question(table.place, f"`{text[:80]}` speaks of deaths. Are the numbers cases?", answers)
            context.doubt(question, "deaths-as-cases", plain=True)
            return


def _versions(layout: Layout, context: Context) -> None:
    """Some files repeat a week's count for each day on which it was published."""
    table, keys, stated = layout.table, layout.keys, context.source.columns
    counts = [column.position for column in layout.columns if column.variable == "cases"]
    if "report" not in keys or len(counts) != 1 or "report" in stated or context.source.rows == "cases":
        return
    report = reference(table, keys["report"])
    if layout.is_line_list:
        dates = [keys["onset"]] if "onset" in keys else []
    else:
        alone = len(keys.keys() & set(TIME_ROLES)) == 1
        dates = [at for at in layout.ignored if alone and holds(table, at, lambda period: period.days)]
    for at in dates:
        name, rows = reference(table, at), table.rows[:5000]
        same = [table.labels(own, rows).codes for own in (at, *keys.values()) if own != keys["report"]]
        steps: pd.Series = numbers_in(table, counts[0], rows).groupby(same).diff().dropna()
        rises, falls = (steps > 0).sum(), (steps < 0).sum()
        grows = rises > 3 and falls <= rises / 5
        latest = Answer(
            f"`{name}` dates them, and the latest `{report}` counts",
            {"columns": {"date": name}, "latest": report, "rows": "counts"},
        )
        parts = Answer(
            f"`{name}` dates them, and each report adds cases", {"columns": {"onset": name}, "rows": "cases"}
        )
        as_read = parts if layout.is_line_list else Answer(f"`{report}` dates them", {"columns": {"report": report}})
        if grows or not layout.is_line_list:
            by_report = pd.DataFrame([table.labels(own, rows).codes for own in keys.values()]).T
            adds_versions = grows and not layout.is_line_list and by_report.duplicated().any()
            answers = [latest, *([] if grows else [parts]), *([] if adds_versions else [as_read])]
            text = f"The counts have two dates, `{name}` and `{report}`. How should they be read?"
            context.doubt(Question(table.place, text, answers), "versions")
            return
