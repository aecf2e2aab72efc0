"""Judges regions and the country as a whole, to find an outbreak that is spread thinly over many districts."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from typing import Self

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.language import msg, plural
from ewars.core.places import COUNTRY, Hierarchy, Place
from ewars.core.privacy import NOTHING_HIDDEN, SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.aberrations.assessment import AberrationAssessment, upper_bounds
from ewars.detectors.chart_data import WEEKS_AHEAD
from ewars.detectors.status import Status
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.ears import short_baseline
from ewars.methods.aberrations.levels import CARRIED_WEEKS
from ewars.methods.aberrations.sums import LikeWithLike
from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.aberrations import AberrationSettings, FarringtonSettings

JUDGED_WEEKS = WEEKS_A_YEAR + CARRIED_WEEKS
"""The year that a chart shows, and the weeks that bear on it."""
_LOOK_WIDELY = msg("See which districts have more cases than usual, and what those cases have in common.")


@dataclass(frozen=True, eq=False)
class SumAssessment(AberrationAssessment):
    """Its panel has a row for each region and the country, under its `Place.code`, and the latest weeks."""

    lacking: Ints | None = None
    """How many districts are missing from each sum."""
    shown: Floats | None = None
    """The sums as they may be published."""

    def open_to_surges(self) -> Mask:
        """A sum's own past is of other districts, so it cannot stand in for a threshold."""
        return np.zeros(self.level.shape, dtype=bool)

    def published(self, small: SmallCounts) -> Self:
        """A whole sum would give a hidden count away by subtraction."""
        public = super().published(small)
        cases = public.panel.cases if self.shown is None else self.shown
        threshold, usual = map(small.blurred, (public.threshold, public.usual))
        return replace(public, panel=replace(public.panel, cases=cases), threshold=threshold, usual=usual)

    def status(self, district: str, week: int) -> Status:
        status = super().status(district, week)
        if status.level.raised:
            status = replace(status, action=msg("{first} {second}", first=status.action, second=_LOOK_WIDELY))
        elif not status.reported:
            status = replace(status, action=None)
        if status.reported and self.lacking is not None and (lacking := self.lacking[self.cell(district, week)]):
            note = plural(
                "This sum lacks {n} district that has not reported.",
                "This sum lacks {n} districts that have not reported.",
                lacking,
            )
            status = status.with_note(note)
        return status


def watched_sums(panel: Panel, settings: DiseaseSettings, parents: Mapping[str, str]) -> list[Place]:
    places = Hierarchy(panel.districts, parents).places
    return [place for place in places if place.scope in settings.also_watch]


def assess_sums(
    panel: Panel,
    settings: DiseaseSettings,
    parents: Mapping[str, str],
    places: Sequence[Place],
    small: SmallCounts = NOTHING_HIDDEN,
) -> SumAssessment:
    """A disease under another method than Farrington or EARS has its sums judged by Farrington, with its defaults."""
    if not isinstance(settings, AberrationSettings):
        shared = {"exclude": settings.excluded(), "short_baseline": settings.short_baseline}
        settings = FarringtonSettings.model_validate({"method": "farrington", **shared})
    panel, columns = panel.with_inherited(), np.arange(len(panel.weeks))[-JUDGED_WEEKS:]
    now, found = (np.arange(len(columns)), columns), []
    wanted = np.arange(len(panel.weeks)) == columns[:, None]
    for place in places:
        counts, unfinished = _members(panel, place, parents)
        seen = LikeWithLike.of(counts, unfinished, columns)
        as_seen = replace(Panel.blank(panel.disease, panel.calendar, [], panel.first, panel.last), cases=seen.cases)
        own = upper_bounds(settings, as_seen, seen.coverage, wanted)[now]
        short = short_baseline(seen.cases / seen.coverage)[now]
        shown = small.total(np.where(seen.present.T, counts[:, columns], np.nan))
        found.append([seen.cases[now], shown, seen.incomplete, seen.lacking, *astuple(own), *astuple(short)])
    cases, shown, incomplete, lacking, *bounds = np.swapaxes(np.array(found, dtype=float), 0, 1)
    codes, first = [place.code for place in places], panel.first + int(columns[0])
    sums = replace(Panel.blank(panel.disease, panel.calendar, codes, first, panel.last), cases=cases)
    unknown = Bounds(*np.full((2, len(places), WEEKS_AHEAD), np.nan))
    result = SumAssessment.of(sums.with_incomplete(incomplete == 1), settings, Bounds(*bounds[:2]), unknown)
    return replace(result, lacking=lacking.astype(int), shown=shown).with_shared_rules(Bounds(*bounds[2:]))


def _members(panel: Panel, place: Place, parents: Mapping[str, str]) -> tuple[np.ndarray, np.ndarray]:
    """The counts of the place's districts, and which are unfinished. The country also has the cases of no district."""
    if place != COUNTRY:
        rows = [parents.get(code) == place.name for code in panel.districts]
        return panel.cases[rows], panel.is_incomplete[rows]
    if not np.nansum(panel.unplaced):
        return panel.cases, panel.is_incomplete
    unplaced = np.where(np.isnan(panel.cases).all(axis=0), panel.unplaced, np.nan_to_num(panel.unplaced))
    return np.vstack([panel.cases, unplaced]), np.vstack([panel.is_incomplete, panel.is_incomplete.any(axis=0)])
