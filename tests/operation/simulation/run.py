"""One run: the steps that are drawn, and those of them that the national team takes."""

import copy
import os
import random
import re
import shutil
from contextlib import ExitStack
from datetime import timedelta
from itertools import product
from unittest.mock import patch

from ewars.app.backup import back_up, restore
from ewars.app.overrule import overrule
from ewars.core.errors import InputError
from ewars.store.reports import Item
from tests.operation.ministry import Ministry, monday, told_in, week_of
from tests.operation.model import CLINIC, CODES, HOSPITAL, HOUR, Model, before, deaths_of, in_district, weeks_from
from tests.operation.simulation.country import COUNTED, SETUPS, Country
from tests.operation.simulation.dhis2 import Pulled
from tests.operation.simulation.files import Files
from tests.operation.simulation.inspection import Downloads, Inspection
from tests.operation.simulation.nurses import Nurses
from tests.support.clock import DAY, Clock
from tests.support.dhis2 import TOKEN, dhis2_server
from tests.support.quick import quick_builds

STEPS = {
    "let_days_pass": 20,
    "let_hours_pass": 4,
    "join": 2,
    "export_list": 7,
    "overrule": 2,
    "build": 8,
    "publish": 3,
    "weekly": 8,
    "ask_who_is_missing": 4,
    "tick": 3,
    "look_back": 1,
    "recalibrate": 1,
    "rename": 1,
    "restart": 3,
    "back_up": 2,
    "restore": 1,
}
"""How often each step is drawn. The nurses and the source of the counts add their own."""
FOLLOWS = {1: ["a"], 2: ["b"], 3: ["c"], 4: ["a", "b", "North"], 5: [*CODES, "North", "all"]}
AT_FACILITY = {HOSPITAL: 6, CLINIC: 7}
NEWCOMERS = 10
"""Their chats are numbered from here on."""
SUMS_CALLED = {"North, as a whole": "North", "Whole country": "all"}


def simulate(folder, seed, steps, start):
    """Returns the finished simulation. A broken rule raises an AssertionError that lists the last steps."""
    setup = SETUPS[seed % len(SETUPS)]
    with Clock(start).in_charge() as clock, quick_builds(), ExitStack() as stack:
        server = stack.enter_context(dhis2_server()) if setup.pulled else None
        stack.enter_context(patch.dict(os.environ, EWARS_DHIS2_TOKEN=TOKEN))
        stack.enter_context(patch("ewars.dhis2.client.PAUSES", (0, 0)))
        simulation = Simulation(folder, clock, random.Random(seed), setup, server)
        stack.callback(simulation.ministry.stop_bot)
        try:
            simulation.begin()
            for _ in range(steps):
                simulation.step()
        except Exception as error:
            error.add_note(f"Seed {seed}, step {simulation.steps}:\n" + "\n".join(simulation.log[-400:]))
            raise
    return simulation


