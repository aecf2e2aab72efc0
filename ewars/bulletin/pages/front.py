"""The front page: the country's picture, where to act, and who has not reported. Also its long and printed forms."""

from functools import partial
from typing import Any

from ewars.bulletin.overview import level_map, overview
from ewars.bulletin.places.picture import Picture
from ewars.bulletin.ranking import ranked_alerts
from ewars.bulletin.site import Link, Part
from ewars.bulletin.week import ThisWeek
from ewars.core.language import msg
from ewars.core.places import COUNTRY


class Front(Part):
    def write(self) -> None:
        site, now = self.site, ThisWeek(self.site)
        week = site.calendar.week(site.week)
        title = msg("Week {week} of {year:plain}", week=week.week, year=week.year)
        sections = [section for part in site.parts for section in part.front_sections()]
        pictures = [Picture(site, key, COUNTRY) for key, own in site.statuses.items() if own]
        # The disease with the most cases under an alert leads, and is the one whose curve is printed.
        pictures.sort(key=lambda one: -sum(status.cases or 0 for status in now.alerts if status.disease == one.disease))
        shared: dict[str, Any] = {
            "now": now,
            "ranked": partial(ranked_alerts, site, now),
            "pictures": pictures,
            "map": level_map(site, site.districts),
        }
        site.page("index.html", "front.md", title, overview=overview(site), sections=sections, **shared)
        site.managers_menu.append(Link(msg("This week"), "index.html"))
        site.page("alerts.html", "alerts.md", msg("The week in full"), **shared)
        site.page("print.html", "print.md", title, **shared)
