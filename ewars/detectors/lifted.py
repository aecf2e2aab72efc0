"""Says where an epidemic year has lifted the thresholds of a published method, and how to leave it out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import Message, msg
from ewars.core.table import Panel
from ewars.methods.baselines import dominating_years, is_high
from ewars.settings.disease import DiseaseSettings

MOST_NAMED = 3


def excluded_weeks(panel: Panel, settings: DiseaseSettings) -> Mask:
    """Each district's weeks under `exclude`."""
    excluded = np.tile(panel.within(settings.excluded()), (len(panel.districts), 1))
    for code in settings.by_district.keys() & panel.row_of.keys():
        excluded[panel.row_of[code]] = panel.within(settings.for_district(code).excluded())
    return excluded


@dataclass(frozen=True, eq=False)
class LiftedThresholds:
    panel: Panel
    settings: DiseaseSettings
    calibrated_on: Mask
    """The weeks that made each district's thresholds, before `exclude`."""

    @cached_property
    def _baseline(self) -> np.ndarray:
        learnt = self.calibrated_on & ~excluded_weeks(self.panel, self.settings)
        return np.where(learnt, self.panel.cases, np.nan)

    @cached_property
    def _years(self) -> dict[int, Mask]:
        return dominating_years(self._baseline, self.panel.years)

    def warnings(self) -> list[str]:
        worst = sorted(sorted(self._years, key=lambda year: -self._years[year].sum())[:MOST_NAMED])
        if not worst:
            return []
        excluded = [
            span.first if span.first == span.last else f"{{from: {span.first}, to: {span.last}}}"
            for span in self.settings.excluded()
        ]
        return [
            f"Epidemics lift the thresholds of {self.panel.disease}, so that the next may raise no alert: "
            f"{'; '.join(map(self._where, worst))}. To leave them out, write "
            f"`exclude: [{', '.join(map(str, [*excluded, *worst]))}]` under the disease, or under a district in its "
            "`by_district`."
        ]

    def _where(self, year: int) -> str:
        codes = [self.panel.districts[row] for row in np.flatnonzero(self._years[year])]
        more = f" and {len(codes) - MOST_NAMED:,} more districts" if codes[MOST_NAMED:] else ""
        return f"{year} in {', '.join(codes[:MOST_NAMED])}{more}"

    def note(self, row: int, column: int) -> Message | None:
        """A warning for the reader of a calm week whose count is high against the same weeks of the other years."""
        years = [year for year, districts in self._years.items() if districts[row]]
        others = np.where(np.isin(self.panel.years, years), np.nan, self._baseline[row])
        if not (years and is_high(self.panel.cases[row, column], others, self.panel.week_numbers, column)):
            return None
        return msg(
            "This count is high against most past years. The threshold is lifted by the epidemic of {years:plain}.",
            years=years,
        )
