"""Reads the user's files again and again, settling one open question each time, until they read."""

import glob
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ewars.app.init import calendars
from ewars.app.init.draft import DiseaseDraft, SettingsDraft, SourceDraft
from ewars.core.errors import InputError
from ewars.core.indicators import kind_of
from ewars.core.names import folded
from ewars.core.table import Panel, WeeklyTable
from ewars.core.weeks import CalendarName
from ewars.ingest.context import NoSuchWeek, Undecided
from ewars.ingest.diseases import core, exact, is_dengue_like
from ewars.ingest.files.grids import TABLE_SUFFIXES, matching_files
from ewars.ingest.layout.summary import Summary
from ewars.ingest.sources import SourceReader
from ewars.methods.percentiles import percentile
from ewars.settings.presets import method_in_preset

FLAGS = {"columns.cases": "--cases"}
"""Where the flag is not simply the setting's name."""
_UNNAMED = "unnamed"
_WHOLE_COUNTRY = "Whole area"
_FEWEST_FOR_AN_EPIDEMIC = 5
_MOST_LINES = 3
_SURVSTAT = re.compile(r"(year and )?week of notification|melde(jahr und )?woche")


@dataclass(frozen=True)
class OpenQuestion:
    text: str
    flag: str
    choices: Sequence[str] = ()
    default: str | None = None
    """A default is offered only where no answer can change a count."""


