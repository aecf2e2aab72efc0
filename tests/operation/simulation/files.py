"""Counts and deaths that come in a file, which the national team exports again and again."""

import math
from itertools import product

from tests.operation.model import CODES, before, deaths_of, weeks_from
from tests.operation.simulation.country import COUNTED


class Files:
    setting = "{file: counts.csv}"

    def __init__(self, run):
        self.run, self.steps = run, {self.export_counts: 14}

    def begin(self):
        self.export_counts("whole")

    def export_counts(self, kind=None):
        """The file may lack a district's last weeks or all its rows, or have a part of the running week."""
        run, country, running = self.run, self.run.country, self.run.running
        kind = kind or run.draw.choice(
            ["whole", "whole", "running", "running", "late", "short", "without", "corrected", "corrected"]
        )
        absent, lost = run.draw.choice(CODES), {"late": 1, "short": 3, "without": 999}.get(kind, 0)
        if kind == "corrected":
            country.correct(absent, running)
        filed, rows = {}, []
        weeks = weeks_from(country.first, running if kind == "running" else before(running))
        for week, disease, code in product(weeks, COUNTED, CODES):
            if country.files_have(code, week) and not (code == absent and lost and week >= before(running, lost)):
                subject, final = (disease, code, week), week < running
                cases = math.floor(country.cases(*subject) * (1 if final else run.clock.today.isoweekday() / 7))
                deaths = min(cases, country.deaths(*subject))
                filed |= {subject: (cases, final), deaths_of(subject): (deaths, final)}
                rows.append(f"{disease},{country.name(code)},{week},{cases},{deaths}")
        run.file(filed, kind)
        run.ministry.save("counts.csv", "disease,district,week,cases,deaths", *rows)

    def pulling(self):
        """`ewars weekly` pulls nothing."""
