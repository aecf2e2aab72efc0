"""Fits the pooled model. Each year is described, and its outbreaks are found, with a channel made without it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.channel import outbreaks
from ewars.methods.channel.limits import Baseline, upper_limit
from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled import fitting
from ewars.methods.channel.pooled.counts import dispersions, normal_score
from ewars.methods.channel.pooled.inputs import ALWAYS, REGION, History, Predictors, lags
from ewars.methods.channel.pooled.model import PooledModel
from ewars.methods.channel.rules import Rules
from ewars.methods.runs import share, shifted
from ewars.methods.scoring.confusion import Confusion

PRIORS = {"step_3": -0.1, "step_1": -0.5, "usual": 0.1}
"""Until the data says otherwise, part of a recent change is noise, and cases drift back to their usual level."""
THRESHOLDS = np.linspace(0.25, 0.5, 26)
USUAL_THRESHOLD = 0.4
_THRESHOLD_SIGNALS = 50
"""The usual threshold counts for as many weeks with a signal."""


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The weeks to learn from, and what followed them."""

    predictors: Predictors
    counts_ahead: Floats
    signals: Flags
    years: Ints

    def regression(self, names: list[str], ahead: int) -> tuple[Floats, Floats, Floats, Floats]:
        """Inputs, offset, counts and prior, in the weeks that `seen` gives."""
        seen, predictors = self.seen(ahead), self.predictors
        x = [np.broadcast_to(predictors.inputs[name], self.counts_ahead.shape)[ahead][seen] for name in names]
        level = predictors.level[seen]
        # A mistyped count must not steer every district's forecast.
        counts = np.minimum(self.counts_ahead[ahead][seen], np.floor(10 * np.exp(level)) + 20)
        return np.array(x), level, counts, np.array([PRIORS.get(name, 0.0) for name in names])

    def seen(self, ahead: int) -> Mask:
        return self.predictors.known & ~np.isnan(self.counts_ahead[ahead])


