"""The result of the EWARS method under `rules: graded`, and the sentence that explains each level."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.status import BY_COUNTS, Status
from ewars.methods.channel.graded.levels import DEFAULT_SIZES, LADDER, LIKELY, Size, graded_levels, reached_by_counts
from ewars.settings.methods.channel import EwarsSettings, SizeSettings


def sizes_of(settings: EwarsSettings, panel: Panel) -> dict[Level, Size]:
    """Each level's size in the panel's districts and weeks."""
    own = [settings.for_district(code).sizes for code in panel.districts]
    return {level: _size([getattr(one, level.key) for one in own], DEFAULT_SIZES[level], panel) for level in LADDER}


def _size(given: Sequence[SizeSettings], default: Size, panel: Panel) -> Size:
    """Where both a count and a rate are given, both must be met. A rate needs a population to replace the default."""
    cases, rate, times = np.array([[one.cases, one.per_100000, one.times] for one in given], dtype=float).T[..., None]
    least = np.fmax(cases, rate * panel.population_in_force / 100_000)
    return Size(np.where(np.isnan(least), default.cases, least), np.where(np.isnan(times), default.times, times))


@dataclass(frozen=True, eq=False)
class GradedAssessment(EwarsAssessment):
    def put_levels(self, districts: Sequence[str], judged: Mask) -> None:
        panel, rows = self.panel.with_districts(districts), self.panel.rows(districts)
        likely = self.counted_alarm[rows] * (self.probability[rows] >= LIKELY)
        sizes = sizes_of(self.settings, panel)
        level = graded_levels(panel.cases, self.usual[rows], self.threshold[rows], sizes, likely, panel.is_incomplete)
        self.level[rows] = np.where((level == Level.NONE) & ~judged, Level.NO_DATA, level)

    def calibrated_on(self) -> None:
        """No past epidemic lifts the robust channel."""

    def open_to_surges(self) -> Mask:
        """Where there is a threshold, the graded rules have a surge of their own."""
        return super().open_to_surges() & np.isnan(self.threshold)

    def method_status(self, district: str, week: int) -> Status:
        status = super().method_status(district, week)
        row, column = self.cell(district, week)
        alarmed = bool(self.alarm[row, column] == 1)
        if status.level < Level.EARLY and not status.backlog:
            status = replace(status, outlook=self.expected_outbreak(district, week) if alarmed else None)
        if status.cases is None or status.usual is None or not (status.level.raised or status.watch):
            return replace(status, reason=None)
        more, by_counts = None, self._by_counts(district, column) if status.level.raised else None
        if by_counts is None and alarmed:
            more = self.forecast_in_words(row, column)
        elif status.level.raised:
            status = replace(status, trust=BY_COUNTS, unreliable=False)
            if by_counts is None or by_counts < status.level:
                more = msg("The level stands until cases are well down, and then falls one step a week.")
            elif self.outbreak_week[row, column] == 0:
                more = msg("Taken together, the last three weeks have reached the threshold.")
        size = self._size_in_words(status, row, column)
        return replace(status, reason=msg("{first} {second}", first=size, second=more) if more else size)

    def _by_counts(self, district: str, column: int) -> Level | None:
        """The raised level that the week's counts reach by themselves, if there is one."""
        panel, rows = self.panel.with_districts([district]), self.panel.rows([district])
        reached = reached_by_counts(panel.cases, self.usual[rows], self.threshold[rows], sizes_of(self.settings, panel))
        level = Level(reached[0, column])
        return level if level.raised else None

    def _size_in_words(self, status: Status, row: int, column: int) -> Message:
        """As in "84 cases, 4 times the usual 21, and rising for 3 weeks". It tells nothing of a hidden count."""
        size, counts = status.size, self.small.mask(self.panel.cases[row, : column + 1])
        if np.isnan(counts[-1]):
            return msg("The count is small, and is hidden.")
        steps = np.sign(np.diff(counts))[::-1]
        rising, falling = (int(np.argmin(np.r_[steps == sign, False])) for sign in (1, -1))
        if rising > 1:
            return msg("{size}, and rising for {weeks} weeks.", size=size, weeks=rising)
        if falling > 1 and not status.incomplete:
            return msg("{size}, and falling for {weeks} weeks.", size=size, weeks=falling)
        if (above := self.run(self.outbreak_week, row, column)) > 1:
            return msg("{size}, and at the threshold or above for {weeks} weeks.", size=size, weeks=above)
        return msg("{size}.", size=size)
