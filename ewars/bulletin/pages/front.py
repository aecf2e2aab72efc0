"""The front page: which week, where to act, what to do, and who has not reported. Also its long and printed forms."""

from ewars.bulletin.overview import level_map, overview
from ewars.bulletin.site import Link, Part
from ewars.bulletin.week import ThisWeek
from ewars.core.language import msg


class Front(Part):
    def write(self) -> None:
        site, now = self.site, ThisWeek(self.site)
        week = site.calendar.week(site.week)
        title = msg("Week {week} of {year:plain}", week=week.week, year=week.year)
        sections = [section for part in site.parts for section in part.front_sections()]
        levels = level_map(site, site.districts)
        site.page("index.html", "front.md", title, now=now, overview=overview(site), map=levels, sections=sections)
        site.menu.append(Link(msg("This week"), "index.html"))
        site.page("alerts.html", "alerts.md", msg("The week in full"), now=now)
        site.page("print.html", "print.md", title, now=now)
