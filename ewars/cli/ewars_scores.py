"""The score table that `ewars calibrate` prints for `method: ewars`."""

from collections import defaultdict
from typing import Any

from ewars.cli.terminal import Terminal
from ewars.detectors.ewars.assessment import EwarsAssessment
from ewars.detectors.ewars.record import DiseaseRecord
from ewars.detectors.ewars.replay import MODELS
from ewars.detectors.ewars.words import MEASURES, NO_MODEL
from ewars.language import language
from ewars.methods.ewars.regression import NoModel
from ewars.methods.ewars.track import Estimate
from ewars.project import Project

MOST_ROWS = 100
_HEADER = ["District", "Scored", "Alarms", "Correct", "Missed", "Sens.", "PPV", "Spec.", "Kappa", ""]


def say_ewars_scores(disease: EwarsAssessment, project: Project, terminal: Terminal) -> None:
    districts, evaluation = disease.panel.districts, disease.evaluation
    scores = zip(map(project.district_name, districts), evaluation.frame().itertuples(), strict=True)
    rows = [_row(name, row) for name, row in scores] if len(districts) <= MOST_ROWS else []
    rows.append(_row("Total", next(evaluation.total().frame().itertuples())))
    terminal.table(f"{disease.panel.disease}: alarms in the evaluation period, in weeks", _HEADER, rows)
    if unreliable := int(evaluation.unreliable.sum()):
        terminal.say(f"Unreliable, with sensitivity or PPV under 50%: {unreliable} of {len(districts)} districts.")
    without = defaultdict(list)
    for code in districts:
        if (
            disease.model_name(code) == "classic"
            and (fit := disease.fit(code))
            and isinstance(fit.run_in.model, NoModel)
        ):
            without[fit.run_in.model].append(code)
    for why, codes in without.items():
        terminal.say(f"In {', '.join(codes[:20])}{' and others' if codes[20:] else ''}: {NO_MODEL[why]}")


def _row(name: str, scores: Any) -> list[str]:
    say = language("en").say
    counts = (scores.scored_weeks, scores.alarms, scores.correct_alarms, scores.missed_outbreaks)
    shares = (scores.sensitivity, scores.ppv, scores.specificity)
    verdict = {1: "unreliable", 0: ""}.get(scores.unreliable, "untested")
    return [name, *map(say, counts), *(say(share, "%") for share in shares), say(scores.kappa, ".2"), verdict]


def say_track_record(disease: str, record: DiseaseRecord, terminal: Terminal) -> None:
    models = (record.classic, record.pooled, record.persistence)
    rows = [
        [str(label), *(_with_interval(getattr(scores, name), form) for scores in models)]
        for name, label, form in MEASURES
    ]
    rows.append(["Weeks scored", *(f"{scores.weeks:,}" for scores in models)])
    title = f"{disease}, {record.years}: {record.pooled.outbreaks:,} outbreaks began. 95% intervals are in brackets"
    terminal.table(title, ["", *MODELS], rows)


def _with_interval(estimate: Estimate, form: str) -> str:
    value, low, high = (language("en").say(number, form) for number in vars(estimate).values())
    return value if estimate.low is None else f"{value} ({low} to {high})"
