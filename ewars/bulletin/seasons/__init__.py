"""The pages on seasons, incidence and reporting delay."""

from collections.abc import Iterator
from functools import cached_property

from ewars.analysis.season.current import FitState, under_present_names
from ewars.analysis.season.export import has_effects, write_effects, write_tables
from ewars.analysis.season.file import DiseaseFit, fits_path, load_fits
from ewars.analysis.season.places import asking
from ewars.bulletin.seasons.incidence import INCIDENCE_COLUMNS, IncidencePage
from ewars.bulletin.seasons.joint import write_joint
from ewars.bulletin.seasons.late import NOWCAST_COLUMNS, LateReports
from ewars.bulletin.seasons.model import write_model
from ewars.bulletin.seasons.overview import CRUDE_COLUMNS, crude_frame, write_overview
from ewars.bulletin.seasons.subject import Subject
from ewars.bulletin.site import Link, PageSection, Part
from ewars.core.errors import InputError
from ewars.core.language import Message, msg
from ewars.core.places import COUNTRY
from ewars.detectors.status import Status
from ewars.gather.case_arrays import CaseArrays

FRONT_ROWS = 9
"""The front page has three weeks of each disease while they fit in this many rows, and otherwise one."""


class Seasons(Part):
    @cached_property
    def _subjects(self) -> dict[str, Subject]:
        site = self.site
        diseases = [key for key in asking(site.project) if key in site.assessment.table.panels]
        fits: dict[str, DiseaseFit] = {}
        try:
            fits = under_present_names(load_fits(fits_path(site.project)), site.identities) if diseases else {}
        except InputError as error:
            # The week's alerts do not depend on it, and must go out.
            site.progress.warn(f"{error} The bulletin is built without the season model.")
        return {key: Subject(site, key, fits) for key in diseases}

    @cached_property
    def _late(self) -> dict[str, LateReports]:
        table = self.site.assessment.table
        return {
            key: LateReports(self.site, key, cases.delays, weekly_dates=cases.listed.weekly_dates)
            for key in table.panels
            if (cases := CaseArrays.of(table, key)) and cases.delays
        }

    def write(self) -> None:
        site, contents = self.site, {key: [late.link] for key, late in self._late.items()}
        for late in self._late.values():
            late.write()
        incidence = {key: IncidencePage(subject) for key, subject in self._subjects.items()}
        for key, subject in self._subjects.items():
            models = [write_model(subject), *write_joint(subject)] if subject.fit else []
            links = [incidence[key].write(), *models, *contents.get(key, ())]
            write_overview(subject, links)
            contents[key] = [Link(msg("Seasons"), subject.link(COUNTRY.name).path), *links]
            self._say_standing(subject)
        if contents:
            title = msg("Seasons") if self._subjects else msg("Reporting delay")
            site.page(
                "seasons/index.html", "seasons/index.md", title, in_menu=True, contents=contents, lines=self._lines
            )
        if self._late:
            frames = (frame for late in self._late.values() for frame in late.frames())
            site.csv(
                "nowcast.csv", msg("The incomplete weeks, with what they should come to."), NOWCAST_COLUMNS, frames
            )
        if self._subjects:
            about = msg("Cases per 100,000 person-years, by place, age and sex.")
            site.csv("incidence.csv", about, INCIDENCE_COLUMNS, (page.frame() for page in incidence.values()))
            about = msg("Each place's peak week and start of the high season, from the 9-week mean.")
            site.csv("season_crude.csv", about, CRUDE_COLUMNS, map(crude_frame, self._subjects.values()))
        if fits := {key: subject.fit for key, subject in self._subjects.items() if subject.fit}:
            overall = site.download("season.csv", msg("The season model's results for each place."))
            write_tables(fits, overall, site.download("season_years.csv", msg("The same, for each year.")))
        if has_effects(fits):
            write_effects(fits, site.download("season_effects.csv", msg("How the season varies with each covariate.")))

    def front_sections(self) -> Iterator[PageSection]:
        weeks = {late: found for late in self._late.values() if (found := late.national_weeks())}
        if weeks:
            each = 3 if 3 * len(weeks) <= FRONT_ROWS else 1
            yield PageSection("seasons/front_nowcast.md", {"diseases": weeks, "each": each}, early=True)
        if self._lines:
            links = {key: subject.link(COUNTRY.name) for key, subject in self._subjects.items()}
            yield PageSection("seasons/front.md", {"lines": self._lines, "links": links})

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        if disease in self._late and (section := self._late[disease].district_section(district)):
            yield section
        if (subject := self._subjects.get(disease)) and (name := subject.place_of(district)):
            own = subject.usual_year(name) if subject.places.settings.by == "district" else None
            link = subject.link(name if subject.has_page(name) else COUNTRY.name)
            yield PageSection("seasons/district.md", {"figure": own, "link": link})

    def remarks(self, status: Status) -> Iterator[Message]:
        if status.disease in self._late and (remark := self._late[status.disease].remark(status)):
            yield remark
        subject = self._subjects.get(status.disease)
        if subject and (name := subject.place_of(status.district)) and (line := subject.line(name)):
            yield line if subject.places.settings.by == "district" else msg("{place}: {what}", place=name, what=line)

    def help_sections(self) -> Iterator[PageSection]:
        if self._subjects or self._late:
            yield PageSection("seasons/help.md", {"seasons": bool(self._subjects), "late": bool(self._late)})

    @cached_property
    def _lines(self) -> dict[str, Message]:
        """For each disease, a sentence on where the whole country stands in its season."""
        return {key: line for key, subject in self._subjects.items() if (line := subject.line(COUNTRY.name))}

    def _say_standing(self, subject: Subject) -> None:
        progress, standing = self.site.progress, subject.standing
        if standing is FitState.ABSENT:
            progress.say(f"{subject.disease}: the seasons are from the crude analysis. `ewars season` fits the model.")
        elif standing is not FitState.CURRENT:
            what = "is getting old" if standing.shown else "is not shown"
            progress.warn(
                f"{subject.disease}: the season fit {what}: {standing.value}. `ewars season` makes a new one."
            )
