"""What every district's sheet has: the cells to type in, the threshold, the level and the action."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ewars.bulletin.channel.workbook import formulas
from ewars.core.arrays import known
from ewars.core.language import Message, msg
from ewars.core.privacy import SmallCounts
from ewars.core.spreadsheets import fit_to_a4, put_text
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.project import Project

PAST_WEEKS = 6
WARM_UP = 8
"""Hidden weeks before those shown: the longest that a run of four can be, with a gap after each week."""
HEADER_ROW = 5
_INPUT = PatternFill("solid", fgColor="FFF9DB")

Cells: TypeAlias = dict[str, str | float | None]


class DistrictSheet(ABC):
    """Typed values on the left, then the results, then the working, and on the far right the model's numbers."""

    def __init__(
        self, sheet: Worksheet, project: Project, disease: EwarsAssessment, code: str, small: SmallCounts
    ) -> None:
        self.sheet, self.project, self.disease, self.code, self.small = sheet, project, disease, code, small
        self.fit = disease.batch_of[code].fit.districts[code]
        self.parameters, self.say = self.fit.parameters, project.language.say
        self.headers: dict[str, Message | str] = {
            "week": msg("Week"),
            "start": msg("Starts"),
            "cases": msg("Cases"),
            **{f"value {name}": project.indicator_name(name) for name in self.indicators},
            "population": msg("Population"),
            **self._results(),
        }
        self.column = {key: number for number, key in enumerate(self.headers, start=1)}
        self._letter = {key: get_column_letter(number) for key, number in self.column.items()}
        self.side, self.side_row = len(self.headers) + 2, 0
        panel = disease.panel
        hidden = WARM_UP + self.parameters.alarm_window
        weeks = np.arange(max(panel.first, panel.last - PAST_WEEKS - hidden + 1), panel.last + WEEKS_A_YEAR + 1)
        self.weeks: list[int] = weeks[
            self.parameters.rules.weeks_used(panel.calendar.years_and_weeks(weeks)[1])
        ].tolist()
        self.first_row, self.last_row = HEADER_ROW + 1, HEADER_ROW + len(self.weeks)
        self.limits_ahead = disease.limits_ahead(code, WEEKS_A_YEAR)[0]
        self.words, self.actions = {}, {}
        for level in EwarsSettings.levels:
            label = f"{level.shape} {self.say(level.word)}"
            self.words[level], action = self._aside(label, [self.say(disease.action(code, level))])
            self.actions[self.words[level]] = action
        self.watch, action = self._aside(msg("No alert yet"), [self.say(disease.watch_action(code))])
        self.actions[self.watch] = action

    @property
    def indicators(self) -> Sequence[str]:
        """The indicators that are typed in."""
        return ()

    @abstractmethod
    def _results(self) -> dict[str, Message | str]:
        """The headings of the columns after the typed ones. A column without a heading is hidden."""

    @abstractmethod
    def _about(self) -> Message:
        """A sentence on how far the sheet's levels can be trusted."""

    @abstractmethod
    def _own_cells(self, row: int, week: int, at: Mapping[str, str], before: Mapping[str, str]) -> Cells:
        """The formulas of the rules, which must give `own` and `stands` as numbers of `Level`, and `high`."""

    def write(self) -> None:
        self._write_heading()
        for row, week in enumerate(self.weeks, start=self.first_row):
            self._write_values(row, week)
            self._write_formulas(row, week)
            self.sheet.row_dimensions[row].hidden = week <= self.disease.panel.last - PAST_WEEKS
        self._guard_inputs()
        for level in EwarsSettings.levels:
            if level.raised:
                fill, font = PatternFill("solid", bgColor=level.colour[1:]), Font(color="FFFFFF", bold=True)
                rule = FormulaRule([f"{self._at('level', self.first_row)}={self.words[level]}"], fill=fill, font=font)  # type: ignore[no-untyped-call]
                self.sheet.conditional_formatting.add(self._span("level"), rule)
        self.sheet.freeze_panes = f"B{self.first_row}"
        self.sheet.print_area = f"A1:{self._at('action', self.last_row)}"
        fit_to_a4(self.sheet)

    def _at(self, key: str, row: int) -> str:
        return f"{self._letter[key]}{row}"

    def _span(self, key: str) -> str:
        return f"{self._at(key, self.first_row)}:{self._at(key, self.last_row)}"

    def _aside(self, label: Message | str, values: Sequence[float | str]) -> list[str]:
        """Writes a labelled row below the weeks' rows that may be hidden, and returns its cells' addresses."""
        self.side_row = max(self.side_row + 1, self.last_row - WEEKS_A_YEAR + 3)
        for column, value in enumerate([self.say(label), *values], start=self.side):
            if isinstance(value, str):
                put_text(self.sheet, self.side_row, column, value)
            else:
                self.sheet.cell(self.side_row, column, value)
        return [f"${get_column_letter(self.side + at)}${self.side_row}" for at in range(len(values) + 1)]

    def _write_heading(self) -> None:
        project = self.project
        title = [project.district_name(self.code), project.disease_name(self.disease.panel.disease), project.title]
        title += [msg("Simulated data.")] if project.settings.simulated else []
        put_text(self.sheet, 1, 1, " · ".join(map(self.say, title))).font = Font(bold=True, size=13)
        how = msg(
            "Type each week's numbers in the yellow cells. Leave a cell empty if its number is unknown; 0 means none."
        )
        put_text(self.sheet, 2, 1, self.say(how))
        put_text(self.sheet, 3, 1, self.say(self._about()))
        for key, label in self.headers.items():
            cell = put_text(self.sheet, HEADER_ROW, self.column[key], self.say(label))
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="bottom")
            self.sheet.column_dimensions[cell.column_letter].width = {"level": 26, "action": 70}.get(key, 13)
            self.sheet.column_dimensions[cell.column_letter].hidden = not label
        self.sheet.column_dimensions[get_column_letter(self.side)].width = 30

    def _write_values(self, row: int, week: int) -> None:
        disease, panel = self.disease, self.disease.panel
        typed: Cells = dict.fromkeys(["cases", *(f"value {name}" for name in self.indicators)])
        if week <= panel.last:
            cell, cleaned = disease.cell(self.code, week), not self.parameters.dashboard_compatible
            limit, cases = disease.limit[cell], known(panel.cases[cell])
            typed["cases"] = self.say(self.small.show(cases)) if self.small.hidden(panel.cases[cell]) else cases
            typed["population"] = known(panel.population_in_force[cell])
            for name in self.indicators:
                typed[f"value {name}"] = known(panel.indicator(name, cleaned=cleaned)[cell])
        else:
            limit, above = self.limits_ahead[week - panel.last - 1], self._at("population", row - 1)
            typed["population"] = f'=IF(ISNUMBER({above}),{above},"")'
        for key, value in typed.items():
            self.sheet.cell(row, self.column[key], value).fill = _INPUT
        put_text(self.sheet, row, self.column["week"], str(panel.calendar.week(week)))
        self.sheet.cell(row, self.column["start"], panel.calendar.start(week))
        self.sheet.cell(row, self.column["limit"], known(limit)).number_format = "0.0000"

    def _write_formulas(self, row: int, week: int) -> None:
        at, before = ({key: self._at(key, own) for key in self.column} for own in (row, row - 1))
        dashboard = self.parameters.dashboard_compatible
        cells: Cells = {
            "threshold": formulas.threshold(
                at["limit"], self._population(at), self.parameters.min_cases, dashboard=dashboard
            ),
            "above": formulas.reaches(at["cases"], at["threshold"], "0" if dashboard else '""'),
            "level": formulas.level(
                at["own"], at["stands"], at["high"], self._begun(row, week), self.words, self.watch
            ),
            "action": formulas.action(at["level"], self.actions),
        }
        for key, formula in (cells | self._own_cells(row, week, at, before)).items():
            self.sheet.cell(row, self.column[key]).value = formula

    def _population(self, at: Mapping[str, str]) -> str | None:
        """The cell that turns the channel's rates into cases, unless the channel is in cases already."""
        return at["population"] if self.fit.per_population else None

    def _begun(self, row: int, week: int) -> str:
        """A formula for whether anything has been typed for this week or a later one."""
        last_typed = f"{get_column_letter(self.column['population'] - 1)}{self.last_row}"
        return "TRUE" if week <= self.disease.panel.last else f"COUNT({self._at('cases', row)}:{last_typed})>0"

    def _guard_inputs(self) -> None:
        ranges: dict[str, tuple[float, float]] = {"cases": (0, np.inf), "population": (1, np.inf)}
        ranges |= {f"value {name}": self.project.settings.indicator(name).possible(name) for name in self.indicators}
        for key, (low, high) in ranges.items():
            rule = DataValidation(
                type="decimal" if key.startswith("value") else "whole",
                formula1=f"{max(low, -1e12):f}",
                formula2=f"{min(high, 1e12):f}",
                operator="between",
                allow_blank=True,
                showErrorMessage=True,
                error=self.say(msg("That number is not possible here.")),
            )
            rule.add(self._span(key))
            self.sheet.add_data_validation(rule)
