"""Sends the model-labelled messages in `tests/bot/messages` to a bot, and compares what it stores with the labels."""

from dataclasses import dataclass
from pathlib import Path

from ewars.store.reports import in_force
from ewars_bot.conversation import converse
from ewars_bot.turn import Turn
from tests.support.bot import Office, contact_of
from tests.support.clock import Clock

SETS = Path(__file__).parent.parent / "bot" / "messages"
SETTINGS = """\
language: {language}
districts: {{"1": {{name: Riverside}}, "2": {{name: Lakeside}}}}
diseases:
  dengue: {{method: ewars, indicators: [rainfall, temperature]}}
  malaria: {{method: none}}
  measles: {{method: percentile, warning_value: 10, epidemic_value: 20}}
  cholera: {{method: single-case}}
  plague: {{method: single-case}}
  rabies: {{method: single-case}}
  pharyngitis: {{method: none}}
  shingles: {{method: none}}
  hepatitis_a: {{method: none}}
  typhoid_fever: {{method: none}}
"""


@dataclass(frozen=True)
class Outcome:
    kind: str
    text: str
    meant: set
    stored: set
    """Each figure that was stored with no question, as its name, value and week."""
    asked: bool
    """Whether the reply was a question or a refusal."""

    @property
    def is_wrong(self):
        """Something was stored that was not meant, or something that was meant was left out in silence."""
        return not self.stored <= self.meant or (self.stored != self.meant and not self.asked)

    @property
    def is_smooth(self):
        return self.stored == self.meant and not self.asked


def outcomes(name, folder):
    found = []
    with Clock("2026-12-19 12:00").in_charge() as clock:
        for line in (SETS / name).read_text(encoding="utf-8").splitlines():
            if line.startswith("["):
                office = Office(folder / line[1:3], SETTINGS.format(language=line[1:3]))
                office.now = clock.now
                office.restart()
                office.person(11, "district", "1")
            elif line and not line.startswith("#"):
                kind, text, label = line.split(" | ")
                found.append(Outcome(kind, text, _meant(label), *sent_once(office, text.replace("⏎", "\n"))))
    return found


def _meant(label):
    figures, _, week = label.partition("@")
    pairs = (figure.split("=") for figure in figures.split() if figure != "-")
    return {(name, float(value), f"2026-W{int(week or 50):02d}") for name, value in pairs}


def sent_once(office, text):
    """Nothing is kept, so that each message meets the same empty week."""
    view = office.handler._watcher.view
    nurse = contact_of(office.database, 11)
    turn = Turn(office.incoming(11, 11, text=text), nurse, nurse.person, view, office.database, office.now)
    office.database.run("BEGIN")
    converse(turn)
    figures = [version.figure for version in in_force(view.reports.since(0))]
    office.database.run("ROLLBACK")
    stored = {
        (one.item.name + ".deaths" * (one.item.kind == "deaths"), one.value, str(view.project.calendar.week(one.week)))
        for one in figures
    }
    return stored, bool(turn.replies)
