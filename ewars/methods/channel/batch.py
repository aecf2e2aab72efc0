"""Fits the classic model many times at once, for the search. The coefficients are those of `regression.fit_classic`.

Each fit is a row of the arrays. They may differ in everything but the number of weeks and the season's blocks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.methods.channel.model import bends
from ewars.methods.channel.regression import (
    FEWEST_PER_COEFFICIENT,
    FEWEST_SIGNALS,
    FEWEST_WEEKS,
    MOST_STEPS,
    informative,
)


@dataclass(frozen=True, eq=False)
class ManyFits:
    coefficients: Floats
    """Fits × blocks × columns, in the order of `model.design` and padded with zeros. NaN where there is no model."""
    probability: Floats
    """The probabilities, with a row for each fit and a column for each week."""


def fit_many(means: Floats, used: Mask, curved: Mask, signals: Flags, blocks: Ints, block_count: int) -> ManyFits:
    """`means` is fits × indicators × weeks; `used` and `curved` say how each fit takes each indicator."""
    fits, indicators, weeks = means.shape
    usable = ~np.isnan(signals)
    used = used & informative(np.where(usable[:, None], means, np.nan))
    usable &= ~(np.isnan(means) & used[..., None]).any(axis=1)
    y = np.where(usable, signals, 0)
    count, positive = usable.sum(axis=1), y.sum(axis=1)
    possible = used.any(axis=1) & (count >= FEWEST_WEEKS) & (positive > 0) & (positive < count)
    columns, active = _columns(means, used, curved & used & possible[:, None], usable)
    widths = active.sum(axis=1)
    result = ManyFits(np.full((fits, block_count, 1 + 3 * indicators), np.nan), np.full((fits, weeks), np.nan))
    for width in np.unique(widths[possible]):
        rows = np.flatnonzero(possible & (widths == width))
        x = columns[rows[:, None], np.nonzero(active[rows])[1].reshape(len(rows), width)]
        coefficients = _fit_alike(x, y[rows], usable[rows], blocks, block_count)
        result.coefficients[rows] = np.pad(coefficients, ((0, 0), (0, 0), (0, columns.shape[1] - width)))
        result.probability[rows] = expit(np.einsum("fcw,fwc->fw", x, coefficients[:, blocks]))
    return result


def _columns(means: Floats, used: Mask, curved: Mask, usable: Mask) -> tuple[Floats, Mask]:
    """A constant and three columns for each indicator, and which of them each fit has."""
    fits, indicators, weeks = means.shape
    columns, active = np.ones((fits, 1 + 3 * indicators, weeks)), np.zeros((fits, 1 + 3 * indicators), dtype=bool)
    columns[:, 1::3], active[:, 1::3], active[:, 0] = means, used, True
    fit, indicator = np.nonzero(curved)
    knots = _thirds(np.where(usable[fit], means[fit, indicator], np.nan))
    distinct = (np.diff(knots, axis=1) > 0).all(axis=1)
    fit, indicator = fit[distinct], indicator[distinct]
    for offset, bend in enumerate(bends(means[fit, indicator], knots[distinct].T[..., None]), start=2):
        columns[fit, 3 * indicator + offset], active[fit, 3 * indicator + offset] = bend, True
    return columns, active


def _thirds(values: Floats) -> Floats:
    """`np.nanquantile` at 0, 1/3, 2/3 and 1, which would loop over the rows."""
    ordered = np.sort(values, axis=1)
    position = (np.sum(~np.isnan(values), axis=1)[:, None] - 1) * np.arange(4) / 3
    below, above = (np.take_along_axis(ordered, side(position).astype(int), axis=1) for side in (np.floor, np.ceil))
    return below + (above - below) * (position % 1)


def _fit_alike(x: Floats, y: Floats, usable: Mask, blocks: Ints, block_count: int) -> Floats:
    """Fits models that have the same number of columns.

    A week that is not usable becomes a row of zeros, which has no say.
    """
    taught = np.flatnonzero(usable.any(axis=0))
    x, y, usable, blocks = x.take(taught, axis=2), y[:, taught], usable[:, taught], blocks[taught]
    count, width = usable.sum(axis=1), x.shape[1]
    mean = np.where(usable[:, None], x, 0).sum(axis=2) / count[:, None]
    mean[:, 0] = 0
    x = np.where(usable[:, None], x - mean[..., None], 0)
    sd = np.sqrt(np.einsum("fcw,fcw->fc", x, x) / count[:, None])
    sd[sd == 0] = 1
    x /= sd[..., None]
    pseudo_observations = np.full((len(x), width), 0.5)
    pseudo_observations[:, 0] = y.sum(axis=1) / count
    coefficients = np.empty((len(x), block_count, width))
    for block in range(block_count):
        own_x, own_y = x.compress(blocks == block, axis=2), y[:, blocks == block]
        fewest = np.minimum(own_y.sum(axis=1), usable[:, blocks == block].sum(axis=1) - own_y.sum(axis=1))
        penalised = fewest < max(FEWEST_SIGNALS, FEWEST_PER_COEFFICIENT * width)
        found = _newton(own_x, own_y, pseudo_observations, penalised)
        again = np.isnan(found[:, 0]) & ~penalised
        found[again] = _newton(own_x[again], own_y[again], pseudo_observations[again], again[again])
        coefficients[:, block] = found / sd
    coefficients[..., 0] -= np.einsum("fbc,fc->fb", coefficients, mean)
    coefficients[np.isnan(coefficients).any(axis=(1, 2))] = np.nan
    return coefficients


def _newton(x: Floats, y: Floats, pseudo_observations: Floats, penalised: Mask) -> Floats:
    """Maximises the logistic likelihood by Newton's method, and gives NaN for a fit that does not settle.

    A fit that has settled leaves the arrays.
    """
    found, rows = np.full(pseudo_observations.shape, np.nan), np.arange(len(x))
    coefficients, weight, eye = np.zeros(pseudo_observations.shape), 2.0 * penalised[:, None], np.eye(x.shape[1])
    for _ in range(MOST_STEPS):
        if not len(rows):
            break
        probability = 1 / (1 + np.exp(np.minimum(-coefficients[:, None] @ x, 700)))
        prior = expit(coefficients)
        slope = (x @ (y[:, None] - probability).swapaxes(1, 2))[..., 0] + weight * (pseudo_observations - prior)
        information = (x * (probability * (1 - probability))) @ x.swapaxes(1, 2)
        information += (weight * prior * (1 - prior) + 1e-10)[..., None] * eye
        step = np.linalg.solve(information, slope[..., None])[..., 0]
        coefficients += step
        settled = np.abs(step).max(axis=1) < 1e-5
        if settled.any():
            sound = settled.copy()
            extremes = np.linalg.eigvalsh(information[settled])[:, [0, -1]]
            sound[settled] = (extremes[:, 1] < 1e9 * extremes[:, 0]) | (weight[settled, 0] > 0)
            found[rows[sound]] = coefficients[sound]
            rows, x, y, pseudo_observations, weight, coefficients = (
                part[~settled] for part in (rows, x, y, pseudo_observations, weight, coefficients)
            )
    return found
