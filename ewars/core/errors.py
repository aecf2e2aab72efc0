"""The one error that users see, and the hint that goes with a misspelt name."""

from collections.abc import Iterable

from rapidfuzz import fuzz, process, utils


class InputError(Exception):
    """Something the user can mend. Each problem says where, what, and what to do."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the nearest choice or, when none is near, the choices."""
    known = list(choices)
    for scorer, cutoff in ((fuzz.ratio, 60), (fuzz.WRatio, 80)):
        match = process.extractOne(word, known, scorer=scorer, processor=utils.default_process, score_cutoff=cutoff)
        if match:
            return f"Did you mean `{match[0]}`?"
    if not known:
        return ""
    return f"Choose from: {', '.join(known[:25])}{', …' if len(known) > 25 else '.'}"
