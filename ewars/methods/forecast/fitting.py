"""Fits the forecast to a history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.forecast.history import History
from ewars.methods.forecast.inputs import Predictors, lag_names
from ewars.methods.forecast.model import (
    LARGEST_CHANGE,
    LOG_DISPERSION_RANGE,
    ByHorizon,
    CaseModel,
    Counts,
    DistrictModel,
    Sums,
    Together,
)
from ewars.methods.forecast.priors import (
    BIAS_PRIOR,
    CORRELATION_PRIOR,
    DISPERSION_PRIORS,
    INDICATOR_PRIOR,
    MEAN_PRIORS,
    MOST_WEEKS,
    Prior,
)
from ewars.methods.negative_binomial import dispersion_score
from ewars.methods.selection import helpful_inputs

FEWEST_WEEKS = 39
"""Some district needs this many weeks with a count."""
MOST_CELLS, MOST_LEARNT = 200_000, 30_000
"""Of a large country, so many district-weeks are looked at, in whole weeks, and so many of those are learnt from."""
OUTLIER = 3.0
"""A count pulls the mean no harder than one so many standard deviations above it: it may be mistyped, or a backlog."""
_LARGEST_SCORE, _LARGEST_SAY = 30, 10
"""Likewise for the dispersion, and for a sum's log likelihood in the correlation."""
_CHOOSING_HORIZON = 4


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """A column for each district-week."""

    level: Floats
    of_mean: Floats
    of_dispersion: Floats
    counts: Floats
    years: Ints

    def expected(self, mean: Floats, dispersion: Floats) -> Counts:
        change = np.clip(mean @ self.of_mean, -LARGEST_CHANGE, LARGEST_CHANGE)
        return Counts(
            np.exp(self.level + change), np.exp(np.clip(dispersion @ self.of_dispersion, *LOG_DISPERSION_RANGE))
        )

    def working(self, expected: Counts) -> tuple[Floats, Floats]:
        """The weights and residuals of a Fisher step for the mean."""
        weights = expected.mean / (1 + expected.dispersion * expected.mean)
        return weights, np.minimum(self.counts / expected.mean - 1, OUTLIER / np.sqrt(weights) + 1 / expected.mean)


def fit_case_model(history: History) -> CaseModel | None:
    """None while the history is too short."""
    if not _long_enough(history):
        return None
    model, predictors = _fit_districts(history)
    counts = [model.counts(predictors, horizon) for horizon in range(1, MOST_WEEKS + 1)]
    regions, country = (_together(predictors, counts, members) for members in (history.members, history.everyone))
    return CaseModel(**vars(model), regions=regions, country=country)


def fit_district_model(history: History) -> DistrictModel:
    """The same fit without the sums. While the history is too short, it is the priors."""
    return _fit_districts(history)[0] if _long_enough(history) else DistrictModel.untaught()


def _long_enough(history: History) -> bool:
    return bool(np.sum(~np.isnan(history.cases), axis=1).max(initial=0) >= FEWEST_WEEKS)


def _fit_districts(history: History) -> tuple[DistrictModel, Predictors]:
    tested = [name for name in history.indicators if _can_be_tested(history, name)]
    predictors = Predictors(history, _weeks_to_look_at(history), tested)
    predictors = replace(predictors, indicators=_helpful(predictors)) if tested else predictors
    priors = _mean_priors(predictors.indicators)
    fits = [regression(_training_set(predictors, horizon), priors, horizon) for horizon in range(1, MOST_WEEKS + 1)]
    mean, dispersion = (
        _by_name(names, [fit[part] for fit in fits]) for part, names in enumerate((priors, DISPERSION_PRIORS))
    )
    return DistrictModel(mean, dispersion, tuple(predictors.indicators), tuple(tested)), predictors


def regression(training: TrainingSet, priors: Mapping[str, Prior], horizon: int) -> tuple[Floats, Floats]:
    """The most probable coefficients of the mean and of the dispersion, by Fisher scoring of each in turn."""
    mean, dispersion = (_centres(own, horizon) for own in (priors, DISPERSION_PRIORS))
    for _ in range(40):
        weights, residuals = training.working(training.expected(mean, dispersion))
        mean += (first := _step(training.of_mean, weights, weights * residuals, mean, priors, horizon))
        expected = training.expected(mean, dispersion)
        beyond_poisson = 1 - 1 / (1 + expected.dispersion * expected.mean)
        score = np.minimum(dispersion_score(training.counts, expected.mean, expected.dispersion), _LARGEST_SCORE)
        dispersion += (
            second := _step(
                training.of_dispersion, beyond_poisson**2 / 2, score, dispersion, DISPERSION_PRIORS, horizon
            )
        )
        if max(np.abs(first).max(), np.abs(second).max()) < 2e-3:
            break
    return mean, dispersion


def _step(x: Floats, weights: Floats, score: Floats, now: Floats, priors: Mapping[str, Prior], horizon: int) -> Floats:
    precision = _precisions(priors)
    step = np.linalg.solve(
        (x * weights) @ x.T + np.diag(precision), x @ score - precision * (now - _centres(priors, horizon))
    )
    return step / max(1, np.abs(step).max())


