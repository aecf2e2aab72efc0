"""Applies a saved calibration to the weeks: limits, probabilities, alarms and levels (steps 10 to 13, and 16)."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ewars.arrays import Floats, Mask
from ewars.assess.disease import Phase
from ewars.detectors.base import Batch
from ewars.detectors.ewars.assessment import EwarsAssessment
from ewars.detectors.ewars.fit import DistrictFit, EwarsFit, Parameters
from ewars.detectors.ewars.series import Series
from ewars.levels import Level
from ewars.methods.ewars.model import ClassicModel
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


def assess_districts(panel: Panel, settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]) -> EwarsAssessment:
    batch_of = {code: batch for code in panel.districts for batch in batches if code in batch.fit.districts}
    alike: dict[tuple[Parameters, int], list[str]] = defaultdict(list)
    for code, batch in batch_of.items():
        alike[batch.fit.districts[code].parameters, panel.calendar.index(batch.through)].append(code)
    shape = panel.cases.shape
    result = EwarsAssessment(
        panel=panel,
        settings=settings,
        batch_of=batch_of,
        level=np.full(shape, Level.NO_DATA, dtype=np.int8),
        phase=np.full(shape, Phase.LIVE, dtype=np.int8),
        skipped=np.zeros(shape, dtype=bool),
        **{name: np.full(shape, np.nan) for name in _ARRAYS},
    )
    for (parameters, through), codes in alike.items():
        _assess_alike(result, codes, parameters, through)
    return result


def _assess_alike(result: EwarsAssessment, codes: list[str], parameters: Parameters, through: int) -> None:
    panel, rules, rows = result.panel.with_districts(codes), parameters.rules, result.panel.rows(codes)
    fits = [result.batch_of[code].fit.districts[code] for code in codes]
    series = Series.of(panel, parameters, np.array([fit.per_population for fit in fits]))
    ends = np.array([panel.calendar.index(fit.run_in_end) for fit in fits])[:, None]
    live = series.weeks > through
    limit = np.where(
        live,
        [fit.live.limits(parameters.z, series.week_numbers) for fit in fits],
        [fit.run_in.limits(parameters.z, series.week_numbers) for fit in fits],
    )
    outbreak_week, period = series.outbreaks(limit)
    probability = np.array([_probability(fit, series, row, live) for row, fit in enumerate(fits)])
    if parameters.dashboard_compatible:
        probability[series.weeks <= ends] = np.nan
    alarm = alarms(probability, parameters.alarm_threshold)
    signal = np.full(period.shape, np.nan)
    signal[:, ~live] = rules.signals(period[:, ~live], *parameters.signal)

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
    result.skipped[rows] = ~series.used


def _probability(fit: DistrictFit, series: Series, row: int, live: Mask) -> Floats:
    probability = np.full(len(live), np.nan)
    for stage, weeks in ((fit.run_in, ~live), (fit.live, live)):
        if isinstance(stage.model, ClassicModel) and weeks.any():
            means = {name: values[weeks] for name, values in series.means_of(row).items()}
            probability[weeks] = stage.model.probability(means, series.week_numbers[weeks])
    return probability
