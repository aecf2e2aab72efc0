"""Which of the reader's questions come first, and which need not be asked."""

from collections.abc import Sequence

from ewars.app.init.reading import Outcome
from ewars.ingest.questions import Answer, Question

_OF_THE_LAYOUT = {
    "columns",
    "rows",
    "across",
    "header",
    "values",
    "named_in",
    "ignore",
    "ignore_sheets",
    "first_week",
    "dates",
}
"""Until these are settled, any other question may be about the wrong cells."""
_MONTHS = 12


def is_about_layout(question: Question) -> bool:
    return not question.answers or not _OF_THE_LAYOUT.isdisjoint(question.answers[0].settings)


def is_foregone(question: Question, tried: Sequence[tuple[Answer, Outcome | None]]) -> bool:
    """Whether the question has one answer, or answers that agree. Leaving a file out is always the user's word."""
    if question.or_correct or question.default or not tried:
        return False
    answer, result = tried[0]
    if not result or answer.settings.keys() & {"ignore_files", "ignore_sheets"}:
        return False
    if len(tried) > 1 and not (result.digest and all(own and own.digest == result.digest for _, own in tried)):
        return False
    if not question.typed:
        return True
    # The user could name another column. One that gives a full table, of more weeks than there are months, is it.
    enough = result.weeks > _MONTHS or question.typed in ("columns.cases", "columns.onset")
    return question.typed.startswith(("columns.", "header")) and result.complete >= 0.9 and enough
