"""Reads who has died from the outcomes of a line list."""

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.ingest.context import Context
from ewars.ingest.diseases import exact
from ewars.ingest.layout.deaths import is_date_of_death
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.personal import categories
from ewars.ingest.layout.roles import mentions_deaths, words_of
from ewars.ingest.layout.vocabulary import has_died, is_missing, is_unknown, yes_or_no
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, Question

_CODES = {"evolucao": {"1": 0.0, "2": 1.0, "3": 0.0}, "con fin": {"1": 0.0, "2": 1.0}}
"""Brazil's SINAN, whose 3 is a death from another cause, and Colombia's SIVIGILA."""
_MOST_OUTCOMES = 8


def deaths_of(records: Records, cases: Floats, context: Context) -> Floats:
    """The deaths in each row, and NaN where its outcome is not known."""
    if (labels := records.keys.get("outcome")) is None:
        return np.full(len(cases), np.nan)
    heading, died = records.headings["outcome"], set(map(exact, context.source.died))
    texts = [text for text in labels.used() if yes_or_no(text) or not (is_missing(text) or is_unknown(text))]
    marks = mentions_deaths(heading)
    if died:
        meant = {text: float(exact(text) in died) for text in labels.names if text in texts or exact(text) in died}
    elif is_date_of_death(heading):
        meant = {text: 1.0 for text in texts if read_period(text, True)}
    elif marks and records.cells and all(map(str.isdecimal, texts)):
        return labels.each((float(text) if text.isdecimal() else np.nan for text in labels.names), float)
    elif not (meant := _CODES.get(words_of(heading), {}) if all(map(str.isdecimal, texts)) else {}):
        # Where there is a 2, the 1 may mean either.
        read = yes_or_no if marks and "2" not in texts else has_died
        meant = {text: float(own) for text in texts if (own := read(text)) is not None}
        _doubt(records, [text for text in texts if text not in meant], bool(meant), context)
    # A column that marks only the deaths is empty for everybody else.
    blank = 0.0 if marks and all(meant.values()) and (meant or not texts) else np.nan
    return cases * labels.each((meant.get(text, np.nan if text else blank) for text in labels.names), float)


def _doubt(records: Records, unread: list[str], some_read: bool, context: Context) -> None:
    if not unread:
        return
    heading = records.headings["outcome"]
    place = records.place(records.keys["outcome"].each(text in unread for text in records.keys["outcome"].names))
    what = msg("An outcome is not understood, and is taken as unknown.")
    if some_read:
        detail = f"`died:` lists the values of `{heading}` that mean a death."
        context.report.add("outcome", what, place, detail=detail, count=0)
        return
    shown = sorted(set(unread) & set(categories(records.keys["outcome"])))
    leave = Answer("no deaths are counted", {"ignore": [heading]})
    answers = [Answer(f"`{text}` is a death", {"died": [text]}) for text in shown[:_MOST_OUTCOMES]]
    question = Question(
        place, f"Which value of `{heading}` means a death?", [*answers, leave], typed="died", default=leave
    )
    context.doubt(question, "outcome", what)
