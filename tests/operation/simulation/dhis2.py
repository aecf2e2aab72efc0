"""Counts and deaths from DHIS2: facilities enter them, the server builds its tables, and ewars pulls those."""

from collections import defaultdict
from datetime import UTC, datetime
from itertools import product
from statistics import median

from ewars.core.errors import InputError
from ewars.dhis2.pull import pull
from ewars.ingest.opening import open_settings
from tests.operation.ministry import Transcript, week_of
from tests.operation.model import CODES, HOUR, before, deaths_of, weeks_from
from tests.operation.simulation.country import COUNTED
from tests.support.dhis2 import DATA_SET, error, uid

FACILITIES = 5
ELEMENTS = {(disease, kind): uid(f"{kind[0]}{disease}") for disease in COUNTED for kind in ("cases", "deaths")}
FAULTS = (
    ("analytics", 503, "<html>Down</html>"),
    ("analytics", 200, '{"headers": [{"na'),
    ("analytics", *error(409, "E7131", "Timed out")),
    ("organisationUnits", *error(401, "", "The token has expired.")),
    ("system", 200, "<!DOCTYPE html><form>Log in</form>"),
)


class Pulled:
    def __init__(self, run, server):
        self.run, self.server, self.steps = run, server, {self.enter_reports: 12, self.pull: 12}
        self.entered, self.tables, self.built = {}, {}, 0
        """By district and week, the values of the `ELEMENTS` and the number of completed reports."""
        server.districts = {"Towna": {}, "Townb": {}, "Townc": {"parent": {"id": uid("Land")}}}
        server.elements = list(ELEMENTS.values())
        nothing = (0,) * (len(ELEMENTS) + 1)
        server.report = lambda name, day: (*self.tables.get((name[-1], week_of(day)), nothing), FACILITIES)
        cases, deaths = (", ".join(f"{one}: {ELEMENTS[one, kind]}" for one in COUNTED) for kind in ("cases", "deaths"))
        self.setting = (
            f"{{dhis2: {{url: '{server.url}', level: 3, data_set: {DATA_SET}, from: {run.country.first}, "
            f"cases: {{{cases}}}, deaths: {{{deaths}}}}}}}"
        )

    def begin(self):
        for code, week in product(CODES, weeks_from(self.run.country.first, before(self.run.running))):
            self.enter(code, week, FACILITIES)
        self.pull("fresh")

    def enter(self, code, week, facilities, *, completed=True):
        """A facility may enter its values, and forget to mark the report as complete."""
        values = (getattr(self.run.country, kind)(disease, code, week) for disease, kind in ELEMENTS)
        self.entered[code, week] = (*(-(-value * facilities // FACILITIES) for value in values), facilities * completed)

    def enter_reports(self):
        """One district may be late, or have heard from only some facilities, or correct an earlier week."""
        run, draw = self.run, self.run.draw
        kind, odd = (
            draw.choice(["whole", "late", "some", "some", "unmarked", "running", "corrected"]),
            draw.choice(CODES),
        )
        for code, week in product(CODES, weeks_from(before(run.running, 9), before(run.running))):
            completed = self.entered.get((code, week), (0,))[-1]
            if code == odd and kind in ("late", "some", "unmarked"):
                if kind != "late" and not completed:
                    self.enter(code, week, draw.choice([1, 3, 4, 4]), completed=kind == "some")
            elif not completed or (completed < FACILITIES and draw.random() < 0.5):
                self.enter(code, week, FACILITIES)
        if kind == "running":
            self.enter(odd, run.running, draw.choice([1, 3, FACILITIES]))
        if kind == "corrected":
            self.enter(odd, run.country.correct(odd, run.running), FACILITIES)
        run.note(kind, odd)

    def pull(self, kind=None):
        fails = self.pulling(kind)
        try:
            pull(open_settings(self.run.ministry.config), Transcript())
        except InputError as problem:
            assert fails, problem

    def pulling(self, kind=None):
        """Sets the server's state for the coming pull, and tells the model what that should leave in the copy."""
        run, memory = self.run, self.run.model.memory
        kind = kind or run.draw.choice(["fresh", "fresh", "fresh", "fresh", "stale", "failed"])
        if kind != "stale":
            self.tables = dict(self.entered)
            self.built = max(self.built, int(run.clock.now - run.draw.uniform(0, 11) * HOUR))
        built = datetime.fromtimestamp(self.built, UTC)
        self.server.built, memory.pull_failed = f"{built:%Y-%m-%dT%H:%M:%S}.000", kind == "failed"
        self.server.faults = [run.draw.choice(FAULTS)] * memory.pull_failed
        run.note(kind, built)
        if not memory.pull_failed:
            memory.tables_built = built
            run.file(dict(self.counts(before(week_of(built.date())))), kind)
        return memory.pull_failed

    def counts(self, due):
        """By the manual's rules on zero, silence and partial reports. `due` is the last week the tables saw end."""
        closed, believed = before(due, 2), defaultdict(dict)
        for (code, week), (*values, completed) in sorted(self.tables.items()):
            final = week <= due and completed >= (0.8 if week <= closed else 1) * FACILITIES
            for (disease, kind), value in zip(ELEMENTS, values, strict=True):
                earlier, subject = believed[disease, code], (disease, code, week)
                if kind == "cases" and (value or (completed and not expects_many(earlier, week))):
                    earlier[week] = value
                    yield subject, (value, final)
                elif kind == "deaths" and (value or (completed and week in earlier)):
                    yield deaths_of(subject), (value, final)


def expects_many(earlier, week):
    """Then a report without a value is no zero. The counts of 15 or more are expected to fall by a quarter a week."""
    if len(last := list(earlier.values())[-3:]) < 3:
        return False
    return min(last[-1], median(last)) * 0.75 ** (len(weeks_from(next(reversed(earlier)), week)) - 2) >= 15
