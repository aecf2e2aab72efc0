"""Automatic calibration (guide, chapter 4): tries many settings in a district, and ranks them by kappa.

Each is judged on forward splits of the run-in: weeks are forecast by a model fitted on the weeks before them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.channel import outbreaks
from ewars.methods.channel.batch import ManyFits, fit_many
from ewars.methods.channel.limits import Baseline
from ewars.methods.channel.model import block_count, indicator_means, season_blocks
from ewars.methods.channel.regression import informative
from ewars.methods.channel.rules import Rules
from ewars.methods.scoring.confusion import Confusion

MOST_SPLITS = 3
CHANNEL_YEARS = 5
"""A split's channel takes in this many run-in years, even later ones.

No year can stand out from a channel made of itself and one or two others, so the model would have no outbreak to learn
from, and the search would rank flukes.
"""
MOST_INDICATORS = 4
FEWEST_TESTED_SIGNALS, FEWEST_TESTED_SHARE = 10, 0.05
"""With fewer weeks of signal, a high kappa is luck."""
WHOLE = ("outbreak_period", "alarm_window", "outbreak_window", "prediction_distance")
_CELLS_AT_ONCE = 400_000


@dataclass(frozen=True)
class Space:
    """The settings that the search may try. Indicators are given by their position."""

    start: Mapping[str, float]
    """The seven settings as they stand. They are the first try, with every indicator."""
    bounds: Mapping[str, tuple[float, float]]
    """The lowest and highest value of each setting that is searched."""
    kept: tuple[int, ...]
    curved: tuple[int, ...] | None
    """The indicators that get a spline, or None to search for them."""
    tries: int
    seed: int
    min_cases: int
    season_length: int
    rules: Rules


@dataclass(frozen=True, eq=False)
class Tries:
    """The settings to try, with a row for each try."""

    z: Floats
    outbreak_period: Ints
    alarm_window: Ints
    outbreak_window: Ints
    prediction_distance: Ints
    outbreak_cutoff: Floats
    alarm_threshold: Floats
    used: Mask
    curved: Mask

    @classmethod
    def drawn(cls, space: Space, available: Mask) -> "Tries":
        """No two are the same, so a small space gives fewer than were asked for."""
        random, size = np.random.default_rng(space.seed), 2 * space.tries
        columns = {name: np.full(size, value) for name, value in space.start.items()}
        for name, (low, high) in space.bounds.items():
            if name in WHOLE:
                drawn: np.ndarray = random.integers(int(low), int(high), size, endpoint=True)
            else:
                drawn = np.clip(random.uniform(low, high, size).round(2), low, high)
            columns[name] = np.r_[space.start[name], drawn[1:]]
        positions = np.arange(len(available))
        kept = np.isin(positions, space.kept) & available
        order = np.argsort(np.argsort(random.random((size, len(available))) - kept + ~available, axis=1), axis=1)
        fewest = max(int(kept.sum()), 1)
        used = order < random.integers(fewest, max(min(available.sum(), MOST_INDICATORS), fewest) + 1, (size, 1))
        curved = random.random(used.shape) < 1 / 3
        used[0], curved[0] = available, False
        curved = used & (curved if space.curved is None else np.isin(positions, space.curved))
        firsts = np.unique(np.column_stack([*columns.values(), used, curved]), axis=0, return_index=True)[1]
        return cls(**columns, used=used, curved=curved).only(np.sort(firsts)[: space.tries])

    def only(self, rows: Ints | slice) -> "Tries":
        return Tries(**{name: values[rows] for name, values in vars(self).items()})


@dataclass(frozen=True, eq=False)
class RunIn:
    """One district's run-in weeks, and no others."""

    cases: Floats
    population: Floats
    indicators: Floats
    """The indicators, with a row for each and a column for each week."""
    years: Ints
    week_numbers: Ints
    included: Mask


@dataclass(frozen=True)
class Split:
    """The weeks from `start` up to `stop` are forecast. The channel is made of those before `channel_stop`."""

    start: int
    stop: int
    channel_stop: int


@dataclass(frozen=True, eq=False)
class Ranking:
    best: Tries
    """The tries, the best first. There are none when no try beat chance on enough outbreaks."""
    kappa: Floats
    tried: int
    splits: int


