"""A forecast as the rows of a table."""

from dataclasses import dataclass
from datetime import date

from ewars.bulletin.site import Site
from ewars.core.arrays import Floats
from ewars.core.language import Message, msg
from ewars.core.weeks import Week


@dataclass(frozen=True)
class WeekAhead:
    week: Week
    ends: date
    median: Message | float | None
    middle_half: Message
    nine_in_ten: Message


def weeks_ahead(site: Site, made: int, quantiles: Floats) -> tuple[WeekAhead, ...]:
    """The forecast that was `made` in a week. A quantile that is NaN was hidden when it was published."""
    small, rows = site.small_counts, []
    for week, own in enumerate(quantiles.tolist(), start=made + 1):
        q05, q25, median, q75, q95 = (small.show(one) if one == one else msg("hidden") for one in own)
        half, most = (msg("{low} to {high}", low=low, high=high) for low, high in ((q25, q75), (q05, q95)))
        rows.append(WeekAhead(site.calendar.week(week), site.calendar.end(week), median, half, most))
    return tuple(rows)
