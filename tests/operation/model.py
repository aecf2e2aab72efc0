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
HOSPITAL, CLINIC, POST = FACILITIES = ("b hospital", "b clinic", "b post")
"""Some countries have these in district b. The post never reports."""
HOUR, UPDATE_HOURS, KEPT_WEEKS = 3600, 4, 13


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


def in_district(subject):
    return (subject[0], subject[1][0], subject[2])


@dataclass
class Mind:
    """What one person makes of the messages about one disease and place."""

    level: str = "none"
    week: str = ""
    """The level that they were last left with, and its week."""
    size: int = 0
    """The cases that went with it."""
    raised: dict = field(default_factory=dict)
    """The weeks that they know as raised, with the level."""
    cases: dict = field(default_factory=dict)
    deaths: dict = field(default_factory=dict)
    updated_at: float = 0

    def may_be_waiting(self, now):
        return now < self.updated_at + UPDATE_HOURS * HOUR


@dataclass
class Memory:
    """What the project's state should know. A restore takes it back."""

    reports: dict = field(default_factory=lambda: defaultdict(dict))
    """For each disease, district and week, what each message still says: the count, and whether its week was over."""
    sent: list = field(default_factory=list)
    """The messages, in the order in which they last stored a count."""
    decisions: set = field(default_factory=set)
    """Those of them that are the centre's."""
    minds: dict = field(default_factory=lambda: defaultdict(Mind))
    """By person, disease and place."""
    joined: dict = field(default_factory=dict)
    """For each person, the first week of which they must hear."""
    seen: dict = field(default_factory=dict)
    """What the files last had of each count."""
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
        for subject, (count, final) in counts.items():
            # A part of a count does not take the place of the whole.
            was, was_final = self.memory.seen.get(subject, (0, False))
            self.memory.seen[subject] = (was, True) if was_final and not final and count < was else (count, final)
        self.once_counted |= {subject: count for subject, (count, _) in counts.items()}
        self.once_complete |= {subject for subject, (_, final) in counts.items() if final}

    def report(self, subject, message, count, *, final):
        """A count of None is an edit that takes the message's back."""
        said = self.memory.reports[subject]
        said.pop(message, None)
        if count is not None:
            said[message] = count, final
            self.memory.sent.append(message)
            self.once_counted[in_district(subject)] = self._in_force(in_district(subject))[0]
        if final and count is not None:
            self.once_complete.add(in_district(subject))

    def overrule(self, subject, count):
        """The centre's word replaces a row that has vanished."""
        if subject not in self.memory.filed:
            self.memory.seen.pop(subject, None)
            self.memory.seen.pop(deaths_of(subject), None)
        self.memory.reports[subject][message := uuid4().hex] = count, True
        self.memory.sent.append(message)
        self.memory.decisions.add(message)
        self.once_complete.add(subject)

    def check_counts_are_in(self, count_of, last_week, running):
        """1. Every accepted report is in the table, or visibly overruled. So is each other count, and no more.

        A recent row that has vanished from the files is still there.
        """
        memory = self.memory
        memory.seen = {one: own for one, own in memory.seen.items() if one[2] >= before(running, KEPT_WEEKS)}
        weeks = weeks_from(max(self.began, before(last_week, 12)), last_week)
        recent = product({subject[0] for subject in memory.filed}, CODES, weeks)
        for subject in dict.fromkeys([*recent, *(in_district(one) for one in memory.reports if one[2] <= last_week)]):
            if known := self._in_force(subject):
                # "No deaths so far" does not by itself put the running week into the table.
                may_wait = subject[0].endswith("deaths") and subject[2] == running and known[0] == 0
                found = count_of(subject) or 0 if may_wait else count_of(subject)
                assert found == known[0], f"{subject}: {found} in place of {known[0]}"
            elif subject not in self.once_counted:
                assert count_of(subject) is None, f"{subject}: nobody has reported {count_of(subject)}"

    def check_completeness(self, subject, is_complete):
        if (known := self._in_force(subject)) and known[1] is not None:
            assert is_complete == known[1], f"{subject} is {'' if is_complete else 'not '}shown as complete"

    def _in_force(self, subject):
        """12. Facilities add up. A district's own total is never added to theirs, and hides none of their reports."""
        own, parts = self._said(subject), self._of_facilities(subject)
        if not parts:
            return own
        total, final = sum(count for count, _ in parts.values()), self._is_sum_final(subject, parts)
        if own is None or (total > own[0] and not self._is_decided(subject, parts)):
            return total, final
        return own[0], own[1] or final

    def _of_facilities(self, subject):
        found = {name: self._said((subject[0], name, subject[2])) for name in FACILITIES if name[0] == subject[1]}
        return {name: part for name, part in found.items() if part}

    def _is_decided(self, subject, parts):
        """Whether the centre has set the count, and no facility has reported since."""
        memory, (disease, code, week) = self.memory, subject
        last = [[*memory.reports.get((disease, name, week), ())][-1:] for name in (code, *parts)]
        latest = next(message for message in reversed(memory.sent) if [message] in last)
        return latest in memory.decisions and memory.reports[subject][latest][0] is not None

    def _is_sum_final(self, subject, parts):
        """13. A missing hospital holds a level, and a post that never reports does not. None is a close call."""
        disease, code, week = subject
        final = {name for name, (_, is_final) in parts.items() if is_final}
        if final == {HOSPITAL, CLINIC}:
            return True if before(week, 4) >= self.began else None
        past = [self._of_facilities((disease, code, before(week, ago))) for ago in range(1, 5)]
        cases = Counter(name for own in past for name, (count, done) in own.items() for _ in range(count * done))
        return False if not final or (HOSPITAL not in final and cases[HOSPITAL] > 2 * cases[CLINIC] + 4) else None

    def _said(self, subject):
        """The count, and whether it is final. A report from before its week ended is only the least that it can be."""
        said, filed = self.memory.reports.get(subject), self.memory.seen.get(subject) or self.memory.filed.get(subject)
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

    def hear(self, person, told, place, now):
        """Takes in a message, and checks that it was worth sending."""
        if told.event in ("disputed", "overruled"):
            return
        mind, single = self.memory.minds[person, told.disease, place], told.disease in SINGLE_CASE
        level, (word, cases, deaths) = level_of(told.now), told.weeks.get(told.week, ("", None, None))
        if told.event == "ended":
            # 4. No level ends without a complete count.
            assert self.was_complete(told.disease, place, told.week), f"{told} has no complete count"
        if told.event in ("ended", "fallen", "closed"):
            assert mind.level == level_of(told.was), f"{person} never heard of what has ended: {told}"
        if told.event == "raised" and single:
            assert told.week not in mind.raised, f"{person} has heard it before: {told}"
        elif told.event in ("raised", "resumed"):
            is_another = told.event == "raised" and before(told.week) > mind.week
            assert RANK[level] > RANK[mind.level] or is_another, f"{person} has heard it before: {told}"
        if told.event == "passed":
            assert RANK[mind.raised.get(told.week, "none")] < RANK[level_of(word)], f"{person} knew: {told}"
        if told.event in ("cases", "deaths"):
            self._check_update(person, told, mind, now)
        for week, (word, cases, deaths) in told.weeks.items():
            # A single case is known once it has been named, and not when a message about another week ends on it.
            if not single or week == told.week or week != told.now_week:
                mind.raised[week], mind.cases[week], mind.deaths[week] = level_of(word), cases or 0, deaths or 0
        mind.raised = {week: own for week, own in mind.raised.items() if RANK[own]}
        if told.event != "passed" and (
            told.event not in ("withdrawn", "deaths") or level != mind.level or told.week == told.now_week
        ):
            # Nobody takes the few cases so far beside a death for a sign that the outbreak has shrunk.
            at_least = mind.size if told.event == "deaths" and told.may_grow else 0
            mind.week, mind.size = told.now_week, max(told.weeks.get(told.now_week, (0, 0))[1] or 0, at_least)
        mind.level = level

    def _check_update(self, person, told, mind, now):
        """11. An update says something new, and comes hours after the last, unless it cannot wait or is a reply."""
        _, cases, deaths = told.weeks[told.week]
        if told.event == "deaths":
            assert (
                (deaths or 0) != mind.deaths.get(told.week, 0) or told.week == told.now_week or len(told.weeks) > 1
            ), f"{person} knew: {told}"
        elif told.disease in SINGLE_CASE:
            assert (cases or 0) != mind.cases.get(told.week), f"{person} knew: {told}"
        first_or_none = any(bool(own[2]) != bool(mind.deaths.get(week)) for week, own in told.weeks.items())
        assert first_or_none or told.is_receipt or not mind.may_be_waiting(now), f"{person} is flooded: {told}"
        mind.updated_at = now

    def check_people_know(self, person, disease, place, course, running, now):
        """3. Each person's last word is the level that stands, and they have heard of every recent rise.

        `course` has each week's level, whether its count is complete, its cases and its threshold.
        """
        subject, mind = (person, disease, place), self.memory.minds[person, disease, place]
        standing, outbreaks, judged = "none", [], ""
        for week, (level, complete, *_) in course.items():
            after = level if (complete and level != "no-data") or RANK[level] > RANK[standing] else standing
            # 4, on the site.
            assert level in (after, "no-data") or disease in SINGLE_CASE, f"{subject}: {standing} has ended in {week}"
            if RANK[after]:
                outbreaks += [] if RANK[standing] else [{}]
                outbreaks[-1][week] = after
            standing, judged = after, judged if level == "no-data" else week
        standing = standing if judged >= before(running, KEPT_WEEKS + 1) else "none"
        assert RANK[mind.level] == RANK[standing], f"{subject} believes {mind.level} since {mind.week}, not {standing}"
        first_news = max(before(running, 4), self.memory.joined[person])
        if disease in SINGLE_CASE:
            self._check_single_cases(subject, course, first_news, now)
            return
        for weeks in outbreaks:
            rises = [week for week, level in weeks.items() if level != weeks.get(before(week)) and week >= first_news]
            near = (own for week, own in mind.raised.items() if before(min(weeks)) <= week <= before(max(weeks), -1))
            highest = max([RANK[own] for own in near] + [RANK[mind.level]] * (max(weeks) == max(course)), default=0)
            assert all(RANK[weeks[week]] <= highest for week in rises), f"{subject} never heard of {weeks}"
        week = max((week for week, own in course.items() if own[0] != "no-data"), default="")
        level, complete, cases, threshold = course.get(week, ("none", False, 0, 0))
        if RANK[level] and complete and cases >= threshold and week >= first_news and not mind.may_be_waiting(now):
            assert cases < max(2 * mind.size, mind.size + 5), f"{subject} knows of {mind.size} cases, not {cases}"

    def _check_single_cases(self, subject, course, first_news, now):
        (_, disease, place), mind = subject, self.memory.minds[subject]
        listed = Counter(week for code, week in self.listed if code == place)
        for week in (week for week in {*course, *listed} if week >= first_news):
            cases = listed[week] if disease == "cholera" else (self._in_force((disease, place, week)) or [0])[0]
            assert not cases or week in mind.raised, f"{subject} has not heard of {week}"
            is_current = mind.cases.get(week, 0) == cases
            assert is_current or mind.may_be_waiting(now), f"{subject} knows of {mind.cases}, not {cases} in {week}"

    def check_deaths_are_known(self, person, subject, deaths, now):
        """7. Deaths that call for an alert reach each person who should know: at once, or with the next update."""
        mind = self.memory.minds[person, *subject[:2]]
        if subject[2] >= self.memory.joined[person] and mind.deaths.get(subject[2], 0) != deaths:
            has_heard_of_some = any(mind.deaths.values())
            assert has_heard_of_some and mind.may_be_waiting(now), f"{person} knows of {mind.deaths}: {subject}"

    def is_stale(self, week, now):
        """Whether the pulled tables are over 12 hours old, and older than the week's deadline on Tuesday at five."""
        built, deadline = self.memory.tables_built, datetime.combine(monday(week) + timedelta(8), time(17), UTC)
        return built is not None and now - built.timestamp() >= 12 * HOUR and built < deadline

    def check_published_deaths(self, count_of, first, last):
        """1. Deaths that were published stay, although their rows have gone missing."""
        for subject, (deaths, _) in self._published_alone():
            is_checked = subject[0].endswith("deaths") and first <= subject[2] <= last
            if is_checked and deaths and subject not in self.memory.filed:
                assert count_of(subject) == deaths, f"{subject}: {deaths} were published, and are lost"

    def take_over_published(self):
        """1. After a restore, the counts that were published since the backup come back from the site."""
        self.memory.seen = dict(self._published_alone()) | self.memory.seen

    def _published_alone(self):
        """The counts of each week's last edition, and whether they are final, but for those that the bot was sent."""
        editions = (name.split("/")[1].split(".") for name in self.published if name.endswith(".json"))
        reported = set(map(in_district, self.memory.reports))
        latest = {week: number for week, number, _ in sorted(editions, key=lambda parts: int(parts[1]))}
        for week, number in latest.items():
            for disease, own in json.loads(self.published[f"archive/{week}.{number}.json"])["diseases"].items():
                for name, cases, incomplete in zip(own["districts"], own["cases"], own["incomplete"], strict=True):
                    of_cases = (disease, name[len("Town")], week)
                    for subject, count in ((of_cases, cases), (deaths_of(of_cases), own["deaths"].get(name))):
                        if count is not None and disease != "cholera" and subject not in reported:
                            yield subject, (count, not incomplete)

    def check_published(self, folder):
        """6. No published week disappears or changes."""
        for name, content in self.published.items():
            assert (folder / name).is_file(), f"{name} has disappeared"
            assert name.endswith(".html") or (folder / name).read_bytes() == content, f"{name} has changed"
        for path in folder.glob("archive/[0-9]*"):
            self.published.setdefault(f"archive/{path.name}", path.read_bytes())
