"""The weekly levels of the percentile method, how its values have fared since, and what that means in words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ewars.core.arrays import Floats, Mask, known_median, whole
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Span
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import Batch
from ewars.detectors.chart_data import WEEKS_AHEAD, ChartData, Layer, ThresholdLine
from ewars.detectors.percentile import words
from ewars.detectors.percentile.fit import PercentileFit, Values, WarningRecord
from ewars.detectors.status import Status
from ewars.detectors.verdicts import step_to_take
from ewars.detectors.weekly import Phase
from ewars.methods.percentiles import PRE_EPIDEMIC_WEEKS, epidemic_periods, ongoing_epidemics, score, weekly_levels
from ewars.methods.runs import run_lengths
from ewars.settings.methods.percentile import PercentileSettings

STALE_TIMES, STALE_WEEKS = 3, 8
"""Values are stale when the last year reached them this many times as often as the baseline, and in this many weeks."""
BY_DEFINITION = 0.05
"""The share of weeks at a 95th percentile, for values that have no baseline to compare with."""


@dataclass(frozen=True, eq=False)
class PercentileAssessment(DiseaseAssessment):
    batch_of: Mapping[str, Batch[PercentileFit]]
    values: Sequence[Values | None]
    """Each region's warning values, or None for one that has not been calibrated.

    The arrays below have the same rows.
    """
    candidate: Floats
    epidemic_value: Floats
    candidate_by_week: Floats
    epidemic_by_week: Floats
    """These two judge each week. They differ from the region's values in the weeks that helped to make those last."""

    def published(self, small: SmallCounts) -> Self:
        """A percentile lies between two of the counts, so its decimals would give them back."""

        def whole_cases(value: float | None) -> float | None:
            return None if value is None else float(math.ceil(value))

        values = [own and replace(own, p90=whole_cases(own.p90), p95=whole_cases(own.p95)) for own in self.values]
        return replace(super().published(small), values=values)

    @cached_property
    def epidemics(self) -> Mask:
        """Marks the epidemic weeks, as they are known with hindsight."""
        return epidemic_periods(self.panel.cases, self.candidate, self.epidemic_value) & ~np.isnan(self.panel.cases)

    @cached_property
    def _ongoing(self) -> Mask:
        return ongoing_epidemics(self.panel.cases, self.candidate_by_week, self.epidemic_by_week)

    @cached_property
    def _after_baseline(self) -> Mask:
        """Values fixed by hand with no baseline behind them have seen no week."""
        calendar, ends = self.panel.calendar, np.full(len(self.values), self.panel.first - 1)
        index = {id(batch): calendar.index(batch.fit.baseline_to) for batch in self.batches}
        for row, (code, values) in enumerate(zip(self.panel.districts, self.values, strict=True)):
            if values and values.p95 is not None:
                ends[row] = index[id(self.batch_of[code])]
        return self.panel.weeks > ends[:, None]

    @cached_property
    def batches(self) -> list[Batch[PercentileFit]]:
        return list({id(batch): batch for batch in self.batch_of.values()}.values())

    @cached_property
    def later(self) -> list[WarningRecord | None]:
        """Scores on the weeks after the baseline, but for the last two, whose warnings may yet come true."""
        scored = self._after_baseline & (self.panel.weeks <= self.panel.last - PRE_EPIDEMIC_WEEKS)
        scores = score(self.panel.cases, self.candidate, self.epidemic_value, scored)
        rows = np.column_stack(list(vars(scores).values())).astype(int).tolist()
        return [
            WarningRecord(*row)
            if any(row) and values and values.epidemic_value and (values.record or values.warning_value)
            else None
            for row, values in zip(rows, self.values, strict=True)
        ]

    @cached_property
    def stale(self) -> Mask:
        """Counted over a whole year, so that one high season does not look like a change."""
        recent = (self._after_baseline & (self.panel.cases >= self.epidemic_value[:, None]))[:, -WEEKS_A_YEAR:].sum(
            axis=1
        )
        usual = [v.weeks_at_epidemic_value / v.weeks if v and v.p95 is not None else BY_DEFINITION for v in self.values]
        return recent >= np.maximum(STALE_TIMES * WEEKS_A_YEAR * np.array(usual), STALE_WEEKS)

    def columns(self) -> dict[str, np.ndarray]:
        panel, limit = self.panel, self.epidemic_by_week
        judged = ~np.isnan(panel.cases + limit)
        through = {id(batch): panel.calendar.index(batch.through) for batch in self.batches}
        ends = np.array([through.get(id(self.batch_of.get(code)), panel.first - 1) for code in panel.districts])
        return {
            "phase": np.select(
                [panel.weeks > ends[:, None], self._after_baseline], [Phase.LIVE, Phase.EVALUATION], Phase.RUN_IN
            ),
            "limit": limit,
            "outbreak_week": np.where(judged, panel.cases >= limit, np.nan),
            "outbreak_period": np.where(judged & ~self.telling, self._ongoing, np.nan),
            "alarm": np.where(np.isnan(panel.cases + self.threshold), np.nan, self.level > Level.NONE),
        }

    def method_chart(self, district: str) -> ChartData:
        row = self.panel.row_of[district]
        values = self.values[row]

        def line(name: str, label: Message, value: float) -> ThresholdLine:
            return ThresholdLine(name, label, np.full(len(self.panel.weeks), value), ahead=np.full(WEEKS_AHEAD, value))

        candidate = self.candidate[row] if values and (values.warning_value or values.record) else np.nan
        lower = replace(line("lower", msg("Warning value"), candidate), role="warning")
        if values and values.record and not values.warning_value:
            lower = replace(lower, label=msg("90th percentile, not used"), role="unused")
        return ChartData(
            msg("Cases against the warning values"),
            msg("Chart of weekly cases against the warning and epidemic values, with the epidemics shaded."),
            shaded=Layer("shaded", msg("Epidemic"), self.epidemics[row]),
            lines=[lower, line("upper", msg("Epidemic value"), self.epidemic_value[row])],
        )

    def calibrated_on(self) -> Mask:
        weeks = np.zeros(self.panel.cases.shape, dtype=bool)
        spans = {id(one): self.panel.within([Span(one.fit.baseline_from, one.fit.baseline_to)]) for one in self.batches}
        for row, (code, values) in enumerate(zip(self.panel.districts, self.values, strict=True)):
            if values and values.p95 is not None and not values.epidemic_fixed:
                weeks[row] = spans[id(self.batch_of[code])]
        return weeks

    def warnings(self) -> list[str]:
        if not self.stale.any():
            return super().warnings()
        return [
            *super().warnings(),
            f"In {self.stale.sum():,} of the districts, {self.panel.disease} reaches its epidemic value far more often "
            "than in the baseline. If reporting has changed, move `baseline` later and run `ewars calibrate`.",
        ]

    def needs_watching(self, district: str, week: int) -> bool:
        cell = self.cell(district, week)
        return bool(self.level[cell] == Level.NONE and np.isnan(self.threshold[cell]) and self.panel.cases[cell] > 0)

    def method_status(self, district: str, week: int) -> Status:
        status, (row, column) = super().method_status(district, week), self.cell(district, week)
        values = self.values[row]
        if status.level.raised and status.threshold is None:
            return replace(status, action=self._step(district, status.level, row, column))
        if values is None:
            return replace(status, notes=(*status.notes, msg("This district has not been calibrated yet.")))
        if not values.assessable:
            return replace(status, notes=(*status.notes, words.why(values, self.batch_of[district].fit)))
        lower, upper = status.threshold, whole(self.epidemic_by_week[row, column])
        named = ((msg("Warning value"), None if lower == upper else lower), (msg("Epidemic value"), upper))
        status = replace(status, named_thresholds=tuple((name, value) for name, value in named if value is not None))
        status = replace(status, notes=(*status.notes, *([words.STALE] if self.stale[row] else [])))
        if status.level.raised:
            candidate, epidemic = whole(self.candidate_by_week[row, column]), whole(self.epidemic_by_week[row, column])
            reason, trust = self._explain(status, replace(values, candidate=candidate, epidemic_value=epidemic), row)
            return replace(status, reason=reason, trust=trust, action=self._step(district, status.level, row, column))
        if status.threshold is None and status.reported:
            rare = msg("This disease is too rare here to have a threshold, so judge each case on its own.")
            return replace(status, word=msg("No threshold"), reason=rare) if status.cases else status
        if status.incomplete and self._ongoing[row, column]:
            return replace(status, reason=msg("The epidemic may go on: this week's count is still incomplete."))
        if status.reported and self._ongoing[row, column]:
            return replace(status, reason=msg("Cases have fallen, but it takes two quiet weeks to end an epidemic."))
        return status

    def _explain(self, status: Status, values: Values, row: int) -> tuple[Message, Message]:
        if status.level is Level.WARNING:
            reason = msg("Cases have reached the warning value of {value}.", value=values.warning_value)
            return reason, words.warning_record(values.record, self.later[row])
        if (status.cases or 0) >= (values.epidemic_value or math.inf):
            reason = msg("Cases have reached the epidemic value of {value}.", value=values.epidemic_value)
        else:
            reason = msg("The epidemic goes on until cases stay below {value} for two weeks.", value=values.candidate)
        if values.epidemic_fixed:
            return reason, msg("The epidemic value was fixed by hand.")
        counts = {"weeks": values.weeks_at_epidemic_value, "total": values.weeks}
        return reason, msg("In the baseline, {weeks} of {total} weeks here reached the epidemic value.", **counts)

    def _step(self, district: str, level: Level, row: int, column: int) -> Message | str:
        levels = self.level[row, : column + 1]
        in_a_row = run_lengths(np.where(levels == Level.NO_DATA, np.nan, levels > Level.NONE))[-1]
        return step_to_take(in_a_row, level, self.settings.for_district(district).actions)


