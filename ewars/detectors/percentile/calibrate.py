"""Works out each region's values from its baseline, and lays the values fixed by hand over them."""

from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Floats, Mask, known, whole
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.base import HELD_OUT_WEEKS
from ewars.detectors.percentile.fit import PercentileFit, Values, WarningRecord
from ewars.methods.percentiles import Verdict, percentile, score, whole_cases
from ewars.settings.methods.percentile import PercentileSettings

BASELINE_WEEKS = 4 * WEEKS_A_YEAR
"""Without a `baseline`, the latest four years, which is as many as the report had."""


def calibrate_regions(panel: Panel, districts: Sequence[str], settings: PercentileSettings) -> PercentileFit:
    first, last, included = _baseline(panel, settings)
    cases = np.where(included, panel.cases[panel.rows(districts)], np.nan)
    weeks = np.sum(~np.isnan(cases), axis=1)
    short, incomplete = weeks < settings.min_weeks, weeks < settings.min_completeness * included.sum()
    usable, live_from = np.where((short | incomplete)[:, None], np.nan, cases), panel.last + 1 - HELD_OUT_WEEKS
    p90, p95, candidate, epidemic = _values(usable, settings)
    held_out = np.column_stack(_values(np.where(panel.weeks < live_from, usable, np.nan), settings)[2:])
    differs = (np.nan_to_num(held_out) != np.nan_to_num(np.column_stack([candidate, epidemic]))).any(axis=1)
    scores = score(cases, candidate, epidemic)
    verdicts = np.select(
        [short, incomplete, p90 < 1, scores.acceptable],
        [
            Verdict.SHORT_BASELINE.value,
            Verdict.INCOMPLETE_BASELINE.value,
            Verdict.TOO_FEW.value,
            Verdict.ACCEPTED.value,
        ],
        Verdict.REJECTED.value,
    ).tolist()
    if isinstance(settings.warning_value, int):
        verdicts, scored = [Verdict.FIXED] * len(districts), ~np.isnan(p90 + epidemic)
    else:
        verdicts, scored = [settings.warning_value or verdict for verdict in verdicts], p90 >= 1
    records = np.column_stack(list(vars(scores).values())).astype(int).tolist()
    exceeded = np.sum(cases >= epidemic[:, None], axis=1)
    values = {
        code: Values(
            status=Verdict(verdicts[row]),
            weeks=int(weeks[row]),
            p90=known(p90[row].round(9)),
            p95=known(p95[row].round(9)),
            candidate=whole(candidate[row]),
            epidemic_value=whole(epidemic[row]),
            warning_fixed=settings.warning_value is not None,
            epidemic_fixed=settings.epidemic_value is not None,
            weeks_at_epidemic_value=int(exceeded[row]),
            record=WarningRecord(*records[row]) if scored[row] else None,
            held_out=(whole(held_out[row, 0]), whole(held_out[row, 1])) if differs[row] else None,
        )
        for row, code in enumerate(districts)
    }
    week = panel.calendar.week
    return PercentileFit(
        districts=values,
        baseline_from=week(first),
        baseline_to=week(last),
        baseline_weeks=int(included.sum()),
        live_from=week(live_from),
    )


def _values(cases: Floats, settings: PercentileSettings) -> tuple[Floats, Floats, Floats, Floats]:
    """Each region's 90th and 95th percentile, its candidate for a warning value, and its epidemic value."""
    p90, p95 = percentile(cases, 90), percentile(cases, 95)
    low, high = (np.maximum(whole_cases(value), settings.min_cases) for value in (p90, p95))
    candidate = _or_fixed(
        low,
        settings.warning_value if isinstance(settings.warning_value, int) else None,
    )
    return p90, p95, candidate, _or_fixed(np.where(p95 >= 1, high, np.nan), settings.epidemic_value)


def _baseline(panel: Panel, settings: PercentileSettings) -> tuple[int, int, Mask]:
    """Its first and last week, cut to the data where the two meet, and which columns are in it."""
    start, end = panel.counted_span or (panel.first, panel.last)
    first, last = settings.baseline.indices(panel.calendar) if settings.baseline else (end - BASELINE_WEEKS + 1, end)
    if first <= end and last >= start:
        first, last = max(first, start), min(last, end)
    return first, last, (panel.weeks >= first) & (panel.weeks <= last) & ~panel.within(settings.exclude)


def _or_fixed(computed: Floats, fixed: int | str | None) -> Floats:
    return (
        computed if fixed is None else np.full(len(computed), fixed if isinstance(fixed, int) else np.nan, dtype=float)
    )
