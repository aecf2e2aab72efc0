"""Tells a table by month, which cannot be used, from one by week."""

import re

from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.layout.periods import Period
from ewars.ingest.layout.roles import mentions_week, words_of
from ewars.ingest.layout.table_layout import NOT_WEEKLY
from ewars.ingest.parse.periods import (
    LONGEST_WEEK,
)
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, NoTable


def refuse_months(records: Records, role: str, periods: list[Period], context: Context) -> None:
    """DHIS2 and CHAP write January 2023 as 202301 or 2023-01, which could be its first week too."""
    heading = words_of(records.headings.get(role, ""))
    months = bool(periods) and all(period.bare and period.week <= 12 for period in periods if not period.is_year)
    told = role == "week" or (role in ("onset", "report") and mentions_week(heading))
    told = told and ("week" not in records.across or "week" in context.source.columns)
    if not told and "week" in records.across:
        titles = words_of(" ".join([*records.table.titles, *records.table.headings[-1]])).split()
        by_month = {"month", "monthly", "mes", "mensual", "mensal", "mois", "monat"} & set(titles)
        months = months and (bool(by_month) or (any(period.year for period in periods) and len(periods) >= 12))
        said = [*titles, *(label for own in records.table.headings for label in own)]
        alike = len(periods) == 12 or any(re.fullmatch(r"\d{4}[-/]\d\d?", name) for name in records.keys[role].names)
        if alike and all(p.bare and p.week <= 12 for p in periods) and not any(map(mentions_week, said)):
            what = msg("The columns could be months, and are read as weeks.")
            detail = "If they are weeks, head them like W01 or 2023-W01. Months cannot be used."
            context.report.add("months-or-weeks", what, records.table.place, detail=detail, count=0)
    spans = [(last - first).days for period in periods for first, last in filter(None, period.days[:1])]
    if (
        (months and not told and any(p.week for p in periods))
        or sum(p.longer for p in periods) > len(periods) / 2
        or (spans and min(spans) > LONGEST_WEEK)
    ):
        name = records.headings.get(role) if months else None
        answers = [Answer(f"`{name}` holds weeks", {"columns": {"week": name}})] if name else []
        raise NoTable(records.table.place, NOT_WEEKLY, answers)
