"""What must hold in a project in use, kept by a model that shares no code with the product.

Districts go by a fixed id, whatever they are called at the time, and weeks by their ISO names, which sort in order.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from functools import cache
from itertools import product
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
CODES, SUMS = "abc", {"North": "ab", "all": "abc"}
HOUR = 3600


def level_of(word):
    return WORDS.get(word, "none")


@cache
def before(week, weeks=1):
    return week_of(monday(week) - timedelta(weeks=weeks))


def weeks_from(first, last):
    return [before(last, ago) for ago in range((monday(last) - monday(first)).days // 7, -1, -1)]


def deaths_of(subject):
    """Deaths are kept like the cases of another disease."""
    return (f"{subject[0]} deaths", *subject[1:])


@dataclass
class Memory:
    """What the project's state should know. A restore takes it back."""

    reports: dict = field(default_factory=lambda: defaultdict(dict))
    """For each disease, district and week, what each message still says: the count, and whether its week was over."""
    sent: list = field(default_factory=list)
    """The messages, in the order in which they last stored a count."""
    believed: dict = field(default_factory=dict)
    """For each person, disease and district, the week and the level that they last heard of."""
    heard: Counter = field(default_factory=Counter)
    """How often each person has heard of each level, by disease, district and week."""
    left: dict = field(default_factory=lambda: defaultdict(list))
    """For each person, disease and district, the weeks and levels that a withdrawal left in the place of its own."""
    deaths_heard: dict = field(default_factory=lambda: defaultdict(dict))
    """For each disease, district and week, the deaths that each person last heard of, and whether as an alert."""
    filed: dict = field(default_factory=dict)
    """The counts in the files or in the copy of DHIS2, and whether they are final."""
    tables_built: datetime | None = None
    pull_failed: bool = False