def fit_pooled(history: History, baseline: Mask, rules: Rules, definition: Definition, horizon: int) -> PooledModel:
    """Fits the model from the `baseline` weeks, which are the same in every district.

    It can forecast `horizon` weeks ahead.
    """
    training = _training_set(history, baseline, rules, definition, horizon)
    predictors, known = training.predictors, training.predictors.known
    indicators, names = _choose_inputs(history, training, definition.horizon // 2)
    coefficients, lines, scores = [], [], np.full(training.counts_ahead.shape, np.nan)
    for ahead in range(horizon):
        x, level, counts, prior = training.regression(names, ahead)
        coefficients.append(fitting.fit_means(x, level, counts, prior))
        log_mean = coefficients[-1] @ x + level
        lines.append(fitting.fit_dispersion(log_mean, counts))
        score = normal_score(log_mean, dispersions(log_mean, *lines[-1]), counts + 0.5)
        # Where hardly a case is expected, a run of zeros says nothing about how errors go together.
        scores[ahead][training.seen(ahead)] = np.where(level > 0, np.clip(score, -3.5, 3.5), np.nan)
    model = PooledModel(
        indicators,
        dict(zip(names, map(_plain, np.transpose(coefficients)), strict=True)),
        tuple((intercept, slope) for intercept, slope in map(_plain, lines)),
        tuple(map(_plain, fitting.fit_correlation(scores.reshape(horizon, -1)))),
        _plain(_shared_season(history, baseline)),
        correction=(0.0, 1.0),
        alarm_threshold=USUAL_THRESHOLD,
        districts=int(known.any(axis=1).sum()),
        weeks=int(known.sum()),
    )
    signals = training.signals[known]
    log_odds, signals = model.log_odds(predictors, definition)[~np.isnan(signals)], signals[~np.isnan(signals)]
    intercept, slope = _plain(fitting.fit_correction(log_odds, signals))
    threshold = best_threshold(expit(intercept + slope * log_odds), signals)
    return replace(model, correction=(intercept, slope), alarm_threshold=threshold)


def best_threshold(probability: Floats, signals: Flags) -> float:
    """The alarm threshold with the highest kappa.

    For calibrated probabilities that is κ/2 + (1 − κ) · the share of signals, where κ is the highest kappa. The top of
    the curve is flat and rough, so its height is known far better than its place.
    """
    if not signals.any() or signals.all():
        return USUAL_THRESHOLD
    kappa = np.max(Confusion.of((probability >= THRESHOLDS[:, None]).astype(float), signals).kappa)
    found, weight = kappa / 2 + (1 - kappa) * signals.mean(), signals.sum() / (signals.sum() + _THRESHOLD_SIGNALS)
    return round(float(np.clip(weight * found + (1 - weight) * USUAL_THRESHOLD, THRESHOLDS[0], THRESHOLDS[-1])), 2)


def _choose_inputs(history: History, training: TrainingSet, ahead: int) -> tuple[tuple[str, ...], list[str]]:
    """The indicators that help, and the names of all the inputs to use."""
    groups: list[tuple[str, ...]] = [lags(name) for name in history.indicators]
    groups += [] if history.region is None else [(REGION,)]
    names = [*ALWAYS, *(name for group in groups for name in group)]
    years = np.broadcast_to(training.years, training.signals.shape)[training.seen(ahead)]
    rows = {group[0]: [names.index(name) for name in group] for group in groups}
    kept = fitting.helpful(*training.regression(names, ahead), years, rows)
    indicators = tuple(name for name in history.indicators if lags(name)[0] in kept)
    return indicators, [*ALWAYS, *(name for group in groups if group[0] in kept for name in group)]


def _training_set(history: History, baseline: Mask, rules: Rules, definition: Definition, horizon: int) -> TrainingSet:
    cases, population = np.where(baseline, history.cases, np.nan), history.population
    numbers = history.week_numbers[: len(baseline)]
    past = Baseline(cases, population, history.years, numbers)
    whole = rules.channel(past)
    parts, signals, years = [], np.full(cases.shape, np.nan), np.zeros(len(baseline), dtype=np.int64)
    for year, weeks in enumerate(_years(len(baseline))):
        years[weeks] = year
        others = baseline.copy()
        others[weeks] = False
        mean, sd = rules.channel(replace(past, cases=np.where(others, cases, np.nan)), fewest_years=1)
        # With two years in all, the one that is left has no SD.
        mean = np.where(np.isnan(mean + whole[0]), whole[0], mean)
        sd = np.where(np.isnan(sd), whole[1], sd)
        threshold = outbreaks.cases_for_outbreak(
            upper_limit(mean, sd, definition.z, numbers), population, definition.min_cases
        )
        above = outbreaks.outbreak_weeks(cases, threshold)
        periods = outbreaks.outbreak_periods(above, definition.length)
        signals[:, weeks] = definition.signals(periods)[:, weeks]
        season = _shared_season(history, others)
        parts.append(Predictors.of(history, (mean, sd), season, definition, (above, periods), weeks, horizon))
    ahead = np.array([shifted(cases, weeks) for weeks in range(1, horizon + 1)])
    return TrainingSet(Predictors.joined(parts), ahead, signals, years)


def _years(weeks: int) -> Iterator[slice]:
    """Cuts the weeks into years, in order, and counted back from the end, so that only the first can be short."""
    for stop in reversed(range(weeks, 0, -WEEKS_A_YEAR)):
        yield slice(max(stop - WEEKS_A_YEAR, 0), stop)


def _shared_season(history: History, baseline: Mask) -> Floats:
    """The mean of log(1 + cases), less each district's own mean, by week of the year and smoothed over 3 weeks."""
    logs = np.log1p(history.cases[:, baseline])
    counted = ~np.isnan(logs)
    logs -= share(np.nansum(logs, axis=1), counted.sum(axis=1, dtype=float))[:, None]
    slots = slot_of_year(history.week_numbers[: len(baseline)][baseline])
    sums = np.array([np.bincount(slots, part, WEEKS_A_YEAR) for part in (np.nansum(logs, axis=0), counted.sum(axis=0))])
    total, weeks = np.sum([np.roll(sums, shift, axis=1) for shift in (-1, 0, 1)], axis=0)
    return total / np.maximum(weeks, 1)


def _plain(values: Floats) -> tuple[float, ...]:
    return tuple(np.round(values, 5).tolist())
