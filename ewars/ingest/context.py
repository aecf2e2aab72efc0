"""What every step of reading a source needs: its settings, and somewhere to put findings and questions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import SupportsInt

from ewars.core.errors import InputError
from ewars.core.findings import Finding, Place
from ewars.core.language import Message
from ewars.core.names import folded
from ewars.core.timeline import Timeline
from ewars.core.weeks import Calendar
from ewars.ingest.diseases import DiseaseNames
from ewars.settings.project import Project
from ewars.settings.sources import Source

MOST_PROBLEMS = 10


class Undecided(InputError):
    """The file does not say something that the source's `setting` must. `ewars init` asks the `question`."""

    def __init__(self, place: Place, question: str, setting: str, choices: Sequence[str] = (), hint: str = "") -> None:
        outer, _, inner = setting.partition(".")
        values = choices[:2] if choices and not inner else ["…"]
        forms = " or ".join(f"`{outer}: {{{inner}: {value}}}`" if inner else f"`{outer}: {value}`" for value in values)
        super().__init__(f"{place}: {question} Set {forms} for this source. {hint}".rstrip())
        self.place, self.question, self.setting, self.choices = place, question, setting, tuple(choices)
        self.hint = hint
        self.evidence: tuple[str, ...] = ()
        self.source = 0
        """The position of the source in the settings."""

    def after(self, *evidence: str) -> None:
        """Puts what led to the question before it."""
        self.evidence = evidence
        self.problems = (*evidence, self.problems[-1].removeprefix(f"{self.place}: "))


class NoTable(InputError):
    """Nothing here looks like counts by week. Among other sheets, this one is skipped."""


class NoSuchWeek(InputError):
    """The calendar lacks a week that the file has."""


@dataclass
class ReadingLog:
    """Findings of one kind, and about one `subject`, become one."""

    cut: bool = False
    """Counts after the requested week were left out."""
    line_lists: set[Place] = field(default_factory=set)
    cut_lists: set[str] = field(default_factory=set)
    """The `file` of each source whose line lists go on after the requested week, and so cover it."""
    _findings: dict[tuple[str, str], Finding] = field(default_factory=dict)

    def add(
        self,
        kind: str,
        what: Message,
        *places: Place,
        count: SupportsInt = 1,
        detail: str = "",
        subject: str = "",
        note: bool = False,
        of_cases: bool = False,
    ) -> None:
        """Records a finding. With a `count` of zero, it is said once, however many tables it holds for."""
        key = (kind, f"{subject} {note}")
        if earlier := self._findings.get(key):
            self._findings[key] = replace(earlier, count=earlier.count + int(count))
        else:
            self._findings[key] = Finding(
                kind, what, places, max(int(count), 1), "note" if note else "warning", detail, of_cases
            )

    def count(self, kind: str, subject: str = "") -> int:
        """The number of such warnings so far."""
        earlier = self._findings.get((kind, f"{subject} False"))
        return earlier.count if earlier else 0

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All the findings, warnings first."""
        marked = (
            replace(finding, personal=any(replace(place, row=None) in self.line_lists for place in finding.places))
            for finding in self._findings.values()
        )
        return tuple(sorted(marked, key=lambda finding: finding.severity == "note"))


@dataclass(frozen=True, eq=False)
class Context:
    project: Project
    source: Source
    timeline: Timeline
    report: ReadingLog

    @property
    def until(self) -> int | None:
        """In a look back, the last week to read."""
        return self.timeline.until

    @property
    def calendar(self) -> Calendar:
        return self.project.calendar

    @cached_property
    def diseases(self) -> DiseaseNames:
        return DiseaseNames.of(self.project.settings.diseases)

    @cached_property
    def indicators(self) -> dict[str, str]:
        """The indicators that the settings name, by their folded names."""
        settings = self.project.settings
        used = (name for disease in settings.diseases.values() for name in disease.indicators_used())
        return {folded(name): name for name in (*settings.indicators, *used)}


def quoted(names: Iterable[str], most: int = 8) -> str:
    """Users' words for a message in the terminal."""
    listed = [f"`{name[:60]}`" for name in dict.fromkeys(names)]
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def first_problems(problems: Sequence[str], total: int) -> list[str]:
    more = total - min(len(problems), MOST_PROBLEMS)
    return [*problems[:MOST_PROBLEMS], *([f"There are {more:,} more like these."] if more > 0 else [])]
