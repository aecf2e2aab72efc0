"""The simulated country: its districts, its settings, and how many people really fall ill and die."""

import random
from dataclasses import dataclass

from tests.operation.ministry import monday
from tests.operation.model import CODES, FACILITIES, SUMS, before, deaths_of
from tests.support.dhis2 import uid

COUNTED = ("dengue", "measles", "plague")
PERCENTILE = "method: percentile, warning_value: 10, epidemic_value: 20"
FARRINGTON, EARS = "method: farrington, also_watch: [region, country]", "method: ears"
SETTINGS = """\
simulated: true
publish: {{folder: ../www}}
sources: [{source}, {{file: list.csv, disease: cholera}}]
districts:
{districts}
facilities: {{{facilities}}}
diseases:
  dengue: {{{setup.dengue}, alert_on_death: true}}
  measles: {{{setup.measles}, fatality_limit: 5%}}
  plague: {{method: single-case, alert_on_death: true}}
  cholera: {{method: single-case}}
"""


@dataclass(frozen=True)
class Setup:
    dengue: str
    measles: str
    pulled: bool = False
    """The counts come from DHIS2, and not from a file."""
    past_weeks: int = 3 * 52 + 20
    """With under two years, Farrington leaves its work to the short-baseline check."""
    facilities: bool = False
    """District b's facilities begin to report to the bot. The file goes on having its total now and then."""


SETUPS = (
    Setup("method: ewars, rules: guide", PERCENTILE),
    Setup("method: ewars, rules: graded", PERCENTILE, facilities=True),
    Setup(FARRINGTON, EARS, pulled=True, past_weeks=20),
    Setup(FARRINGTON, EARS),
    Setup(FARRINGTON, EARS, pulled=True),
    Setup(FARRINGTON, EARS, past_weeks=20),
    Setup("method: ewars, rules: graded", PERCENTILE, pulled=True),
    Setup("method: ewars, rules: graded", PERCENTILE),
    Setup(FARRINGTON, EARS, facilities=True),
)
"""The seeds take them in turn."""


class Country:
    def __init__(self, setup, draw, began):
        self.setup, self.draw, self.began, self.first = setup, draw, began, before(began, setup.past_weeks)
        self.salt, self.truth = draw.random(), {}
        self.names = {code: [f"Town{code}"] for code in CODES}
        self.unlisted = set() if setup.pulled else {"c"}
        """Only the files name it, so only the archive can miss it."""

    def name(self, code):
        return self.names[code][-1]

    def rename(self, code):
        self.names[code].append(f"Town{code}{'x' * len(self.names[code])}")
        self.unlisted.discard(code)

    def settings(self, source):
        lines = []
        for code, (*former, name) in self.names.items():
            aliases, parent = former + [uid(f"Town{code}")] * self.setup.pulled, code in SUMS["North"]
            if code not in self.unlisted:
                lines.append(f"  {name}: {{aliases: [{', '.join(aliases)}]{', parent: North' * parent}}}")
        facility = f"{{district: {self.name('b')}, opened: {self.began}}}"
        facilities = ", ".join(f"{name[2:]}: {facility}" for name in FACILITIES if self.setup.facilities)
        return SETTINGS.format(setup=self.setup, source=source, districts="\n".join(lines), facilities=facilities)

    def files_have(self, code, week):
        return not self.setup.facilities or code != "b" or week < self.began or week[-1] in "05"

    def cases(self, disease, code, week):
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

    def deaths(self, *subject):
        if deaths_of(subject) not in self.truth:
            self.truth[deaths_of(subject)] = min(self.cases(*subject), self.draw.choice([*[0] * 22, 1, 1, 2]))
        return self.truth[deaths_of(subject)]

    def correct(self, code, running):
        """A death counts in the week of its case, so it may be learnt of much later than a wrong count."""
        disease, of_deaths = self.draw.choice(COUNTED), self.draw.random() < 0.5
        subject = (disease, code, before(running, self.draw.randint(1, 9 if of_deaths else 3)))
        if subject[2] > self.began and of_deaths:
            self.truth[deaths_of(subject)] = min(self.cases(*subject), self.draw.choice([0, 1, 1, 2]))
        elif subject[2] > self.began:
            self.truth[subject] = self.draw.choice([0, 1] if disease == "plague" else [2, 12, 60])
        return subject[2]
