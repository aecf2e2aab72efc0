"""The one way in which the reader says that it is in doubt.

A question that is raised stops the reading. One that is handed to `Context.doubt` lets it go on, with a finding.
`ewars init` asks both kinds, and writes the settings of the answer.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

from ewars.core.errors import InputError
from ewars.core.findings import Place

SourceSettings: TypeAlias = Mapping[str, Any]
"""Settings of one source, as they stand in the YAML file."""

MOST_ANSWERS = 12
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
_SPECIAL_WORDS = re.compile(r"null|true|false|yes|no|on|off|y|n", re.IGNORECASE)


@dataclass(frozen=True)
class Answer:
    meaning: str
    settings: SourceSettings


class Question(InputError):
    """The file can be read in several ways. The likeliest answer comes first."""

    def __init__(
        self,
        place: Place,
        text: str,
        answers: Iterable[Answer] = (),
        *,
        typed: str = "",
        evidence: Sequence[str] = (),
        default: Answer | None = None,
        or_correct: bool = False,
    ) -> None:
        """`typed` is a setting that takes an answer of the user's own, such as `year` or `columns.cases`.

        The `default` is taken where nobody can be asked, so it must change no total. With `or_correct`, the file may be
        wrong instead, so even a single answer is a choice.
        """
        self.place, self.text, self.answers = place, text, tuple(answers)[:MOST_ANSWERS]
        self.typed, self.default, self.or_correct = typed, default, or_correct
        self.lines = (*evidence, text if evidence else f"{place}: {text}")
        super().__init__(*self.lines[:-1], f"{self.lines[-1]} {self.remedy}".rstrip())

    def with_answer(self, answer: Answer) -> Self:
        evidence, answers = self.lines[:-1], [*self.answers[: MOST_ANSWERS - 1], answer]
        return type(self)(
            self.place,
            self.text,
            answers,
            typed=self.typed,
            evidence=evidence,
            default=self.default,
            or_correct=self.or_correct or not self.answers,
        )

    @property
    def remedy(self) -> str:
        forms = [f"`{as_yaml(answer.settings)[1:-1]}` ({answer.meaning})" for answer in self.answers]
        forms += [f"`{as_yaml(setting(self.typed, '…'))[1:-1]}`".replace('"…"', "…")] if self.typed else []
        return f"For this source, set {' or '.join(forms)}." if forms else ""


class NoTable(Question):
    """Nothing here looks like counts by week. Among other sheets, this one is skipped."""


class NoNumbers(NoTable):
    """The sheet holds no count that could be lost: it has notes, or is next year's and still empty."""


class NoSuchWeek(Question):
    """The calendar lacks a week that the file has."""


def setting(path: str, value: object) -> SourceSettings:
    """The settings that a path such as `year` or `columns.cases` stands for."""
    outer, _, inner = path.partition(".")
    return {outer: {inner: value} if inner else value}


def merged(settings: SourceSettings, more: SourceSettings) -> dict[str, Any]:
    """Both together. Lists grow, and a single value in `more` replaces the earlier one."""
    both = dict(settings)
    for key, value in more.items():
        if isinstance(value, Mapping):
            value = merged(both.get(key, {}), value)
        elif isinstance(value, list) and isinstance(both.get(key), list):
            value = [*both[key], *(one for one in value if one not in both[key])]
        both[key] = value
    return both


def as_yaml(value: object) -> str:
    """A value as YAML: on one line, and quoted unless it is plainly a word."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_yaml, value)) + "]"
    if not isinstance(value, str):
        return str(value).lower()
    if re.fullmatch(r"[^\W\d][\w./-]*", value) and not _SPECIAL_WORDS.fullmatch(value):
        return value
    return UNPRINTABLE.sub(lambda sign: f"\\u{ord(sign[0]):04x}", json.dumps(value, ensure_ascii=False))
