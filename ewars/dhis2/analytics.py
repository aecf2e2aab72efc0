"""Reads weekly values from analytics, in slices that stay under the server's limit of rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.errors import InputError
from ewars.core.weeks import WEEKS_A_YEAR, Calendar
from ewars.dhis2.client import Refused, Server, TooMuch
from ewars.dhis2.metadata import Reply
from ewars.settings.dhis2 import Dhis2Settings

MOST_ROWS = 50_000
"""The least of the limits that DHIS2's code and its manual give."""
_MOST_ITEMS, _ITEMS_IN_MEMORY = 50, 20
_MOST_REFUSALS = 8


class _Header(Reply):
    name: str


class _MetaData(Reply):
    items: dict[str, Any]


class _Grid(Reply):
    headers: list[_Header]
    meta_data: _MetaData
    rows: list[list[str]] = []


def may_read_level(server: Server, level: int, item: str, week: str) -> bool:
    """Whether the token's user may see every unit of the level. Any other refusal is left for the pull to explain."""
    try:
        server.get("analytics", _Grid, {"dimension": [f"dx:{item}", f"pe:{week}", f"ou:LEVEL-{level}"]})
    except Refused as refused:
        return refused.code != "E7120"
    return True


@dataclass
class Analytics:
    server: Server
    settings: Dhis2Settings
    calendar: Calendar
    units: Sequence[str]

    def read(self, items: Sequence[str], weeks: range) -> Floats:
        """Items by units by weeks, with NaN where the server has no row. A refused slice halves all later ones."""
        values = np.full((len(items), len(self.units), len(weeks)), np.nan)
        cells, refusals = max(MOST_ROWS // len(self.units), 1), 0
        todo = [(0, len(items), 0)]
        while todo:
            low, high, start = todo.pop()
            if high - low > (most := min(cells, _MOST_ITEMS)):
                todo += [(low + most, high, start), (low, low + most, start)]
                continue
            end = min(start + min(cells // (high - low), WEEKS_A_YEAR), len(weeks))
            try:
                self._fill(values[low:high, :, start:end], items[low:high], weeks[start:end])
            except TooMuch:
                if (cells := (high - low) * (end - start) // 2) == 0 or (refusals := refusals + 1) > _MOST_REFUSALS:
                    raise
                end = start
            todo += [(low, high, end)] * (end < len(weeks))
        return values

    def any_value(self, items: Sequence[str], weeks: range) -> Mask:
        """Units by weeks. It reads a few items at a time, since a form may have hundreds."""
        found = np.zeros((len(self.units), len(weeks)), dtype=bool)
        for at in range(0, len(items), _ITEMS_IN_MEMORY):
            found |= ~np.isnan(self.read(items[at : at + _ITEMS_IN_MEMORY], weeks)).all(axis=0)
        return found

    def _fill(self, values: Floats, items: Sequence[str], weeks: range) -> None:
        kind = "SunW" if self.calendar.name == "mmwr" else "W"
        periods = [f"{week.year}{kind}{week.week}" for week in map(self.calendar.week, weeks)]
        places = filter(None, [f"LEVEL-{self.settings.level}", self.settings.root])
        dimensions = [f"dx:{';'.join(items)}", f"pe:{';'.join(periods)}", f"ou:{';'.join(places)}"]
        grid = self.server.get("analytics", _Grid, {"dimension": dimensions, "skipRounding": "true"})
        # Beside a valid id, the server passes over an unknown one. Its lack of rows would be read as zero cases.
        for item in set(items) & set(self.settings.items) - grid.meta_data.items.keys():
            raise InputError(
                f"{self.server.name} has no data element or indicator `{item}`, or hides it from the token's user."
            )
        names = [header.name for header in grid.headers]
        item_at, unit_at, week_at = ({key: at for at, key in enumerate(own)} for own in (items, self.units, periods))
        try:
            dx, ou, pe, value = map(names.index, ("dx", "ou", "pe", "value")) if grid.rows else range(4)
            for row in grid.rows:
                if row[ou] in unit_at and row[value]:
                    values[item_at[row[dx]], unit_at[row[ou]], week_at[row[pe]]] = float(row[value])
        except (ValueError, LookupError):
            raise InputError(f"{self.server.name} answered with other rows than those that were asked for.") from None
        values[np.isinf(values)] = np.nan
