"""Applies a saved calibration to the weeks: limits, probabilities, alarms and levels (steps 10 to 13, and 16)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Mask
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Span
from ewars.detectors.base import Batch
from ewars.detectors.channel import pooling
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.evaluation import Evaluation
from ewars.detectors.channel.fit import EwarsFit, Parameters, first_live_week
from ewars.detectors.channel.graded import GradedAssessment
from ewars.detectors.channel.series import ChannelSeries
from ewars.detectors.channel.stages import alike, classic_probability, indicators_known, limits
from ewars.detectors.weekly import Phase
from ewars.methods.channel.limits import PER
from ewars.methods.channel.pooled.model import MOST_DRIVERS
from ewars.methods.channel.response import alarms
from ewars.settings.methods.channel import EwarsSettings

_ARRAYS = (
    "threshold",
    "usual",
    "limit",
    "outbreak_week",
    "outbreak_period",
    "signal",
    "probability",
    "alarm_threshold",
    "alarm",
    "counted_alarm",
)


def assess_districts(
    whole: Panel, districts: Sequence[str], settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]
) -> EwarsAssessment:
    panel = whole.with_districts(districts)
    batch_of = {code: batch for code in panel.districts for batch in batches if code in batch.fit.districts}
    shape = panel.cases.shape
    unknown: dict[str, Any] = {name: np.full(shape, np.nan) for name in _ARRAYS}
    result = (GradedAssessment if settings.graded else EwarsAssessment)(
        panel=panel,
        settings=settings,
        batch_of=batch_of,
        level=np.full(shape, Level.NO_DATA, dtype=np.int8),
        phase=np.full(shape, Phase.LIVE, dtype=np.int8),
        skipped=np.zeros(shape, dtype=bool),
        drivers=np.zeros((*shape, MOST_DRIVERS), dtype=np.int8),
        left_standing=np.full(shape, Level.NO_DATA, dtype=np.int8),
        evaluation=Evaluation.blank(shape[0]),
        backtest=None,
        **unknown,
    )
    # A region's districts go together, so that its trend is worked out once.
    in_order = sorted(batch_of.items(), key=lambda item: item[1].fit.districts[item[0]].parent or "")
    keys = ((code, (batch.fit.districts[code].parameters, id(batch))) for code, batch in in_order)
    for (parameters, _), codes in alike(keys, shape[1]):
        _assess_alike(result, whole, codes, parameters, batch_of[codes[0]])
    return result


@dataclass(frozen=True, eq=False)
class _Verdicts:
    """What a channel and a model say of the weeks of a series."""

    mean: Floats
    limit: Floats
    outbreak_week: Flags
    outbreak_period: Flags
    probability: Floats
    alarm_threshold: Floats
    informed: Mask
    """The week has a value of its own for each indicator that the probability rests on."""
    drivers: NDArray[np.int8]

    @classmethod
    def of(
        cls,
        whole: Panel,
        series: ChannelSeries,
        fit: EwarsFit,
        exclude: Sequence[Span],
        weeks: slice,
        earlier: "_Verdicts | None" = None,
    ) -> "_Verdicts":
        """The verdicts by the run-in's fit or, after the `earlier` verdicts, by the live one.

        Later weeks stay unknown.
        """
        fits, shape = [fit.districts[code] for code in series.panel.districts], series.cases.shape
        stages = [own.live if earlier else own.run_in for own in fits]
        if earlier:
            mean, limit, probability = earlier.mean.copy(), earlier.limit.copy(), earlier.probability.copy()
            alarm_threshold, informed = earlier.alarm_threshold.copy(), earlier.informed.copy()
            drivers = earlier.drivers.copy()
        else:
            mean, limit, probability = np.full((3, *shape), np.nan)
            alarm_threshold = np.full(shape[1], series.parameters.alarm_threshold)
            informed, drivers = np.ones(shape, dtype=bool), np.zeros((*shape, MOST_DRIVERS), dtype=np.int8)
        limit[:, weeks] = limits(stages, series, weeks)
        mean[:, weeks] = [stage.means(series.week_numbers[weeks]) for stage in stages]
        if earlier and fit.live_from and fits[0].held_out:
            position = series.weeks - series.panel.calendar.index(fit.live_from)
            held_out = (position >= 0) & (position < len(fits[0].held_out))
            pairs = np.array([own.held_out for own in fits], dtype=float)[:, position[held_out]]
            mean[:, held_out], limit[:, held_out] = pairs[..., 0], pairs[..., 1]
        outbreaks = series.outbreaks(limit)
        if fit.pooled is None:
            probability[:, weeks] = classic_probability(stages, series, weeks)
            informed[:, weeks] = indicators_known(stages, series, weeks) == 1
        elif weeks.start < weeks.stop:
            shared = fit.pooled.live if earlier else fit.pooled.run_in
            probability[:, weeks], drivers[:, weeks] = pooling.forecast(
                shared, whole, series, stages, [own.parent for own in fits], exclude, outbreaks[0], weeks
            )
            alarm_threshold[weeks] = shared.model.alarm_threshold
        return cls(mean, limit, *outbreaks, probability, alarm_threshold, informed, drivers)

    @property
    def alarm(self) -> Flags:
        return alarms(self.probability, self.alarm_threshold)


def _assess_alike(
    result: EwarsAssessment, whole: Panel, codes: list[str], parameters: Parameters, batch: Batch[EwarsFit]
) -> None:
    """The run-in's fit is scored on all weeks up to the calibration. The levels of the last ones are the live fit's."""
    panel, rules, rows = result.panel.with_districts(codes), parameters.rules, result.panel.rows(codes)
    fits, through = [batch.fit.districts[code] for code in codes], panel.calendar.index(batch.through)
    series = ChannelSeries.of(panel, parameters, np.array([fit.per_population for fit in fits]))
    ends = np.array([panel.calendar.index(fit.run_in_end) for fit in fits])[:, None]
    live_from, seen = first_live_week(batch, panel.calendar), int(np.sum(series.weeks <= through))

    exclude = result.settings.for_district(codes[0]).exclude
    tested = _Verdicts.of(whole, series, batch.fit, exclude, slice(0, seen))
    if parameters.dashboard_compatible:
        tested.probability[series.weeks <= ends] = np.nan
    signal = np.full(series.cases.shape, np.nan)
    signal[:, :seen] = rules.signals(tested.outbreak_period[:, :seen], *parameters.signal)
    evaluated, in_cases = (series.weeks > ends) & (series.weeks <= through), tested.limit * series.population / PER
    flags = (tested.outbreak_week, tested.outbreak_period, signal, tested.alarm)
    result.evaluation.put(rows, Evaluation.of(evaluated, series.cases, in_cases, *flags))

    live = slice(int(np.sum(series.weeks < live_from)), len(series.weeks))
    found, cells = _Verdicts.of(whole, series, batch.fit, exclude, live, tested), np.ix_(rows, series.used)
    result.alarm_threshold[rows] = parameters.alarm_threshold
    for name in ("limit", "outbreak_week", "outbreak_period", "probability", "alarm_threshold", "alarm", "drivers"):
        getattr(result, name)[cells] = getattr(found, name)
    result.signal[cells], result.skipped[rows] = signal, ~series.used
    result.threshold[cells] = rules.threshold(found.limit, series.population, parameters.min_cases)
    result.usual[cells] = found.mean * series.population / PER
    result.phase[rows] = np.select(
        [panel.weeks >= live_from, panel.weeks > ends], [Phase.LIVE, Phase.EVALUATION], Phase.RUN_IN
    )

    alarm, judged = found.alarm, ~np.isnan(series.cases + series.population + found.limit)
    if not parameters.dashboard_compatible:
        # Missing data speaks neither for a level nor against it.
        alarm = np.where(found.informed, alarm, np.nan)
        # A recent week that helped to make its own threshold is never called calm.
        judged &= (result.phase[rows] != Phase.RUN_IN) | (panel.weeks <= through - WEEKS_A_YEAR)
    result.counted_alarm[cells] = alarm
    result.put_levels(codes, judged)
