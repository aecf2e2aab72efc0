"""A district's sheet under the guide's rules: the classic model's probability, its alarms, and their runs."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ewars.bulletin.channel.workbook import formulas
from ewars.bulletin.channel.workbook.sheet import Cells, DistrictSheet
from ewars.core.arrays import known
from ewars.core.language import Message, msg
from ewars.detectors.channel.words import NO_MODEL
from ewars.methods.channel.model import ClassicModel, season_blocks

_WORKING = ("counted", "gap", "blind", "alarms over gaps", "surge", "own", "stands", "high")
"""Hidden columns, which keep a level standing over missing data."""


class GuideSheet(DistrictSheet):
    @property
    def indicators(self) -> Sequence[str]:
        return self.parameters.indicators

    def _results(self) -> dict[str, Message | str]:
        names = {name: self.project.indicator_name(name) for name in self.indicators}
        return {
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

    def _about(self) -> Message:
        model = self.fit.live.model
        if not isinstance(model, ClassicModel):
            return NO_MODEL[model]
        if self.disease.model_name(self.code) != "classic":
            return msg(
                "This sheet uses the classic model. The bulletin uses the pooled model, so their alarms can differ."
            )
        about = self.disease.record(self.code)
        if self.disease.evaluation.unreliable[self.disease.panel.row_of[self.code]]:
            return msg("{first} {second}", first=f"⚠ {self.say(msg('unreliable'))}:", second=about)
        return about

    @cached_property
    def _alarm_threshold(self) -> str:
        return self._aside(msg("Alarm threshold"), [self.parameters.alarm_threshold])[1]

    @cached_property
    def _blanked(self) -> bool:
        panel = self.disease.panel
        return bool(self.disease.telling[panel.row_of[self.code], self.weeks[0] - panel.first :].any())

    def _own_cells(self, row: int, week: int, at: Mapping[str, str], before: Mapping[str, str]) -> Cells:
        parameters, panel = self.parameters, self.disease.panel
        dashboard, window_top = parameters.dashboard_compatible, max(self.first_row, row - parameters.alarm_window + 1)
        cells: Cells = {"alarm": formulas.reaches(at["probability"], self._alarm_threshold)}
        if self.disease.settings.for_district(self.code).raises_surges:
            cells["surge"] = formulas.surge(at["cases"], at["threshold"], at["above"], before["surge"])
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
            "own": formulas.own_level(
                at["counted"], at["alarm run"], at["above"], at["above run"], at["surge"], judged
            ),
            "stands": formulas.standing(at["own"], complete, ceiling, before["stands"]),
            "high": f"=OR({at['alarm']}=1,{at['above']}=1)",
        }
        # The weeks before the sheet's first, and those that the small-count rule blanks, are in no formula.
        if (
            week <= panel.last
            and (row == self.first_row or self._blanked)
            and self.disease.model_name(self.code) == "classic"
        ):
            cells["stands"] = int(self.disease.standing[self.disease.cell(self.code, week)])
        for name in parameters.indicators:
            cells[f"mean {name}"] = formulas.mean(f"{self._at(f'value {name}', window_top)}:{at[f'value {name}']}")
        if model:
            means = {name: at[f"mean {name}"] for name in parameters.indicators}
            anything = f"COUNTA({','.join([at['cases'], *own_values])})>0" if own_values else self._begun(row, week)
            cells["probability"] = formulas.probability(model.terms, means, self._coefficients(model, week), anything)
        self.sheet[at["probability"]].number_format = "0%"
        return cells

    @cached_property
    def coefficients(self) -> dict[tuple[int, int], list[str]]:
        """The cells of the coefficients that have been written so far, by model and season block."""
        return {}

    def _coefficients(self, model: ClassicModel, week: int) -> list[str]:
        name = self.disease.panel.calendar.week(week)
        block = int(season_blocks(np.array(name.week), model.season_length))
        if (id(model), block) not in self.coefficients:
            label = msg("Coefficients from {week}", week=name)
            self.coefficients[id(model), block] = self._aside(label, model.blocks[block].coefficients)[1:]
        return self.coefficients[id(model), block]
