"""One reading of the files under the settings so far, and what an answer would make of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.core.errors import InputError
from ewars.core.table import WeeklyTable
from ewars.ingest.completeness import Completeness
from ewars.ingest.files.grid import Grid
from ewars.ingest.layout.summary import Summary
from ewars.ingest.pulled.districts import with_pulled_districts
from ewars.ingest.questions import Answer, NoSuchWeek, Question, merged
from ewars.ingest.sources import SourceReader

UNNAMED = "unnamed"
"""Stands for the disease until the user is asked, which is last, since no count depends on it."""
_MOST_STEPS, _MOST_DISEASES = 6, 4


@dataclass(frozen=True)
class Reading:
    reader: SourceReader
    result: WeeklyTable | InputError

    @classmethod
    def of(cls, draft: SettingsDraft, open_file: Callable[[Path, str | None], list[Grid]]) -> "Reading":
        project = with_pulled_districts(draft.project())
        reader = SourceReader(project, project.timeline(), open_file=open_file)
        try:
            return cls(reader, reader.read())
        except InputError as error:
            return cls(reader, error)

    @property
    def table(self) -> WeeklyTable:
        if isinstance(self.result, InputError):
            raise self.result
        return self.result

    @property
    def summaries(self) -> list[list[Summary]]:
        return [source.summaries for source in self.reader.sources]

    @property
    def lacks_week(self) -> bool:
        return any(isinstance(error, NoSuchWeek) for source in self.reader.sources for error in source.errors)

    def question(self, *, doubts: bool = True) -> tuple[int, Question] | None:
        """The first open question, and its source's position. None is asked past an error that no answer mends."""
        if not all(isinstance(error, Question) for source in self.reader.sources for error in source.errors):
            return None
        for position, source in enumerate(self.reader.sources):
            for question in (*(source.context.doubts if doubts else ()), *source.errors):
                assert isinstance(question, Question)
                return position, question
        return None


def outcome(
    draft: SettingsDraft, position: int, answer: Answer, read: Callable[[SettingsDraft], Reading]
) -> str | None:
    """What that source alone would give, in a few words; or None if the answer leads to an error, or to no counts.

    Any later question that stops the reading gets its likeliest answer.
    """
    source, more = draft.sources[position], False
    settings = merged(source.settings, answer.settings)
    for _ in range(_MOST_STEPS):
        reading = read(replace(draft, sources=[SourceDraft(source.file, settings)]))
        if isinstance(reading.result, WeeklyTable):
            if len(draft.sources) == 1 and reading.result.last_counted is None and "values" not in answer.settings:
                return None
            return _in_words(reading.result) + (", if the next questions get their first answers" if more else "")
        if not (later := reading.question(doubts=False)):
            return None
        question = later[1]
        if question.typed == "disease":
            settings = merged(settings, {"disease": UNNAMED})
        elif question.answers and merged(settings, question.answers[0].settings) != settings:
            settings, more = merged(settings, question.answers[0].settings), more or not question.default
        else:
            return "another question" if question.typed and question.typed != "values" else None
    return "more questions"


def _in_words(table: WeeklyTable) -> str:
    panels = [panel for panel in table.panels.values() if panel.counted_span]
    if not panels:
        return "no cases"
    totals = [
        f"{'about ' * bool(panel.suppressed_below)}{np.nansum(panel.national_cases()):,.0f} cases"
        + (f" of {panel.disease}" if panel.disease != UNNAMED and not panel.disease.isdecimal() else "")
        for panel in panels[:_MOST_DISEASES]
    ] + [f"{len(panels) - _MOST_DISEASES} more diseases"] * (len(panels) > _MOST_DISEASES)
    spans, size = [panel.counted_span for panel in panels if panel.counted_span], len(table.districts)
    first, last = (table.calendar.week(week) for week in (min(spans)[0], max(end for _, end in spans)))
    share = min(Completeness(panel.ending_at(end)).share for panel, (_, end) in zip(panels, spans, strict=True))
    districts = f"{size:,} district{'s' * (size != 1)}"
    return f"{', '.join(totals)}; {districts}; {first} to {last}; {np.floor(100 * share):.0f}% complete"