@dataclass
class Interview:
    draft: SettingsDraft
    ask: Callable[[OpenQuestion], str]
    for_all: Mapping[str, Any] = field(default_factory=dict)
    """Settings from flags, for every source."""
    given: Mapping[str, Any] = field(default_factory=dict)
    """The answers that were given as flags. Among several sources, each goes to those that turn out to need it."""
    calendar_given: bool = False
    _names: dict[str, str] = field(default_factory=dict)

    def run(self) -> WeeklyTable:
        self._apply_flags()
        reader, table = self._read_in_some_calendar()
        if not any(panel.counted_span for panel in table.panels.values()):
            found = "; ".join(f"{own.place}: {own}" for summaries in reader.summaries.values() for own in summaries[:1])
            raise InputError(
                f"No counts of cases were found. {found}.",
                "Add the file that has them, or name their column with --cases.",
            )
        if self._settle_blanks(reader) | self._name_disease(table):
            reader, table = self._read()
        self._describe(reader)
        self.draft.diseases = [
            _disease(panel, reader.diseases.spellings.get(key, [key])) for key, panel in table.panels.items()
        ]
        self.draft.diseases = _with_distinct_keys(self.draft.diseases, list(table.panels))
        return table

    def _apply_flags(self) -> None:
        sources = self.draft.sources
        for source in sources:
            source.settings |= {**self.given, **self.for_all} if len(sources) == 1 else self.for_all
        if len(sources) > 1 and "columns" in self.for_all:
            reader = self._reader()
            with suppress(InputError):
                reader.read()
            # A column that no source has stays, and is refused.
            nowhere = set.intersection(*(reader.absent_columns.get(at, set()) for at in range(len(sources))))
            for position, source in enumerate(sources):
                absent = reader.absent_columns.get(position, set()) - nowhere
                own = {role: name for role, name in source.settings.pop("columns").items() if role not in absent}
                source.settings |= {"columns": own} if own else {}

    def _reader(self) -> SourceReader:
        project = self.draft.project()
        return SourceReader(project, project.timeline())

    def _read(self) -> tuple[SourceReader, WeeklyTable]:
        while True:
            reader = self._reader()
            try:
                return reader, reader.read()
            except InputError as error:
                questions = {one.source: one for one in reversed(reader.errors) if isinstance(one, Undecided)}
                if any(isinstance(one, NoSuchWeek) for one in reader.errors):
                    raise NoSuchWeek(*error.problems) from None
                if not questions or any(not isinstance(one, Undecided) for one in reader.errors):
                    raise
            for position, question in sorted(questions.items()):
                self._answer(self.draft.sources[position], question)

    def _answer(self, source: SourceDraft, undecided: Undecided) -> None:
        setting, (outer, _, inner) = undecided.setting, undecided.setting.partition(".")
        if (inner in source.settings.get(outer, {})) if inner else (outer in source.settings):
            raise undecided
        answer = self.given.get(setting) or self._names.get(setting)
        if answer is None and setting == "disease":
            answer = _UNNAMED
        elif answer is None:
            default = _WHOLE_COUNTRY if setting == "district" else None
            text = "\n".join([*undecided.evidence, f"{undecided.place}: {undecided.question}"])
            if setting == "columns.cases" and undecided.hint:
                text += " If each row is one case, use --rows cases instead."
            answer = self.ask(
                OpenQuestion(text, FLAGS.get(setting, f"--{setting.replace('_', '-')}"), undecided.choices, default)
            )
            if setting == "district":
                self._names[setting] = answer
                source.remarks[setting] = "the file names no place; this name is shown"
        source.settings[outer] = {**source.settings.get(outer, {}), inner: answer} if inner else answer

    def _read_in_some_calendar(self) -> tuple[SourceReader, WeeklyTable]:
        draft = self.draft
        if self.calendar_given:
            return self._read()
        try:
            reader, table = self._read()
        except NoSuchWeek as refusal:
            try:
                return self._read_in("mmwr", "the data has a week 53 that only this calendar has")
            except NoSuchWeek:
                raise InputError(*refusal.problems[:-1], "No calendar has all these weeks. Mend the rows.") from None
        summaries = [summary for own in reader.summaries.values() for summary in own]
        counts = [summary for summary in summaries if "cases" in summary.variables]
        told = calendars.from_dates(counts) or calendars.from_origin(counts)
        if told is None and calendars.lacks_week_53(table):
            told = "fixed52", "no year in the data has a week 53"
        has_53 = any(53 in panel.week_numbers[~np.isnan(panel.national_cases())] for panel in table.panels.values())
        if told is None and has_53 and not any(any(own.dates.values()) for own in counts):
            told = "iso", "the data has a week 53 where this calendar does"
        if told is None:
            text = "Do your weeks run from Monday (iso), from Sunday (mmwr), or from 1 January (fixed52)?"
            answer = self.ask(OpenQuestion(text, "--calendar", calendars.NAMES, "iso"))
            name = next(name for name in calendars.NAMES if name == answer)
            return (reader, table) if name == "iso" else self._read_in(name, "as you said")
        if told[0] == "iso":
            draft.calendar_reason = told[1]
            return reader, table
        try:
            return self._read_in(*told)
        except NoSuchWeek:
            return self._read_in("iso", "the data has a week 53 where this calendar does")

    def _read_in(self, calendar: CalendarName, reason: str) -> tuple[SourceReader, WeeklyTable]:
        self.draft.calendar, self.draft.calendar_reason = calendar, reason
        return self._read()

    def _settle_blanks(self, reader: SourceReader) -> bool:
        """Many empty cells and never a zero: only the user knows, unless the file is SurvStat's."""
        changed = False
        for position, source in enumerate(self.draft.sources):
            summaries = reader.summaries[position]
            if "blank" in source.settings or position not in reader.never_zero:
                continue
            if all(map(_is_survstat, summaries)):
                source.settings["blank"], source.remarks["blank"] = "zero", "SurvStat leaves a zero empty"
            else:
                text = f"{summaries[0].place}: many counts are empty and none is 0. What does an empty one mean?"
                source.settings["blank"] = self.ask(OpenQuestion(text, "--blank", ["zero", "missing"]))
            changed |= source.settings["blank"] == "zero"
        return changed

    def _name_disease(self, table: WeeklyTable) -> bool:
        """Counts beside the weather, as in the EWARS guide, are most likely dengue's."""
        unnamed = [source for source in self.draft.sources if source.settings.get("disease") == _UNNAMED]
        if not unnamed:
            return False
        named = [key for key in table.panels if key != _UNNAMED]
        weather = any(kind_of(name).name != "other" for name in table.panels[_UNNAMED].indicators)
        text = f"{unnamed[0].file} does not name its disease. Which is it?"
        answer = self.ask(OpenQuestion(text, "--disease", (), None if named else "dengue" if weather else "disease"))
        for source in unnamed:
            source.settings["disease"] = answer
            source.remarks["disease"] = "the file does not say; if it is another, change it under `diseases:` too"
        return True

    def _describe(self, reader: SourceReader) -> None:
        self.draft.is_line_list = any(own.is_line_list for summaries in reader.summaries.values() for own in summaries)
        for position, source in enumerate(self.draft.sources):
            source.understood = _understood(reader.summaries[position])


