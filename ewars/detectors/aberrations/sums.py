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
from ewars.ingest.witness import unplaced_or_zero
from ewars.methods.aberrations.bounds import Bounds, ShortBounds
from ewars.methods.aberrations.ears import short_baseline
from ewars.methods.aberrations.levels import CARRIED_WEEKS
from ewars.methods.aberrations.sums import LikeWithLike
from ewars.methods.runs import LONG_SILENCE, window_sum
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
    of_unknown_size = _of_unknown_size(panel)
    for place in places:
        counts, unfinished, needed = _members(panel, place, parents, of_unknown_size)
        seen = LikeWithLike.of(counts, unfinished, columns)
        as_seen = replace(Panel.blank(panel.disease, panel.calendar, [], panel.first, panel.last), cases=seen.cases)
        own = upper_bounds(settings, as_seen, seen.coverage, wanted)[now]
        short = short_baseline(seen.cases / seen.coverage)[now]
        shown = small.total(np.where(seen.present.T, counts[:, columns], np.nan))
        lacks_one = (needed[:, columns] & (~seen.present.T | unfinished[:, columns])).any(axis=0)
        found.append(
            [seen.cases[now], shown, seen.incomplete | lacks_one, seen.lacking, *astuple(own), *astuple(short)]
        )
    cases, shown, incomplete, lacking, *bounds = np.swapaxes(np.array(found, dtype=float), 0, 1)
    codes, first = [place.code for place in places], panel.first + int(columns[0])
    sums = replace(Panel.blank(panel.disease, panel.calendar, codes, first, panel.last), cases=cases)
    unknown = Bounds(*np.full((2, len(places), WEEKS_AHEAD), np.nan))
    result = SumAssessment.of(sums.with_incomplete(incomplete == 1), settings, Bounds(*bounds[:2]), unknown)
    return replace(result, lacking=lacking.astype(int), shown=shown).with_shared_rules(ShortBounds(*bounds[2:]))


def _of_unknown_size(panel: Panel) -> Mask:
    """The weeks of districts that have gone from the files with most of their past, until they are long silent.

    Such a district looks new or small, and a sum without it would pass for complete.
    """
    kept, counted = np.zeros(panel.cases.shape, dtype=bool), ~np.isnan(panel.cases)
    for code, week in panel.kept:
        if code in panel.row_of and week <= panel.last:
            kept[panel.row_of[code], week - panel.first :] = True
    kept[2 * counted.sum(axis=1) > counted.any(axis=0).sum()] = False
    return kept & (window_sum(panel.cases, -LONG_SILENCE, 0)[1] > 0) if kept.any() else kept


def _members(panel: Panel, place: Place, parents: Mapping[str, str], needed: Mask) -> tuple[Floats, Mask, Mask]:
    """The counts of the place's districts, which are unfinished, and which are `needed` for a complete sum.

    The country also has the cases of no district.
    """
    if place != COUNTRY:
        rows = Hierarchy(panel.districts, parents).inside(place)
        return panel.cases[rows], panel.is_incomplete[rows], needed[rows]
    if not np.nansum(panel.unplaced):
        return panel.cases, panel.is_incomplete, needed
    unfinished = np.vstack([panel.is_incomplete, panel.is_incomplete.any(axis=0)])
    return np.vstack([panel.cases, unplaced_or_zero(panel)]), unfinished, np.pad(needed, ((0, 1), (0, 0)))
