"""The channels of many districts from one baseline."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.table import Panel
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.channel.series import ChannelSeries, denominators
from ewars.methods.channel.limits import Baseline


@dataclass(frozen=True, eq=False)
class Channels:
    panel: Panel
    baseline: Mask
    mean: Floats
    sd: Floats
    """These two are rates, with a row for each of the panel's districts and a column for weeks 1 to 52."""

    @classmethod
    def of(cls, panel: Panel, parameters: Parameters, baseline: Mask) -> "Channels":
        """`baseline` marks the weeks to learn from, for all the districts or for each."""
        used, baseline = parameters.rules.weeks_used(panel.week_numbers), np.broadcast_to(baseline, panel.cases.shape)
        weeks = Baseline(
            np.where(baseline, panel.cases, np.nan)[:, used],
            denominators(panel, panel.has_population)[:, used],
            panel.years[used],
            panel.week_numbers[used],
            panel.weeks[used] >= panel.calendar.index(parameters.new_normal) if parameters.new_normal else None,
        )
        return cls(panel, baseline, *parameters.rules.channel(weeks))

    def in_baseline(self, series: ChannelSeries) -> Mask:
        """The baseline in the shape of the series, which may run on past it."""
        own = self.baseline[self.panel.rows(series.panel.districts)]
        return np.pad(own, ((0, 0), (0, len(series.used) - own.shape[1])))[:, series.used]
