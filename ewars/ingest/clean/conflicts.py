"""Asks about rows of one district and week: finds the column in which they differ, and what could be done with it."""

import re
from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.errors import InputError
from ewars.ingest.context import MOST_PROBLEMS, Context, first_problems, quoted
from ewars.ingest.files.grid import Labels
from ewars.ingest.layout.cells import both_ways
from ewars.ingest.layout.doubts import discarded
from ewars.ingest.layout.periods import ORDERS, read_period
from ewars.ingest.layout.roles import TIME_ROLES, is_no_count, key_of, measure_of, words_of
from ewars.ingest.layout.vocabulary import is_age_group
from ewars.ingest.parse.readings import GROUP_SEPARATOR, UNPLACED, Readings, extremes
from ewars.ingest.questions import Answer, Question

_MEASURE = re.compile(r"\b(indica\w+|variables?|measures?|metrics?|medidas?|mesures?|statistics?)\b|^units?$")
_VERSION = re.compile(r"report|version|vintage|revis|issue|as of|updat|actualiz|publi|releas|extract|export|stand\b")
_MOST_VALUES = 6
_JUDGED = 20_000


def other_columns(readings: Readings, rows: np.ndarray) -> dict[str, Labels]:
    """The cells of these readings' rows in each column that does not say whose they are."""
    found: dict[str, np.ndarray] = {}
    for table in np.unique(readings.table[rows]).tolist():
        if other := readings.others[table]:
            own = readings.table[rows] == table
            for at, name in enumerate(other.names):
                labels = other.grid.labels(other.grid.codes[readings.row[rows[own]], at])
                found.setdefault(name, np.full(len(rows), "", dtype=object))[own] = labels.each(labels.names, object)
    return {name: Labels.of(texts.tolist()) for name, texts in found.items()}


