"""Finds the columns that could have a role by their cells alone, to offer them as answers in any language."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from ewars.ingest.files.grid import Codes, combinations
from ewars.ingest.layout.cells import Cell, both_ways, kind_of_cell
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import Keys, reference
from ewars.ingest.layout.periods import Period, read_period
from ewars.ingest.layout.roles import TIME_ROLES, is_running_total, key_of, measure_of, words_of
from ewars.ingest.layout.value_columns import is_count_like, is_numeric
from ewars.ingest.layout.vocabulary import is_age_group, is_total
from ewars.ingest.questions import Answer, SourceSettings

_COMPARED_ROWS = 5000
_PERSONAL = re.compile(r"names?|nombres?|nome?|who|patient|paciente|address|direccion|endereco|phone")


RATES = (
    "The numbers are not whole, so they are rates or averages. ewars needs counts of cases, and works out the rates."
)
EACH_ROW_A_CASE = Answer("each row is one case", {"rows": "cases"})


def holds(table: Table, at: int, test: Callable[[Period], object]) -> bool:
    """Whether nearly all the column's cells are periods that pass the test."""
    cells = [cell for cell in table.sample(at) if not is_total(cell)]
    return sum(bool((period := read_period(cell)) and test(period)) for cell in cells) > 0.8 * len(cells)


def _unknown(table: Table) -> list[int]:
    """The columns whose heading is no known word and no period."""
    return [
        at
        for at, heading in enumerate(table.headings)
        if not any(key_of(label) or read_period(label) for label in heading)
        and not (heading and (measure := measure_of(table.name(at))) and measure.variable != "ignored")
        and table.sample(at)
    ]


def _answer(table: Table, **columns: int) -> Answer:
    meaning = ", and ".join(
        f"`{table.title(at)}` has the {role}"
        + (f" (`{next(filter(read_period, table.sample(at)))[:30]}`)" if role != "district" else "")
        for role, at in columns.items()
    )
    return Answer(meaning, {"columns": {role: reference(table, at) for role, at in columns.items()}})


def year_columns(table: Table) -> list[Answer]:
    return [_answer(table, year=at) for at in _unknown(table) if holds(table, at, lambda period: period.is_year)]


def district_columns(table: Table, timed: Sequence[int]) -> list[Answer]:
    """The columns that could have the district, the likeliest first. The `timed` ones date the rows.

    A district's column tells the rows of a week apart, and has the same few values in every week.
    """
    across = sum(any(map(read_period, heading)) for heading in table.headings) > 1
    rows = table.rows[:_COMPARED_ROWS]
    weeks = combinations([table.labels(at, rows) for at in timed])[0] if timed else np.zeros(len(rows), dtype=int)
    ranked = []
    for at in set(_unknown(table)) - set(timed):
        cells, labels = table.sample(at), table.labels(at, rows)
        values, pairs = len(labels.names), len(combinations([weeks, labels])[1])
        words = sum(kind_of_cell(c) is Cell.TEXT and not is_age_group(c) and not read_period(c) for c in cells)
        repeats = len(set(cells)) <= len(cells) / 2
        coded = all(re.fullmatch(r"0\d+|\d{5,}", cell) for cell in cells) and len(set(map(len, cells))) == 1
        in_every_week = values > 1 and pairs == len(rows) >= 0.9 * values * (weeks.max() + 1)
        in_every_week = in_every_week and not any(map(is_age_group, cells))
        named = words > 0.8 * len(cells) and (across or repeats or not _PERSONAL.fullmatch(words_of(table.name(at))))
        if named or (repeats and (coded or in_every_week)):
            ranked.append((values == 1, not (across or repeats), -pairs, not named, values, at))
    # A column with one value only names the place that the whole table is about.
    varied = any(not constant and not unnamed for constant, _, _, unnamed, *_ in ranked)
    return [_answer(table, district=own[-1]) for own in sorted(ranked) if not (varied and own[0])]


def timed_columns(roles: Mapping[str, int]) -> list[int]:
    return [at for role, at in roles.items() if role in (*TIME_ROLES, "year", "month", "day")]


def time_answers(table: Table, keys: Keys) -> list[Answer]:
    free = [at for at in _unknown(table) if at not in keys.taken]
    years = [at for at in free if holds(table, at, lambda period: period.is_year) and "year" not in keys.by_role]
    answers = [_answer(table, date=at) for at in free if holds(table, at, lambda period: period.days)]
    for at in free:
        if holds(table, at, lambda period: period.week and not period.days) and _counts_on(table, at):
            lacks_year = years and not holds(table, at, lambda period: period.year)
            answers.append(_answer(table, year=years[0], week=at) if lacks_year else _answer(table, week=at))
    return answers


