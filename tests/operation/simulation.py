"""A seeded simulation of operation: a small simulated country, and all that happens to a project in use."""

import copy
import math
import random
import re
import shutil
from datetime import timedelta
from itertools import product

from ewars.app.backup import back_up, restore
from ewars.app.overrule import overrule
from ewars.core.addresses import district_page
from ewars.core.errors import InputError
from ewars.store.reports import Item
from tests.operation.ministry import Ministry, monday, told_in, week_of
from tests.operation.model import SINGLE_CASE, Model, before, level_of
from tests.support.clock import DAY, Clock
from tests.support.quick import quick_builds

REGIONS = {"a": "North", "b": "North", "c": "South"}
COUNTED = ("dengue", "measles", "plague")
SETTINGS = """\
simulated: true
publish: {{folder: ../www}}
sources: [{{file: counts.csv}}, {{file: list.csv, disease: cholera}}]
districts:
{districts}
diseases:
  dengue: {{method: ewars, rules: {rules}}}
  measles: {{method: percentile, warning_value: 10, epidemic_value: 20}}
  plague: {{method: single-case}}
  cholera: {{method: single-case}}
"""
STEPS = {
    "let_days_pass": 20,
    "export_counts": 14,
    "export_list": 7,
    "send_report": 20,
    "send_zeros": 3,
    "edit_report": 4,
    "undo": 3,
    "overrule": 2,
    "build": 8,
    "publish": 3,
    "weekly": 8,
    "look_back": 1,
    "recalibrate": 1,
    "rename": 1,
    "restart": 3,
    "back_up": 2,
    "restore": 1,
}
"""How often each step is drawn."""


def simulate(folder, seed, steps, start):
    """Returns the finished simulation. A broken rule raises an AssertionError that lists the last steps."""
    with Clock(start).in_charge() as clock, quick_builds():
        simulation = Simulation(folder, clock, random.Random(seed), "graded" if seed % 2 else "guide")
        try:
            for _ in range(steps):
                simulation.step()
        except Exception as error:
            error.add_note(f"Seed {seed}, step {simulation.steps}:\n" + "\n".join(simulation.log[-200:]))
            raise
        finally:
            simulation.ministry.stop_bot()
    return simulation


