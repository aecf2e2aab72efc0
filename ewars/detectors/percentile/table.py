"""The rows of `warning_values.csv`."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from ewars.detectors.percentile.assessment import PercentileAssessment
from ewars.detectors.percentile.fit import WarningRecord
from ewars.methods.percentiles import WarningScores

_SHARES = ["specificity", "sensitivity", "ppv"]
_COUNTS = ["epidemics", "epidemics_warned", "warnings", "true_warnings", "calm_weeks", "calm_weeks_unwarned"]
_VALUES = ["warning_value", "epidemic_value", "status", "warning_fixed", "epidemic_fixed", "weeks"]
COLUMNS = ["disease", "district", "p90", "p95", *_SHARES, *_VALUES, "stale", *_COUNTS]
COLUMNS += [f"later_{name}" for name in (*_SHARES, *_COUNTS)]


def values_table(disease: PercentileAssessment) -> pd.DataFrame:
    columns: dict[str, object] = {
        "disease": disease.panel.disease,
        "district": disease.panel.districts,
        "stale": disease.stale,
    }
    for name in ("p90", "p95", *_VALUES):
        column = [getattr(values, name, None) for values in disease.values]
        columns[name] = [str(status or "") for status in column] if name == "status" else np.array(column, dtype=float)
    for prefix, records in (
        ("", [values.record if values else None for values in disease.values]),
        ("later_", disease.later),
    ):
        scores = _scores(records)
        columns |= {prefix + name: getattr(scores, name) for name in (*_SHARES, *_COUNTS)}
    return pd.DataFrame(columns, columns=COLUMNS)


def _scores(records: Sequence[WarningRecord | None]) -> WarningScores:
    names = [field.name for field in fields(WarningRecord)]
    return WarningScores(
        **{name: np.array([getattr(record, name, None) for record in records], dtype=float) for name in names}
    )
