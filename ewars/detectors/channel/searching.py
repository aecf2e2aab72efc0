"""`ewars calibrate --auto`: turns the settings into a search, and its ranking into each district's parameters."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from ewars.core.arrays import Ints
from ewars.core.parallel import spread
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.detectors.channel.fit import DEFINING, Search, Trial
from ewars.detectors.channel.series import denominators
from ewars.methods.channel.rules import GradedRules, Rules
from ewars.methods.channel.search import Ranking, RunIn, Space, rank_districts
from ewars.settings.methods.channel import SEARCHED, EwarsSettings

SHOWN = 7
"""This many trials are kept, as in the guide's Figure 44."""
_WEEKS_A_TASK = 300_000
_WORTH_WORKERS = 20
"""From this many search tasks on, starting the workers pays."""


def search_districts(
    panel: Panel, settings: EwarsSettings, ends: Ints, progress: Progress, *, pooled: bool
) -> dict[str, Search]:
    """Each district's best settings on its weeks up to `ends`."""
    names = settings.indicators if settings.given("indicators") else tuple(sorted(panel.indicators))
    if not names:
        progress.say(f"{panel.disease} has no alarm indicators, so there is nothing to search.")
        return dict.fromkeys(panel.districts, Search((), 0, 0, ()))
    if pooled and not all(map(settings.given, DEFINING)):
        progress.say(
            f"{panel.disease} uses the pooled model, and the search tunes the classic one. So of "
            f"{', '.join(DEFINING)}, it searches only those that are given as a range."
        )
    space, districts = search_space(settings, names, pooled=pooled), run_ins(panel, settings, names, ends)
    size = max(_WEEKS_A_TASK // (space.tries * len(panel.weeks)), 1)
    tasks = [(districts[at : at + size], space, SHOWN) for at in range(0, len(districts), size)]
    label = f"Trying up to {space.tries:,} settings in each district of {panel.disease}"
    parts = spread(rank_districts, tasks, progress, label, worth_it=len(tasks) >= _WORTH_WORKERS)
    return {
        code: Search(tuple(space.bounds), ranking.tried, ranking.splits, _tries(ranking, names))
        for code, ranking in zip(panel.districts, chain.from_iterable(parts), strict=True)
    }


def search_space(settings: EwarsSettings, names: Sequence[str], *, pooled: bool) -> Space:
    """The settings to search, over the indicators `names`.

    The search tunes the classic model. Where the `pooled` model raises the alarms, what is forecast is therefore not
    bent to suit it, unless the user gave a range. Nor is `z` under the graded rules, whose levels depend on it.
    """
    free = {name: usual for name, usual in SEARCHED.items() if not (pooled and name in DEFINING)}
    if settings.graded:
        free.pop("z", None)
    ranges = {name: bounds for name in SEARCHED if (bounds := settings.bounds(name) or free.get(name))}
    return Space(
        start={name: settings.value(name) for name in SEARCHED},
        bounds={name: (bounds.low, bounds.high) for name, bounds in ranges.items() if bounds.low < bounds.high},
        kept=tuple(map(names.index, settings.search.keep)),
        curved=tuple(map(names.index, settings.spline)) if settings.given("spline") else None,
        tries=settings.search.tries,
        seed=settings.search.seed,
        min_cases=settings.min_cases,
        season_length=settings.season_length,
        rules=GradedRules() if settings.graded else Rules(),
    )


def run_ins(panel: Panel, settings: EwarsSettings, names: Sequence[str], ends: Ints) -> list[RunIn]:
    population, included = denominators(panel, panel.has_population), ~panel.within(settings.exclude)
    indicators = np.stack([panel.indicator(name) for name in names], axis=1)
    spans = map(slice, np.maximum(ends - panel.first + 1, 0))
    return [
        RunIn(
            panel.cases[row, weeks],
            population[row, weeks],
            indicators[row, :, weeks],
            panel.years[weeks],
            panel.week_numbers[weeks],
            included[weeks],
        )
        for row, weeks in enumerate(spans)
    ]


def _tries(ranking: Ranking, names: Sequence[str]) -> tuple[Trial, ...]:
    best = ranking.best
    return tuple(
        Trial(
            indicators=tuple(name for name, used in zip(names, best.used[rank], strict=True) if used),
            spline=tuple(name for name, curved in zip(names, best.curved[rank], strict=True) if curved),
            kappa=round(float(kappa), 6),
            **{name: getattr(best, name)[rank].item() for name in SEARCHED},
        )
        for rank, kappa in enumerate(ranking.kappa)
    )