def _centres(priors: Mapping[str, Prior], horizon: int) -> Floats:
    return np.array([prior.at(horizon) for prior in priors.values()])


def _precisions(priors: Mapping[str, Prior]) -> Floats:
    return np.array([prior.sd**-2 for prior in priors.values()])


def _mean_priors(indicators: Sequence[str]) -> dict[str, Prior]:
    return MEAN_PRIORS | {name: INDICATOR_PRIOR for indicator in indicators for name in lag_names(indicator)}


def _by_name(names: Mapping[str, Prior], by_horizon: Sequence[Floats]) -> dict[str, ByHorizon]:
    return dict(zip(names, map(tuple, np.round(by_horizon, 5).T.tolist()), strict=True))


def _weeks_to_look_at(history: History) -> Ints:
    weeks = np.flatnonzero(history.included & ~np.isnan(history.cases).all(axis=0))
    most = max(MOST_CELLS // len(history.cases), WEEKS_A_YEAR)
    return weeks if len(weeks) <= most else weeks[np.linspace(0, len(weeks) - 1, most).astype(int)]


def _outcomes(predictors: Predictors, horizon: int) -> Floats:
    """The counts that followed, where there was a forecast and they may be learnt from."""
    history = predictors.history
    target = np.minimum(predictors.weeks + horizon, last := history.cases.shape[1] - 1)
    usable = predictors.known & (predictors.weeks + horizon <= last) & history.included[target]
    return np.where(usable, history.cases[:, target], np.nan)


def _training_set(predictors: Predictors, horizon: int) -> TrainingSet:
    counts = _outcomes(predictors, horizon)
    chosen = ~np.isnan(counts) & (predictors.gap == 0)
    if chosen.sum() > MOST_LEARNT:
        # Weeks with cases teach more. Choosing by what is known beforehand biases no coefficient.
        worth = np.clip(np.exp(predictors.levels[6]), 0.3, 10) * chosen
        chosen &= np.diff(np.floor(np.cumsum(worth) * MOST_LEARNT / worth.sum()), prepend=0).reshape(chosen.shape) > 0

    def rows(inputs: Mapping[str, Floats], names: Mapping[str, Prior]) -> Floats:
        return np.array([np.broadcast_to(inputs[name], chosen.shape)[chosen] for name in names])

    return TrainingSet(
        predictors.levels[1][chosen],
        rows(predictors.of_mean(horizon), _mean_priors(predictors.indicators)),
        rows(predictors.of_dispersion, DISPERSION_PRIORS),
        counts[chosen],
        np.broadcast_to(predictors.history.years[predictors.weeks], chosen.shape)[chosen],
    )


def _can_be_tested(history: History, indicator: str) -> bool:
    together = ~np.isnan(history.indicators[indicator] + history.cases)
    return bool(together.sum(axis=1).max() >= 2 * WEEKS_A_YEAR)


def _helpful(predictors: Predictors) -> list[str]:
    priors, training = _mean_priors(predictors.indicators), _training_set(predictors, _CHOOSING_HORIZON)
    mean, dispersion = regression(training, priors, _CHOOSING_HORIZON)
    weights, residuals = training.working(training.expected(mean, dispersion))
    response = (mean - _centres(priors, _CHOOSING_HORIZON)) @ training.of_mean + residuals
    rows = {name: [list(priors).index(lag) for lag in lag_names(name)] for name in predictors.indicators}
    return helpful_inputs(training.of_mean, response, weights, _precisions(priors), training.years, rows)


def _together(predictors: Predictors, forecasts: Sequence[Counts], members: Mask) -> Together:
    """The most probable correlation and bias, on a grid, from the sums of the districts whose counts came."""
    correlations, biases = np.linspace(0, 1, 41)[:, None, None] ** 2, np.linspace(-0.15, 0.15, 13)[:, None]
    best = []
    for horizon, counts in enumerate(forecasts, start=1):
        came = _outcomes(predictors, horizon)
        sums = Sums.of(replace(counts, mean=np.where(np.isnan(came), np.nan, counts.mean)), members)
        used = np.flatnonzero(sums.spread > 0.01)
        used = used[:: len(used) // 600 + 1]
        grid = Sums(*(part.ravel()[used] for part in vars(sums).values())).counts(correlations, biases)
        total, size = (members @ np.nan_to_num(came)).ravel()[used], 1 / grid.dispersion
        likelihood = (
            gammaln(total + size)
            - gammaln(size)
            - size * np.log1p(grid.mean / size)
            - total * np.log1p(size / grid.mean)
        )
        likelihood = np.maximum(likelihood, likelihood.max(axis=(0, 1)) - _LARGEST_SAY)
        # The forecasts of successive weeks overlap, and so do their errors.
        posterior = likelihood.sum(axis=2, keepdims=True) / np.sqrt(horizon)
        for values, prior in ((correlations, CORRELATION_PRIOR), (biases, BIAS_PRIOR)):
            posterior -= ((values - prior.at(horizon)) / prior.sd) ** 2 / 2
        at = np.unravel_index(posterior.argmax(), posterior.shape)
        best.append((correlations.flat[at[0]], biases.flat[at[1]]))
    return Together(*map(tuple, np.round(best, 5).T.tolist()))