class Simulation:
    def __init__(self, folder, clock, draw, setup, server):
        self.root, self.clock, self.draw, self.log, self.backup = folder, clock, draw, [], None
        self.model, self.country = Model(self.running), Country(setup, draw, self.running)
        self.source, self.nurses = Pulled(self, server) if server else Files(self), Nurses(self)
        self.weights = {getattr(self, name): STEPS[name] for name in STEPS} | self.source.steps | self.nurses.steps
        self.ministry = Ministry(folder / "project-0", clock, self.country.settings(self.source.setting))
        self.cases = [(code, monday(before(self.running, 30)), monday(before(self.running, 30))) for code in CODES]
        self.events = self.steps = 0

    def begin(self):
        self.source.begin()
        self.export_list(new=0)
        scopes = [("district", self.country.name(code)) for code in CODES] + [("region", "North"), ("country", "")]
        self.people = {chat: self.ministry.person(chat, *scope) for chat, scope in zip(FOLLOWS, scopes, strict=True)}
        self.manager = self.people[5]
        self.follows, self.reporters = dict(FOLLOWS), dict(zip(CODES, self.people.values(), strict=False))
        for name, chat in AT_FACILITY.items() if self.country.setup.facilities else ():
            self.people[chat] = self.reporters[name] = self.ministry.person(chat, "facility", name[2:])
            self.follows[chat] = ["b"]
        self.ministry.weekly()
        self.model.memory.joined = dict.fromkeys(self.follows, self.running)

    def step(self):
        (step,) = self.draw.choices(list(self.weights), list(self.weights.values()))
        self.log.append(f"{self.clock.today} {self.running} {step.__name__}")
        self.steps += 1
        self.clock.now += 1
        step()
        self.ministry.handler.handle([])
        self.read_messages()
        view = self.ministry.handler._watcher.view

        def count_of(subject):
            (disease, _, kind), code, week = subject[0].partition(" "), *subject[1:]
            item = Item(kind or "cases", disease)
            return view.value(self.country.name(code), view.project.week_index(week, ""), item)

        self.model.check_counts_are_in(count_of, self.running, self.running)
        self.model.check_published(self.root / "www")

    def note(self, *what):
        self.log.append("    " + " ".join(map(str, what)))

    @property
    def running(self):
        return week_of(self.clock.today)

    def followers(self, place):
        return [chat for chat, places in self.follows.items() if place in places and chat in self.model.memory.joined]

    def file(self, counts, kind):
        """Takes in what the source now has. The log marks a count that is not final with a question mark."""
        self.model.file(counts)
        for disease, code in product(COUNTED, CODES):
            cells = []
            for subject in ((disease, code, week) for week in weeks_from(before(self.running, 6), self.running)):
                (cases, final), (deaths, _) = (counts.get(one, ("-", True)) for one in (subject, deaths_of(subject)))
                cells.append(f"{cases}/{deaths}{'' if final else '?'}")
            self.note(code, disease, kind, *cells)

    def let_days_pass(self):
        self.clock.now += self.draw.choice([1, 2, 3, 4, 7, 7, 15]) * DAY * self.draw.uniform(0.5, 1)

    def let_hours_pass(self):
        self.clock.now += self.draw.uniform(0.5, 6) * HOUR

    def join(self):
        """A new manager takes the place of the last newcomer, in whatever is going on."""
        chat, joined, like = max(*self.people, NEWCOMERS) + 1, self.model.memory.joined, self.draw.choice([4, 5])
        for old in [old for old in joined if old > NEWCOMERS]:
            self.people[old].says("/leave")
            del joined[old]
        self.people[chat] = self.ministry.person(chat, *(("region", "North") if like == 4 else ("country", "")))
        self.follows[chat], joined[chat] = FOLLOWS[like], self.running

    def export_list(self, new=None):
        for _ in range(self.draw.choice([0, 0, 1, 2]) if new is None else new):
            report = self.clock.today - timedelta(days=self.draw.randint(0, 4))
            onset = self.draw.choice([None, *(report - timedelta(days=days) for days in (0, 2, 14, 35))])
            if week_of(report) >= self.country.began:
                self.cases.append((self.draw.choice(CODES), onset, report))
                self.note(self.cases[-1])
        self.model.listed = [(code, week_of(report)) for code, _, report in self.cases]
        weeks = (before(self.running, ago) for ago in range(1, 60))
        self.model.once_complete |= {("cholera", code, week) for week in weeks for code in CODES}
        name = self.country.name
        rows = (f"{at},{name(code)},{onset or ''},{report}" for at, (code, onset, report) in enumerate(self.cases))
        self.ministry.save("list.csv", "id,district,onset_date,report_date", *rows)

    def overrule(self):
        memory, due = self.model.memory, before(self.running)
        reported = (in_district(one) for one, said in memory.reports.items() if said)
        if subjects := [one for one in reported if one[0] in COUNTED and one[2] == due]:
            disease, code, week = subject = self.draw.choice(subjects)
            count = None if subject in memory.filed else self.country.cases(*subject)
            self.note(subject, count)
            project = self.ministry.project
            try:
                overrule(project, disease, self.country.name(code), project.week_index(week, ""), count, "checked")
            except InputError as error:
                raise AssertionError(error) from error
            self.model.overrule(subject, count)

    def build(self):
        self.ministry.build(week := self.draw.choice([None, "last"]))
        self.note(week)
        self.check_site()

    def publish(self):
        try:
            self.ministry.publish()
        except InputError as error:
            assert "Run `ewars build`" in str(error), error
            return
        self.read_messages()
        shown = Downloads(self.ministry, "../www")
        for subject, said in self.model.memory.reports.items():
            is_recent = subject[1] in CODES and subject[2] >= before(self.running, 2)
            if said and (count := list(said.values())[-1][0]) and is_recent:
                assert (shown.count_of(subject) or 0) >= count or self.site_looked_back(), subject

    def site_looked_back(self):
        asked = re.search(r'"asked":"(.+?)"', (self.root / "www/archive/contents.json").read_text(encoding="utf-8"))
        return asked is not None and asked[1] < before(self.running)

    def weekly(self):
        self.source.pulling()
        self.ministry.weekly()
        self.check_site()

    def ask_who_is_missing(self):
        """10, in the bot, which may have read the data long before it went stale."""
        self.clock.now += self.draw.choice([0, 0.6]) * DAY
        reply, stale = self.manager.says("/missing"), self.model.is_stale(before(self.running), self.clock.now)
        self.hear(self.manager)
        assert ("Who has not reported" if stale else "The data is stale") not in reply, reply

    def tick(self):
        """The bot sends what the clock calls for, and forgets what it no longer needs."""
        self.ministry.handler.tick()

    def look_back(self):
        """It tells nobody anything, and leaves the calibration alone."""
        self.read_messages()
        saved, events = self.calibration(), self.events
        self.ministry.build(before(self.country.began, 5))
        self.read_messages()
        assert (self.calibration(), self.events) == (saved, events)

    def calibration(self):
        """Farrington and EARS save none."""
        return [path.read_bytes() for path in self.ministry.project.state.glob("calibration.json")]

    def recalibrate(self):
        self.ministry.calibrate()

    def rename(self):
        self.country.rename(code := self.draw.choice(CODES))
        self.note(self.country.name(code))
        self.ministry.configure(self.country.settings(self.source.setting))

    def restart(self):
        self.ministry.start_bot()

    def back_up(self):
        back_up(self.ministry.project, path := self.root / f"backup-{len(self.log)}.zip")
        self.backup = path, copy.deepcopy(self.model.memory)

    def restore(self):
        """The machine is lost. The team has its data files and knows its settings, but not what the bot was told."""
        if self.backup:
            ministry, old, filed = self.ministry, self.ministry.folder, self.model.memory.filed
            ministry.stop_bot()
            ministry.folder = self.root / f"project-{len(self.log)}"
            restore(self.backup[0], ministry.folder)
            for path in (*old.glob("*.csv"), old / "ewars.yaml"):
                shutil.copy2(path, ministry.folder)
            shutil.rmtree(old)
            self.model.memory, self.nurses.messages = copy.deepcopy(self.backup[1]), []
            self.model.take_over_published()
            if not self.country.setup.pulled:
                self.model.file(filed)
            ministry.start_bot()
            ministry.publish(take_over=True)
            self.weekly()

    def read_messages(self):
        for chat in self.model.memory.joined:
            self.people[chat].reads()
            self.hear(self.people[chat])

    def hear(self, person):
        for told in told_in(person.letters):
            place = SUMS_CALLED.get(told.district) or told.district[len("Town")]
            if person.chat == self.manager.chat or person.chat > NEWCOMERS:
                self.note(person.chat, told)
            assert place in self.follows[person.chat], f"{person.chat} was told of another's district: {told}"
            self.model.hear(person.chat, told, place, self.clock.now)
            self.events += 1

    def check_site(self):
        self.read_messages()
        Inspection(self).check()
