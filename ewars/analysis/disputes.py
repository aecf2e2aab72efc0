"""Finds the weeks in which the files and the bot disagree so much that they give another level, or another size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.timeline import LATE_WEEKS, RECENT_WEEKS
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.dispute import Dispute

TIMES_APART, CASES_APART_IF_RAISED, CASES_APART = 2, 5, 20
"""Two counts that give the same level are disputed if one is so many times the other, and so many cases more."""


def find_disputes(
    assessed: DiseaseAssessment, whole: Panel, due: int, assess: Callable[[Panel, Sequence[str]], DiseaseAssessment]
) -> Mapping[str, Dispute]:
    """Finds, for each district, the recent week whose level would differ the most urgently under the files' counts.

    Where none would, it is the latest week whose counts lie far apart.
    """
    panel = assessed.panel
    if not panel.filed:
        return {}
    latest = whole.last_count(due) or due
    first = max(latest - (LATE_WEEKS if assessed.settings.each_case_is_news else RECENT_WEEKS) + 1, panel.first)
    filed = {
        cell: count for cell, count in panel.filed.items() if cell[0] in panel.row_of and first <= cell[1] <= panel.last
    }
    if not filed:
        return {}
    cases = whole.cases.copy()
    for (code, week), count in filed.items():
        cases[whole.row_of[code], week - whole.first] = count
    by_files, disputes = assess(replace(whole, cases=cases), sorted({code for code, _ in filed})), {}
    for code, row in by_files.panel.row_of.items():
        ours, theirs = assessed.level[panel.row_of[code]], by_files.level[row]
        higher = np.maximum(ours, theirs)
        changed = panel.weeks[(ours != theirs) & (higher > Level.NONE)].tolist()
        apart = {at: (count, panel.cases[assessed.cell(code, at)]) for (own, at), count in filed.items() if own == code}
        if changed:
            week = max(changed, key=lambda week: (higher[week - panel.first], week))
            counted = max((at for at in apart if at <= week), key=lambda at: (abs(apart[at][0] - apart[at][1]), at))
        elif far := [at for at, counts in apart.items() if _far_apart(counts, assessed.level_at(code, at))]:
            week = counted = max(far)
        else:
            continue
        disputes[code] = Dispute(
            counted,
            round(filed[code, counted]),
            round(panel.cases[assessed.cell(code, counted)]),
            by_files.level_at(code, week),
            assessed.level_at(code, week),
        )
    return disputes


def _far_apart(counts: tuple[float, float], level: Level) -> bool:
    low, high = sorted(counts)
    return high >= TIMES_APART * low and high - low >= (CASES_APART_IF_RAISED if level.raised else CASES_APART)
