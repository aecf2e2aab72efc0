"""One reading of the files under the settings so far, and what it comes to."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import numpy as np

from ewars.app.init.diseases import plain_name
from ewars.app.init.draft import SettingsDraft
from ewars.core.errors import InputError
from ewars.core.table import WeeklyTable
from ewars.ingest.completeness import Completeness
from ewars.ingest.files.grid import Grid
from ewars.ingest.layout.summary import Summary
from ewars.ingest.pulled.districts import with_pulled_districts
from ewars.ingest.questions import NoSuchWeek, Question
from ewars.ingest.sources import SourceReader

UNNAMED = "unnamed"
"""Stands for the disease until the user is asked, which is last, since no count depends on it."""
_MOST_DISEASES = 4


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

    def questions(self) -> tuple[int, list[Question]]:
        """The first source that has open questions, and those. None is asked past an error that no answer mends."""
        if all(isinstance(error, Question) for source in self.reader.sources for error in source.errors):
            for position, source in enumerate(self.reader.sources):
                if found := [one for one in (*source.context.doubts, *source.errors) if isinstance(one, Question)]:
                    return position, found
        return 0, []


@dataclass(frozen=True)
class Outcome:
    """What a source comes to under one answer."""

    words: str
    cases: float = 0
    weeks: int = 0
    complete: float = 0
    digest: bytes | None = None
    """Equal for equal results. There is none without counts, or if later questions had to be guessed."""

    @classmethod
    def of(cls, table: WeeklyTable, *, guessed: bool = False) -> "Outcome":
        counted = [(panel, panel.counted_span) for panel in table.panels.values() if panel.counted_span]
        if not counted:
            return cls("no cases")
        panels, size = [panel for panel, _ in counted], len(table.districts)
        totals = [
            f"{'about ' * bool(panel.suppressed_below)}{np.nansum(panel.national_cases()):,.0f} cases"
            + (f" of {plain_name(panel.disease)}" if panel.disease not in (UNNAMED, "disease") else "")
            + (f" with {np.nansum(panel.deaths):,.0f} deaths" if panel.deaths is not None else "")
            for panel in panels[:_MOST_DISEASES]
        ] + [f"{len(panels) - _MOST_DISEASES} more diseases"] * (len(panels) > _MOST_DISEASES)
        first, last = min(span[0] for _, span in counted), max(span[1] for _, span in counted)
        share = min(Completeness(panel.ending_at(span[1])).share for panel, span in counted)
        words = (
            f"{', '.join(totals)}; {size:,} district{'s' * (size != 1)}; "
            f"{table.calendar.week(first)} to {table.calendar.week(last)}; {np.floor(100 * share):.0f}% complete"
            + ", if the next questions get their first answers"
            * guessed
        )
        cases = sum(float(np.nansum(panel.national_cases())) for panel in panels)
        return cls(words, cases, last - first + 1, share, None if guessed else _digest(table))


def _digest(table: WeeklyTable) -> bytes:
    digest = sha256(table.calendar.name.encode())
    for panel in table.panels.values():
        digest.update(repr((panel.disease, panel.districts, panel.first, panel.suppressed_below)).encode())
        values = (panel.cases, panel.unplaced, panel.is_incomplete, panel.reported_deaths, panel.population)
        for own in (*values, *panel.indicators.values()):
            digest.update(np.nan_to_num(own, nan=-1).tobytes())
    return digest.digest()
