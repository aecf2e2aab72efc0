"""The channels of many districts from one baseline. They are made together, since a district may borrow from others."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.table import Panel
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.channel.series import ChannelSeries, denominators
from ewars.methods.channel.limits import Baseline


def with_neighbours(whole: Panel, parameters: Mapping[str, Parameters], parents: Mapping[str, str]) -> Panel:
    """The districts of `parameters` and, under the graded rules, the others in their regions."""
    wanted: Collection[str] = parameters.keys()
    if any(own.graded for own in parameters.values()):
        regions = {parents.get(code) for code in wanted}
        wanted = {code for code in whole.districts if parents.get(code) in regions}
    return whole.with_districts([code for code in whole.districts if code in wanted])


@dataclass(frozen=True, eq=False)
class Channels:
    panel: Panel
    baseline: Mask
    mean: Floats
    sd: Floats
    """These two are rates, with a row for each of the panel's districts and a column for weeks 1 to 52."""

    @classmethod
    def of(cls, panel: Panel, parameters: Parameters, parents: Mapping[str, str], baseline: Mask) -> "Channels":
        """`baseline` marks the weeks to learn from, for all the districts or for each."""
        used, baseline = parameters.rules.weeks_used(panel.week_numbers), np.broadcast_to(baseline, panel.cases.shape)
        weeks = Baseline(
            np.where(baseline, panel.cases, np.nan)[:, used],
            denominators(panel, panel.has_population)[:, used],
            panel.years[used],
            panel.week_numbers[used],
            np.unique([parents.get(code, "") for code in panel.districts], return_inverse=True)[1],
        )
        return cls(panel, baseline, *parameters.rules.channel(weeks))

    def in_baseline(self, series: ChannelSeries) -> Mask:
        """The baseline in the shape of the series, which may run on past it."""
        own = self.baseline[self.panel.rows(series.panel.districts)]
        return np.pad(own, ((0, 0), (0, len(series.used) - own.shape[1])))[:, series.used]
