"""A project with its files, its bot and its people, run by the commands' own steps under a controlled clock."""

import re
from dataclasses import dataclass, field
from datetime import date

from ewars.app.build import build
from ewars.app.calibrate import recalibrate
from ewars.app.weekly import publish_site, weekly_round
from ewars.core.places import Place
from ewars.core.progress import Progress
from ewars.ingest.opening import open_project
from ewars.store.database import Database, database_path
from ewars_bot.handler import UpdateHandler
from tests.support.bot import Person, enrol, written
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
    """A message about a level, as its reader would take it."""

    event: str
    disease: str
    district: str
    week: str
    level: str
    """In that week, in the words of the message."""
    was: str = ""
    now: str = field(default="", compare=False)
    """The level that it leaves its reader with."""
    now_week: str = field(default="", compare=False)
    weeks: dict = field(default_factory=dict, compare=False)
    """The level's word, the cases and the deaths that it gives, by week."""
    is_receipt: bool = field(default=False, compare=False)
    may_grow: bool = field(default=False, compare=False)
    """It says that its count is not final."""

    @property
    def deaths(self):
        return {week: deaths for week, (_, _, deaths) in self.weeks.items() if deaths is not None}


_SUBJECT = r"(?P<disease>\w+) in (?P<district>.+?)"
_EVENTS = {
    "raised": rf"New alert: {_SUBJECT}\.\n",
    "resumed": rf"This level stands again for {_SUBJECT}: ",
    "fallen": rf"The level of {_SUBJECT} has fallen to: .+?\. It was: (?P<was>.+?)\.",
    "ended": rf"This level has ended for {_SUBJECT}: (?P<was>.+?)\.",
    "withdrawn": rf"This level is withdrawn for {_SUBJECT}: (?P<was>.+?)\.",
    "passed": rf"show that {_SUBJECT} reached this level: (?P<was>.+?)\.",
    "cases": rf"(?:More cases|Corrected count): {_SUBJECT}\.\n",
    "deaths": rf"(?:Deaths reported:|Correction: .*deaths from) {_SUBJECT}(?: was taken back)?\.\n",
    "disputed": rf"The counts of {_SUBJECT} (?:disagree|lie far apart)",
    "closed": r"(?P<disease>\w+) (?:is no longer watched )?in (?P<district>.+?)(?: has had no count for months)?, so "
    r"this alert is closed: (?P<was>.+?)\.",
    "overruled": rf"has overruled the count of {_SUBJECT}\.",
}
_WEEK, _NUMBERS = r"\d{4}-W\d\d", r"Cases: (?:No report|([\d,]+))(?: · Deaths: (\d+))?"


def told_in(letters):
    found = []
    for text in (letter.text for letter in letters):
        events = ((event, about) for event, pattern in _EVENTS.items() if (about := re.search(pattern, text)))
        found += (_read(event, about, text) for event, about in events)
        listed = re.findall(rf"(?m)^\S (\w+): (.+?) · (.+?) · ({_WEEK}) · {_NUMBERS}.*((?:\n +.+)*)", text)
        for disease, word, district, week, *numbers, others in listed * ("more alert" in text):
            lines = [(week, word, *numbers), *re.findall(rf"({_WEEK}): (.+?) · {_NUMBERS}", others)]
            weeks = {at: (own, *(int(count) if count else None for count in counts)) for at, own, *counts in lines}
            found.append(Told("raised", disease.lower(), district, week, word, "", word, week, weeks))
    return found


def _read(event, about, text):
    """A receipt names its week above the news."""
    disease, was = about["disease"], about.groupdict().get("was", "")
    week, word, stands, weeks, order = "".join(re.findall(_WEEK, text[: about.start()])[:1]), was, "", {}, []
    for line in text[about.end() :].splitlines():
        if found := re.match(r"\S (\w+): (.+?)(?: · .*)?$", line):
            if found[1] != disease or (week in weeks and order):
                break
            word = found[2]
        elif found := re.match(rf"(?:Week|For) ({_WEEK})", line):
            week = found[1]
        elif found := re.match(rf"({_WEEK}): (.+?) · {_NUMBERS}", line):
            weeks[found[1]] = (found[2], *(own and int(own.replace(",", "")) for own in found.groups()[2:]))
        elif found := re.match(_NUMBERS, line):
            weeks[week] = (word, *(own and int(own.replace(",", "")) for own in found.groups()))
            order.append(week)
            stands = ""
        stands = found[1] if (found := re.search(r"still stands: (.+)\.", line)) else stands
    first, last = (order[0], order[-1]) if order else (week if event == "disputed" else "",) * 2
    now = stands or (weeks[last][0] if order else "")
    level = now if first == last else weeks[first][0]
    if order and weeks[last][1] is None:
        # A week without a count says nothing of the size, so the reader goes by the last one at this level that has.
        last = max((at for at, own in weeks.items() if own[0] == now and own[1] is not None), default=last)
    is_receipt = text.startswith(("Stored for", "Taken back for"))
    may_grow = bool(re.search("Late reports will still be added|its count is unfinished", text[about.end() :]))
    return Told(event, disease.lower(), about["district"], first, level, was, now, last, weeks, is_receipt, may_grow)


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
            enrol(self.database, chat, Place(reach, place))
        return Person(self, chat, chat)

    def incoming(self, chat, account, **content):
        return written(chat, account, self.now, **content)

    def build(self, week=None):
        project, said = self.project, Transcript()
        build(project, project.site_folder, project.week_index(week, "--week"), progress=said)
        return said.text

    def publish(self, **options):
        project, said = self.project, Transcript()
        publish_site(project, project.site_folder, project.settings.publish, said, **options)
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
