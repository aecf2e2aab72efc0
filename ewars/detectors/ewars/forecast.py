"""Applies a saved calibration to the weeks: limits, probabilities, alarms and levels (steps 10 to 13, and 16)."""

from collections.abc import Sequence

import numpy as np

from ewars.assess.disease import Phase
from ewars.detectors.base import Batch
from ewars.detectors.ewars.assessment import EwarsAssessment
from ewars.detectors.ewars.fit import EwarsFit, Parameters
from ewars.detectors.ewars.pooling import Forecaster
from ewars.detectors.ewars.series import Series
from ewars.detectors.ewars.stages import alike, classic_probability, limits
from ewars.levels import Level
from ewars.methods.ewars.pooled.model import MOST_DRIVERS
from ewars.methods.ewars.response import alarms, response_levels
from ewars.settings.ewars import EwarsSettings
from ewars.table import Panel

_ARRAYS = (
    "threshold",
    "limit",
    "outbreak_week",
    "outbreak_period",
    "signal",
    "probability",
    "alarm_threshold",
    "alarm",
)


def assess_districts(
    whole: Panel, districts: Sequence[str], settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]
) -> EwarsAssessment:
    panel = whole.with_districts(districts)
    batch_of = {code: batch for code in panel.districts for batch in batches if code in batch.fit.districts}
    shape = panel.cases.shape
    result = EwarsAssessment(
        panel=panel,
        settings=settings,
        batch_of=batch_of,
        level=np.full(shape, Level.NO_DATA, dtype=np.int8),
        phase=np.full(shape, Phase.LIVE, dtype=np.int8),
        skipped=np.zeros(shape, dtype=bool),
        drivers=np.zeros((*shape, MOST_DRIVERS), dtype=np.int8),
        backtest=None,
        **{name: np.full(shape, np.nan) for name in _ARRAYS},
    )
    # A region's districts go together, so that its trend is worked out once.
    in_order = sorted(batch_of.items(), key=lambda item: item[1].fit.districts[item[0]].parent or "")
    keys = ((code, (batch.fit.districts[code].parameters, id(batch))) for code, batch in in_order)
    for (parameters, _), codes in alike(keys, shape[1]):
        _assess_alike(result, whole, codes, parameters, batch_of[codes[0]])
    return result


def _assess_alike(
    result: EwarsAssessment, whole: Panel, codes: list[str], parameters: Parameters, batch: Batch[EwarsFit]
) -> None:
    panel, rules, rows = result.panel.with_districts(codes), parameters.rules, result.panel.rows(codes)
    fits, through = [batch.fit.districts[code] for code in codes], panel.calendar.index(batch.through)
    series = Series.of(panel, parameters, np.array([fit.per_population for fit in fits]))
    ends = np.array([panel.calendar.index(fit.run_in_end) for fit in fits])[:, None]
    pooled, seen, weeks = batch.fit.pooled, int(np.sum(series.weeks <= through)), len(series.weeks)
    spans = (
        (slice(0, seen), [fit.run_in for fit in fits], pooled.run_in if pooled else None),
        (slice(seen, weeks), [fit.live for fit in fits], pooled.live if pooled else None),
    )
    limit = np.hstack([limits(stages, series, span) for span, stages, _ in spans])
    outbreak_week, period = series.outbreaks(limit)
    probability, alarm_threshold = np.full(limit.shape, np.nan), np.full(weeks, parameters.alarm_threshold)
    for span, stages, shared in spans:
        if span.start == span.stop:
            continue
        if shared is None:
            probability[:, span] = classic_probability(stages, series, span)
            continue
        parents, outbreaks = [fit.parent for fit in fits], (outbreak_week, period)
        forecaster = Forecaster.of(shared, whole, series, stages, parents, outbreaks)
        probability[:, span], result.drivers[rows, span] = forecaster.forecast(span)
        alarm_threshold[span] = shared.model.alarm_threshold
    if parameters.dashboard_compatible:
        probability[series.weeks <= ends] = np.nan
    alarm = alarms(probability, alarm_threshold)
    signal = np.full(period.shape, np.nan)
    signal[:, :seen] = rules.signals(period[:, :seen], *parameters.signal)

    cells = np.ix_(rows, series.used)
    result.limit[cells], result.probability[cells], result.alarm[cells] = limit, probability, alarm
    result.outbreak_week[cells], result.outbreak_period[cells], result.signal[cells] = outbreak_week, period, signal
    result.threshold[cells] = rules.threshold(limit, series.population, parameters.min_cases)
    judged = ~np.isnan(series.cases + series.population + limit)
    result.level[cells] = response_levels(alarm, outbreak_week, judged)
    result.phase[rows] = np.select(
        [panel.weeks > through, panel.weeks > ends], [Phase.LIVE, Phase.EVALUATION], Phase.RUN_IN
    )
    result.alarm_threshold[rows] = parameters.alarm_threshold
    result.alarm_threshold[cells] = alarm_threshold
    result.skipped[rows] = ~series.used
