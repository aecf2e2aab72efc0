"""Reads lists of cases. Their findings name rows and never what is in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewars.core.arrays import Mask
from ewars.core.language import Message, msg
from ewars.core.timeline import LATE_WEEKS
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, WEEKS_A_YEAR, Week
from ewars.ingest.books import MOST_CASES, Reason, sum_of
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.surroundings import no_year, year_of
from ewars.ingest.layout.table_layout import Layout
from ewars.ingest.layout.vocabulary import is_missing, is_unknown
from ewars.ingest.parse import labels
from ewars.ingest.parse.case_ids import doubt_ids
from ewars.ingest.parse.dates import Dates
from ewars.ingest.parse.numbers import read_numbers
from ewars.ingest.parse.other_dates import with_plain_dates
from ewars.ingest.parse.outcomes import deaths_of
from ewars.ingest.parse.readings import EVERY_DISEASE, GROUP_SEPARATOR, TOTAL, UNPLACED, Readings, joined, marked, sums
from ewars.ingest.parse.records import Records, read_records
from ewars.ingest.parse.screening import screened
from ewars.ingest.parse.timing import with_composed_dates
from ewars.ingest.parse.week_53 import neighbour, no_such_week
from ewars.ingest.questions import Answer, Question
from ewars.ingest.witness import Witness

NO_DAY = np.datetime64("NaT", "D")
_OUT_OF_SERIES = -1


@dataclass(frozen=True, eq=False)
class ListedCases:
    readings: Readings
    """A week of -1 keeps a case out of the series."""
    details: pd.DataFrame
    """The columns of `CaseList` beside the district and the count, the case's `id`, its `deaths`, and
    whether it is `dated`, or its date `unreadable`.
    """
    weekly_dates: bool

    def __getitem__(self, kept: Mask) -> "ListedCases":
        return replace(self, readings=self.readings[kept], details=self.details[kept].reset_index(drop=True))


def read_cases(layout: Layout, context: Context, *, among_others: bool) -> ListedCases | None:
    context.report.line_lists.add(layout.table.grid.place())
    records = with_plain_dates(with_composed_dates(next(read_records(layout, context))), context)
    records = labels.with_severities(screened(labels.with_one_code(records, context), context), context)
    onset_role = next((role for role in ("onset", "date", "start", "week", "end") if role in records.keys), None)
    # Beside a date of report, a plain week is the week of that report.
    if "report" in records.keys and onset_role == "week" and "week" not in context.source.columns:
        onset_role = None
    dates = Dates.of(records, [onset_role or "report", "report"], context, personal=True)
    onset, report = (_days(dates, role, context) for role in (onset_role, "report"))
    if context.until is not None:
        later = np.where(np.isnat(report), onset, report) > np.datetime64(context.calendar.end(context.until))
        if later.any():
            context.report.cut = True
            context.report.cut_lists.add(context.source.file)
        records, onset, report = records.without(later, Reason.LATER, context), onset[~later], report[~later]
    if not len(records.rows):
        return None
    disease = labels.diseases(records, context, among_others=among_others)
    kept = disease.each(name != EVERY_DISEASE and not name.startswith((TOTAL, UNPLACED)) for name in disease.names)
    reason = Reason.OTHER_DISEASES if context.source.disease else Reason.NO_DISEASE
    records, disease, onset, report = records.without(~kept, reason, context), disease[kept], onset[kept], report[kept]
    if not len(records.rows):
        return None
    unreadable = [_unreadable(records, role, days, context) for role, days in ((onset_role, onset), ("report", report))]
    readings = labels.unread(records, disease, np.zeros(len(onset), dtype=np.int32), context, among_others=among_others)
    if records.cells:
        counts = _counts(records, context)
        readings = replace(readings, value=counts).with_zeros(np.isnan(counts), Witness.KEPT_LIST)
    what = (
        msg("Each case is counted in its week of onset.")
        if onset_role
        else msg("The list has no date of onset, so each case is counted in the week of its report.")
    )
    heading = records.headings.get(onset_role or "report", "day")
    detail = f"That is `{heading}`; `columns: {{onset: …}}` names another column."
    context.report.add("line-list", what, readings.tables[0], note=True, count=0, subject=what.template, detail=detail)
    days = onset if onset_role else report
    readings = replace(readings, week=_weeks(readings, days, report, context))
    ids = records.keys.get("id") or Labels.same("", len(onset))
    details = {"onset": onset, "report": report, "id": ids.each(ids.names, object), **labels.people(records)}
    details |= {"dated": ~np.isnat(days), "unreadable": unreadable[0 if onset_role else 1]}
    doubt_ids(layout, records, combinations([disease, readings.district, days.view(np.int64)])[0], context)
    details["deaths"] = deaths_of(records, readings.value, context)
    known = np.unique(np.concatenate([onset[~np.isnat(onset)], report[~np.isnat(report)]]))
    starts = len(known) and np.array_equal(context.calendar.starts(context.calendar.indices_of_days(known)), known)
    weekly = bool(starts) or (len(known) > 2 and not (np.diff(known).astype(int) % 7).any())
    cases = ListedCases(readings, pd.DataFrame(details), weekly)[~marked(readings.district, TOTAL)]
    context.books.step(Reason.TOTALS, readings, cases.readings)
    return cases


def _days(dates: Dates, role: str | None, context: Context) -> NDArray[np.datetime64]:
    """Reads a column of dates as days. A week stands for its first day."""
    records, calendar = dates.records, context.calendar
    if role is None or role not in records.keys:
        return np.full(len(records.rows), NO_DAY)
    texts, years = records.keys[role], records.keys.get("year")
    numbers, first = combinations([texts, *([years] if years else [])])

    has_dates = any(dates.first_days(role))

    def named_week(row: int) -> Week | None:
        period = read_period(texts.at(row), True)
        if period is None or period.days or not period.week or (has_dates and not period.year):
            return None
        given = read_period(years.at(row)) if years else None
        year = period.year or (given.year if given else None if years else year_of(records.table, context))
        if not year and not years:
            raise no_year(records.table)
        return Week(year, period.week) if year else None

    weeks = [named_week(row) for row in first.tolist()]

    def day(row: int, week: Week | None) -> date | None:
        if week is None:
            span = dates.span(read_period(texts.at(row), True))
            return span[0] if span and FIRST_YEAR < span[0].year < LAST_YEAR else None
        if not calendar.exists(week.year, week.week):
            place = records.table.grid.place(records.rows[row])
            if context.source.week_53 == "refuse":
                raise no_such_week([(place, week)], context)
            week = neighbour(week, list(filter(None, weeks)), place, context)
        return calendar.start(calendar.index(week))

    return np.array(list(map(day, first.tolist(), weeks)), dtype="datetime64[D]")[numbers]


def _unreadable(records: Records, role: str | None, days: NDArray[np.datetime64], context: Context) -> Mask:
    if role is None or role not in records.keys:
        return np.zeros(len(days), dtype=bool)
    texts, heading = records.keys[role], records.headings.get(role, "day")
    wrong = np.isnat(days) & ~texts.each(is_unknown(text) or is_missing(text) for text in texts.names)
    if wrong.sum() > max(np.count_nonzero(~np.isnat(days)), 1):
        fault = f"most dates under `{heading}` cannot be read. Write them like 2023-01-30, or name another column."
        raise Question(records.place(wrong), fault, typed=f"columns.{role}")
    if wrong.any():
        what, detail = msg("A date cannot be read, and is taken as missing."), f"It is under `{heading}`."
        context.report.add("case-date", what, records.place(wrong), count=wrong.sum(), detail=detail, of_cases=True)
    return wrong


def _counts(records: Records, context: Context) -> np.ndarray:
    values = read_numbers(records.table.grid, records.cells, records.rows, context)["cases"].values
    if (wrong := ~(values >= 0) | (values > MOST_CASES) | (values != np.rint(values))).any():
        what = msg("A row of the list has no whole number of cases, and is left out.")
        context.report.add("case-count", what, records.place(wrong), count=wrong.sum(), of_cases=True)
    context.books.leave(Reason.IMPOSSIBLE, sum_of(values[wrong]))
    return np.where(wrong, np.nan, values)


def _weeks(
    readings: Readings, onset: NDArray[np.datetime64], report: NDArray[np.datetime64], context: Context
) -> np.ndarray:
    """A date of birth typed as the onset must not stretch the series by decades of zeros."""
    calendar = context.calendar

    def tell(kind: str, what: Message, chosen: Mask) -> None:
        if chosen.any():
            context.report.add(
                kind, what, readings.first(chosen), count=max(readings.value[chosen].sum(), 1), of_cases=True
            )

    dated = ~np.isnat(onset)
    tell("no-onset", msg("A case has no date of onset, and is left out of the weekly counts."), ~dated)
    week = np.full(len(onset), _OUT_OF_SERIES, dtype=np.int32)
    week[dated] = calendar.indices_of_days(onset[dated])
    delay = (report - onset) / np.timedelta64(1, "D")
    now = context.timeline.running
    sound = dated & ~(delay < 0) & ~(delay > 366) & (week <= now)
    weeks = np.sort(week[sound] if sound.any() else week[dated & (week <= now)])
    gaps = np.flatnonzero(np.diff(weeks) > 2 * WEEKS_A_YEAR)
    start = max((gap + 1 for gap in gaps.tolist() if gap + 1 <= len(weeks) / 20), default=0)
    inside = (week >= weeks[start]) & (week <= weeks[-1]) if len(weeks) else np.zeros(len(week), dtype=bool)
    tell(
        "onset-outside",
        msg("A date of onset lies far outside the list's weeks, and the case is left out of the weekly counts."),
        dated & ~inside,
    )
    tell("report-before-onset", msg("A case was reported before its onset."), inside & (delay < 0))
    return np.where(inside, week, _OUT_OF_SERIES).astype(np.int32)


def joined_cases(parts: Sequence[ListedCases]) -> ListedCases:
    details = pd.concat([part.details for part in parts], ignore_index=True)
    return ListedCases(joined([part.readings for part in parts]), details, all(part.weekly_dates for part in parts))


def each_case_once(cases: ListedCases, context: Context) -> ListedCases:
    """Exports that overlap list a case twice. An id shows it; without one, only the overlap does."""
    readings, details, policy = cases.readings, cases.details, context.source.duplicates
    days = details["onset"].fillna(details["report"]).to_numpy().view(np.int64)
    named = (details["id"] != "").to_numpy()
    if policy == "sum":
        return cases
    alike = combinations([readings.disease, readings.district, days])[0]
    keys = pd.DataFrame({"alike": alike, "id": details["id"]})
    if (again := named & keys.duplicated(keep="last").to_numpy()).any():
        what = msg("A case is listed twice with the same id, district and date, and is counted once.")
        context.report.add(
            "case-twice",
            what,
            readings.first(again),
            count=again.sum(),
            of_cases=True,
            detail="To count both, set `duplicates: sum`.",
        )
    if len(readings.tables) > 1 and not named.all():
        same_case = combinations([alike, details["report"].to_numpy().view(np.int64)])[0]
        earlier = ~named & (readings.table < pd.Series(readings.table).groupby(same_case).transform("max").to_numpy())
        if policy == "last":
            again = again | earlier
            if earlier.any():
                what = msg("Cases that a later table lists again are counted once.")
                context.report.add("case-again", what, readings.first(earlier), count=earlier.sum(), of_cases=True)
        elif earlier.sum() > 0.1 * np.bincount(readings.table).min():
            question = "Another table of this source has cases of the same district and dates. Are they the same cases?"
            answers = [Answer("more cases", {"duplicates": "sum"}), Answer("the same again", {"duplicates": "last"})]
            raise Question(readings.first(earlier), question, answers)
    context.books.leave(Reason.REPEATS, readings.value[again].sum())
    return cases[~again]


def weekly_counts(cases: ListedCases, context: Context) -> Readings:
    """The cases by their week, with a zero at least in each week in which the district reported one.

    A report shows that the list was being kept then, unless it lies so far from every onset that it must be a slip.
    A list that ended long ago may have been cut by onset, so its later reports count only where each case is news.
    """
    dated, report = cases.readings[cases.readings.week >= 0], cases.details["report"].to_numpy(dtype="datetime64[D]")
    _book_undated(cases, context)
    week = np.full(len(report), _OUT_OF_SERIES, dtype=np.int32)
    week[~np.isnat(report)] = context.calendar.indices_of_days(report[~np.isnat(report)])
    first, last = (dated.week.min(), dated.week.max()) if len(dated) else (0, context.timeline.running)
    kept = (week >= first) & (week <= min(last + WEEKS_A_YEAR, context.timeline.running))
    if not any(context.project.disease(key).each_case_is_news for key in cases.readings.disease.used()):
        kept &= (week <= last) | (week > context.timeline.present - LATE_WEEKS)
    readings = joined([dated, replace(cases.readings, week=week).with_zeros(kept, Witness.LATE_CASE)[kept]])
    if not len(readings):
        return readings
    cell, first = combinations([readings.disease, readings.district, readings.week])
    return replace(readings.merged(cell, first, sums(cell, readings.value, len(first))), step="week")


def _book_undated(cases: ListedCases, context: Context) -> None:
    left, unreadable = cases.readings.week < 0, cases.details["unreadable"].to_numpy(dtype=bool)
    dated = cases.details["dated"].to_numpy(dtype=bool)
    for reason, own in (
        (Reason.BAD_DATE, unreadable),
        (Reason.STRAY_DATE, dated),
        (Reason.NO_DATE, ~dated & ~unreadable),
    ):
        context.books.leave(reason, cases.readings.value[left & own].sum())


def deaths_by_week(cases: ListedCases, counts: Readings) -> Readings:
    """A death counts in the week of its case. Where no case of a week has an outcome yet, its deaths are unknown."""
    listed = replace(cases.readings, value=cases.details["deaths"].to_numpy(dtype=float))
    known = np.unique(listed.disease.codes[~np.isnan(listed.value)])
    whose = {listed.disease.names[code] for code in known.tolist()}
    empty = counts[(counts.value == 0) & counts.disease.each(name in whose for name in counts.disease.names)]
    readings = joined([listed[(listed.week >= 0) & ~np.isnan(listed.value)], replace(empty, unfinished=None)])
    if len(readings):
        cell, first = combinations([readings.disease, readings.district, readings.week])
        readings = readings.merged(cell, first, sums(cell, readings.value, len(first)))
    return replace(readings, variable="deaths", step="week")


def grouped_cases(readings: Readings, context: Context) -> ListedCases | None:
    """Counts by age, sex or place of infection, as a list in which each row is a group."""
    meanings = [[*name.split(GROUP_SEPARATOR)[1:], "", "", ""][:3] for name in readings.group.names]
    if not any(map(any, meanings)):
        return None
    readings = readings[readings.value > 0]
    days = (
        np.array([date.fromordinal(day) for day in readings.day.tolist()], dtype="datetime64[D]")
        if readings.step == "day"
        else context.calendar.starts(readings.week)
    )
    details = {
        "onset": days,
        "report": np.full(len(readings), NO_DAY),
        "age": readings.group.each((float(age or "nan") for age, _, _ in meanings), float),
        "sex": readings.group.each((sex if sex in ("female", "male") else None for _, sex, _ in meanings), object),
        "imported": readings.group.each(({"True": True, "False": False}.get(own[2]) for own in meanings), object),
    }
    return ListedCases(readings, pd.DataFrame(details), readings.step != "day")


def case_frame(cases: ListedCases) -> pd.DataFrame:
    """The cases as a frame with the columns of `CaseList`."""
    details, district = (
        cases.details.reindex(columns=["onset", "report", "age", "sex", "imported"]),
        cases.readings.district,
    )
    places = district.each((None if name.startswith(UNPLACED) else name for name in district.names), object)
    kinds = {"district": "str", "age": float, "sex": "str", "imported": "boolean", "cases": np.int64}
    frame = details.assign(district=places, cases=cases.readings.value).astype(kinds)
    return frame[["district", "onset", "report", "age", "sex", "imported", "cases"]]
