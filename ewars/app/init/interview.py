"""Reads the user's files again and again, settling one question each time, and then notes all that was decided."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from ewars.app.init import calendars
from ewars.app.init.diseases import disease_drafts, likely_name
from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.flags import flags_of, own_answer
from ewars.app.init.given import WHERE_NEEDED, apply_flags
from ewars.app.init.reading import UNNAMED, Outcome, Reading
from ewars.app.init.remember import remember
from ewars.app.init.worth_asking import is_about_layout, is_foregone
from ewars.core.errors import InputError
from ewars.core.names import folded
from ewars.core.weeks import CalendarName
from ewars.ingest.files.grid import Grid
from ewars.ingest.files.grids import matching_files, read_grids
from ewars.ingest.layout.candidates import RATES
from ewars.ingest.layout.summary import Summary
from ewars.ingest.questions import Answer, Question, SourceSettings, as_yaml, merged, setting

_MOST_GUESSES, _MOST_WEIGHED = 6, 4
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
    or_correct: bool = False


class _Unanswered(Exception):
    """A preview has come to a question that only the user can answer."""


@dataclass
class Interview:
    draft: SettingsDraft
    ask: Callable[[OpenQuestion], int | str]
    given: SourceSettings = field(default_factory=dict)
    """The settings that were given as flags."""
    given_by_file: Mapping[str, SourceSettings] = field(default_factory=dict)
    calendar_given: bool = False
    open_file: Callable[[Path, str | None], list[Grid]] = field(default_factory=lambda: cache(read_grids))
    _place: str | None = None
    """The name that was given to the one place of an earlier source."""
    _outcomes: dict[str, Outcome | None] = field(default_factory=dict)

    def run(self) -> Reading:
        apply_flags(self.draft, self.given, self.given_by_file, self.open_file)
        reading = self._resolve()
        self.draft.is_line_list = any(own.is_line_list for summaries in reading.summaries for own in summaries)
        self.draft.diseases = disease_drafts(reading.table, reading.reader.diseases.spellings)
        self._offer_death_alerts()
        remember(self.draft, reading, self._read)
        return reading

    def _resolve(self) -> Reading:
        """Settles everything that a count depends on."""
        reading = self._settle()
        if not any(panel.counted_span for panel in reading.table.panels.values()):
            return self._without_counts(reading)
        if self._choose_calendar(reading) | self._name_disease(reading):
            reading = self._settle()
        return reading

    def _without_counts(self, reading: Reading) -> Reading:
        firsts = [own for summaries in reading.summaries for own in summaries[:1]]
        raise InputError(
            "No counts of cases were found.",
            *(f"{own.place} is {own.shape}." + f" {RATES}" * own.has_rates for own in firsts),
            *reading.reader.books_in_words(reading.table),
            "Add the file that has them, or name their column with --cases.",
        )

    def _read(self, draft: SettingsDraft | None = None) -> Reading:
        return Reading.of(draft or self.draft, self.open_file)

    def _settle(self) -> Reading:
        while True:
            reading = self._read()
            undecided = not self.calendar_given and self.draft.calendar == "iso"
            if reading.lacks_week and undecided and self._switch("mmwr", calendars.BY_WEEK_53):
                continue
            position, questions = reading.questions()
            if not questions:
                _ = reading.table
                return reading
            source, question = self.draft.sources[position], self._weightiest(position, questions)
            settings = merged(source.settings, self._answer(position, question, reading))
            if settings == source.settings:
                raise question
            source.settings = settings
            self._drop_ignored_sources()

    def _drop_ignored_sources(self) -> None:
        folder, sources = self.draft.file.absolute().parent, self.draft.sources
        for source in [one for one in sources if "ignore_files" in one.settings]:
            if len(sources) > 1 and {path.name for path in matching_files(folder, source.file)} <= set(
                source.settings["ignore_files"]
            ):
                sources.remove(source)

    def _weightiest(self, position: int, questions: Sequence[Question]) -> Question:
        """A question about the layout, or with one answer; or else the one that changes the totals most."""
        distinct = list({repr(question.answers): question for question in reversed(questions)}.values())[::-1]
        distinct.sort(key=questions.index)
        if len(distinct) == 1 or is_about_layout(distinct[0]):
            return distinct[0]

        def total(answer: Answer) -> float | None:
            """The other questions stay open, as far as the files can then be read."""
            result = self._read(self._alone(position, answer)).result
            own = self._outcome(position, answer) if isinstance(result, InputError) else Outcome.of(result)
            return own.cases if own and own.weeks else None

        def spread(question: Question) -> float:
            totals = [own for own in map(total, question.answers[:_MOST_WEIGHED]) if own is not None]
            return max(totals, default=0) - min(totals, default=0)

        first = (one for one in distinct if is_about_layout(one) or (len(one.answers) == 1 and not one.or_correct))
        return next(first, None) or max(distinct[:_MOST_WEIGHED], key=spread)

    def _alone(self, position: int, answer: Answer) -> SettingsDraft:
        source = self.draft.sources[position]
        alone = SourceDraft(source.file, merged(source.settings, answer.settings))
        return replace(self.draft, sources=[alone], taken=[])

    def _outcome(self, position: int, answer: Answer) -> Outcome | None:
        """What that source alone would give, by the very steps that follow a real answer. None if that is an error."""
        draft = self._alone(position, answer)
        if (key := as_yaml([draft.calendar, draft.sources[0].file, draft.sources[0].settings])) not in self._outcomes:
            trial = _Trial(draft, _by_default, self.given, {}, self.calendar_given, self.open_file)
            self._outcomes[key] = trial.outcome(
                may_lack_counts=len(self.draft.sources) > 1 or "values" in answer.settings
            )
        return self._outcomes[key]

    def _answer(self, position: int, question: Question, reading: Reading) -> SourceSettings:
        source = self.draft.sources[position]
        wanted = {question.typed, *(name for answer in question.answers for name in answer.settings)}
        if given := {
            name: self.given[name] for name in wanted & set(WHERE_NEEDED) & self.given.keys() - source.settings.keys()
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
        return self._choose(position, question)

    def _choose(self, position: int, question: Question) -> SourceSettings:
        source = self.draft.sources[position]
        tried = [(answer, self._outcome(position, answer)) for answer in question.answers]
        # An answer that only leads to an error is no remedy, unless all do and the error has another cause.
        tried = [one for one in tried if one[1] is not None] or tried
        if not tried and not question.typed:
            raise question
        if len(tried) == 1 and tried[0][1] is None and not question.or_correct:
            # Its one answer leads to an error, which says more than the question.
            return tried[0][0].settings
        if is_foregone(question, tried):
            self.draft.taken.append(f"{question.place}: {question.text} Taken without asking: {tried[0][0].meaning}.")
            return tried[0][0].settings
        only = source.file if len(self.draft.sources) > 1 else None
        choices = [
            Choice(answer.meaning, flags_of(answer.settings, only), result.words if result else "")
            for answer, result in tried
        ]
        own = setting(question.typed, "COLUMN" if "." in question.typed else question.typed.upper())
        default = next((at for at, (answer, _) in enumerate(tried) if answer == question.default), None)
        flag = flags_of(own)[0] if question.typed else ""
        reply = self.ask(
            OpenQuestion(
                "\n".join(question.lines),
                choices,
                flag,
                flags_of(own, only) if flag else (),
                default,
                question.or_correct,
            )
        )
        settings = tried[reply][0].settings if isinstance(reply, int) else own_answer(question.typed, reply)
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

    def _offer_death_alerts(self) -> None:
        if (keys := [own.key for own in self.draft.diseases if own.has_deaths]) and self.draft.alert_on_death is None:
            text = f"The files have deaths of {', '.join(keys[:8])}. Should each death raise an alert?"
            choices = [
                Choice(meaning, ["--set", f"alert_on_death={value}"])
                for meaning, value in (("no, only the cases do", "false"), ("yes", "true"))
            ]
            self.draft.alert_on_death = self.ask(OpenQuestion(text, choices, "", (), default=0)) == 1


class _Trial(Interview):
    """An interview with nobody to ask, which takes each question's likeliest answer."""

    _guesses = 0
    _guessed = False

    def outcome(self, *, may_lack_counts: bool) -> Outcome | None:
        try:
            table = self._resolve().table
        except _Unanswered:
            return Outcome("another question")
        except InputError:
            return Outcome("another question") if self._guessed else None
        if table.last_counted is None and not may_lack_counts:
            return None
        return Outcome.of(table, guessed=self._guessed)

    def _without_counts(self, reading: Reading) -> Reading:
        return reading

    def _weightiest(self, position: int, questions: Sequence[Question]) -> Question:
        return questions[0]

    def _choose(self, position: int, question: Question) -> SourceSettings:
        self._guesses += 1
        if not question.answers and question.typed in ("", "values"):
            raise question
        if not question.answers or self._guesses > _MOST_GUESSES:
            raise _Unanswered
        self._guessed |= not question.default and (len(question.answers) > 1 or bool(question.typed))
        return (question.default or question.answers[0]).settings


def _by_default(question: OpenQuestion) -> int | str:
    return UNNAMED if question.default is None else question.default


def _is_survstat(summary: Summary) -> bool:
    """Its first row names the two dimensions, and its second the columns."""
    corner, first = summary.headings[0], summary.headings[:2][-1]
    return len(first) == 2 and any(_SURVSTAT.fullmatch(folded(word)) for word in (*corner, first[0]))
