"""The score table that `ewars calibrate` prints for `method: ewars`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ewars.core.language import language
from ewars.core.progress import Progress
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.fit import DEFINING
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.words import MEASURES, NO_MODEL, short_evaluation
from ewars.methods.channel.regression import NoModel
from ewars.methods.scoring.resampling import Estimate
from ewars.settings.project import Project

MOST_ROWS, MOST_BATCHES = 100, 5
_SEARCHED = {
    "z": "z",
    "outbreak_period": "Per.",
    "prediction_distance": "Dist.",
    "outbreak_window": "Win.",
    "outbreak_cutoff": "Cut",
    "alarm_window": "Alarm win.",
    "alarm_threshold": "Thr.",
}
_HEADER = ["District", "Scored", "Alarms", "Correct", "Missed", "Sens.", "PPV", "Spec.", "Kappa", ""]


def say_ewars_scores(disease: EwarsAssessment, project: Project, progress: Progress) -> None:
    districts, evaluation = disease.panel.districts, disease.evaluation
    scores = zip(map(project.district_name, districts), evaluation.frame().itertuples(), strict=True)
    rows = [_row(name, row) for name, row in scores] if len(districts) <= MOST_ROWS else []
    rows.append(_row("Total", next(evaluation.total().frame().itertuples())))
    _say_search(disease, project, progress)
    _say_models(disease, progress)
    progress.table(f"{disease.panel.disease}: alarms in the evaluation period, in weeks", _HEADER, rows)
    if evaluation.short:
        progress.say(short_evaluation(evaluation.short))
    if unreliable := int(evaluation.unreliable.sum()):
        progress.say(f"Unreliable, with sensitivity or PPV under 50%: {unreliable} of {len(districts)} districts.")
    without = defaultdict(list)
    for code in districts:
        if (
            disease.model_name(code) == "classic"
            and (fit := disease.fit(code))
            and isinstance(fit.run_in.model, NoModel)
        ):
            without[fit.run_in.model].append(code)
    for why, codes in without.items():
        progress.say(f"In {_some(codes)}: {NO_MODEL[why]}")


def _say_models(disease: EwarsAssessment, progress: Progress) -> None:
    batches = {id(batch): batch for batch in disease.batch_of.values()}.values()
    for batch in sorted(batches, key=lambda batch: -len(batch.cases))[:MOST_BATCHES]:
        choice, pooled = batch.fit.choice, batch.fit.pooled
        where = disease.panel.disease + (f" in {_some(batch.districts)}" if len(batches) > 1 else "")
        if choice and choice.pooled is not None:
            progress.say(
                f"{where}: on the later years of the run-in, kappa was {choice.pooled:.2f} for the pooled model and "
                f"{choice.classic or 0:.2f} for the classic one, so the {choice.winner} model raises the alarms."
            )
        elif choice:
            progress.say(f"{where}: the run-in cannot compare the two models, so the pooled one raises the alarms.")
        if pooled:
            model = pooled.live.model
            inputs = ["recent cases", "the season", "other districts' trends", *model.indicators]
            progress.say(
                f"{where}: the pooled model uses {language('en').say(inputs)}. "
                f"Its alarm threshold is {model.alarm_threshold:g}."
            )


def _say_search(disease: EwarsAssessment, project: Project, progress: Progress) -> None:
    searches = {code: fit.search for code in disease.batch_of if (fit := disease.fit(code)) and fit.search}
    winners, say = {code: search.best[0] for code, search in searches.items() if search.best}, language("en").say
    if 0 < len(winners) <= MOST_ROWS:
        rows = [
            [
                project.district_name(code),
                *(say(getattr(winner, name)) for name in _SEARCHED),
                ", ".join(name + "~" * (name in winner.spline) for name in winner.indicators),
                say(winner.kappa, ".2"),
                say(disease.held_out_kappa(code), ".2"),
            ]
            for code, winner in winners.items()
        ]
        title = f"{disease.panel.disease}: the classic model's best settings (~ is a spline), and their kappa"
        progress.table(title, ["District", *_SEARCHED.values(), "Indicators", "Tuning", "Held out"], rows)
    if kappas := disease.tuning_and_held_out:
        progress.say(
            f"Median kappa of the winners: {kappas[0]:.2f} in tuning, {kappas[1]:.2f} held out. Trust the second."
        )
    if kept := [code for code in searches if code not in winners]:
        progress.say(
            f"In {_some(kept)}: nothing beat chance on enough run-in outbreaks, so the settings stay as given."
        )
    if any(search.redefined for search in searches.values()):
        progress.say(f"The search also chose what counts as an outbreak. To keep yours, set {', '.join(DEFINING)}.")


def _some(codes: Sequence[str]) -> str:
    return ", ".join(codes[:20]) + (" and others" if codes[20:] else "")


def _row(name: str, scores: Any) -> list[str]:
    say = language("en").say
    counts = (scores.scored_weeks, scores.alarms, scores.correct_alarms, scores.missed_outbreaks)
    shares = (scores.sensitivity, scores.ppv, scores.specificity)
    verdict = {1: "unreliable", 0: ""}.get(scores.unreliable, "untested")
    return [name, *map(say, counts), *(say(share, "%") for share in shares), say(scores.kappa, ".2"), verdict]


def say_track_record(disease: str, record: DiseaseRecord, progress: Progress) -> None:
    models = record.models.values()
    rows = [
        [str(label), *(_with_interval(getattr(scores, name), form) for scores in models)]
        for name, label, form in MEASURES
    ]
    rows.append(["Weeks scored", *(f"{scores.weeks:,}" for scores in models)])
    title = f"{disease}, {record.years}: {record.pooled.outbreaks:,} outbreaks began. 95% intervals are in brackets"
    progress.table(title, ["", *record.models], rows)


def _with_interval(estimate: Estimate, form: str) -> str:
    value, low, high = (language("en").say(number, form) for number in vars(estimate).values())
    return value if estimate.low is None else f"{value} ({low} to {high})"