def assess_regions(
    panel: Panel, settings: PercentileSettings, batches: Sequence[Batch[PercentileFit]]
) -> PercentileAssessment:
    batch_of = {code: batch for batch in batches for code in batch.fit.districts.keys() & panel.row_of.keys()}
    values = [batch_of[code].fit.districts[code] if code in batch_of else None for code in panel.districts]
    candidate, warning, epidemic = (
        np.array([getattr(own, name, None) for own in values], dtype=float)
        for name in ("candidate", "warning_value", "epidemic_value")
    )
    in_force = [np.broadcast_to(value[:, None], panel.cases.shape) for value in (candidate, epidemic)]
    if held_out := [(row, own.held_out) for row, own in enumerate(values) if own and own.held_out]:
        in_force = [value.copy() for value in in_force]
        for row, pair in held_out:
            weeks = _held_out_weeks(panel, batch_of[panel.districts[row]].fit)
            in_force[0][row, weeks], in_force[1][row, weeks] = np.array(pair, dtype=float)
    warns = ~np.isnan(warning)
    level = weekly_levels(panel.cases, in_force[0], in_force[1], warns)
    level[[not (own and own.assessable) for own in values]] = Level.NO_DATA
    threshold = np.fmin(np.where(warns[:, None], in_force[0], np.nan), in_force[1])
    usual = _usual(panel, settings, batches)
    return PercentileAssessment(
        panel, settings, level, threshold, batch_of, values, candidate, epidemic, *in_force, usual=usual
    )


def _usual(panel: Panel, settings: PercentileSettings, batches: Sequence[Batch[PercentileFit]]) -> Floats:
    """The median week of each region's baseline."""
    usual = np.full(len(panel.districts), np.nan)
    for batch in batches:
        codes = [code for code in panel.districts if (own := batch.fit.districts.get(code)) and own.p95 is not None]
        weeks = panel.within([Span(batch.fit.baseline_from, batch.fit.baseline_to)])
        if codes and (weeks := weeks & ~panel.within(settings.for_district(codes[0]).exclude)).any():
            usual[panel.rows(codes)] = known_median(panel.cases[panel.rows(codes)][:, weeks])
    return np.broadcast_to(usual[:, None], panel.cases.shape)


def _held_out_weeks(panel: Panel, fit: PercentileFit) -> Mask:
    assert fit.live_from is not None
    return panel.within([Span(fit.live_from, fit.baseline_to)])
