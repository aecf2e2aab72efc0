"""Fits the classic model with statsmodels (steps 8 and 9).

Where there are few signals, or the indicators separate them perfectly, the plain fit runs off to infinity. The fit is
then penalised with a log-F prior, which amounts to two made-up weeks for each standardised coefficient (Greenland and
Mansournia, "Penalization, bias reduction, and default priors in logistic and related categorical and survival
regressions"). A block's intercept is drawn towards the district's share of signals, so that a season which never had an
outbreak gets a small probability.
"""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.methods.channel.model import BlockFit, ClassicModel, OddsRatio, Term, block_count, design, season_blocks

FEWEST_SIGNALS = 10
FEWEST_PER_COEFFICIENT = 3
FEWEST_WEEKS = 26
MOST_STEPS = 25
"""A fit takes this many steps at most, as in R. That decides where a separated fit stops."""
Z_95 = 1.959963984540054


class NoModel(StrEnum):
    NO_CHANNEL = "no-channel"
    NO_INDICATORS = "no-indicators"
    TOO_FEW_WEEKS = "too-few-weeks"
    NO_SIGNAL = "no-signal"
    ONLY_SIGNALS = "only-signals"
    FAILED = "failed"


def fit_classic(
    means: Mapping[str, Floats],
    signals: Flags,
    week_numbers: Ints,
    splines: Collection[str],
    season_length: int,
    *,
    guarded: bool = True,
) -> ClassicModel | NoModel:
    """One district's model, from the weeks whose signal and indicators are known.

    If `guarded`, an indicator that is all but absent or never varies is left out, and thin data is penalised.
    """
    usable = ~np.isnan(signals)
    if not usable.any():
        return NoModel.NO_CHANNEL
    if guarded:
        if usable.sum() < FEWEST_WEEKS:
            return NoModel.TOO_FEW_WEEKS
        means = {name: values for name, values in means.items() if informative(values[usable])}
    if not means:
        return NoModel.NO_INDICATORS
    for values in means.values():
        usable &= ~np.isnan(values)
    y = signals[usable]
    if len(y) < (FEWEST_WEEKS if guarded else 1):
        return NoModel.TOO_FEW_WEEKS
    if guarded and np.ptp(y) == 0:
        return NoModel.ONLY_SIGNALS if y[0] else NoModel.NO_SIGNAL
    seen = {name: values[usable] for name, values in means.items()}
    terms = tuple(Term.curved(name, seen[name]) if name in splines else Term(name) for name in seen)
    x, block_of_week = design(terms, seen), season_blocks(week_numbers[usable], season_length)
    scale, steps = _standardiser(x), _steps(terms, seen)
    blocks = []
    for block in range(block_count(season_length)):
        rows = block_of_week == block
        fit = _fit_block(x[rows] @ scale, y[rows], float(y.mean()), guarded)
        if fit is None:
            return NoModel.FAILED
        coefficients, covariance = scale @ fit.coefficients, scale @ fit.covariance @ scale.T
        ratios = tuple(step.odds_ratio(coefficients, covariance) for step in steps)
        blocks.append(
            BlockFit(tuple(coefficients.tolist()), int(rows.sum()), int(y[rows].sum()), fit.penalised, ratios)
        )
    return ClassicModel(terms, season_length, tuple(blocks))


def informative(values: Floats) -> Mask:
    """Whether there are enough values along the last axis, and they vary."""
    low, high = (side.reduce(values, axis=-1, initial=np.nan) for side in (np.fmin, np.fmax))
    return (np.sum(~np.isnan(values), axis=-1) >= FEWEST_WEEKS) & (high - low > 1e-9 * np.maximum(abs(low), abs(high)))


def _standardiser(x: Floats) -> Floats:
    """The matrix that centres and scales every column of `x` but the first."""
    sd = x.std(axis=0)
    sd[sd == 0] = 1
    scale = np.diag(1 / sd)
    scale[0, 1:] = -x.mean(axis=0)[1:] / sd[1:]
    return scale


@dataclass(frozen=True)
class _Fit:
    coefficients: Floats
    covariance: Floats
    converged: bool
    penalised: bool


def _fit_block(x: Floats, y: Floats, district_share: float, guarded: bool) -> _Fit | None:
    width = x.shape[1]
    if not guarded:
        return _logit(x, y, penalised=False)
    if min(y.sum(), len(y) - y.sum()) >= max(FEWEST_SIGNALS, FEWEST_PER_COEFFICIENT * width):
        fit = _logit(x, y, penalised=False)
        if fit and fit.converged and np.linalg.cond(fit.covariance) < 1e9:
            return fit
    pseudo_observations = np.tile(np.r_[district_share, np.full(width - 1, 0.5)], 2)
    fit = _logit(np.vstack([x, np.eye(width), np.eye(width)]), np.r_[y, pseudo_observations], penalised=True)
    return fit if fit and fit.converged else None


def _logit(x: Floats, y: Floats, *, penalised: bool) -> _Fit | None:
    from statsmodels.discrete.discrete_model import Logit  # slow to import, and most weeks nothing is fitted

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            # The default callback only warns of separation, and takes a quarter of the time.
            model = Logit(y, x, check_rank=False, hasconst=True)
            result = model.fit(disp=False, maxiter=MOST_STEPS, callback=lambda _: None)
            fit = _Fit(result.params, result.cov_params(), result.mle_retvals["converged"], penalised)
        except (np.linalg.LinAlgError, ValueError):
            return None
    return fit if np.isfinite(fit.coefficients).all() and np.isfinite(fit.covariance).all() else None


@dataclass(frozen=True)
class _Step:
    """A change in one indicator, as the change in the design row."""

    indicator: str
    change: Floats
    between: tuple[float, float] | None

    def odds_ratio(self, coefficients: Floats, covariance: Floats) -> OddsRatio:
        """The odds ratio exp(c·β) for the change c, with the Wald interval exp(c·β ± 1.96 √(c·Σ·c)) (step 9)."""
        log_odds = self.change @ coefficients
        margin = Z_95 * np.sqrt(abs(self.change @ covariance @ self.change))
        logs = (log_odds, log_odds - margin, log_odds + margin)
        estimate, low, high = (float(np.exp(value)) if abs(value) < 50 else None for value in logs)
        return OddsRatio(self.indicator, estimate, low, high, self.between)


def _steps(terms: Sequence[Term], seen: Mapping[str, Floats]) -> list[_Step]:
    steps = []
    for term in terms:
        low, high = np.quantile(seen[term.indicator], [0.25, 0.75]).tolist() if term.knots else (0.0, 1.0)
        rows = design(terms, {name: np.array([low, high]) * (name == term.indicator) for name in seen})
        steps.append(_Step(term.indicator, rows[1] - rows[0], (low, high) if term.knots else None))
    return steps
