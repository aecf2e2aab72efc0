"""A project with its files, its bot and its people, run by the commands' own steps under a controlled clock."""

import re
from dataclasses import dataclass, field
from datetime import date
from uuid import uuid4

from ewars.app.build import build
from ewars.app.calibrate import recalibrate
from ewars.app.weekly import publish_site, weekly_round
from ewars.core.progress import Progress
from ewars.ingest.opening import open_project
from ewars.store.database import Database, database_path
from ewars.store.members import Members, Scope
from ewars_bot.handler import UpdateHandler
from ewars_bot.turn import Incoming
from tests.support.bot import Person
from tests.support.projects import page_text, read_csv


def monday(week):
    """Of an ISO week such as 2026-W50."""
    return date.fromisocalendar(int(week[:4]), int(week[-2:]), 1)


def week_of(day):
    return "{}-W{:02d}".format(*day.isocalendar())


class Transcript(Progress):
    def __init__(self):
        self.text = ""

    def say(self, text):
        self.text += f"{text}\n"

    warn = say


@dataclass(frozen=True)
class Told:
    """An unasked message about a level, as its reader would take it."""

    event: str
    disease: str
    district: str
    week: str
    level: str
    """In that week, in the words of the message."""
    was: str = ""
    is_past: bool = field(default=False, compare=False)
    """The message goes on to a later week."""
    deaths: dict = field(default_factory=dict, compare=False)
    """Those that it gives, by week."""
    is_for_deaths: bool = field(default=False, compare=False)
    """It says that they call for an alert."""


_EVENTS = {
    "raised": r"New alert: (?P<disease>\w+) in (?P<district>.+?)\.\n",
    "ended": r"This level has ended for (?P<disease>\w+) in (?P<district>.+?): (?P<was>.+?)\.",
    "withdrawn": r"This level is withdrawn for (?P<disease>\w+) in (?P<district>.+?): (?P<was>.+?)\.",
    "passed": r"show that (?P<disease>\w+) in (?P<district>.+?) reached this level: (?P<was>.+?)\.",
    "deaths": r"(?:Deaths reported:|Correction: no deaths from) (?P<disease>\w+) in (?P<district>.+?)\.\n",
    "disputed": r"The counts of (?P<disease>\w+) in (?P<district>.+?) disagree",
    "closed": r"(?P<disease>\w+) is no longer watched in (?P<district>.+?), so this alert is closed: (?P<was>.+?)\.",
    "overruled": r"has overruled the count of (?P<disease>\w+) in (?P<district>.+?)\.",
}


def told_in(letters):
    found = []
    for text in (letter.text for letter in letters):
        for event, pattern in _EVENTS.items():
            if about := re.search(pattern, text):
                week = re.search(r"\d{4}-W\d\d", text)
                level = re.search(r"still stands: (.+)\.", text) or re.search(
                    rf"(?m)^\S {about['disease']}: (.+)$", text
                )
                fields = (week[0] if week else "", level[1] if level else "", about.groupdict().get("was", ""))
                is_past = len(re.findall(r"(?m)^Week \d{4}-W", text)) > 1
                deaths = re.findall(r"(?m)^Week (\S+) .*\n(?:(?!Week ).*\n)*?Cases: .* · Deaths: (\d+)", text)
                more = (is_past, {at: int(count) for at, count in deaths}, "Review each death" in text and not is_past)
                found.append(Told(event, about["disease"].lower(), about["district"], *fields, *more))
    return found


class Ministry:
    def __init__(self, folder, clock, settings):
        self.folder, self.clock, self.database, self.handler = folder, clock, None, None
        folder.mkdir(parents=True, exist_ok=True)
        self.configure(settings)

    def configure(self, settings):
        self.save("ewars.yaml", settings)

    def save(self, name, *lines):
        self.clock.save(self.folder / name, "\n".join(lines) + "\n")

    @property
    def config(self):
        return self.folder / "ewars.yaml"

    @property
    def project(self):
        return open_project(self.config)

    @property
    def now(self):
        return self.clock.time()

    def start_bot(self):
        self.stop_bot()
        self.database = Database(database_path(self.project))
        self.handler = UpdateHandler(self.project, self.database, self.clock.time)

    def stop_bot(self):
        if self.database:
            self.database.close()
        self.database = self.handler = None

    def person(self, chat, reach=None, place=""):
        if self.handler is None:
            self.start_bot()
        if reach:
            Members(self.database).add(chat, chat, f"Tester {chat}", Scope(reach, place), 0)
        return Person(self, chat, chat)

    def incoming(self, chat, account, **content):
        key = uuid4().hex
        return Incoming(key, chat, account, self.now, key, f"Tester {account}", **content)

    def build(self, week=None):
        project, said = self.project, Transcript()
        build(project, project.site_folder, project.week_index(week, "--week"), progress=said)
        return said.text

    def publish(self):
        project, said = self.project, Transcript()
        publish_site(project, project.site_folder, project.settings.publish, said)
        return said.text

    def weekly(self, week="last"):
        project, said = self.project, Transcript()
        weekly_round(project, project.week_index(week, "--week"), project.settings.publish, said)
        return said.text

    def calibrate(self):
        recalibrate(self.project, auto=False, progress=Transcript())

    def page(self, name="index.html", site="public"):
        return page_text(self.folder / site / name)

    def rows(self, name="weekly.csv", site="public"):
        """A download, by disease, district and week."""
        rows = read_csv(self.folder / site / "data" / name)
        rows["week"] = [f"{year}-W{week:02d}" for year, week in zip(rows["year"], rows["week"], strict=True)]
        return rows.set_index(["disease", "district", "week"]).sort_index()


def news(person):
    """The events that a person has been told of since the last look."""
    person.reads()
    return told_in(person.letters)
