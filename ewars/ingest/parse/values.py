"""Reads the numbers of a table of counts, populations or indicators, and takes out those that cannot be."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.indicators import kind_of
from ewars.core.language import Message, msg
from ewars.core.names import folded
from ewars.ingest.books import MOST_CASES, Reason, sum_of
from ewars.ingest.context import Context, quoted
from ewars.ingest.diseases import core, exact
from ewars.ingest.files.grid import Codes, Labels
from ewars.ingest.layout.cells import Cell
from ewars.ingest.layout.deaths import disease_of_deaths
from ewars.ingest.layout.key_columns import columns_named, reference
from ewars.ingest.layout.roles import (
    TIME_ROLES,
    is_running_total,
    is_worked_out,
    measure_of,
    mentions_deaths,
    without_running,
)
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.vocabulary import is_total
from ewars.ingest.parse import labels
from ewars.ingest.parse.numbers import CellNumbers, read_numbers
from ewars.ingest.parse.readings import EVERY_DISEASE, IDENTITY, OtherColumns, Readings, same
from ewars.ingest.parse.records import Records, read_records
from ewars.ingest.parse.suppressed import with_suppressed
from ewars.ingest.parse.timing import Timed, place_in_time
from ewars.ingest.questions import Answer, Question
from ewars.ingest.witness import Witness

_FRACTIONS = 0.2
"""With a greater share of fractions, the numbers are rates or averages."""
_MOST_MEASURES = 8


def read_values(layout: Layout, context: Context, *, among_others: bool) -> Iterator[Readings]:
    others = _other_columns(layout, context)
    for melted in read_records(layout, context):
        for records in _by_variable(melted, context):
            timed = place_in_time(labels.with_one_code(labels.with_severities(records, context), context), context)
            if len(timed.records.rows):
                yield from _read(timed, context, among_others, others)


def _other_columns(layout: Layout, context: Context) -> OtherColumns | None:
    table, latest = layout.table, context.source.latest or ""
    timed = [at for role, at in layout.keys.items() if role in (*TIME_ROLES, "month")]
    if not (columns := [*layout.ignored, *(timed if len(timed) > 1 else [])]):
        return None
    names = [latest if at in columns_named(table, [latest]) else reference(table, at) for at in columns]
    return OtherColumns(names, replace(table.grid, codes=table.grid.codes[:, columns]))


def _by_variable(records: Records, context: Context) -> Iterator[Records]:
    """Splits the records by variable.

    In a DHIS2 export, the column that names the disease may name the population or the rain too.
    """
    names = records.keys.get("disease")
    if names is None or "disease" in records.across or list(records.cells) != ["cases"]:
        yield records
        return
    given = {folded(name): role for role, own in context.source.columns.items() for name in own if role != "cases"}

    plain_ones = {core(name) for name in names.names if not is_running_total(name)}

    def variable(name: str) -> str:
        """A row's label is judged as a column's heading would be. What has no variable is left out."""
        measure = measure_of(name)
        if named := given.get(folded(name)) or context.indicators.get(folded(name)):
            return named
        if exact(name) in context.diseases.by_name:
            return "cases"
        if is_running_total(name) and core(without_running(name)) in plain_ones:
            return ""
        if mentions_deaths(name):
            return name if disease_of_deaths(without_running(name), context) is None else "deaths"
        if context.diseases.is_disease(name) and is_worked_out(name) and len(names.names) > 1:
            return ""
        if context.diseases.is_disease(name) or not measure:
            return "cases"
        if measure.variable == "indicator" and (kind_of(name).name != "other" or " " not in name):
            return name
        return "population" if measure.variable == "population" else "cases"

    variables = names.renamed([variable(name) for name in names.names])
    for code, name in enumerate(variables.names):
        part = records[variables.codes == code]
        if name != "cases":
            context.books.leave(Reason.OTHER_MEASURES, part.cases())
        if not name:
            what = msg(
                "The numbers for {names} are no new cases, and are left out.", names=part.keys["disease"].used()[:5]
            )
            context.report.add("other-measures", what, part.table.grid.place(), note=True, count=0)
            continue
        plain = all(
            (measure := measure_of(text)) and measure.variable == "cases" and not measure.about and not measure.kind
            for text in part.keys["disease"].used()
        )
        keys = {role: own for role, own in part.keys.items() if role != "disease" or (name == "cases" and not plain)}
        own = [disease_of_deaths(without_running(text), context) for text in part.keys["disease"].used()]
        if name == "deaths" and all(own):
            whose = dict(zip(part.keys["disease"].used(), map(str, own), strict=True))
            keys["disease"] = part.keys["disease"].renamed([whose.get(text, "") for text in part.keys["disease"].names])
        yield replace(part, keys=keys, cells={name: part.cells["cases"]})


def _read(timed: Timed, context: Context, among_others: bool, others: OtherColumns | None) -> Iterator[Readings]:
    records, length = timed.records, len(timed.records.rows)
    if "cases" in records.cells or "disease" in records.keys:
        disease = labels.diseases(records, context, among_others=among_others)
        kept = disease.each(name != EVERY_DISEASE for name in disease.names)
    elif "deaths" in records.cells and (whose := _whose_deaths(records, context, among_others)):
        disease, kept = whose, same(True, length)
    else:
        records = replace(records, cells={name: own for name, own in records.cells.items() if name != "deaths"})
        disease, kept = Labels.same(EVERY_DISEASE, length), same(bool(records.cells), length)
    if not kept.all() and "cases" in records.cells:
        context.books.leave(Reason.OTHER_DISEASES, records[~kept].cases())
    if not kept.any():
        return
    records, week = records[kept], timed.week if kept.all() else timed.week[kept]
    blank = labels.unread(records, disease if kept.all() else disease[kept], week, context, among_others=among_others)
    blank = replace(blank, step=timed.step, group=labels.groups(records), others=[others])
    if timed.day is not None:
        blank = replace(blank, day=timed.day[kept], lengths=timed.lengths)
    for name, numbers in read_numbers(records.table.grid, records.cells, records.rows, context).items():
        cells = _Cells(replace(blank, variable=name, value=numbers.values), numbers, records, context)
        yield cells.counts() if name == "cases" else cells.deaths() if name == "deaths" else cells.measures()


def _whose_deaths(records: Records, context: Context, among_others: bool) -> Labels | None:
    """The weather is every disease's, but deaths are not."""
    try:
        return labels.diseases(records, context, among_others=among_others)
    except Question as question:
        context.doubt(
            question, "whose-deaths", msg("It is not clear which cases these deaths belong to, so they are left out.")
        )
        return None