def _counts_on(table: Table, at: int) -> bool:
    """Any small count could be the number of a week, but weeks come in order or again, and leave few gaps."""
    periods = [period for cell in table.sample(at) if (period := read_period(cell))]
    numbers = {period.week for period in periods}
    followed = sum(number + 1 in numbers for number in numbers)
    steps = [abs(other.week - one.week) for one, other in pairwise(periods)]
    in_order = len(numbers) <= len(periods) / 2 or 2 * sum(step <= 1 for step in steps) >= len(steps)
    named = not all(period.bare and not period.year for period in periods)
    return named or (in_order and followed >= 0.6 * (len(numbers) - 1))


def columns_of_counts(table: Table) -> list[int]:
    """The columns of whole numbers whose headings say nothing."""
    return [at for at in _unknown(table) if is_numeric(table, at) and is_count_like(table, at)]


def holds_rates(table: Table) -> bool:
    """Whether the table has columns of fractions, and no column of whole numbers but its weeks and years."""
    numeric = [at for at in range(len(table.headings)) if table.sample(at) and is_numeric(table, at)]
    whole = [at for at in numeric if is_count_like(table, at)]
    return len(whole) < len(numeric) and all(
        key_of(table.name(at)) or (holds(table, at, bool) and _counts_on(table, at)) for at in whole
    )


def numbers_in(table: Table, at: int, rows: Codes) -> pd.Series:
    labels = table.labels(at, rows)
    return pd.Series(labels.each((max(filter(None, both_ways(text)), default=0) for text in labels.names), float))


def _series(table: Table, roles: Mapping[str, int], rows: Codes) -> list[np.ndarray]:
    """What the rows of one series share: all their keys but the time."""
    own = [at for role, at in roles.items() if role not in (*TIME_ROLES, "year", "month", "day", "id")]
    return [table.labels(at, rows).codes for at in own] or [np.zeros(len(rows))]


def never_changing(table: Table, roles: Mapping[str, int], columns: Sequence[int]) -> list[int]:
    """The columns that are above zero and the same in every week of a district, as a code is and no count."""
    rows = table.rows[:_COMPARED_ROWS]
    if not roles.keys() & set(TIME_ROLES):
        return []
    series = _series(table, roles, rows)
    grouped = ((at, numbers_in(table, at, rows).groupby(series)) for at in columns)
    return [at for at, own in grouped if own.size().max() > 3 and ((own.min() == own.max()) & (own.min() > 0)).all()]


def cases_answers(table: Table, keys: Keys, also: SourceSettings | None = None) -> list[Answer]:
    """An answer for each column that could have the cases. Running totals are offered only as such.

    Under weeks or districts that run across, an answer names the lowest heading, which all of them share.
    """

    def could_be(at: int) -> bool:
        last = table.headings[at][-1] if table.headings[at] else ""
        measure = measure_of(last) if last and not is_running_total(last) else None
        known = measure and measure.variable not in ("cases", "value")
        return not (known or read_period(last)) and is_numeric(table, at) and is_count_like(table, at)

    columns = [at for at, own in enumerate(table.headings) if at not in keys.taken and own and could_be(at)][:60]
    rows = table.rows[:_COMPARED_ROWS]
    frame = pd.DataFrame({at: numbers_in(table, at, rows) for at in columns})
    running = {at for at in columns if is_running_total(table.name(at))}
    if columns and keys.has_time:
        steps = frame.groupby(_series(table, keys.by_role, rows)).diff().dropna()
        rising = [at for at in columns if (steps[at] > 0).sum() > 1 and (steps[at] < 0).mean() < 0.1]
        later = frame.loc[steps.index]
        weekly = {
            own for at in rising for own in columns if ((steps[at] == later[own]) & (later[own] > 0)).mean() > 0.5
        }
        proven = {at for at in rising for own in weekly if at != own and (steps[at] == later[own]).mean() > 0.8}
        running |= proven | (set(rising) - weekly if proven else set())
    totals = {at for at in columns if _is_sum(frame, at)}
    headed = {at for at in columns if measure_of(table.name(at))}
    constant = never_changing(table, keys.by_role, columns)
    names = [table.headings[at][-1] for at in columns]
    answers = {}
    for at in sorted(columns, key=lambda at: (at in running, at not in totals, at not in headed, at in constant)):
        last = table.headings[at][-1]
        name = last if len(table.headings[at]) > 1 and names.count(last) > 1 else reference(table, at)
        settings = {"columns": {"cases": name}, **(also or {})} | ({"cumulative": True} if at in running else {})
        answers[name] = Answer(f"`{name}` has {'running totals of ' * (at in running)}the cases", settings)
    return list(answers.values())


def _is_sum(frame: pd.DataFrame, at: int) -> bool:
    """Whether the column is the sum of two or more of those just before it."""
    sums = frame.loc[:, frame.columns < at].iloc[:, ::-1].cumsum(axis=1).iloc[:, 1:]
    return bool(frame[at].any() and sums.eq(frame[at], axis=0).all().any())
