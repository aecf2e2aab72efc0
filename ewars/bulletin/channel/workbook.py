"""The surveillance workbook (guide, step 16): a sheet per district, in which someone offline can type a week."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ewars.bulletin.channel import ewars_diseases, formulas
from ewars.bulletin.site import Part
from ewars.core.arrays import known
from ewars.core.atomic import replacing
from ewars.core.language import Message, msg
from ewars.core.privacy import SmallCounts
from ewars.core.spreadsheets import fit_to_a4, put_text, sheet_title
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.words import NO_MODEL
from ewars.methods.channel.model import ClassicModel, season_blocks
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.project import Project

MOST_SHEETS = 200
MOST_SHEETS_WITH_ALERTS = 50
PAST_WEEKS = 6
WARM_UP = 8
"""Hidden weeks before those shown: the longest that a run of four can be, with a gap after each week."""
HEADER_ROW = 5
_WORKING = ("counted", "gap", "blind", "alarms over gaps", "own", "stands")
"""Hidden columns, which keep a level standing over missing data."""
_INPUT = PatternFill("solid", fgColor="FFF9DB")


class SurveillanceWorkbook(Part):
    def write(self) -> None:
        site = self.site
        sheets = [
            (disease, code) for disease in ewars_diseases(site).values() for code in site.by_name(disease.batch_of)
        ]
        about = msg("The surveillance workbook. Type a week's numbers, without a connection, and see the response.")
        if len(sheets) > MOST_SHEETS:
            sheets.sort(key=lambda sheet: -sheet[0].level_at(sheet[1], site.week))
            sheets = sheets[:MOST_SHEETS_WITH_ALERTS]
            about = msg(
                "The surveillance workbook of the districts with the highest levels. Ask the centre for others."
            )
        if sheets:
            write_workbook(site.project, sheets, site.download("workbook.xlsx", about), site.small_counts)


def write_workbook(
    project: Project, sheets: Sequence[tuple[EwarsAssessment, str]], path: Path, small: SmallCounts
) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    several = len({disease.panel.disease for disease, _ in sheets}) > 1
    for disease, code in sheets:
        name = project.district_name(code) + (f" ({project.disease_name(disease.panel.disease)})" if several else "")
        _DistrictSheet(book.create_sheet(sheet_title(name, book.sheetnames)), project, disease, code, small).write()
    with replacing(path) as draft:
        book.save(draft)


class _DistrictSheet:
    """Typed values on the left, then the results, then the working, and on the far right the model's numbers."""

    def __init__(
        self, sheet: Worksheet, project: Project, disease: EwarsAssessment, code: str, small: SmallCounts
    ) -> None:
        self.sheet, self.project, self.disease, self.code, self.small = sheet, project, disease, code, small
        self.fit = disease.batch_of[code].fit.districts[code]
        self.parameters, self.say = self.fit.parameters, project.language.say
        names = {name: project.indicator_name(name) for name in self.parameters.indicators}
        self.headers: dict[str, Message | str] = {
            "week": msg("Week"),
            "start": msg("Starts"),
            "cases": msg("Cases"),
            **{f"value {name}": label for name, label in names.items()},
            "population": msg("Population"),
            "threshold": msg("Threshold"),
            "probability": msg("Probability"),
            "level": msg("Level"),
            "action": msg("Action"),
            "above": msg("Outbreak week"),
            "alarm": msg("Alarm"),
            "limit": msg("Channel limit"),
            **{f"mean {name}": msg("Mean of {indicator}", indicator=label) for name, label in names.items()},
            "above run": msg("Outbreak weeks in a row"),
            "alarm run": msg("Alarms in a row"),
            **dict.fromkeys(_WORKING, ""),
        }
        self.column = {key: number for number, key in enumerate(self.headers, start=1)}
        self.side, self.side_row = len(self.headers) + 2, 0
        self.coefficients: dict[tuple[int, int], list[str]] = {}
        panel = disease.panel
        hidden = WARM_UP + self.parameters.alarm_window
        weeks = np.arange(max(panel.first, panel.last - PAST_WEEKS - hidden + 1), panel.last + WEEKS_A_YEAR + 1)
        self.weeks: list[int] = weeks[
            self.parameters.rules.weeks_used(panel.calendar.years_and_weeks(weeks)[1])
        ].tolist()
        self.first_row, self.last_row = HEADER_ROW + 1, HEADER_ROW + len(self.weeks)
        self.blanked = bool(disease.telling[panel.row_of[code], self.weeks[0] - panel.first :].any())
        self.limits_ahead = disease.limits_ahead(code, WEEKS_A_YEAR)[0]
        self.alarm_threshold = self._aside(msg("Alarm threshold"), [self.parameters.alarm_threshold])[1]
        self.words, self.actions = {}, {}
        for level in EwarsSettings.levels:
            label = f"{level.shape} {self.say(level.word)}"
            self.words[level], action = self._aside(label, [self.say(disease.action(code, level))])
            self.actions[self.words[level]] = action
        self.watch, action = self._aside(msg("No alert yet"), [self.say(disease.watch_action(code))])
        self.actions[self.watch] = action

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
        return f"{get_column_letter(self.column[key])}{row}"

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
        project, model = self.project, self.fit.live.model
        title = [project.district_name(self.code), project.disease_name(self.disease.panel.disease), project.title]
        title += [msg("Simulated data.")] if project.settings.simulated else []
        put_text(self.sheet, 1, 1, " · ".join(map(self.say, title))).font = Font(bold=True, size=13)
        how = msg(
            "Type each week's numbers in the yellow cells. Leave a cell empty if its number is unknown; 0 means none."
        )
        put_text(self.sheet, 2, 1, self.say(how))
        if not isinstance(model, ClassicModel):
            about = NO_MODEL[model]
        elif self.disease.model_name(self.code) != "classic":
            about = msg(
                "This sheet uses the classic model. The bulletin uses the pooled model, so their alarms can differ."
            )
        else:
            about = self.disease.record(self.code)
            if self.disease.evaluation.unreliable[self.disease.panel.row_of[self.code]]:
                about = msg("{first} {second}", first=f"⚠ {self.say(msg('unreliable'))}:", second=about)
        put_text(self.sheet, 3, 1, self.say(about))
        for key, label in self.headers.items():
            cell = put_text(self.sheet, HEADER_ROW, self.column[key], self.say(label))
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="bottom")
            self.sheet.column_dimensions[cell.column_letter].width = {"level": 26, "action": 70}.get(key, 13)
            self.sheet.column_dimensions[cell.column_letter].hidden = key in _WORKING
        self.sheet.column_dimensions[get_column_letter(self.side)].width = 30

    def _write_values(self, row: int, week: int) -> None:
        disease, panel = self.disease, self.disease.panel
        typed: dict[str, str | float | None] = dict.fromkeys(
            ["cases", *(f"value {name}" for name in self.parameters.indicators)]
        )
        if week <= panel.last:
            cell, cleaned = disease.cell(self.code, week), not self.parameters.dashboard_compatible
            limit, cases = disease.limit[cell], known(panel.cases[cell])
            typed["cases"] = self.say(self.small.show(cases)) if self.small.hidden(panel.cases[cell]) else cases
            typed["population"] = known(panel.population_in_force[cell])
            for name in self.parameters.indicators:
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
        parameters, panel = self.parameters, self.disease.panel
        at = {key: self._at(key, row) for key in self.column}
        last_typed = f"{get_column_letter(self.column['population'] - 1)}{self.last_row}"
        begun = "TRUE" if week <= panel.last else f"COUNT({at['cases']}:{last_typed})>0"
        dashboard, window_top = parameters.dashboard_compatible, max(self.first_row, row - parameters.alarm_window + 1)
        population = at["population"] if self.fit.per_population else None
        cells: dict[str, str | float | None] = {
            "threshold": formulas.threshold(at["limit"], population, parameters.min_cases, dashboard=dashboard),
            "above": formulas.reaches(at["cases"], at["threshold"], "0" if dashboard else '""'),
            "alarm": formulas.reaches(at["probability"], self.alarm_threshold),
            "action": formulas.action(at["level"], self.actions),
        }
        before = {key: self._at(key, row - 1) for key in self.column}
        stage = self.disease.stage(self.code, week)
        model = stage.model if stage and isinstance(stage.model, ClassicModel) else None
        own_values = [at[f"value {term.indicator}"] for term in model.terms] if model and not dashboard else []
        judged, complete = f"COUNT({at['cases']},{at['threshold']})=2", f"{at['own']}>0"
        if week <= panel.last:
            cell = self.disease.cell(self.code, week)
            if self.small.hidden(panel.cases[cell]):
                cells["above"], judged = known(self.disease.outbreak_week[cell]) or 0, f"ISNUMBER({at['threshold']})"
            complete = "FALSE" if panel.is_incomplete[cell] else complete
        ceiling = "0" if dashboard else formulas.left_standing(at["above"], at["gap"], at["alarms over gaps"])
        cells |= {
            "counted": formulas.counted_alarm(at["alarm"], own_values),
            "above run": formulas.run_length(at["above"], before["above"], before["above run"]),
            "alarm run": formulas.run_length(at["counted"], before["counted"], before["alarm run"]),
            "gap": formulas.after_gap(at["above"], before["above"], before["gap"]),
            "blind": formulas.weeks_without_forecast(at["counted"], at["above"], before["blind"]),
            "alarms over gaps": formulas.alarms_over_gaps(at["counted"], at["blind"], before["alarms over gaps"]),
            "own": formulas.own_level(at["counted"], at["alarm run"], at["above"], at["above run"], judged),
            "stands": formulas.standing(at["own"], complete, ceiling, before["stands"]),
            "level": formulas.level(
                at["own"], at["stands"], f"OR({at['alarm']}=1,{at['above']}=1)", begun, self.words, self.watch
            ),
        }
        # The weeks before the sheet's first, and those that the small-count rule blanks, are in no formula.
        if (
            week <= panel.last
            and (row == self.first_row or self.blanked)
            and self.disease.model_name(self.code) == "classic"
        ):
            cells["stands"] = int(self.disease.standing[self.disease.cell(self.code, week)])
        for name in parameters.indicators:
            cells[f"mean {name}"] = formulas.mean(f"{self._at(f'value {name}', window_top)}:{at[f'value {name}']}")
        if model:
            means = {name: at[f"mean {name}"] for name in parameters.indicators}
            anything = f"COUNTA({','.join([at['cases'], *own_values])})>0" if own_values else begun
            cells["probability"] = formulas.probability(model.terms, means, self._coefficients(model, week), anything)
        for key, formula in cells.items():
            self.sheet[at[key]] = formula
        self.sheet[at["probability"]].number_format = "0%"

    def _coefficients(self, model: ClassicModel, week: int) -> list[str]:
        name = self.disease.panel.calendar.week(week)
        block = int(season_blocks(np.array(name.week), model.season_length))
        if (id(model), block) not in self.coefficients:
            label = msg("Coefficients from {week}", week=name)
            self.coefficients[id(model), block] = self._aside(label, model.blocks[block].coefficients)[1:]
        return self.coefficients[id(model), block]

    def _guard_inputs(self) -> None:
        ranges: dict[str, tuple[float, float]] = {"cases": (0, np.inf), "population": (1, np.inf)}
        ranges |= {
            f"value {name}": self.project.settings.indicator(name).possible(name) for name in self.parameters.indicators
        }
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
