"""Which settings each district is replayed with."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.core.progress import SILENT
from ewars.core.table import Panel
from ewars.detectors.base import Batch
from ewars.detectors.channel.fit import EwarsFit, Parameters
from ewars.detectors.channel.replay import Replay, replay
from ewars.detectors.channel.searching import search_districts
from ewars.settings.methods.channel import EwarsSettings


@dataclass(frozen=True, eq=False)
class Group:
    """Districts that share their settings."""

    settings: EwarsSettings
    parameters: Mapping[str, Parameters]
    """Each district's parameters in force."""
    searched_through: Mapping[str, int]
    """For a district whose parameters `--auto` chose, the last week that the search saw."""
    pooled: bool

    def replay(self, panel: Panel, parents: Mapping[str, str], first: int, last: int) -> Replay:
        """Parameters that were chosen with these weeks in view are searched for again, on the weeks before them."""
        parameters = dict(self.parameters)
        with threadpool_limits(1):
            if again := [code for code, seen in self.searched_through.items() if seen >= first]:
                before = panel.with_districts(again).with_span(panel.first, first - 1)
                ends, given = np.full(len(again), first - 1), Parameters.of(self.settings)
                searches = search_districts(before, self.settings, ends, SILENT, pooled=self.pooled)
                parameters |= {code: search.winner(given) for code, search in searches.items()}
            parameters = {code: replace(own, dashboard_compatible=False) for code, own in parameters.items()}
            return replay(panel, parameters, self.settings, parents, first, last)


def groups_of(panel: Panel, settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]) -> list[Group]:
    """The settings as typed or, where `--auto` has calibrated with those settings, what it chose."""
    searched = {code: batch for batch in batches if batch.auto for code in batch.districts}
    codes_of: dict[tuple[str, int], list[str]] = defaultdict(list)
    for code in panel.districts:
        own = settings.for_district(code)
        typed = "" if own is settings else json.dumps(own.for_calibration(as_typed=True))
        codes_of[typed, id(searched.get(code))].append(code)
    groups = []
    for codes in codes_of.values():
        own, batch = settings.for_district(codes[0]), searched.get(codes[0])
        if batch is None or not batch.has_settings(own):
            groups.append(Group(own, dict.fromkeys(codes, Parameters.of(own)), {}, pooled=False))
            continue
        fits = {code: batch.fit.districts[code] for code in codes}
        seen = {code: panel.calendar.index(fit.run_in_end) for code, fit in fits.items()}
        groups.append(Group(own, {code: fit.parameters for code, fit in fits.items()}, seen, bool(batch.fit.pooled)))
    return groups
