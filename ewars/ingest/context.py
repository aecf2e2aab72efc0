"""What every step of reading a source needs: its settings, and somewhere to put findings and questions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import SupportsInt

from ewars.core.findings import Finding, Place
from ewars.core.language import Message, msg
from ewars.core.names import folded
from ewars.core.timeline import Timeline
from ewars.core.weeks import Calendar
from ewars.ingest.books import Books
from ewars.ingest.diseases import DiseaseNames
from ewars.ingest.known_names import KnownNames
from ewars.ingest.questions import Question, SourceSettings
from ewars.settings.project import Project
from ewars.settings.sources import Source

MOST_PROBLEMS = 10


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
        urgent: bool = False,
    ) -> None:
        """Records a finding. With a `count` of zero, it is said once, however many tables it holds for."""
        key = (kind, f"{subject} {note}")
        if earlier := self._findings.get(key):
            self._findings[key] = replace(earlier, count=earlier.count + int(count))
        else:
            self._findings[key] = Finding(
                kind, what, places, max(int(count), 1), "note" if note else "warning", detail, of_cases, urgent=urgent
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
    known: KnownNames
    doubts: list[Question] = field(default_factory=list)
    guesses: list[SourceSettings] = field(default_factory=list)
    """The settings that would state what the reader has had to work out."""
    codes: set[str] = field(default_factory=set)
    """The districts' numbers in the tables so far."""
    books: Books = field(default_factory=Books)

    def doubt(
        self,
        question: Question,
        kind: str,
        what: Message | None = None,
        *,
        count: SupportsInt = 0,
        note: bool = False,
        plain: bool = False,
        of_cases: bool = False,
    ) -> None:
        """Goes on with the plainest reading, and leaves a finding that names the settings.

        What is `plain` to see was not there when `ewars init` noted the source's shape, so such a source stops.
        Any other has the finding on the front page.
        """
        if plain and self.source.shape:
            raise question
        self.doubts.append(question)
        what = what or msg("The file could be read in another way, which would give other counts.")
        detail = f"{question.text} {question.remedy}"
        self.report.add(
            kind, what, question.place, count=count, detail=detail, note=note, of_cases=of_cases, urgent=plain
        )

    def aside(self) -> "Context":
        """For reading the same rows once more, without a second finding or a second entry in the books."""
        return replace(self, report=ReadingLog(), doubts=[], books=Books())

    def states(self, setting: str) -> bool:
        return setting in self.source.model_fields_set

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
