"""What must hold in a project in use, kept by a model that shares no code with the product.

Districts go by a fixed id, whatever they are called at the time, and weeks by their ISO names, which sort in order.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from uuid import uuid4

from tests.operation.ministry import monday, week_of

WORDS = {
    "Initial response": "initial",
    "Warning": "warning",
    "Early response": "early",
    "Epidemic": "epidemic",
    "Emergency response": "emergency",
    "Alert": "alert",
    "No data": "no-data",
    "Not assessed": "no-data",
}
RANK = {"no-data": 0, "none": 0, "initial": 1, "warning": 1, "early": 2, "epidemic": 3, "emergency": 3, "alert": 3}
SINGLE_CASE = ("plague", "cholera")


def level_of(word):
    return WORDS.get(word, "none")


def before(week, weeks=1):
    return week_of(monday(week) - timedelta(weeks=weeks))


@dataclass
class Memory:
    """What the bot's database should know. A restore takes it back."""

    reports: dict = field(default_factory=lambda: defaultdict(dict))
    """For each disease, district and week, what each message still says: the count, and whether its week was over."""
    sent: list = field(default_factory=list)
    """The messages, in the order in which they last stored a count."""
    believed: dict = field(default_factory=dict)
    """For each person, disease and district, the week and the level that they last heard of."""
    heard: Counter = field(default_factory=Counter)
    """How often each person has heard of each level, by disease, district and week."""


class Model:
    def __init__(self):
        self.memory = Memory()
        self.filed = {}
        """The counts in the files, and whether they were saved after their week ended."""
        self.listed = []
        """The line list's cases: the district, and the week of report."""
        self.once_complete = set()
        self.published = {}

    def report(self, subject, message, count, *, final):
        """A count of None is an edit that takes the message's back."""
        said = self.memory.reports[subject]
        said.pop(message, None)
        if count is not None:
            said[message] = count, final
            self.memory.sent.append(message)
        if final and count is not None:
            self.once_complete.add(subject)

    def overrule(self, subject, count):
        self.memory.reports[subject][uuid4().hex] = count, True
        self.once_complete.add(subject)

    def check_reports_are_in(self, count_of, last_week):
        """1. Every accepted report is in the table, or visibly overruled."""
        for subject, said in self.memory.reports.items():
            if said and subject[2] <= last_week:
                (count, final), (filed, _) = list(said.values())[-1], self.filed.get(subject, (None, None))
                if count is None:
                    assert filed is None or count_of(subject) == filed, f"{subject}: the files should decide"
                else:
                    right = count if final else max(count, filed or 0)
                    assert count_of(subject) == right, f"{subject}: {count_of(subject)} in place of {right}"

    def hear(self, person, told, district, may_know):
        """Takes in a message, and checks it."""
        subject, memory = (person, told.disease, district), self.memory
        assert may_know, f"{person} was told of another's district: {told}"
        week, level = memory.believed.get(subject, ("", "none"))
        if told.event == "ended":
            # 4. No level ends without a complete count.
            is_complete = (told.disease, district, told.week) in self.once_complete
            assert is_complete, f"{told} has no complete count"
            assert level == level_of(told.was), f"{person} never heard of what has ended: {told}"
        if told.event in ("raised", "passed"):
            rise = (*subject, told.week, level_of(told.was or told.level))
            # A level is news again once the count that ended it has been taken back.
            is_back = told.event == "raised" and told.disease not in SINGLE_CASE and RANK[level] < RANK[rise[-1]]
            assert is_back or not memory.heard[rise], f"{person} has heard it before: {told}"
            memory.heard[rise] += 1
        if told.event == "withdrawn":
            rises = [rise for rise in +memory.heard if rise[:3] == subject and rise[4] == level_of(told.was)]
            if rises:
                del memory.heard[min(rises, key=lambda rise: abs(monday(rise[3]) - monday(told.week)))]
        if told.event in ("raised", "ended") or (told.event == "withdrawn" and told.week >= week and not told.is_past):
            memory.believed[subject] = told.week, level_of(told.level)

    def check_people_know(self, person, disease, district, course, first_news, front):
        """3. Every rise reaches each person who should know. `course` has the level and completeness of each week."""
        subject, heard = (person, disease, district), +self.memory.heard
        if disease in SINGLE_CASE:
            weeks = (
                {week for code, week in self.listed if code == district}
                if disease == "cholera"
                else {week for week, (level, _) in course.items() if level == "alert"}
            )
            for week in (week for week in weeks if week >= first_news):
                assert heard[*subject, week, "alert"] == 1, f"{person} has not heard of {disease} in {district}, {week}"
            return
        standing, rises = "none", []
        for week, (level, complete) in course.items():
            after = level if (complete and level != "no-data") or RANK[level] > RANK[standing] else standing
            # 4, on the site.
            assert level in (after, "no-data"), f"{subject}: {standing} has ended in {week} without a complete count"
            rises += [[week, week, after]] if RANK[after] > RANK[standing] else []
            for rise in rises:
                rise[1] = week if rise[1] == before(week) and RANK[after] >= RANK[rise[2]] else rise[1]
            standing = after
        latest = max((week for week, (level, _) in course.items() if level != "no-data"), default="")
        week, believed = self.memory.believed.get(subject, ("", "none"))
        has_lost_its_count = RANK[believed] > RANK[standing] and "the count behind an alert is no longer" in front
        if not has_lost_its_count and latest >= max(
            first_news, *(own[2] for own in self.once_complete if own[:2] == (disease, district))
        ):
            assert RANK[believed] == RANK[standing], f"{subject} believes {believed} since {week}, not {standing}"
        for first, last, level in rises:
            if first >= first_news and last < latest:
                levels = [rise[4] for rise in heard if rise[:3] == subject and rise[3] <= last]
                assert any(RANK[own] >= RANK[level] for own in levels), f"{subject} never heard of {level} in {first}"

    def check_measles(self, district, week, count, level):
        """Its values are fixed, so the count alone says much of the level."""
        if not math.isnan(count):
            least = "epidemic" if count >= 20 else "warning" if count >= 10 else "none"
            assert level != "no-data" and RANK[level] >= RANK[least], f"measles {count} in {district}, {week}: {level}"

    def check_published(self, folder):
        """6. No published week disappears or changes."""
        for name, content in self.published.items():
            assert (folder / name).is_file(), f"{name} has disappeared"
            assert name.endswith(".html") or (folder / name).read_bytes() == content, f"{name} has changed"
        for path in folder.glob("archive/[0-9]*"):
            self.published.setdefault(f"archive/{path.name}", path.read_bytes())
