"""Reads what the heading of each column of numbers says by itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ewars.core.names import folded
from ewars.ingest.context import Context
from ewars.ingest.diseases import core
from ewars.ingest.layout.cells import Cell, both_ways, kind_of_cell
from ewars.ingest.layout.facility_headings import is_consultations
from ewars.ingest.layout.find_tables import Table
from ewars.ingest.layout.key_columns import Keys, columns_named
from ewars.ingest.layout.periods import WEEK_WORD, YEAR, read_period
from ewars.ingest.layout.roles import TIME_ROLES, Measure, key_of, measure_of
from ewars.ingest.layout.vocabulary import is_age_group, is_origin, is_total, sexes
from ewars.settings.sources import ROLES

_WEEK_INSIDE = re.compile(rf"(?<![a-z0-9])(?:{YEAR}[ _-]?)?{WEEK_WORD}[ _.-]?\d\d?(?:[ _/-]{YEAR})?(?![a-z0-9])", re.I)
_ONE_WEEK = rf"(?:{YEAR}[ _-]?)?(?:{WEEK_WORD}[ _.-]?)?\d\d?(?:[ _/-]{YEAR})?"
_SEVERAL_WEEKS = re.compile(rf"(?=.*?(?<![a-z]){WEEK_WORD}){_ONE_WEEK} ?(?:[-–]|to|al?|bis) ?{_ONE_WEEK}", re.I)
_FLAG = re.compile(r"(.+) (flags?|footnotes?|marks?)")
_YEAR_INSIDE = re.compile(rf"(?<!\d){YEAR}(?!\d)")


@dataclass
class Column:
    """A column of numbers. `says` has what its heading gives of the roles that a long table has columns for."""

    position: int
    variable: str = ""
    says: dict[str, str] = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)
    """Parts of the heading whose meaning depends on the other columns."""
    total: bool = False
    kind: str = ""
    """The kind of cases, such as "confirmed"; or `value` for a heading that says nothing."""
    flag: int | None = None
    """The column beside it whose marks say why a cell is empty."""


def is_count_like(table: Table, at: int) -> bool:
    numbers = [pair for cell in table.sample(at) if (pair := both_ways(cell)) != (None, None)]
    return bool(numbers) and all(any(one is not None and one.is_integer() for one in pair) for pair in numbers)


def is_numeric(table: Table, at: int) -> bool:
    kinds = [kind_of_cell(cell) for cell in table.sample(at)[:60]]
    return kinds.count(Cell.TEXT) <= len(kinds) / 2


@dataclass
class Headings:
    table: Table
    keys: Keys
    context: Context

    def read(self, positions: list[int]) -> list[Column]:
        table, source = self.table, self.context.source
        self.named = {
            at: role
            for role, names in source.columns.items()
            if role not in ROLES or role in ("cases", "population")
            for at in columns_named(table, names) or self._same_disease(role, names, positions)
        }
        labels = [label for at in positions for label in table.headings[at]]
        parts = list(dict.fromkeys(part for label in labels for part in _parts(label)))
        self.sexes = dict(zip(parts, sexes(parts), strict=True))
        if not {"female", "male"} <= set(self.sexes.values()):
            self.sexes = {}
        # Forms for integrated disease surveillance put C and D, cases and deaths, under each disease.
        self.initialled = {table.headings[at][-1] for at in positions if len(table.headings[at]) > 1} == {"C", "D"}
        self.ages = sum(map(is_age_group, parts)) > 1
        self.origins = sum(map(is_origin, parts)) > 1
        self.years = (
            "year" not in self.keys.by_role
            and len({y for x in labels for y in _YEAR_INSIDE.findall(x)}) > self.keys.has_time
        )
        flags = self._flags()
        columns = [column for at in positions if at not in flags.values() and (column := self._column(at))]
        for column in columns:
            column.flag = flags.get(column.position)
        self._without_banner([column for column in columns if len(table.headings[column.position]) > 1])
        if not source.shape and "consultations" not in source.columns:
            columns = self._with_consultations(columns)
        if "cases" in self.named.values():
            columns = [own for column in columns if (own := self._beside_cases(column))]
        return columns

    def _with_consultations(self, columns: list[Column]) -> list[Column]:
        """Alone they are the cases, and the settings may have made them a disease or an indicator."""
        taken = {*self.context.indicators, *self.context.diseases.by_name}
        names = {own.position: self.table.name(own.position) for own in columns if own.position not in self.named}
        found = [at for at, name in names.items() if is_consultations(name) and folded(name) not in taken]
        if len(found) != 1 or not any(own.variable in ("", "cases") for own in columns if own.position not in found):
            return columns
        return [Column(own.position, "consultations") if own.position in found else own for own in columns]

    def _flags(self) -> dict[int, int]:
        """For each column, the one that has its heading followed by "flag"; unless the settings make that a disease."""
        names = {folded(self.table.name(at)): at for at in range(len(self.table.headings))}
        return {
            names[flagged[1]]: at
            for name, at in names.items()
            if (flagged := _FLAG.fullmatch(name)) and flagged[1] in names and name not in self.context.diseases.by_name
        }

    def _without_banner(self, columns: list[Column]) -> None:
        """Words that stand over all the columns tell none of them from another."""
        banners = {self.table.headings[column.position][0] for column in columns}
        if len(banners) == 1 and len(columns) > 1 and not self.context.diseases.is_disease(min(banners)):
            for column in columns:
                column.labels = [label for label in column.labels if label not in banners]

    def _same_disease(self, role: str, names: Sequence[str], positions: list[int]) -> list[int]:
        """One sheet may say "Dengue" where another says "Dengue Fever"."""
        cores = {core(name) for name in names if role == "cases" and self.context.diseases.is_disease(name)}
        return [at for at in positions if core(self.table.name(at)) in cores][:1]

    def _beside_cases(self, column: Column) -> Column | None:
        if column.position in self.named or column.variable not in ("", "cases"):
            return column
        name = self._indicator(self.table.name(column.position))
        return None if column.says or name in ROLES else Column(column.position, name)

    def _indicator(self, label: str) -> str:
        return self.context.indicators.get(folded(label), label)

    def _column(self, at: int) -> Column | None:
        column, heading, name = Column(at), self.table.headings[at], self.table.name(at)
        given = self.named.get(at) or self.context.indicators.get(folded(name))
        chosen = {folded(text) for text in self.context.source.columns.get(given or "", ())}
        whole = folded(name) in chosen or f"column {at + 1}" in chosen or folded(name) in self.context.indicators
        if given and (len(heading) == 1 or whole):
            is_disease = given == "cases" and self.context.diseases.is_disease(name) and not self.context.source.disease
            about = (measure.about if (measure := measure_of(name)) else name) if is_disease else ""
            return Column(at, given, {"disease": about} if about and "disease" not in self.keys.by_role else {})
        dimension = ""
        for depth, label in enumerate(heading):
            key = key_of(label) if depth < len(heading) - 1 else None
            if at in self.table.initials and label == heading[-1] and not dimension:
                column.labels.append(label)
            elif self.initialled and depth and label in ("C", "D"):
                self._measure("cases" if label == "C" else "deaths", column)
            elif folded(label) in chosen:
                column.variable = given or ""
            elif key and key.role in ("district", "disease", "year", "age", "sex", *TIME_ROLES):
                dimension = "week" if key.role in TIME_ROLES else key.role
            elif (dimension and dimension not in self.keys.by_role and not measure_of(label)) or (
                dimension == "district" and not column.says and dimension not in self.keys.by_role
            ):
                column.says[dimension], dimension = label, ""
            else:
                self._label(label, column)
        column.variable = given or column.variable
        if column.variable == "ignored" or (
            not (column.variable == "cases" and not column.labels and not column.kind)
            and not column.says
            and not is_numeric(self.table, at)
        ):
            return None
        return column

    def _label(self, label: str, column: Column) -> None:
        period, timed = read_period(label, not self.keys.has_time and label.startswith("4")), self.keys.has_time
        if period and period.is_year and self.years:
            column.says["year"] = label
        elif period and not period.is_year and not timed:
            # Under a week's number, a date that could be read two ways adds nothing.
            if "week" not in column.says or len(set(period.days)) == 1:
                column.says["week"] = label
        elif not timed and _SEVERAL_WEEKS.fullmatch(label):
            column.says["week"] = "Total"
        elif not timed and (inside := _WEEK_INSIDE.search(label)) and not is_total(label):
            column.says["week"] = inside[0]
            self._rest(label.replace(inside[0], " "), column)
        elif (
            self.years
            and len(years := _YEAR_INSIDE.findall(label)) == 1
            and _is_known(label.replace(years[0], " "), self.context)
        ):
            column.says["year"] = years[0]
            self._rest(label.replace(years[0], " "), column)
        elif groups := self._groups(label):
            column.says.update(groups)
            # In "男(male)", one word translates the other.
            label = re.sub(r"^[^\0-\u024f]+ ?(?=\()", "", label)
            self._rest(
                re.sub("|".join(rf"(?<![^\W_]){re.escape(x)}(?![^\W_])" for x in groups.values()), " ", label), column
            )
        else:
            self._measure(label, column)

    def _groups(self, label: str) -> dict[str, str]:
        found: dict[str, str] = {}
        for part in _parts(label):
            if self.sexes.get(part):
                found.setdefault("sex", part)
            elif self.ages and is_age_group(part):
                found.setdefault("age", part)
            elif self.origins and is_origin(part):
                found.setdefault("imported", part)
        return found

    def _rest(self, text: str, column: Column) -> None:
        if text := " ".join(text.replace("_", " ").split()).strip(" .,:-()/"):
            if self._groups(text) and not column.says.keys() & {"sex", "age", "imported"}:
                self._label(text, column)
            else:
                self._measure(text, column)

    def _measure(self, label: str, column: Column) -> None:
        measure = measure_of(label)
        if folded(label) in self.context.indicators:
            measure = Measure("indicator")
        if measure and measure.variable == "indicator" and folded(label) in self.context.diseases.by_name:
            measure = None
        if measure is None:
            if is_total(label):
                column.total = True
                if self.context.diseases.is_disease(label):
                    column.labels.append(" ".join(word for word in re.split("[ _]", label) if not is_total(word)))
            elif not label.startswith("("):
                column.labels.append(label)
        elif measure.variable in ("cases", "value"):
            column.variable, column.kind = (
                column.variable or "cases",
                measure.kind or measure.variable.replace("cases", ""),
            )
            column.labels += [measure.about] if measure.about else []
            column.total |= is_total(label) and not measure.about
        elif column.variable != "ignored":
            column.variable = self._indicator(label) if measure.variable == "indicator" else measure.variable


def _parts(label: str) -> list[str]:
    """The label, and the pieces of one such as "Dengue cases, 0-4 years" that may name a group."""
    pieces = [piece.strip() for piece in re.split(r"[,()]", label)]
    words = label.replace("_", " ").split()
    ends = [" ".join(words[-size:]) for size in (3, 2, 1) if size < len(words)]
    return [
        part
        for part in dict.fromkeys([label, *pieces, *ends, *words[:1]])
        if part and (len(part) > 1 or part == label or len(words) == 2)
    ]


def _is_known(rest: str, context: Context) -> bool:
    return (
        not folded(rest)
        or bool(measure_of(rest))
        or is_total(rest)
        or context.diseases.is_disease(rest)
        or bool(key_of(rest))
    )