class _Cells:
    def __init__(self, readings: Readings, numbers: CellNumbers, records: Records, context: Context) -> None:
        self.readings, self.records, self.context = readings, records, context
        self.values: Floats = numbers.values
        self.kinds = numbers.kinds
        self.codes: Codes = records.cells[readings.variable]

    def _typed(self, chosen: Mask) -> str:
        return quoted(map(self.records.table.grid.text, np.unique(self.codes[chosen][:1000]).tolist()), 4)

    def _drop(self, kind: str, what: Message, chosen: Mask, *, note: bool = False) -> None:
        if chosen.any():
            detail = f"Found: {self._typed(chosen)}."
            self.context.report.add(
                kind,
                what,
                self.readings.first(chosen),
                count=int(chosen.sum()),
                detail=detail,
                note=note,
                subject=self.readings.variable,
            )
            if self.readings.variable == "cases":
                self.context.books.leave(Reason.IMPOSSIBLE, sum_of(self.values[chosen]))
            self.values[chosen] = np.nan

    def measures(self) -> Readings:
        name = self.readings.variable
        self._drop(
            "unreadable",
            msg("A value of {name} is no number, and is taken as missing.", name=name),
            self.kinds >= Cell.TEXT,
        )
        if name == "population":
            wrong = (self.values < 1) | (self.values > 1e10)
            self._drop("impossible-population", msg("The population is impossible, and is taken as missing."), wrong)
        return self.readings

    def deaths(self) -> Readings:
        """A dash is read as an empty cell is, unless the settings say that it is zero."""
        values, dashes = self.values, self.kinds == Cell.DASH
        wrong = (self.kinds >= Cell.TEXT) | (values < 0) | (values % 1 > 0)
        self._drop("unreadable", msg("A count of deaths is no whole number, and is taken as unknown."), wrong)
        readings = self.readings.with_zeros(dashes & (self.context.source.dash == "zero"), Witness.DASH)
        return replace(readings, empty=(self.kinds == Cell.EMPTY) | (dashes & np.isnan(readings.value)))

    def counts(self) -> Readings:
        values, kinds = self.values, self.kinds
        readings = with_suppressed(self.readings, self.records.table.grid, self.codes, kinds, self.context)
        text = kinds == Cell.TEXT
        if text.sum() > max(np.count_nonzero(kinds == Cell.NUMBER), 2):
            fault = f"most counts are not numbers, such as {self._typed(text)}. Which column has the cases?"
            raise Question(readings.first(text), fault, typed="columns.cases")
        self._drop("unreadable", msg("A count is no number, and is taken as missing."), text)
        self._drop("marked-missing", msg("A count is marked as missing."), kinds == Cell.MISSING, note=True)
        self._drop("negative", msg("A count is negative, and is taken as missing."), values < 0)
        self._drop("huge", msg("A count is impossibly large, and is taken as missing."), values > MOST_CASES)
        kept = self._whole()
        readings, dashes = replace(readings, empty=kinds == Cell.EMPTY), kinds == Cell.DASH
        return (self._with_dashes(readings, dashes) if dashes.any() else readings)[kept]

    def _whole(self) -> Mask:
        """Which readings to keep: a column of averages among the diseases is none of them."""
        values, disease = self.values, self.readings.disease
        rounded = np.rint(values)
        fraction = (values > rounded) | (values < rounded)
        # A formula may leave 2.9999999999 for 3.
        near = np.flatnonzero(fraction)
        fraction[near] = np.abs(values[near] - rounded[near]) > 1e-6
        self.context.books.leave(Reason.IMPOSSIBLE, sum_of(values[near]) - sum_of(rounded[near]))
        values[near] = rounded[near]
        if not fraction.any():
            return same(True, len(values))
        size = len(disease.names)
        fractions, positive = (
            np.bincount(disease.codes[fraction], minlength=size),
            np.bincount(disease.codes[(values > 0) | fraction], minlength=size),
        )
        rates = (fractions > _FRACTIONS * positive) & (fractions > 2)
        if rates[positive > 0].all():
            question = (
                f"The numbers are not whole: {self._typed(fraction)}. They look like rates or averages, "
                "and ewars needs counts of cases. If they are an indicator, what is it called?"
            )
            raise Question(self.readings.first(fraction), question, self._whole_rows(fraction), typed="values")
        if (left := rates[disease.codes]).any():
            names = [name.rpartition(IDENTITY)[2] for name, rate in zip(disease.names, rates, strict=True) if rate]
            what = msg("The numbers for {names} are not whole, so they are no counts, and are left out.", names=names)
            self.context.report.add("not-counts", what, self.readings.first(left))
            self.context.books.leave(Reason.OTHER_MEASURES, sum_of(values[left]))
        self._drop("fraction", msg("A count is not a whole number, and is taken as missing."), fraction & ~left)
        return ~left

    def _whole_rows(self, fraction: Mask) -> Iterator[Answer]:
        """Rates may stand among the counts, with a column that says which is which."""
        other = self.readings.others[0]
        for at, name in enumerate(other.names if other else ()):
            assert other
            kinds = other.grid.labels(other.grid.codes[self.readings.row, at])
            if len(kinds.names) <= _MOST_MEASURES:
                for value in sorted(set(kinds.names) - set(kinds[fraction].used())):
                    yield Answer(f"only those with `{value}`", {"where": {name: [value]}})

    def _with_dashes(self, readings: Readings, dashes: Mask) -> Readings:
        """A cross-table that never writes 0 writes a dash for it, as TabNet does."""
        setting, report = self.context.source.dash, self.context.report
        totals = any(map(is_total, (name for own in self.records.keys.values() for name in own.names)))
        never_zero = setting is None and not self.context.source.shape and not (self.values == 0).any()
        usual = never_zero and (totals or (bool(self.records.across) and dashes.mean() > 0.05))
        if setting == "zero" or usual:
            self.context.guesses.append({"dash": "zero"})
            readings = readings.with_zeros(dashes, Witness.DASH)
            what, detail = msg("A dash is read as zero cases."), "If it means no report, set `dash: missing`."
            report.add("dash", what, readings.first(dashes), detail=detail, note=bool(setting) or totals)
        elif setting is None and self.context.source.blank == "zero":
            return replace(readings, empty=readings.empty | dashes)
        elif never_zero:
            answers = [Answer("no cases", {"dash": "zero"}), Answer("no report", {"dash": "missing"})]
            question = Question(readings.first(dashes), "No count is 0. What does a dash mean?", answers)
            self.context.doubt(question, "dash-missing", msg("A dash is read as no report."), count=dashes.sum())
        else:
            self.context.guesses.append({"dash": "missing"})
            what, detail = msg("A dash is read as no report."), "If it means zero cases, set `dash: zero`."
            report.add(
                "dash-missing", what, readings.first(dashes), count=int(dashes.sum()), detail=detail, note=bool(setting)
            )
        return readings
