"""Tells a user of the guide's rules what `rules: graded` would have changed in the weeks after the run-in."""

import numpy as np

from ewars.core.levels import Level
from ewars.core.progress import Progress
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.channels import Channels
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.weekly import Phase
from ewars.methods.channel.graded.levels import DEFAULT_SIZES, graded_levels
from ewars.methods.channel.limits import PER, upper_limit
from ewars.methods.channel.outbreaks import cases_for_outbreak
from ewars.methods.holding import Levels
from ewars.methods.scoring.levels import HANDFUL, few_cases
from ewars.methods.scoring.yardstick import Yardstick, past_median


def say_what_graded_gains(assessed: EwarsAssessment, progress: Progress) -> None:
    panel, tested = assessed.panel, assessed.phase != Phase.RUN_IN
    usual = past_median(panel.cases, panel.years, panel.week_numbers, tested.any(axis=0))
    obvious, few = Yardstick.of(panel.cases, usual).obvious & tested, few_cases(panel.cases) & tested
    (small, missed), (then_small, then_missed) = (
        (np.sum(few & (level == Level.EMERGENCY)), np.sum(obvious & (level <= Level.NONE)))
        for level in (assessed.level, _levels_by_counts(assessed))
    )
    gains = []
    if then_small < small:
        gains.append(f"{then_small:,} emergency weeks with under {HANDFUL} cases in four weeks, in place of {small:,}")
    if then_missed < missed:
        gains.append(f"{then_missed:,} obviously epidemic weeks without a level, in place of {missed:,}")
    found = f" Since the run-in, that would have given {', and '.join(gains)}." if gains else ""
    progress.say(
        f"{panel.disease} follows the guide's rules, which take no account of an outbreak's size. `rules: graded` "
        f"keeps the levels in proportion.{found} `ewars backtest` compares them, and `rules: guide` ends this advice."
    )


def _levels_by_counts(assessed: EwarsAssessment) -> Levels:
    """The levels that the counts alone would give, against a robust channel of the run-in."""
    panel, parameters = assessed.panel, Parameters.of(assessed.settings.under_other_rules())
    run_in = (assessed.phase == Phase.RUN_IN) & ~panel.within(assessed.settings.exclude)
    channels = Channels.of(panel, parameters, run_in)
    mean, limit = (upper_limit(channels.mean, channels.sd, z, panel.week_numbers) for z in (0, parameters.z))
    threshold = cases_for_outbreak(limit, assessed.denominator, parameters.min_cases)
    usual, no_forecast = mean * assessed.denominator / PER, np.zeros(mean.shape)
    return graded_levels(panel.cases, usual, threshold, DEFAULT_SIZES, no_forecast, panel.is_incomplete)
