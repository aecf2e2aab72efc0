"""Turns empty cells and absent rows into zeros, where the settings or a line list say that they are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Codes, Labels, combinations
from ewars.ingest.files.limits import MAX_TABLE_CELLS
from ewars.ingest.parse.readings import UNPLACED, Readings, extremes, joined, same
from ewars.ingest.questions import Answer, Question
from ewars.ingest.witness import Witness

_FEWEST_ABSENT = 3
_SMALL = 2
"""Where counts are this small, some weeks must have none."""


def longest_lull(weeks: Codes) -> int:
    """The most weeks in a row without an entry, between these."""
    return int(np.diff(np.unique(weeks)).max(initial=1)) - 1


def with_empty_cells(readings: Readings, context: Context) -> Readings:
    empty, report = readings.empty, context.report
    if not empty.any():
        return readings
    if context.source.blank == "missing":
        smallest = np.nanmin(readings.value, initial=np.inf)
        enough = (
            max(0.1 * len(readings), 1) if smallest > _SMALL else min(max(0.1 * len(readings), 1), _FEWEST_ABSENT - 1)
        )
        if not context.states("blank") and smallest > 0 and (inner := empty & _inside(readings)).sum() > enough:
            what = msg("Many counts are empty and none is zero. The empty ones are read as no report.")
            answers = [Answer("no cases", {"blank": "zero"}), Answer("no report", {"blank": "missing"})]
            context.doubt(
                Question(readings.first(inner), "What does an empty count mean, in a file without any 0?", answers),
                "empty-never-zero",
                what,
            )
        return readings
    # The weeks still to come are empty too. They show by being more in a row than the table has ever had.
    filled = readings.week[~empty]
    after = readings.week > filled.max(initial=-1)
    if len(filled) and readings.week.max() - filled.max() > longest_lull(filled):
        what = msg(
            "All counts after {week} are empty, and are read as no report.",
            week=str(context.calendar.week(int(filled.max()))),
        )
        report.add("empty-end", what, readings.first(after), detail="Type a 0 in the last week that was reported.")
        empty = empty & ~after
    if empty.any():
        report.add(
            "blank-zero", msg("An empty count is read as zero cases."), readings.first(empty), note=True, count=0
        )
    return readings.with_zeros(empty, Witness.EMPTY_CELL)


def with_empty_deaths(readings: Readings, context: Context) -> Readings:
    """If only deaths are written down and the rest were unknown, the case fatality would come out far too high."""
    source = context.source
    if (source.blank_deaths or source.blank) == "zero":
        return readings.with_zeros(readings.empty, Witness.EMPTY_CELL)
    never_zero = 0 < np.nanmin(readings.value, initial=np.inf) < np.inf
    if source.blank_deaths is None and never_zero and readings.empty.sum() >= _FEWEST_ABSENT:
        answers = [Answer("no deaths", {"blank_deaths": "zero"}), Answer("not known", {"blank_deaths": "missing"})]
        question = Question(
            readings.first(readings.empty), "No count of deaths is 0. What does an empty one mean?", answers
        )
        what = msg("Many counts of deaths are empty and none is zero, so the case fatality may be too high.")
        context.doubt(question, "empty-deaths", what)
    return readings


def _inside(readings: Readings) -> np.ndarray:
    filled = readings.week[~readings.empty]
    return (
        (readings.week > filled.min(initial=0)) & (readings.week < filled.max(initial=0))
        if len(filled)
        else readings.empty
    )


def doubt_absent_rows(readings: Readings, context: Context) -> None:
    """A file that has small counts but never a zero may have no row for a week without cases."""
    if context.states("absent") or not 0 < np.nanmin(readings.value, initial=np.inf) <= _SMALL:
        return
    series, first = combinations([readings.disease, readings.district])
    weeks = (
        len(np.unique(readings.week)) if longest_lull(readings.week) > WEEKS_A_YEAR / 2 else np.ptp(readings.week) + 1
    )
    low, high = extremes(series, readings.week.astype(float))
    absent = len(first) * weeks - len(readings)
    # A district that began late, or has stopped, says nothing about zeros.
    if (high - low + 1).sum() - len(readings) >= _FEWEST_ABSENT:
        share = absent / (len(first) * weeks)
        answers = [Answer("no cases", {"absent": "zero"}), Answer("no report", {"absent": "missing"})]
        text = f"No count is 0, and {share:.0%} of the districts' weeks have no row. What does that mean?"
        context.doubt(
            Question(readings.tables[0], text, answers, default=answers[1] if share < 0.1 else None), "never-zero"
        )


def with_absent_rows(readings: Readings, context: Context, *, line_list: bool, through: int = 0) -> Readings:
    """Zeros for every district and disease of the source, over the weeks that its tables span.

    A table of one district or one disease speaks for no other. The last table runs `through` that week.
    """
    if not (line_list or context.source.absent == "zero") or np.isnan(readings.value).all():
        return readings
    names = readings.district.used()
    if context.source.absent == "zero" and not context.source.district:
        names += sorted(context.project.settings.districts.keys() - {*names, *context.project.parents.values()})
    districts = [name for name in names if not name.startswith(UNPLACED)]
    diseases, counted = readings.disease.used(), readings[~np.isnan(readings.value)]
    first, last = int(counted.week.min()), max(int(counted.week.max()), through)
    if len(diseases) * len(districts) * (last - first + 1) > MAX_TABLE_CELLS:
        raise InputError(
            f"{readings.tables[0]}: its diseases, districts and weeks make more than {MAX_TABLE_CELLS:,} counts."
        )
    covered = np.zeros((len(diseases), len(districts), last - first + 1), dtype=bool)
    spans, lull = [], 0
    for table in np.unique(counted.table).tolist():
        own = counted[counted.table == table]
        scope = [
            _scope(own.disease, diseases, own.tables[table] in readings.fixed_disease),
            _scope(own.district, districts, own.tables[table] in readings.fixed_district),
        ]
        spans.append((int(own.week.min()), int(own.week.max()), scope))
        lull = max(lull, longest_lull(own.week))
    for start, end, scope in spans:
        # A gap between two files is zeros only if the files themselves have such lulls.
        following = [other for other, _, same_scope in spans if 0 < other - end <= lull + 1 and same_scope == scope]
        following += [through + 1] * (end == int(counted.week.max()))
        own_diseases, own_districts = (np.array(positions, dtype=int) for positions in scope)
        covered[own_diseases[:, None], own_districts, start - first : max([end + 1, *following]) - first] = True
    disease = readings.disease.each(
        (diseases.index(name) if name in diseases else 0 for name in readings.disease.names), np.int32
    )
    row_of = {name: row for row, name in enumerate(districts)}
    district = readings.district.each((row_of.get(name, -1) for name in readings.district.names), np.int32)
    present = (district >= 0) & (readings.week >= first) & (readings.week <= last)
    covered[disease[present], district[present], readings.week[present] - first] = False
    if not (size := int(covered.sum())):
        return readings
    at = [axis.astype(np.int32) for axis in np.nonzero(covered)]
    if not line_list:
        what = msg("A district and week without a row is read as zero cases.")
        context.report.add("absent-zero", what, readings.tables[0], note=True, count=0)
    absent = replace(
        readings,
        table=same(0, size),
        row=same(-1, size),
        disease=Labels(at[0], diseases),
        district=Labels(at[1], districts),
        section=Labels.same("", size),
        group=Labels.same("", size),
        week=at[2] + first,
        day=same(0, size),
        value=np.broadcast_to(np.nan, size),
        empty=same(False, size),
        witness=same(Witness.TYPED, size),
    )
    witness = Witness.KEPT_LIST if line_list else Witness.ABSENT_ROW
    return joined([readings, absent.with_zeros(same(True, size), witness)])


def _scope(labels: Labels, names: Sequence[str], fixed: bool) -> list[int]:
    own = set(labels.used())
    return [at for at, name in enumerate(names) if name in own or not fixed]
