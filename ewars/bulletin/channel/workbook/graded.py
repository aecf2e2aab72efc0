"""A district's sheet under the graded rules. Its formulas repeat `ewars.methods.channel.graded.levels`."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ewars.bulletin.channel.workbook import formulas
from ewars.bulletin.channel.workbook.sheet import Cells, DistrictSheet
from ewars.core.arrays import Floats, known
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.channel.graded.levels import (
    DEFAULT_SIZES,
    LADDER,
    STANDING,
    WEEKS_FAR_ABOVE,
    WEEKS_UNDER_WAY,
    WEIGHTS,
)
from ewars.methods.channel.limits import PER
from ewars.methods.channel.outbreaks import ROUNDING
from ewars.methods.runs import LONG_SILENCE

_RUNS = {"early": WEEKS_UNDER_WAY, "steep": WEEKS_FAR_ABOVE, "emergency": WEEKS_FAR_ABOVE}
"""The lines that counts must reach for some weeks in a row."""
_WORKING = (
    *("mean", "excess", "settled", "lately", "silent", "initial", "early", "steep", "own", "stands", "high"),
    *(f"{part} {line}" for line in _RUNS for part in ("at", "run")),
)
_EXACT = f"{ROUNDING:.9f}"


class GradedSheet(DistrictSheet):
    def _results(self) -> dict[str, Message | str]:
        return {
            "usual": msg("Usual"),
            "threshold": msg("Threshold"),
            "emergency": msg("Emergency from"),
            "level": msg("Level"),
            "action": msg("Action"),
            "above": msg("Outbreak week"),
            "limit": msg("Channel limit"),
            **dict.fromkeys(_WORKING, ""),
        }

    def _about(self) -> Message:
        return msg("This sheet gives the level that the counts call for. The bulletin's forecast may raise one sooner.")

    @cached_property
    def _means(self) -> Floats:
        """The usual rate in each week of the panel, and in the year after it."""
        disease, row = self.disease, self.disease.panel.row_of[self.code]
        numbers = disease.panel.calendar.years_and_weeks(disease.panel.last + 1 + np.arange(WEEKS_A_YEAR))[1]
        ahead, latest = self.fit.live.means(numbers), disease.denominator[row, -1] / PER
        if self.small.active:
            ahead = (ahead * latest).round() / latest
        return np.r_[disease.usual[row] / disease.denominator[row] * PER, ahead]

    def _own_cells(self, row: int, week: int, at: Mapping[str, str], before: Mapping[str, str]) -> Cells:
        panel, population = self.disease.panel, self._population(at)
        past = self.disease.cell(self.code, week) if week <= panel.last else None
        in_cases = f"{at['mean']}*{population}/{PER}" if population else at["mean"]
        cells: Cells = {
            "mean": known(self._means[week - panel.first]),
            "usual": formulas.if_known([at["threshold"]], f"ROUND({in_cases},0)"),
            "excess": formulas.if_known([at["cases"], at["threshold"]], f"{at['cases']}-{at['usual']}"),
            "settled": None if past and panel.is_incomplete[past] else f"={at['excess']}",
            "lately": formulas.if_known(
                [at["settled"]], f"({self._recent('N', 'settled', row)})/({self._recent('COUNT', 'settled', row)})"
            ),
            "silent": f"=IF(ISNUMBER({at['cases']}),0,N({before['silent']})+1)",
            **self._lines(at),
            "own": self._reached(row, at),
            "stands": self._standing(row, at, before),
            "high": f"={at['above']}=1",
        }
        for line in _RUNS:
            cells[f"at {line}"] = formulas.reaches(at["cases"], at[line])
            cells[f"run {line}"] = formulas.run_length(at[f"at {line}"], before[f"at {line}"], before[f"run {line}"])
        # The weeks before the sheet's first, and the counts that are hidden, are in no formula.
        if past and (row == self.first_row or self._hides_counts):
            cells["stands"] = int(self.disease.standing[past])
            if self.small.hidden(panel.cases[past]):
                cells |= {"own": int(self.disease.level[past]), "silent": 0}
                cells["above"] = known(self.disease.outbreak_week[past]) or 0
                cells |= {f"at {line}": 0 for line in _RUNS}
        return cells

    @cached_property
    def _hides_counts(self) -> bool:
        panel = self.disease.panel
        return bool(self.small.hidden(panel.cases[panel.row_of[self.code], self.weeks[0] - panel.first :]).any())

    def _lines(self, at: Mapping[str, str]) -> Cells:
        sizes, far = self.disease.settings.for_district(self.code).sizes, f"2*{at['threshold']}-{at['usual']}"
        lines: Cells = {"steep": formulas.if_known([at["threshold"]], f"MAX({at['early']},{far})")}
        below = at["threshold"]
        for level in LADDER:
            given, default = getattr(sizes, level.key), DEFAULT_SIZES[level]
            cases = str(default.cases if given.cases is None else given.cases)
            if given.per_100000 is not None:
                by_rate = f"MAX({given.cases or 0},{given.per_100000}*{at['population']}/100000)"
                cases = f"IF(ISNUMBER({at['population']}),{by_rate},{cases})"
            least = [cases, f"{given.times or default.times}*{at['usual']}", *[far] * (level is Level.EMERGENCY)]
            line = f"MAX({below},-INT({_EXACT}-MAX({','.join(least)})))"
            lines[level.key], below = formulas.if_known([at["threshold"]], line), at[level.key]
        return lines

    def _recent(self, function: str, column: str, row: int) -> str:
        """The weighted sum of a function of the column, over the last three weeks."""
        return "+".join(f"{weight}*{function}({self._at(column, row - back)})" for back, weight in enumerate(WEIGHTS))

    def _reached(self, row: int, at: Mapping[str, str]) -> str:
        run = {line: f"AND({at[f'at {line}']}=1,{at[f'run {line}']}>={weeks})" for line, weeks in _RUNS.items()}
        recent = self._recent("N", "excess", row)
        level = f"IF({at['usual']}+{recent}>={at['initial']}-{_EXACT},{Level.INITIAL:d},{Level.NONE:d})"
        level = f"IF(OR({run['early']},{run['steep']}),{Level.EARLY:d},{level})"
        return formulas.if_known([at["excess"]], f"IF({run['emergency']},{Level.EMERGENCY:d},{level})", "0")

    def _standing(self, row: int, at: Mapping[str, str], before: Mapping[str, str]) -> str:
        earlier, kept = f"N({before['stands']})", []
        for level in LADDER:
            line = at[level.key]
            lasts = f"{at['cases']}>={line},{at['lately']}>={STANDING}*({line}-{at['usual']})-{_EXACT}"
            steps_down = f"AND({earlier}>{level:d},N({before['silent']})<{LONG_SILENCE})"
            kept.append(f"IF(AND({earlier}>={level:d},OR({lasts},{steps_down})),{level:d},0)")
        return f"=MAX({at['own']},IF(ISNUMBER({at['settled']}),MAX({','.join(kept)}),{earlier}))"
