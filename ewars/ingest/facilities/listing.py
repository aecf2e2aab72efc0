"""Reads `facilities:` from a file."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from ewars.core.errors import InputError
from ewars.core.weeks import Calendar, Week
from ewars.ingest.context import first_problems
from ewars.ingest.files.side_tables import read_plain_table
from ewars.ingest.layout.facility_headings import is_facility, is_facility_code
from ewars.ingest.layout.periods import ORDERS, read_period
from ewars.ingest.layout.roles import key_of, words_of
from ewars.ingest.layout.vocabulary import is_missing, is_total

_FIELDS = {
    "code": r"code|codigo|cod|id|uid|clave|clues|cnes",
    "name": r"name|nombre|nome?|label",
    "aliases": r"alias(es)?",
    "opened": r"((date|fecha|data) (of |de |d )?)?(opened|opening|apertura|ouverture|abertura)( ?date)?",
    "closed": r"((date|fecha|data) (of |de )?)?(closed|closing|cierre|fermeture|encerramento|fechamento)( ?date)?",
}


@dataclass(frozen=True)
class _Row:
    number: int
    name: str
    district: str
    aliases: tuple[str, ...]
    opened: int | None
    closed: int | None


def read_facilities(path: Path, where: str, calendar: Calendar) -> dict[str, dict[str, Any]]:
    """The same blocks that the settings file could hold, by code. Other columns are left alone."""
    if not path.is_file():
        raise InputError(f"{where}: there is no file {path}.")
    table = read_plain_table(path)
    columns = _columns(list(table.columns))
    if lacking := [name for name in ("code", "district") if name not in columns]:
        raise InputError(f"{path.name} needs a column `{lacking[0]}`. A list has `code`, `name` and `district`.")
    cells = table[list(columns.values())].set_axis(list(columns), axis=1)
    cells = cells.reindex(columns=[*_FIELDS, "district"], fill_value="")
    orders = _date_orders([*cells["opened"], *cells["closed"]])
    rows, problems, blocks = defaultdict(list), [], {}
    for number, (code, name, aliases, opened, closed, district) in zip(
        cells.index, cells.to_numpy().tolist(), strict=True
    ):
        if is_total(code) or not (code or name or district):
            continue
        try:
            if not (code and district):
                raise ValueError(f"the facility has no `{columns['district' if code else 'code']}`.")
            first, end = _week(opened, orders, calendar, closing=False), _week(closed, orders, calendar, closing=True)
            if first is not None and end is not None and end <= first:
                raise ValueError("`closed` must be a later week than `opened`.")
            others = tuple(filter(None, map(str.strip, re.split("[;|]", aliases))))
            rows[code].append(_Row(number, name, district, others, first, end))
        except ValueError as error:
            problems.append(f"{path.name}, row {number}: {error}")
    for code, own in rows.items():
        try:
            blocks[code] = _block(code, own, calendar)
        except ValueError as error:
            problems.append(f"{path.name}, {error}")
    if problems:
        raise InputError(*first_problems(problems, len(problems)))
    return blocks


def _columns(headings: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    places = []
    for heading in headings:
        if is_facility(heading):
            found.setdefault("code" if is_facility_code(heading) else "name", heading)
        elif field := next((name for name, own in _FIELDS.items() if re.fullmatch(own, words_of(heading))), None):
            found.setdefault(field, heading)
        elif (key := key_of(heading)) and key.role == "district":
            places.append((key.rank // 10, key.is_code, key.rank, heading))
    if places:
        found["district"] = min(places)[-1]
    if "code" not in found and "name" in found:
        found["code"] = found.pop("name")
    return found


def _date_orders(texts: list[str]) -> list[int]:
    """The orders of day, month and year in which most of the table's dates can be read."""
    dated = [period.days for text in texts if (period := read_period(text, True)) and period.days]
    dated = [days for days in dated if len(set(days)) > 1]
    failures = [sum(days[order] is None for days in dated) for order in range(len(ORDERS))]
    return [order for order, count in enumerate(failures) if count == min(failures)]


def _week(text: str, orders: list[int], calendar: Calendar, *, closing: bool) -> int | None:
    """A facility still reports for the week in which it closes, unless it does so on the first day."""

    def of_day(day: date) -> int:
        return calendar.containing(day - timedelta(1)) + 1 if closing else calendar.containing(day)

    if not text or is_missing(text):
        return None
    period = read_period(text, True)
    if period and period.year and period.week:
        return calendar.index(Week(period.year, period.week))
    spans = [period.days[order] for order in orders] if period and period.days else []
    weeks = {of_day(span[0]) for span in spans if span}
    if len(weeks) != 1:
        why = "can be read in two ways" if weeks else "is no week and no date"
        raise ValueError(f"`{text}` {why}. Write it as 2026-W10 or 2026-03-02.")
    return weeks.pop()


def _block(code: str, rows: list[_Row], calendar: Calendar) -> dict[str, Any]:
    """Each row after the first is a move. It begins when it was `opened`, or else when the one before was `closed`."""

    def week(index: int | None) -> str | None:
        return None if index is None else str(calendar.week(index))

    distinct = {(row.name, row.district, row.aliases, row.opened, row.closed): row for row in rows}
    rows = sorted(distinct.values(), key=lambda row: (row.closed is None, row.closed or 0, row.opened or 0))
    moved, since = {}, rows[0].opened
    for before, after in pairwise(rows):
        start = before.closed if after.opened is None else after.opened
        # Both rows have the week in which the day of the move lies.
        if (
            start is None
            or (since is not None and start <= since)
            or (before.closed is not None and start < before.closed - 1)
            or (after.closed is not None and start >= after.closed)
        ):
            raise ValueError(
                f"rows {before.number} and {after.number}: `{code}` is there twice for the same weeks. "
                "If it has moved, give the first row `closed` and the second `opened`."
            )
        moved[week(start)], since = after.district, start
    name = next((row.name for row in reversed(rows) if row.name), None)
    aliases = dict.fromkeys(text for row in rows for text in (row.name, *row.aliases) if text and text != name)
    return {
        "district": rows[0].district,
        "name": name,
        "aliases": list(aliases),
        "opened": week(rows[0].opened),
        "closed": week(rows[-1].closed),
        "moved": moved,
    }
