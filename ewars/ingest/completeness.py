"""How much of what should have been reported was, by district and by week."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Ints, Mask
from ewars.core.table import Panel, WeeklyTable

_NAMED = 5


@dataclass(frozen=True, eq=False)
class Completeness:
    """Which of the expected reports have come.

    From a disease's first count on, every district is expected to report every week.
    """

    panel: Panel

    @cached_property
    def reported(self) -> Mask:
        first = self.panel.counted_span[0] if self.panel.counted_span else self.panel.last
        return ~np.isnan(self.panel.cases[:, first - self.panel.first :])

    @property
    def weeks(self) -> Ints:
        return self.panel.weeks[-self.reported.shape[1] :]

    @property
    def share(self) -> float:
        return float(self.reported.mean()) if self.reported.size else 0.0


def say_table(table: WeeklyTable) -> Iterator[str]:
    """A few lines about each disease, for the terminal."""
    week = table.calendar.week
    for key, whole in table.panels.items():
        panel = whole.with_span(whole.first, max(table.last_counted or 0, whole.first))
        if panel.counted_span is None:
            yield f"{key}: no counts."
            continue
        own, size, cases = Completeness(panel), len(panel.districts), float(np.nansum(panel.national_cases()))
        unplaced = f", {np.nansum(panel.unplaced):,.0f} of unknown district" if np.nansum(panel.unplaced) else ""
        yield (
            f"{key}: {'about ' * bool(panel.suppressed_below)}{cases:,.0f} case{'s' * (cases != 1)}{unplaced}; "
            f"{size:,} district{'s' * (size != 1)}; "
            f"{week(panel.counted_span[0])} to {week(panel.counted_span[1])}; "
            f"{np.floor(own.share * 1000) / 10:g}% complete."
        )
        if own.share < 1 and size > 1 and len(table.panels) <= 10:
            by_district, by_week = own.reported.sum(axis=1), own.reported.sum(axis=0)
            rows = [row for row in np.argsort(by_district, kind="stable")[:_NAMED] if by_district[row] < len(own.weeks)]
            columns = [at for at in np.argsort(by_week, kind="stable")[:_NAMED] if by_week[at] < size]
            districts = ", ".join(f"{panel.districts[row]} ({by_district[row]:,})" for row in rows)
            weeks = ", ".join(f"{week(int(own.weeks[at]))} ({by_week[at]:,})" for at in columns)
            yield f"  Districts with the fewest of the {len(own.weeks):,} weeks: {districts}."
            yield f"  Weeks with the fewest districts: {weeks}."
