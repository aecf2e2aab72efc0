"""How far a source is known to be complete. Its rows cannot show that, so the date of its files has to."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.weeks import Week
from ewars.ingest.clean.zeros import longest_lull
from ewars.ingest.context import Context
from ewars.ingest.files.saved import Saved
from ewars.ingest.parse.readings import Readings, Unfinished

CREDIBLE_QUIET_WEEKS = 26
"""A list whose last case is older than this, and than twice its longest lull, may be an old one that was copied."""
BUSY_WEEKS = 13
"""In a list with cases in this many weeks in a row, a week without any is more likely an export that came too early."""


def list_covers(cases: Readings, last_dated: int, saved: Mapping[Place, Saved], context: Context) -> int:
    """The last week in which a line list's lack of cases means that there were none.

    `last_dated` is its latest week of onset or report, and `saved` says when each table was saved.
    """
    timeline, rule = context.timeline, context.source.complete_until
    if context.until is not None and context.source.file in context.report.cut_lists:
        return context.until
    if rule == "last-row":
        return last_dated
    if isinstance(rule, Week):
        return max(last_dated, min(context.calendar.index(rule), timeline.present))
    ended = {place: min(timeline.at(own.moment).due, timeline.present) for place, own in saved.items()}
    through = max([last_dated, *(week for place, week in ended.items() if not saved[place].unknown)])
    if undated := [place for place, week in ended.items() if week > through]:
        what = msg(
            "It is not known when the list was saved, so the weeks after {week} are read as no report.",
            week=str(context.calendar.week(through)),
        )
        context.report.add("list-undated", what, undated[-1], count=0, detail=saved[undated[-1]].unknown)
    if rule == "saved" or through == last_dated:
        return through
    weeks = np.unique(cases.week[cases.value > 0])
    busy = len(weeks) >= BUSY_WEEKS and weeks[-1] - weeks[-BUSY_WEEKS] == BUSY_WEEKS - 1
    if not busy and through - last_dated <= max(CREDIBLE_QUIET_WEEKS, 2 * longest_lull(weeks)):
        return through
    what = msg(
        "The list has no case after {week}. Later weeks are read as no report.",
        week=str(context.calendar.week(last_dated)),
    )
    detail = "If it is kept up to date, set `complete_until: saved` for this source."
    context.report.add("list-ends", what, cases.tables[0], note=True, count=0, detail=detail)
    return last_dated


def with_unfinished_week(counts: Readings, saved: Mapping[Place, Saved], context: Context) -> Readings:
    """Marks the source's last week in the files that were saved during that week."""
    counted, rule = counts.week[~np.isnan(counts.value)], context.source.complete_until
    if not len(counted) or rule == "last-row":
        return counts
    last = int(counted.max())
    if isinstance(rule, Week):
        early = set(saved) if last > context.calendar.index(rule) else set()
    else:
        early = {place for place, own in saved.items() if context.timeline.at(own.moment).running == last}
    return replace(counts, unfinished=Unfinished(last, frozenset(early))) if early else counts