def _is_survstat(summary: Summary) -> bool:
    """Its first row names the two dimensions, and its second the columns."""
    corner, first = summary.corner[0], summary.corner[-1]
    return len(first) == 2 and any(_SURVSTAT.fullmatch(folded(word)) for word in (*corner, first[0]))


def _understood(summaries: Sequence[Summary]) -> list[str]:
    alike: dict[str, list[Summary]] = {}
    for summary in summaries:
        alike.setdefault(str(summary), []).append(summary)
    return [
        f"{own[0].place}{f' and {len(own) - 1} more like it' if len(own) > 1 else ''}: {text}."
        for text, own in list(alike.items())[:_MOST_LINES]
    ]


def _disease(panel: Panel, spellings: Sequence[str]) -> DiseaseDraft:
    name = min(spellings, key=len) if not any(map(str.isupper, spellings)) else max(spellings, key=len)
    key = exact(name).replace(" ", "_") if name.isascii() or folded(name).isascii() else name
    aliases = tuple({exact(other): other for other in spellings if exact(other) != exact(name)}.values())
    listed = (method_in_preset("bih", text) for spelling in spellings for text in (spelling, core(spelling)))
    method = "ewars" if is_dengue_like(name) else next(filter(None, listed), "percentile")
    kinds = {
        kind_of(column).name: column
        for column in reversed(list(panel.indicators))
        if not np.isnan(panel.indicators[column]).all()
    }
    indicators = tuple(kinds[kind] for kind in ("rainfall", "temperature") if kind in kinds) or tuple(
        kinds[kind] for kind in ("humidity",) if kind in kinds
    )
    shown = None if (name.lower() == key.replace("_", " ") and name[1:].islower()) or name == key else name
    if method != "percentile":
        return DiseaseDraft(key, method, shown, aliases, indicators)
    p95 = percentile(panel.cases, 95)
    min_cases = _FEWEST_FOR_AN_EPIDEMIC if (p95 <= _FEWEST_FOR_AN_EPIDEMIC - 1).any() else None
    return DiseaseDraft(key, method, shown, aliases, indicators, bool((p95 < 1).mean() > 0.5), min_cases)


def _with_distinct_keys(diseases: list[DiseaseDraft], names: list[str]) -> list[DiseaseDraft]:
    keys = [disease.key for disease in diseases]
    return [
        replace(own, key=name) if keys.count(own.key) > 1 else own for own, name in zip(diseases, names, strict=True)
    ]


def source_drafts(given: Sequence[Path], folder: Path) -> list[SourceDraft]:
    """Files whose names differ only in their year are one source."""
    files = []
    for path in given:
        found = (
            [own for own in matching_files(path, "*") if own.suffix.lower() in TABLE_SUFFIXES]
            if path.is_dir()
            else matching_files(Path(), str(path))
        )
        if not found:
            raise InputError(
                f"{path} holds no CSV, TSV, XLSX, XLS or ODS file." if path.is_dir() else f"There is no file {path}."
            )
        files += [own.absolute() for own in found]
    families: dict[str, list[Path]] = {}
    for path in dict.fromkeys(files):
        own = Path(relative_name(path, folder))
        families.setdefault(
            (
                Path(glob.escape(str(own.parent))) / re.sub(r"(?<!\d)(19|20)\d\d(?!\d)", "????", glob.escape(own.name))
            ).as_posix(),
            [],
        ).append(path)
    names = []
    for pattern, members in families.items():
        whole = len(members) > 1 and {own.resolve() for own in matching_files(folder, pattern)} == {
            own.resolve() for own in members
        }
        names += [pattern] if whole else [relative_name(path, folder) for path in members]
    return [SourceDraft(name) for name in names]


def relative_name(path: Path, folder: Path) -> str:
    """A file far from the settings keeps its whole path, which still holds if they are moved."""
    try:
        relative = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    except ValueError:
        return path.as_posix()
    text = (path if relative.parts.count("..") > 1 else relative).as_posix()
    return f"./{text}" if text.startswith("~") else text