def forward_splits(counted: Mask) -> list[Split]:
    """Up to three test spans, of a year or more, that cover the last two thirds of the `counted` weeks.

    Each has two years before it. Of a run-in of under two and a half years, the last third is forecast instead.
    """
    weeks = np.flatnonzero(counted).tolist()
    if len(weeks) < WEEKS_A_YEAR:
        return []
    weeks.append(weeks[-1] + 1)
    total, first = len(weeks) - 1, max(2 * WEEKS_A_YEAR, len(weeks) // 3)
    count = min(round((total - first) / WEEKS_A_YEAR), MOST_SPLITS)
    edges = (
        [first + (total - first) * part // count for part in range(count + 1)] if count > 0 else [total * 2 // 3, total]
    )
    shortest_channel = weeks[min(CHANNEL_YEARS * WEEKS_A_YEAR, total)]
    return [Split(weeks[start], weeks[stop], max(weeks[start], shortest_channel)) for start, stop in pairwise(edges)]


def rank_districts(districts: Sequence[RunIn], space: Space, shown: int) -> list[Ranking]:
    return [rank_settings(district, space, shown) for district in districts]


def rank_settings(run_in: RunIn, space: Space, shown: int) -> Ranking:
    """A week without a forecast counts as one without an alarm, so that an indicator with gaps gains nothing."""
    counted = run_in.included & ~np.isnan(run_in.cases)
    available, splits = informative(np.where(counted, run_in.indicators, np.nan)), forward_splits(counted)
    tries = Tries.drawn(space, available)
    if not splits or not available.any():
        return Ranking(tries.only(slice(0)), np.empty(0), 0, 0)
    step = max(_CELLS_AT_ONCE // run_in.indicators.size, 1)
    parts = [tries.only(slice(start, start + step)) for start in range(0, len(tries.z), step)]
    kappa = np.concatenate([_kappa(run_in, part, space, splits) for part in parts])
    order = np.argsort(-kappa.round(9), kind="stable")[:shown]
    order = order[kappa[order] > 0]
    return Ranking(tries.only(order), kappa[order], len(kappa), len(splits))


def _kappa(run_in: RunIn, tries: Tries, space: Space, splits: Sequence[Split]) -> Floats:
    alarms, signals = [], []
    for split in splits:
        fits, signal = forecast_split(run_in, tries, space, split)
        alarms.append(fits.probability[:, split.start :] >= tries.alarm_threshold[:, None])
        signals.append(signal[:, split.start :])
    scores = Confusion.of(np.hstack(alarms).astype(float), np.hstack(signals))
    # The winner is fitted again on the whole run-in, and must have something to learn there.
    whole = _signals(_periods(run_in, tries, space, len(run_in.cases)), run_in.included, tries)
    enough = scores.signals >= np.maximum(FEWEST_TESTED_SIGNALS, FEWEST_TESTED_SHARE * scores.weeks)
    enough &= (whole == 1).any(axis=1) & (whole == 0).any(axis=1)
    return np.where(enough, np.nan_to_num(scores.kappa), 0)


def forecast_split(run_in: RunIn, tries: Tries, space: Space, split: Split) -> tuple[ManyFits, Flags]:
    """Every try's model from the weeks before the split, and its signals, both up to the split's end."""
    periods, weeks = _periods(run_in, tries, space, split.channel_stop), slice(split.stop)
    before = run_in.included & (np.arange(len(run_in.cases)) < split.start)
    windows, window_of = np.unique(tries.alarm_window, return_inverse=True)
    means = np.array([indicator_means(run_in.indicators[:, weeks], window) for window in windows])
    fits = fit_many(
        means[window_of],
        tries.used,
        tries.curved,
        _signals(periods[:, weeks], before[weeks], tries),
        season_blocks(run_in.week_numbers[weeks], space.season_length),
        block_count(space.season_length),
    )
    return fits, _signals(periods, run_in.included, tries)[:, weeks]


def _periods(run_in: RunIn, tries: Tries, space: Space, channel_stop: int) -> Flags:
    baseline = run_in.included & (np.arange(len(run_in.cases)) < channel_stop)
    cases = np.where(baseline, run_in.cases, np.nan)
    mean, sd = space.rules.channel(Baseline(cases[None], run_in.population[None], run_in.years, run_in.week_numbers))
    zs, z_of = np.unique(tries.z, return_inverse=True)
    limit = (mean + zs[:, None] * sd)[:, slot_of_year(run_in.week_numbers)]
    threshold = outbreaks.cases_for_outbreak(limit, run_in.population, space.min_cases)
    weeks = outbreaks.outbreak_weeks(run_in.cases, threshold)[z_of]
    return outbreaks.outbreak_periods(weeks, tries.outbreak_period[:, None])


def _signals(periods: Flags, baseline: Mask, tries: Tries) -> Flags:
    """`Rules.training_signals`, with a distance, a window and a cut-off for each row."""
    rows, weeks = np.arange(len(periods)), periods.shape[1]
    distance, window = tries.prediction_distance, tries.outbreak_window
    # An unknown week weighs more than a whole window of outbreak weeks, so one running total shows both.
    unknown = int(window.max()) + 1
    weights = np.full((len(periods), 1 + weeks + int((distance + window).max())), unknown, dtype=np.int32)
    weights[:, 1 : 1 + weeks] = np.where(baseline & ~np.isnan(periods), periods, unknown)
    totals = np.lib.stride_tricks.sliding_window_view(np.cumsum(weights, axis=1, dtype=np.int32), weeks, axis=1)
    inside = totals[rows, distance + window] - totals[rows, distance]
    signal = inside >= ((tries.outbreak_cutoff - outbreaks.ROUNDING) * window)[:, None]
    return np.where(baseline & (inside < unknown), signal, np.nan)
