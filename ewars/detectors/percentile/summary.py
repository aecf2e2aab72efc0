"""The table of old against new values that `ewars calibrate` prints for `method: percentile`."""

from collections.abc import Sequence
from typing import Any

from ewars.core.language import language
from ewars.core.progress import Progress
from ewars.detectors.base import Batch
from ewars.detectors.percentile.assessment import PercentileAssessment
from ewars.detectors.percentile.fit import PercentileFit, Values
from ewars.detectors.percentile.table import values_table
from ewars.settings.project import Project

MOST_ROWS = 100
_HEADER = ["District", "P90", "P95", "Spec.", "Sens.", "PPV", "Status", "Warning", "Epidemic"]


def say_percentile_values(
    disease: PercentileAssessment, before: Sequence[Batch[Any]], project: Project, progress: Progress
) -> None:
    old = {code: values for b in before if isinstance(b.fit, PercentileFit) for code, values in b.fit.districts.items()}
    say, rows, moved = language("en").say, [], []
    for row, values in zip(values_table(disease).itertuples(), disease.values, strict=True):
        then = old.get(row.district)
        changes = [_change(then, values, name) for name in ("warning_value", "epidemic_value")]
        shares = (say(share, "%") for share in (row.specificity, row.sensitivity, row.ppv))
        rows.append([project.district_name(row.district), say(row.p90), say(row.p95), *shares, row.status, *changes])
        if any("->" in change for change in changes):
            moved.append(rows[-1])
    title = f"{disease.panel.disease}: warning and epidemic values, in cases a week" + (" (old -> new)" if old else "")
    progress.table(title, _HEADER, rows if len(rows) <= MOST_ROWS else (moved or rows)[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        progress.say("That is a part of the districts. The bulletin's warning_values.csv has them all.")
    if old:
        progress.say(f"The values changed in {len(moved):,} of {len(rows):,} districts.")


def _change(old: Values | None, new: Values | None, name: str) -> str:
    then, now = (language("en").say(getattr(values, name, None)) for values in (old, new))
    return now if old is None or then == now else f"{then} -> {now}"
