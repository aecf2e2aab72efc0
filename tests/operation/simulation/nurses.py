"""What the districts' staff send to the bot, correct and take back."""

import re

from tests.operation.model import CLINIC, CODES, HOSPITAL, before, deaths_of
from tests.operation.simulation.country import COUNTED


class Nurses:
    def __init__(self, run):
        self.run, self.draw, self.model, self.messages = run, run.draw, run.model, []
        self.steps = {self.send_report: 20, self.send_deaths: 5, self.send_zeros: 3, self.edit_report: 4, self.undo: 3}
        self.steps |= {self.send_facility_reports: 25} if run.country.setup.facilities else {}
        self.senders = {}
        """The chat of each message."""

    def nurse(self, code):
        return self.run.reporters[code]

    def send(self, subject, text, counts, when="", by=None):
        """The nurse answers each question as they had meant it."""
        run, nurse = self.run, self.nurse(by or subject[1])
        run.note(subject[1], text)
        reply, message = nurse.says(text), nurse.last
        self.senders[message.origin] = nurse.chat
        answers = {"or for this week?": when or "last week", "shall I add it?": "total", "Please confirm": "yes"}
        answers |= {"or replace the count?": "replace"}
        for _ in range(len(answers) + 1):
            if answer := next((answers[asked] for asked in answers if asked in reply), None):
                assert len(counts) > 1 or "Stored for" not in reply, reply
                run.hear(nurse)
                reply = nurse.says(answer)
        assert "Stored for" in reply, reply
        for own, count in counts.items():
            self.model.report(own, message.origin, count, final=subject[2] < run.running)
        run.hear(nurse)
        return message

    def send_report(self):
        """The nurse words it in one of several ways."""
        run, draw = self.run, self.draw
        code, disease = draw.choice(CODES), draw.choice(COUNTED)
        week = before(run.running, draw.choice([1, 1, 1, 2, 3, 0, *([0] if disease == "plague" else [])]))
        subject = (disease, code, week)
        count = run.country.cases(*subject) if draw.random() < 0.7 else draw.choice([0, 12, 25, 70])
        count = min(count, 2) if disease == "plague" else count
        if week >= run.country.began:
            slip, died = disease[:-2] + disease[-1] + disease[-2], min(count, draw.choice([0, 1, 2]))
            when = {run.running: "this week", before(run.running): ""}.get(week, week)
            wordings = [
                (f"{disease} {count} {week}", None),
                (f"{count} cases of {disease} {when}", None),
                (f"{slip} {count} {when}", None),
                (f"{disease} {count} {when} no deaths, thanks", 0),
                (f"{disease} {count} deaths {died} {when}", died),
            ]
            text, deaths = draw.choice(wordings)
            counts = {subject: count} | ({} if deaths is None else {deaths_of(subject): deaths})
            self.messages.append((self.send(subject, text, counts, when), subject, counts))

    def send_facility_reports(self):
        """The hospital has most of the cases. Either may be early, late or silent, or be reported for by the officer.

        A week that is drawn again is reported twice, with the same count or another.
        """
        run, draw = self.run, self.draw
        disease, week = (
            draw.choice([*COUNTED, "dengue", "measles"]),
            before(run.running, draw.choice([1, 1, 1, 2, 3, 0])),
        )
        for name in draw.choice([[HOSPITAL], [CLINIC], [HOSPITAL, CLINIC], [CLINIC, HOSPITAL]]):
            subject, cases = (disease, name, week), run.country.cases(disease, "b", week)
            count = (cases // 5 if name == CLINIC else cases - cases // 5) + draw.choice([0, 0, 0, 1])
            counts, text = {subject: count}, f"{disease} {count} {week}"
            if draw.random() < 0.3:
                counts[deaths_of(subject)] = died = min(count, draw.choice([0, 0, 1]))
                text = f"{disease} {count} deaths {died} {week}"
            by = draw.choice([name, name, name, "b"])
            if week >= run.country.began:
                self.send(subject, text if by == name else f"{name[2:]} {text}", counts, by=by)

    def send_deaths(self):
        """Deaths alone: before their cases, long after them, or to correct those that are known."""
        draw, week = self.draw, before(self.run.running, self.draw.choice([0, 1, 1, 2, 3, 6]))
        subject, deaths = (draw.choice(COUNTED), draw.choice(CODES), week), draw.choice([0, 1, 1, 2])
        heard = (
            (disease, code, week)
            for (_, disease, code), mind in self.model.memory.minds.items()
            for week in mind.deaths
        )
        known = sorted(
            {one for one in heard if one[0] in COUNTED and one[1] in CODES and one[2] >= before(self.run.running, 3)}
        )
        subject = draw.choice(known) if known and draw.random() < 0.5 else subject
        if subject[2] >= self.run.country.began:
            self.send(subject, f"{subject[0]} deaths {deaths} {subject[2]}", {deaths_of(subject): deaths})

    def undo(self):
        """It takes back all that the nurse's last message still says."""
        nurse, reports = self.draw.choice([*self.run.reporters.values()]), self.model.memory.reports
        standing = {origin for said in reports.values() for origin in said if self.senders.get(origin) == nurse.chat}
        last = next((origin for origin in reversed(self.model.memory.sent) if origin in standing), None)
        reply = nurse.says("/undo")
        reply = nurse.says("yes") if "Take this report back?" in reply else reply
        assert ("Taken back" if last else "no report of yours") in reply, reply
        for subject in [subject for subject, said in reports.items() if last in said]:
            self.run.note(subject)
            self.model.report(subject, last, None, final=True)
        self.messages = [sent for sent in self.messages if sent[0].origin != last]
        self.run.hear(nurse)

    def send_zeros(self):
        nurse, week = self.nurse(code := self.draw.choice(CODES)), before(self.run.running)
        if week >= self.run.country.began:
            reply, message = nurse.says("/zero"), nurse.last
            self.senders[message.origin] = nurse.chat
            self.run.note(code, zeros := re.findall(r"(?m)^(Dengue|Measles|Plague): 0", reply))
            for disease in zeros:
                self.model.report((disease.lower(), code, week), message.origin, 0, final=True)
            self.run.hear(nurse)
            if "Please confirm" in reply:
                nurse.says("yes")
                self.run.hear(nurse)

    def edit_report(self):
        """The message turns out to have been about another disease, so its counts are taken back."""
        if not self.messages:
            return
        run, (message, (disease, code, week), counts) = self.run, self.messages.pop()
        if disease != "plague" and week >= before(run.running, 3):
            nurse, other = self.nurse(code), "dengue" if disease == "measles" else "measles"
            run.note(code, disease, week, "is now", other, 7)
            reply = nurse.edits(message, f"{other} 7 {week}")
            assert "taken back" in (nurse.says("yes") if "Please confirm" in reply else reply)
            for subject in counts:
                self.model.report(subject, message.origin, None, final=True)
            self.model.report((other, code, week), message.origin, 7, final=week < run.running)
            run.hear(nurse)
