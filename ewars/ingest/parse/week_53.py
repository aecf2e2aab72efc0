"""What becomes of a week 53 that the calendar lacks."""

from collections.abc import Sequence
from itertools import pairwise

from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.weeks import Week
from ewars.ingest.context import Context, first_problems
from ewars.ingest.questions import Answer, NoSuchWeek


def no_such_week(weeks: Sequence[tuple[Place, Week]], context: Context) -> NoSuchWeek:
    title = context.calendar.title
    problems = [f"{place}: {week.year} has no week {week.week} in the {title} calendar." for place, week in weeks]
    return NoSuchWeek(
        weeks[0][0],
        f"Check `calendar:` in {context.project.document.name}: weeks run Monday to Sunday in `iso`, Sunday to "
        "Saturday in `mmwr`, and from 1 January in `fixed52`. If it is right, the week can join its neighbour.",
        [Answer("such a week joins its neighbour", {"week_53": "merge"})],
        evidence=first_problems(problems, len(problems)),
        or_correct=True,
    )


def neighbour(week: Week, filed: Sequence[Week], place: Place, context: Context) -> Week:
    """The year's week 52; or the last week of the year before, if the week is the first days of January.

    `filed` has the table's weeks in the order in which they first come, which shows on which side of the year it lies.
    """
    calendar, joined = context.calendar, Week(week.year, 52)
    last = Week(week.year - 1, calendar.weeks_in(week.year - 1))
    opens_year = (week, Week(week.year, 1)) in pairwise(filed) and joined not in filed[: filed.index(week)]
    if opens_year or (last.week == 53 and last not in filed and Week(last.year, 52) in filed):
        joined = last
    what = msg("The calendar has no {week}, so its numbers are put in {other}.", week=str(week), other=str(joined))
    context.report.add("week-53", what, place, subject=str(week), count=0)
    return joined