def differing(readings: Readings, cell: np.ndarray, repeated: Mask) -> dict[str, Labels]:
    """The other columns in which repeated rows differ, with the one that does so most often first."""
    judged = repeated & (np.cumsum(repeated) % (repeated.sum() // _JUDGED + 1) == 0)
    rows = np.flatnonzero(judged[cell] & ~np.isnan(readings.value))
    found = []
    for name, labels in other_columns(readings, rows).items():
        codes = labels.renamed([text.casefold() for text in labels.names]).codes
        if times := np.not_equal(*extremes(cell[rows], codes.astype(float))).sum():
            found.append((-times, len(labels.names), name, labels))
    return {name: labels for *_, name, labels in sorted(found, key=lambda one: one[:2])}


def describes_cases(name: str, values: Sequence[str]) -> bool:
    """Whether a column is such as a facility or a classification; not a comment, a row number or the day of entry."""
    if key := key_of(name):
        return key.role in ("district", "month")
    measure = measure_of(name)
    clutter = re.fullmatch(r"column \d+", name) or (measure and measure.variable == "ignored")
    return not clutter and not any(map(read_period, values[:5]))


def versions(readings: Readings, context: Context) -> Floats:
    """Each reading's date or number in the column of `latest:`. An empty cell is the earliest."""
    name = context.source.latest or ""
    labels = other_columns(readings, np.arange(len(readings))).get(name) or Labels.same("", len(readings))
    periods = [read_period(text, True) for text in labels.names]
    dated = [period.days for period in periods if period and period.days]
    orders = [ORDERS.index(context.source.date_order)] if context.source.date_order else range(len(ORDERS))
    order = min(orders, key=lambda order: sum(days[order] is None for days in dated))
    numbers = []
    number: float | None
    for text, period in zip(labels.names, periods, strict=True):
        if period and period.days:
            number = span[0].toordinal() if (span := period.days[order]) else None
        else:
            number = 100 * period.year + period.week if period else both_ways(text)[0] if text else 0
        if number is None:
            raise InputError(
                f"{readings.tables[0]}: `{text}` under `{name}`, which `latest:` names, is no date or number."
            )
        numbers.append(number)
    return labels.each(numbers, float)


def conflict(
    readings: Readings, cell: np.ndarray, chosen: Mask, columns: dict[str, Labels], context: Context
) -> Question:
    problems, places = [], []
    for number in np.flatnonzero(chosen)[: 2 if columns else MOST_PROBLEMS]:
        rows = np.flatnonzero((cell == number) & ~np.isnan(readings.value))
        one, other = rows[0], rows[np.argmax(readings.value[rows] != readings.value[rows[0]]) or -1]
        district = readings.district.at(one).removeprefix(UNPLACED).partition(GROUP_SEPARATOR)[0] or "no district"
        week = int(readings.week[one])
        when = (week or "any year") if readings.step == "year" else context.calendar.week(week)
        name = f"{readings.disease.at(one)} {readings.variable}".strip()
        places.append(readings.place(one))
        problems.append(
            f"{places[-1]} and {readings.place(other)}: `{district}` has two values of {name} for {when}: "
            f"{readings.value[one]:.10g} and {readings.value[other]:.10g}."
        )
    evidence = first_problems(problems, int(chosen.sum()))
    last = Answer("the last row counts", {"duplicates": "last"})
    if not columns:
        text = "Unless one is a mistake, should such rows be added up, or should the last one count?"
        return Question(places[0], text, [Answer("they are added up", {"duplicates": "sum"}), last], evidence=evidence)
    # A row's number or a second measure differs in every row too, but is no key.
    name = min(
        columns, key=lambda name: not (describes_cases(name, columns[name].names) or _unlike(name, columns[name].names))
    )
    values = list(columns[name].names)
    text = f"`{name}` tells the rows apart: it has {quoted(values, _MOST_VALUES)}. Which rows count?"
    answers = _answers(name, values)
    free = not context.source.district and not _unlike(name, values) and not discarded(name, values)
    if free and _could_be_places(name, values):
        # Beside a region, or no place at all, such a column is more likely the district than a part of one.
        as_place = Answer(f"`{name}` has the district", {"columns": {"district": name}})
        used = [key_of(own) for guess in context.guesses for own in guess.get("columns", {}).get("district", ())]
        wider = all(key and key.is_wider for key in used) or len(readings.district.names) == 1
        answers.insert(0 if wider and not key_of(name) else 1, as_place)
    return Question(
        places[0],
        text,
        answers + [last] * (not _unlike(name, values) and not describes_cases(name, values)),
        evidence=evidence,
    )


def _unlike(name: str, values: Sequence[str]) -> bool:
    """Whether the rows hold different things, such as cases, tests and deaths, which must never be added up."""
    return bool(_MEASURE.search(words_of(name))) or any(map(is_no_count, values))


def _answers(name: str, values: list[str]) -> list[Answer]:
    add_up = Answer(f"they are all cases, and are added up over `{name}`", {"add_up": [name]})
    periods = [read_period(text, True) for text in values if text]
    dates = all(period and (period.days or period.year) for period in periods)
    if dates or (_VERSION.search(words_of(name)) and all(periods)):
        latest = Answer(f"they are versions of one count, and the latest `{name}` counts", {"latest": name})
        return [latest] if _VERSION.search(words_of(name)) else [add_up, latest]
    left = discarded(name, values)
    counts = [value for value in values if value not in left and not is_no_count(value)] or values
    only = [Answer(f"only those with `{value}`", {"where": {name: [value]}}) for value in counts]
    if _unlike(name, values):
        return only
    if left:
        add_up = Answer(f"all but {quoted(left)} are added up", {"unless": {name: left}, "add_up": [name]})
    dates_rows = (key := key_of(name)) and key.role in TIME_ROLES
    return [add_up, *(only if len(only) <= _MOST_VALUES and not dates_rows else [])]


def _could_be_places(name: str, values: Sequence[str]) -> bool:
    if key := key_of(name):
        return key.role == "district"
    return not any(is_age_group(text) or ((period := read_period(text)) and not period.bare) for text in values[:20])