class Model:
    def __init__(self, began):
        self.began, self.memory = began, Memory()
        self.listed = []
        """The line list's cases: the district, and the week of report."""
        self.once_counted, self.once_complete = {}, set()
        self.published = {}

    def file(self, counts):
        self.memory.filed = counts
        self.once_counted |= {subject: count for subject, (count, _) in counts.items()}
        self.once_complete |= {subject for subject, (_, final) in counts.items() if final}

    def report(self, subject, message, count, *, final):
        """A count of None is an edit that takes the message's back."""
        said = self.memory.reports[subject]
        said.pop(message, None)
        if count is not None:
            said[message] = count, final
            self.memory.sent.append(message)
            self.once_counted[subject] = count
        if final and count is not None:
            self.once_complete.add(subject)

    def overrule(self, subject, count):
        self.memory.reports[subject][uuid4().hex] = count, True
        self.once_complete.add(subject)

    def check_counts_are_in(self, count_of, last_week, running):
        """1. Every accepted report is in the table, or visibly overruled. So is each other count, and no more."""
        memory = self.memory
        weeks = weeks_from(max(self.began, before(last_week, 12)), last_week)
        recent = product({subject[0] for subject in memory.filed}, CODES, weeks)
        for subject in dict.fromkeys([*recent, *(one for one in memory.reports if one[2] <= last_week)]):
            if known := self._in_force(subject):
                # "No deaths so far" does not by itself put the running week into the table.
                may_wait = subject[0].endswith("deaths") and subject[2] == running and known[0] == 0
                found = count_of(subject) or 0 if may_wait else count_of(subject)
                assert found == known[0], f"{subject}: {found} in place of {known[0]}"
            elif subject not in self.once_counted:
                assert count_of(subject) is None, f"{subject}: nobody has reported {count_of(subject)}"

    def check_completeness(self, subject, is_complete):
        if known := self._in_force(subject):
            assert is_complete == known[1], f"{subject} is {'' if is_complete else 'not '}shown as complete"

    def _in_force(self, subject):
        """The count, and whether it is final. A report from before its week ended is only the least that it can be."""
        said, filed = self.memory.reports.get(subject), self.memory.filed.get(subject)
        count, final = list(said.values())[-1] if said else (None, None)
        if count is None:
            return filed
        return (count, final) if final or not filed else (max(count, filed[0]), filed[1])

    def was_complete(self, disease, place, week):
        """A sum takes districts with 90% of the usual cases. The model knows their shares only roughly."""
        codes = SUMS.get(place, [place])
        complete = [code for code in codes if (disease, code, week) in self.once_complete]
        if place not in SUMS:
            return bool(complete)
        sizes = Counter()
        for (own, code, at), count in self.once_counted.items():
            sizes[code] += count * (own == disease and at < before(week, 2))
        return sum(sizes[code] for code in complete) >= 0.75 * sum(sizes[code] for code in codes)

    def hear(self, person, told, district, may_know):
        """Takes in a message, and checks it."""
        subject, memory = (person, told.disease, district), self.memory
        assert may_know, f"{person} was told of another's district: {told}"
        week, level = memory.believed.get(subject, ("", "none"))
        for at, deaths in told.deaths.items():
            heard = memory.deaths_heard[told.disease, district, at]
            known, as_alert = heard.get(person, (0, False))
            if told.event == "deaths":
                assert at >= before(self.began), f"{person} was told of deaths from before the alerts began: {told}"
                assert (known, as_alert) != (deaths, True), f"{person} has heard of these deaths before: {told}"
            heard[person] = deaths, told.is_for_deaths or (as_alert and known == deaths)
        if told.event == "ended":
            # 4. No level ends without a complete count.
            assert self.was_complete(told.disease, district, told.week), f"{told} has no complete count"
            assert level == level_of(told.was), f"{person} never heard of what has ended: {told}"
        if told.event in ("raised", "passed"):
            rise = (*subject, told.week, level_of(told.was or told.level))
            # A level is news again once the count that ended it has been taken back.
            is_back = told.event == "raised" and told.disease not in SINGLE_CASE and RANK[level] < RANK[rise[-1]]
            assert is_back or not memory.heard[rise], f"{person} has heard it before: {told}"
            memory.heard[rise] += 1
        if told.event == "withdrawn":
            memory.left[subject].append((told.week, level_of(told.level)))
            rises = [rise for rise in +memory.heard if rise[:3] == subject and rise[4] == level_of(told.was)]
            if rises:
                del memory.heard[min(rises, key=lambda rise: abs(monday(rise[3]) - monday(told.week)))]
        # That a lower level is withdrawn does not tell people that the higher one is over.
        replaces = told.week >= week and not told.is_past and RANK[level_of(told.was)] >= RANK[level]
        if told.event in ("raised", "ended") or (told.event == "withdrawn" and replaces):
            memory.believed[subject] = told.week, level_of(told.level)

    def check_people_know(self, person, disease, district, course, first_news, front):
        """3. Every rise reaches each person who should know. `course` has the level and completeness of each week."""
        subject, heard = (person, disease, district), +self.memory.heard
        if disease in SINGLE_CASE:
            weeks = (
                {week for code, week in self.listed if code == district}
                if disease == "cholera"
                else {week for week in course if (self._in_force((disease, district, week)) or [0])[0]}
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
        counted = (own[2] for own in self.once_complete if own[0] == disease and own[1] in SUMS.get(district, district))
        # People heard that a level ended, and the count that ended it has since become incomplete.
        knows_more = RANK[believed] < RANK[standing] and not any(
            (at >= week and complete) or any(rise[0] == at >= week for rise in rises)
            for at, (_, complete) in course.items()
        )
        if not (has_lost_its_count or knows_more) and latest >= max(first_news, *counted):
            assert RANK[believed] == RANK[standing], f"{subject} believes {believed} since {week}, not {standing}"
        for first, last, level in rises:
            if first >= first_news and last < latest:
                levels = [rise[4] for rise in heard if rise[:3] == subject and rise[3] <= last]
                levels += [own for at, own in self.memory.left[subject] if first <= at <= last]
                assert any(RANK[own] >= RANK[level] for own in levels), f"{subject} never heard of {level} in {first}"

    def check_deaths_are_known(self, person, subject, deaths):
        """7. Deaths that call for an alert reach each person who should know. `hear` checks that they do so once."""
        known, _ = self.memory.deaths_heard[subject].get(person, (0, False))
        assert known >= deaths, f"{person} knows of {known} deaths, not {deaths}: {subject}"

    def is_stale(self, week, now):
        """Whether the pulled tables are over 12 hours old, and older than the week's deadline on Tuesday at five."""
        built, deadline = self.memory.tables_built, datetime.combine(monday(week) + timedelta(8), time(17), UTC)
        return built is not None and now - built.timestamp() >= 12 * HOUR and built < deadline

    def check_published_deaths(self, count_of, first, last):
        """1. Deaths that were published stay, although their rows have gone missing."""
        editions = (name.split("/")[1].split(".") for name in self.published if name.endswith(".json"))
        latest = {week: number for week, number, _ in sorted(editions, key=lambda parts: int(parts[1]))}
        for week in (week for week in latest if first <= week <= last):
            for disease, own in json.loads(self.published[f"archive/{week}.{latest[week]}.json"])["diseases"].items():
                for name, deaths in own["deaths"].items():
                    subject = deaths_of((disease, name[len("Town")], week))
                    if deaths and subject not in self.memory.filed and subject not in self.memory.reports:
                        assert count_of(subject) == deaths, f"{subject}: {deaths} were published, and are lost"

    def check_published(self, folder):
        """6. No published week disappears or changes."""
        for name, content in self.published.items():
            assert (folder / name).is_file(), f"{name} has disappeared"
            assert name.endswith(".html") or (folder / name).read_bytes() == content, f"{name} has changed"
        for path in folder.glob("archive/[0-9]*"):
            self.published.setdefault(f"archive/{path.name}", path.read_bytes())
