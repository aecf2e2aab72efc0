"""Reads the user's files again and again, settling one question each time, and then notes all that was decided."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ewars.app.init import calendars
from ewars.app.init.diseases import disease_drafts, likely_name
from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.flags import flags_of
from ewars.app.init.reading import UNNAMED, Reading, outcome
from ewars.app.init.remember import remember
from ewars.core.errors import InputError
from ewars.core.names import folded
from ewars.core.weeks import CalendarName
from ewars.ingest.files.grids import matching_files, read_grids
from ewars.ingest.layout.summary import Summary
from ewars.ingest.questions import Question, SourceSettings, merged, setting

_WHERE_NEEDED = ("disease", "district", "year", "first_year", "rows", "across", "values", "header", "named_in")
"""Among several sources, these flags go only to those that leave the question open."""
_NAMING_COLUMNS = ("columns", "where", "unless", "add_up", "latest", "ignore")
_CHAP = {("time_period",), ("location",), ("disease_cases",)}
_SURVSTAT = re.compile(r"(year and )?week of notification|melde(jahr und )?woche")


@dataclass(frozen=True)
class Choice:
    meaning: str
    flags: Sequence[str]
    outcome: str = ""
    """What the files would give under this answer."""

    def __str__(self) -> str:
        return f"{self.meaning[:1].upper()}{self.meaning[1:]}{f'. That gives {self.outcome}' if self.outcome else ''}."


@dataclass(frozen=True)
class OpenQuestion:
    """It is answered with the position of a choice or, where it has a `flag`, with the user's own words."""

    text: str
    choices: Sequence[Choice] = ()
    flag: str = ""
    template: Sequence[str] = ()
    """The flags of an answer in the user's own words, with capitals in its place."""
    default: int | str | None = None
    """A default is offered only where no answer can change a total."""


