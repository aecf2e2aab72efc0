"""A project whose files end the week before last, and people who talk to its bot without a network."""

import time
from dataclasses import replace
from uuid import uuid4

import numpy as np
import pandas as pd

from ewars.alerts.notices import in_words
from ewars.alerts.queue import queue_alerts
from ewars.core.places import Place
from ewars.core.progress import SILENT
from ewars.core.weeks import Calendar
from ewars.ingest.opening import open_project
from ewars.store.database import Database, database_path
from ewars.store.members import Members
from ewars.store.outbox import Outbox
from ewars.store.people import People
from ewars.store.reports import Reports, in_force
from ewars_bot.handler import UpdateHandler
from ewars_bot.transport.updates import address_of
from ewars_bot.turn import Incoming
from tests.support.projects import assessed, dengue_rows, write_project

ISO = Calendar("iso")
DISTRICTS = """\
url: https://bulletin.example
districts:
  "1": {name: "San_José <b>", parent: North}
  "2": {name: Lakeside, parent: North}
  "3": {name: Hilltop, parent: South}
"""
NOTIFIABLE = (
    DISTRICTS
    + """\
sources: [{file: counts.csv}]
diseases:
  measles: {method: percentile, warning_value: 10, epidemic_value: 20}
  cholera: {method: single-case}
"""
)
DENGUE = (
    DISTRICTS
    + """\
sources: [{file: counts.csv, disease: dengue}]
diseases:
  dengue: {method: ewars, indicators: [rainfall, temperature]}
"""
)
NO_FILES = DENGUE.replace("sources: [{file: counts.csv, disease: dengue}]\n", "") + "  cholera: {method: single-case}\n"


def last_week():
    return ISO.last_complete(pd.Timestamp.now("UTC").date())


def notifiable_rows(changes=None, ago=1, districts="123"):
    """Quiet weeks up to `ago` before the last. `changes` maps (disease, district, weeks ago) to a count."""
    rows = [
        (disease, code, week.year, week.week, (changes or {}).get((disease, code, back), usual))
        for back in range(ago + 60, ago - 1, -1)
        for week in [ISO.week(last_week() - back)]
        for disease, usual in (("measles", back % 4), ("cholera", 0))
        for code in districts
    ]
    return pd.DataFrame(rows, columns=["disease", "district", "year", "week", "cases"])


def recent_dengue():
    year = ISO.week(last_week()).year
    rows = dengue_rows(first=year - 5, last=year, calendar="iso")
    return rows[ISO.indices(rows["year"], rows["week"]) < last_week()]


def _name(item):
    return f"{item.name} deaths" if item.kind == "deaths" else item.name or item.kind


def contact_of(database, chat):
    return People(database).at(address_of(chat))


def enrol(database, chat, place, joined=0):
    person = contact_of(database, chat).person
    Members(database).add(person, person, f"Tester {chat}", place, joined)


def written(chat, account, now, **content):
    key = uuid4().hex
    return Incoming(key, address_of(chat), address_of(account), now, key, f"Tester {account}", **content)


class Office:
    def __init__(self, folder, settings=NOTIFIABLE, rows=None):
        self.config = write_project(folder, settings, notifiable_rows() if rows is None else rows)
        self.now, self.database = time.time(), None
        self.restart()

    def restart(self):
        if self.database:
            self.database.close()
        self.project = open_project(self.config)
        self.database = Database(database_path(self.project))
        self.handler = UpdateHandler(self.project, self.database, lambda: self.now)

    def person(self, chat, reach=None, place="", joined=0):
        """Joined already, if `reach` is given."""
        if reach:
            enrol(self.database, chat, Place(reach, place), joined)
        return Person(self, chat, chat)

    def week(self, ago=0):
        return str(self.project.calendar.week(self.project.timeline().at(self.now).due - ago))

    def stored(self):
        """What holds now, by district, week and name."""
        reports = Reports(self.database, self.project.calendar)
        return {
            (one.district, str(self.project.calendar.week(one.week)), _name(one.item)): one.value
            for one, *_ in in_force(reports.between(0, reports.mark()))
            if one.value is not None
        }

    def write_rows(self, rows):
        rows.to_csv(self.config.with_name("counts.csv"), index=False)

    def build(self, week=None):
        """All of a build but its pages."""
        assessment = assessed(self.config, week)
        queue_alerts(assessment, SILENT)
        return assessment

    def incoming(self, chat, account, **content):
        return written(chat, account, self.now, **content)


class Person:
    def __init__(self, office, chat, account):
        self.office, self.chat, self.account = office, chat, account
        self.buttons, self.letters, self.last = {}, [], None

    def in_group(self, chat):
        return Person(self.office, chat, self.account)

    def says(self, text):
        self.last = self.office.incoming(self.chat, self.account, text=text)
        return self._hand_in(self.last)

    def edits(self, message, text):
        key = self.office.incoming(self.chat, self.account).key
        return self._hand_in(replace(message, key=key, text=text, edited_at=self.office.now))

    def presses(self, label):
        return self.sends_action(self.buttons[label])

    def sends_action(self, action):
        return self._hand_in(self.office.incoming(self.chat, self.account, action=action))

    def _hand_in(self, incoming):
        self.office.handler.handle([incoming])
        return self.reads()

    def reads(self):
        """Everything that has come since the last look."""
        database, self.letters = self.office.database, []
        while waiting := Outbox(database).first(contact_of(database, self.chat).address):
            self.letters.append(message := in_words(waiting, self.office.handler.project, database))
            self.buttons |= dict(button for row in message.buttons for button in row)
            Outbox(database).delivered(waiting, message.buttons, self.office.now)
        return "\n---\n".join(letter.text for letter in self.letters)


def same_numbers(first, second):
    return np.array_equal(first, second, equal_nan=True)