class Simulation:
    def __init__(self, folder, clock, draw, rules):
        self.root, self.clock, self.draw, self.model, self.log = folder, clock, draw, Model(), []
        self.salt, self.rules = draw.random(), rules
        self.names = {code: [f"Town{code}"] for code in REGIONS}
        self.unlisted = {"c"}
        """Only the files name it, so only the archive can miss it."""
        self.first = before(self.running, 3 * 52 + 20)
        self.began, self.truth, self.cases, self.messages, self.backup = self.running, {}, [], [], None
        self.ministry = Ministry(folder / "project-0", clock, self.settings())
        self.cases = [(code, monday(before(self.running, 30)), monday(before(self.running, 30))) for code in REGIONS]
        self.export_counts("whole")
        self.export_list(new=0)
        scopes = [("district", self.name(code)) for code in REGIONS] + [("region", "North"), ("country", "")]
        self.people = {chat: self.ministry.person(chat, *scope) for chat, scope in enumerate(scopes, start=1)}
        self.follows = dict(zip(self.people, ["a", "b", "c", "ab", "abc"], strict=True))
        self.events = self.steps = 0
        self.ministry.weekly()
        # What is raised when the alerts begin is not announced: people read it in the bulletin.
        for (disease, name), level in self.ministry.rows().xs(before(self.running), level="week")["level"].items():
            for chat in self.people:
                self.model.memory.believed[chat, disease, name[-1]] = before(self.running), level

    def step(self):
        (name,) = self.draw.choices(list(STEPS), list(STEPS.values()))
        self.log.append(f"{self.clock.today} {self.running} {name}")
        self.steps += 1
        getattr(self, name)()
        self.ministry.handler.handle([])
        self.read_messages()
        view = self.ministry.handler._watcher.view

        def count_of(subject):
            disease, code, week = subject
            return view.value(self.name(code), view.project.week_index(week, ""), Item("cases", disease))

        self.model.check_reports_are_in(count_of, self.running)
        self.model.check_published(self.root / "www")

    def note(self, *what):
        self.log.append("    " + " ".join(map(str, what)))

    @property
    def running(self):
        return week_of(self.clock.today)

    def name(self, code):
        return self.names[code][-1]

    def settings(self):
        lines = [
            f"  {names[-1]}: {{aliases: [{', '.join(names[:-1])}]{', parent: North' * (REGIONS[code] == 'North')}}}"
            for code, names in self.names.items()
            if code not in self.unlisted
        ]
        return SETTINGS.format(rules=self.rules, districts="\n".join(lines))

    def true_count(self, disease, code, week):
        """Outbreaks come in spells of some weeks, and only after the simulation has begun."""
        if (disease, code, week) not in self.truth:
            spell = random.Random(f"{disease} {code} {monday(week).toordinal() // 49} {self.salt}").random()
            outbreak, draw = week > self.began and spell < 0.35, self.draw
            self.truth[disease, code, week] = {
                "dengue": lambda: draw.randint(40, 90) if outbreak else draw.randint(5, 9) if week <= self.began else 5,
                "measles": lambda: draw.choice([3, 12, 15, 25, 40]) if outbreak else draw.randint(0, 6),
                "plague": lambda: int(outbreak and draw.random() < 0.3),
            }[disease]()
        return self.truth[disease, code, week]

    def let_days_pass(self):
        self.clock.now += self.draw.choice([1, 2, 3, 4, 7, 7, 15]) * DAY * self.draw.uniform(0.5, 1)

    def export_counts(self, kind=None):
        """The file may lack a district's last weeks or all its rows, or have a part of the running week."""
        kind = kind or self.draw.choice(
            ["whole", "whole", "running", "running", "late", "short", "without", "corrected"]
        )
        absent, lost = self.draw.choice(list(REGIONS)), {"late": 1, "short": 3, "without": 999}.get(kind, 0)
        if kind == "corrected":
            subject = (self.draw.choice(COUNTED), absent, before(self.running, self.draw.randint(1, 3)))
            if subject[2] > self.began:
                self.truth[subject] = self.draw.choice([0, 1] if subject[0] == "plague" else [2, 12, 60])
        filed, week = {}, self.first
        while week <= self.running:
            for disease in COUNTED:
                for code in REGIONS:
                    if code == absent and week >= before(self.running, lost) and lost:
                        continue
                    count = self.true_count(disease, code, week)
                    if week < self.running:
                        filed[disease, code, week] = count, True
                    elif kind == "running":
                        filed[disease, code, week] = math.floor(count * self.clock.today.isoweekday() / 7), False
            week = before(week, -1)
        last = [before(self.running, ago) for ago in range(5, -1, -1)]
        for disease, code in product(COUNTED, REGIONS):
            self.note(code, disease, kind, [filed.get((disease, code, week), ("-",))[0] for week in last])
        self.model.filed = filed
        self.model.once_complete |= {subject for subject, (_, final) in filed.items() if final}
        rows = (f"{disease},{self.name(code)},{week},{count}" for (disease, code, week), (count, _) in filed.items())
        self.ministry.save("counts.csv", "disease,district,week,cases", *rows)

    def export_list(self, new=None):
        for _ in range(self.draw.choice([0, 0, 1, 2]) if new is None else new):
            report = self.clock.today - timedelta(days=self.draw.randint(0, 4))
            onset = self.draw.choice([None, *(report - timedelta(days=days) for days in (0, 2, 14, 35))])
            if week_of(report) >= self.began:
                self.cases.append((self.draw.choice(list(REGIONS)), onset, report))
                self.note(self.cases[-1])
        self.model.listed = [(code, week_of(report)) for code, _, report in self.cases]
        weeks = (before(self.running, ago) for ago in range(1, 60))
        self.model.once_complete |= {("cholera", code, week) for week in weeks for code in REGIONS}
        rows = (f"{at},{self.name(code)},{onset or ''},{report}" for at, (code, onset, report) in enumerate(self.cases))
        self.ministry.save("list.csv", "id,district,onset_date,report_date", *rows)

    def nurse(self, code):
        return self.people[list(REGIONS).index(code) + 1]

    def send_report(self):
        """The nurse words it in one of several ways, and answers each question as they had meant it."""
        code, disease = self.draw.choice(list(REGIONS)), self.draw.choice(COUNTED)
        week = before(self.running, self.draw.choice([1, 1, 1, 2, 3, 0, *([0] if disease == "plague" else [])]))
        count = self.true_count(disease, code, week) if self.draw.random() < 0.7 else self.draw.choice([0, 12, 25, 70])
        count = min(count, 2) if disease == "plague" else count
        if week >= self.began:
            nurse, slip = self.nurse(code), disease[:-2] + disease[-1] + disease[-2]
            when = {self.running: "this week", before(self.running): ""}.get(week, week)
            wordings = [f"{disease} {count} {week}", f"{count} cases of {disease} {when}", f"{slip} {count} {when}"]
            self.note(code, text := self.draw.choice([*wordings, f"{disease} {count} {when} no deaths, thanks"]))
            reply, message = nurse.says(text), nurse.last
            answers = {"or for this week?": when or "last week", "shall I add it?": "total", "Please confirm": "yes"}
            for _ in answers:
                if answer := next((answers[asked] for asked in answers if asked in reply), None):
                    assert "Stored for" not in reply, reply
                    reply = nurse.says(answer)
            assert "Stored for" in reply, reply
            self.model.report((disease, code, week), message.origin, count, final=week < self.running)
            self.hear(nurse)
            self.messages.append((message, disease, code, week))

    def undo(self):
        """It takes back all that the nurse's last message still says."""
        nurse, reports = self.nurse(code := self.draw.choice(list(REGIONS))), self.model.memory.reports
        standing = {origin for subject, said in reports.items() if subject[1] == code for origin in said}
        last = next((origin for origin in reversed(self.model.memory.sent) if origin in standing), None)
        reply = nurse.says("/undo")
        reply = nurse.says("yes") if "Take this report back?" in reply else reply
        assert ("Taken back" if last else "no report of yours") in reply, reply
        for subject in [subject for subject, said in reports.items() if last in said]:
            self.note(subject)
            self.model.report(subject, last, None, final=True)
        self.messages = [sent for sent in self.messages if sent[0].origin != last]
        self.hear(nurse)

    def send_zeros(self):
        nurse, week = self.nurse(code := self.draw.choice(list(REGIONS))), before(self.running)
        if week >= self.began:
            reply = nurse.says("/zero")
            self.note(code, zeros := re.findall(r"(?m)^(Dengue|Measles|Plague): 0", reply))
            for disease in zeros:
                self.model.report((disease.lower(), code, week), nurse.last.origin, 0, final=True)
            self.hear(nurse)

    def edit_report(self):
        """The message turns out to have been about another disease, so its count is taken back."""
        if self.messages and (sent := self.messages.pop())[1] != "plague" and sent[3] >= before(self.running, 3):
            (message, disease, code, week), other = sent, "dengue" if sent[1] == "measles" else "measles"
            self.note(code, disease, week, "is now", other, 7)
            nurse = self.nurse(code)
            reply = nurse.edits(message, f"{other} 7 {week}")
            assert "taken back" in (nurse.says("yes") if "Please confirm" in reply else reply)
            self.model.report((disease, code, week), message.origin, None, final=True)
            self.model.report((other, code, week), message.origin, 7, final=week < self.running)
            self.hear(nurse)

    def overrule(self):
        subjects = [one for one, said in self.model.memory.reports.items() if said and one[2] == before(self.running)]
        if subjects:
            disease, code, week = subject = self.draw.choice(subjects)
            count = None if subject in self.model.filed else self.true_count(*subject)
            self.note(subject, count)
            project = self.ministry.project
            try:
                overrule(project, disease, self.name(code), project.week_index(week, ""), count, "checked")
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
        rows, newest = self.ministry.rows(site="../www"), self.ministry.rows("running_week.csv", "../www")
        for (disease, code, week), said in self.model.memory.reports.items():
            count = list(said.values())[-1][0] if said else None
            shown = {**rows["cases"], **newest["cases"]} if count and week >= before(self.running, 2) else {}
            found = [shown.get((disease, name, week)) for name in self.names[code]]
            assert not shown or any(one and one >= count for one in found) or self.site_looked_back(), (
                disease,
                code,
                week,
            )

    def site_looked_back(self):
        asked = re.search(r'"asked":"(.+?)"', (self.root / "www/archive/contents.json").read_text(encoding="utf-8"))
        return asked is not None and asked[1] < before(self.running)

    def weekly(self):
        self.ministry.weekly()
        self.check_site()

    def look_back(self):
        """It tells nobody anything, and leaves the calibration alone."""
        self.read_messages()
        saved, events = (self.ministry.project.state / "calibration.json").read_bytes(), self.events
        self.ministry.build(before(self.began, 5))
        self.read_messages()
        assert ((self.ministry.project.state / "calibration.json").read_bytes(), self.events) == (saved, events)

    def recalibrate(self):
        self.ministry.calibrate()

    def rename(self):
        code = self.draw.choice(list(REGIONS))
        self.names[code].append(f"Town{code}{'x' * len(self.names[code])}")
        self.unlisted.discard(code)
        self.note(self.name(code))
        self.ministry.configure(self.settings())

    def restart(self):
        self.ministry.start_bot()

    def back_up(self):
        back_up(self.ministry.project, path := self.root / f"backup-{len(self.log)}.zip")
        self.backup = path, copy.deepcopy(self.model.memory)

    def restore(self):
        """The machine is lost. The team has its data files and knows its settings, but not what the bot was told."""
        if self.backup:
            ministry, old = self.ministry, self.ministry.folder
            ministry.stop_bot()
            ministry.folder = self.root / f"project-{len(self.log)}"
            restore(self.backup[0], ministry.folder)
            for name in ("counts.csv", "list.csv", "ewars.yaml"):
                shutil.copy2(old / name, ministry.folder / name)
            shutil.rmtree(old)
            self.model.memory, self.messages = copy.deepcopy(self.backup[1]), []
            ministry.start_bot()
            self.weekly()

    def read_messages(self):
        for person in self.people.values():
            person.reads()
            self.hear(person)

    def hear(self, person):
        for told in told_in(person.letters):
            code = told.district[len("Town")]
            self.model.hear(person.chat, told, code, may_know=code in self.follows[person.chat])
            self.events += 1
            if person.chat == 5:
                self.note(told)

    def check_site(self):
        self.read_messages()
        ministry, model = self.ministry, self.model
        weekly, running = ministry.rows(), ministry.rows("running_week.csv")
        first_page = ministry.page()
        week, front = weekly.index.get_level_values("week").max(), ministry.page("alerts.html")
        assert week < self.running, "the bulletin is for an unfinished week"
        recent = weekly[weekly.index.get_level_values("week") >= before(self.began, 2)]
        rows = {**recent.to_dict("index"), **running.to_dict("index")}
        last = self.running if len(running) else week
        model.check_reports_are_in(lambda one: rows.get((one[0], self.name(one[1]), one[2]), {}).get("cases"), last)
        for code, name in ((code, self.name(code)) for code in REGIONS):
            page, reply = ministry.page(district_page(name)), self.people[5].says(f"/status {name} {week}")
            for disease in (*COUNTED, "cholera"):
                # 5. Every expected district is reported, or shown as silent.
                assert (disease, name, week) in rows, f"{disease} in {name} has gone from the bulletin"
                row, title = rows[disease, name, week], disease.title()
                if math.isnan(row["cases"]) and row["level"] != "alert":
                    assert row["level"] == "no-data" and name in front.partition("Who has not reported")[2]
                # 2. The site, the bot and the downloads give the same level.
                on_site = re.search(rf'id="disease-{disease}" }} [^A-Z]*(.+?) Cases', page)[1]
                in_bot = re.search(rf"(?m)^\S {title}: (.+?)(?: ·|$)", reply)[1]
                assert on_site == in_bot and level_of(on_site) == row["level"], (disease, name, week, on_site, in_bot)
                own = {key[2]: one for key, one in sorted(rows.items()) if key[:2] == (disease, name)}
                course = {at: (one["level"], not one["incomplete"] and one["cases"] >= 0) for at, one in own.items()}
                for chat in (chat for chat, codes in self.follows.items() if code in codes):
                    model.check_people_know(
                        chat, disease, code, course, max(before(self.running, 4), self.began), first_page
                    )
                for at, one in own.items():
                    assert one["incomplete"] or at < self.running or math.isnan(one["cases"]), "running, yet complete"
                    if disease == "measles":
                        model.check_measles(name, at, one["cases"], one["level"])
                    if disease in SINGLE_CASE and one["cases"] > 0:
                        assert one["level"] == "alert"