@dataclass
class Interview:
    draft: SettingsDraft
    ask: Callable[[OpenQuestion], int | str]
    given: SourceSettings = field(default_factory=dict)
    """The settings that were given as flags."""
    given_by_file: Mapping[str, SourceSettings] = field(default_factory=dict)
    calendar_given: bool = False
    _place: str | None = None
    """The name that was given to the one place of an earlier source."""

    def __post_init__(self) -> None:
        self._open_file = cache(read_grids)

    def run(self) -> Reading:
        self._apply_flags()
        reading = self._settle()
        if not any(panel.counted_span for panel in reading.table.panels.values()):
            found = (f"{own.place} is {own.shape}." for summaries in reading.summaries for own in summaries[:1])
            raise InputError(
                "No counts of cases were found.",
                *found,
                "Add the file that has them, or name their column with --cases.",
            )
        if self._choose_calendar(reading) | self._name_disease(reading):
            reading = self._settle()
        self.draft.is_line_list = any(own.is_line_list for summaries in reading.summaries for own in summaries)
        self.draft.diseases = disease_drafts(reading.table, reading.reader.diseases.spellings)
        remember(self.draft, reading, self._read)
        return reading

    def _read(self, draft: SettingsDraft | None = None) -> Reading:
        return Reading.of(draft or self.draft, self._open_file)

    def _apply_flags(self) -> None:
        """A flag that names a column goes to the sources that have it or, if none has, to all, which refuse it."""
        sources = self.draft.sources
        for name, value in self.given.items():
            if len(sources) > 1 and name in _WHERE_NEEDED:
                continue
            parts: list[tuple[Any, Any]] = [(value, value)]
            if name in _NAMING_COLUMNS and isinstance(value, dict):
                parts = [({key: own}, own if name == "columns" else key) for key, own in value.items()]
            elif name in _NAMING_COLUMNS and isinstance(value, list):
                parts = [([own], own) for own in value]
            for part, column in parts:
                having = [one for one in sources if name in _NAMING_COLUMNS and self._has(one, column)]
                for source in having or sources:
                    source.settings = merged(source.settings, {name: part})
        for source in sources:
            source.settings = merged(source.settings, self.given_by_file.get(source.file, {}))

    def _has(self, source: SourceDraft, column: str) -> bool:
        files = matching_files(self.draft.file.absolute().parent, source.file)
        grids = (grid for path in files for grid in self._open_file(path, self.given.get("encoding")))
        return any(folded(column) == folded(text) for grid in grids for text in grid.texts[:5000])

    def _settle(self) -> Reading:
        while True:
            reading = self._read()
            undecided = not self.calendar_given and self.draft.calendar == "iso"
            if reading.lacks_week and undecided and self._switch("mmwr", calendars.BY_WEEK_53):
                continue
            if not (open_one := reading.question()):
                _ = reading.table
                return reading
            position, question = open_one
            source = self.draft.sources[position]
            settings = merged(source.settings, self._answer(position, question, reading))
            if settings == source.settings:
                raise question
            source.settings = settings

    def _answer(self, position: int, question: Question, reading: Reading) -> SourceSettings:
        source = self.draft.sources[position]
        wanted = {question.typed, *(name for answer in question.answers for name in answer.settings)}
        if given := {
            name: self.given[name] for name in wanted & set(_WHERE_NEEDED) & self.given.keys() - source.settings.keys()
        }:
            return given
        if question.typed == "disease" and not question.answers:
            return {"disease": UNNAMED}
        if question.typed == "district" and question.default and self._place:
            return {"district": self._place}
        if "blank" in wanted and all(map(_is_survstat, reading.summaries[position])):
            source.remarks["blank"] = "SurvStat leaves a zero empty"
            return {"blank": "zero"}
        if "absent" in wanted and all(set(own.headings) >= _CHAP for own in reading.summaries[position]):
            source.remarks["absent"] = "CHAP's format has a row for every zero; if yours has not, write `zero`"
            return {"absent": "missing"}
        tried = [(answer, outcome(self.draft, position, answer, self._read)) for answer in question.answers]
        # An answer that only leads to an error is no remedy, unless all do and the error has another cause.
        tried = [one for one in tried if one[1] is not None] or tried
        if not tried and not question.typed:
            raise question
        only = source.file if len(self.draft.sources) > 1 else None
        choices = [Choice(answer.meaning, flags_of(answer.settings, only), result or "") for answer, result in tried]
        own = setting(question.typed, "COLUMN" if "." in question.typed else question.typed.upper())
        default = next((at for at, (answer, _) in enumerate(tried) if answer == question.default), None)
        flag = flags_of(own)[0] if question.typed else ""
        reply = self.ask(
            OpenQuestion("\n".join(question.lines), choices, flag, flags_of(own, only) if flag else (), default)
        )
        settings = tried[reply][0].settings if isinstance(reply, int) else setting(question.typed, reply)
        if "district" in settings:
            self._place, source.remarks["district"] = (
                settings["district"],
                "the file names no place; this name is shown",
            )
        return settings

    def _switch(self, calendar: CalendarName, reason: str) -> bool:
        """Takes the calendar, unless it lacks a week of the data."""
        if calendar != self.draft.calendar and self._read(replace(self.draft, calendar=calendar)).lacks_week:
            return False
        self.draft.calendar, self.draft.calendar_reason = calendar, reason
        return True

    def _choose_calendar(self, reading: Reading) -> bool:
        if self.calendar_given or self.draft.calendar != "iso":
            return False
        counts = [summary for own in reading.summaries for summary in own if summary.has_cases]
        if told := calendars.told_by(counts, reading.table):
            return self._switch(*told) and told[0] != "iso"
        text = "Do your weeks run from Monday (iso), from Sunday (mmwr), or from 1 January (fixed52)?"
        choices = [Choice(f"they follow `{name}`", ["--calendar", name]) for name in calendars.NAMES]
        reply = self.ask(OpenQuestion(text, choices, default=0))
        if (name := calendars.NAMES[int(reply)]) != "iso":
            self.draft.calendar, self.draft.calendar_reason, self.calendar_given = name, "as you said", True
        return name != "iso"

    def _name_disease(self, reading: Reading) -> bool:
        """A disease that has only a number, as an export's own code for it, needs a name too."""
        sources, panels = self.draft.sources, reading.table.panels
        numbered = len(sources) == len(panels) == 1 and "disease" not in sources[0].settings and min(panels).isdecimal()
        unnamed = [at for at, source in enumerate(sources) if source.settings.get("disease") == UNNAMED or numbered]
        if not unnamed:
            return False
        source, key = sources[unnamed[0]], min(panels) if numbered else UNNAMED
        texts = [Path(source.file).stem, *(title for own in reading.summaries[unnamed[0]] for title in own.titles)]
        default = likely_name(texts, panels[key]) if list(panels) == [key] else None
        text = f"{source.file} does not name its disease. Which is it?"
        answer = self.ask(OpenQuestion(text, (), "--disease", ["--disease", "DISEASE"], default))
        for at in unnamed:
            sources[at].settings["disease"] = answer
            sources[at].remarks["disease"] = "no column says; if it is another, change it under `diseases:` too"
        return True


def _is_survstat(summary: Summary) -> bool:
    """Its first row names the two dimensions, and its second the columns."""
    corner, first = summary.headings[0], summary.headings[:2][-1]
    return len(first) == 2 and any(_SURVSTAT.fullmatch(folded(word)) for word in (*corner, first[0]))
