"""A disease's levels in every district and week."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Mask, known, whole
from ewars.core.language import Days, Message, at_most, msg
from ewars.core.levels import Level
from ewars.core.privacy import NOTHING_HIDDEN, SmallCounts
from ewars.core.table import EVERY_WEEK, UNPLACED, Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.chart_data import ChartData, Layer, ThresholdLine
from ewars.detectors.deaths import alarming_deaths, with_deaths_explained
from ewars.detectors.dispute import Dispute
from ewars.detectors.doubts import new_normal_note, new_normal_warnings, with_backlog_named
from ewars.detectors.level_record import LevelRecord
from ewars.detectors.lifted import LiftedThresholds, excluded_weeks
from ewars.detectors.short_baseline import ShortCheck, gives_counts_away
from ewars.detectors.status import Status
from ewars.detectors.weekly import weekly_rows
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.holding import Levels, ceilings, in_force, standing_levels
from ewars.methods.surge import surges
from ewars.settings.disease import DiseaseSettings

MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class DiseaseAssessment:
    """Arrays have the panel's shape. A method subclasses this with what else it works out."""

    watched: ClassVar[bool] = True

    panel: Panel
    settings: DiseaseSettings
    level: Levels
    threshold: Floats
    """The smallest count that is unusual."""
    _: KW_ONLY
    usual: Floats | None = None
    """The count that the method expects."""
    surged: Mask | None = None
    """The weeks whose level comes from the surge rule alone."""
    short: ShortCheck | None = None
    fatal: Mask | None = None
    """The weeks whose deaths call for an alert."""
    by_deaths: Mask | None = None
    """Those of them whose level comes from the deaths alone."""
    held: Mask | None = None
    """The weeks whose level was reached earlier, and stands for want of a complete count that ends it."""
    disputes: Mapping[str, Dispute] = field(default_factory=dict)
    running_week: int | None = None
    level_record: LevelRecord | None = None
    """The backtest of these settings, which may have seen later weeks: see `levels_replayed`."""
    small: SmallCounts = NOTHING_HIDDEN
    """The rule that its numbers have passed through; see `published`."""

    def ceiling(self) -> Levels:
        """The highest level that each week's data leaves standing. Only a complete count that was judged ends one."""
        in_doubt = (self.level == Level.NO_DATA) | np.isnan(self.panel.cases) | self.panel.is_incomplete
        return ceilings(self.level, in_doubt)

    def open_to_surges(self) -> Mask:
        """The weeks in which the surge rule applies."""
        switched_on = [self.settings.for_district(code).raises_surges for code in self.panel.districts]
        return np.array(switched_on, dtype=bool)[:, None]

    def with_surges(self) -> Self:
        """A count far beyond any threshold gets the method's lowest level, if it has none."""
        if not (applies := self.open_to_surges()).any():
            return self
        cases, excluded = np.where(applies, self.panel.cases, np.nan), excluded_weeks(self.panel, self.settings)
        surging, ended = surges(cases, self.threshold, self.panel.is_incomplete, excluded)
        level, surged = self.level.copy(), surging & (self.level <= Level.NONE)
        # Without a threshold no later week would be judged, and the level would stand for ever.
        level[ended & np.isnan(self.threshold) & (level == Level.NO_DATA)] = Level.NONE
        level[surged] = min(one for one in self.settings.levels if one.raised)
        return replace(self, level=level, surged=surged)

    def with_shared_rules(self, short_bounds: Bounds | None = None) -> Self:
        """The method's own result, with the rules that all methods share laid over it."""
        unjudged = (self.level == Level.NO_DATA) & ~np.isnan(self.panel.cases)
        if not unjudged.any():
            return self.with_surges()._with_deaths().with_levels_held()
        # The check must end no level that the method has raised.
        unjudged &= self.standing <= Level.NONE
        unjudged &= np.array([[self.settings.for_district(code).checks_short_series] for code in self.panel.districts])
        return (
            self.with_surges()
            ._with_check(ShortCheck.of(self.panel, unjudged, short_bounds))
            ._with_deaths()
            .with_levels_held()
        )

    def _with_deaths(self) -> Self:
        """A week whose deaths call for an alert gets the method's lowest level, if it has none."""
        if (fatal := alarming_deaths(self.panel, self.settings)) is None:
            return self
        alone = fatal & (self.level <= Level.NONE)
        level = np.where(alone, min(one for one in self.settings.levels if one.raised), self.level).astype(np.int8)
        return replace(self, level=level, fatal=fatal, by_deaths=alone)

    def _with_check(self, check: ShortCheck) -> Self:
        levels, found = check.levels(self.settings.levels), check.verdicts.bounds
        weeks = check.weeks & (levels >= self.level)
        return replace(
            self,
            short=replace(check, weeks=weeks),
            level=np.where(weeks, levels, self.level),
            threshold=np.where(weeks, found.threshold, self.threshold),
            usual=np.where(weeks, found.expected, np.nan if self.usual is None else self.usual),
            surged=None if self.surged is None else self.surged & ~weeks,
        )

    @property
    def on_short_baseline(self) -> Mask:
        """The weeks whose threshold comes from the few weeks before them."""
        return np.broadcast_to(False, self.level.shape) if self.short is None else self.short.weeks

    def with_levels_held(self) -> Self:
        """A week that has a level gets at least the one that stands. Each single case is an event, and is not held."""
        if self.settings.each_case_is_news:
            return self
        own, panel = self.level.copy(), self.panel
        for (code, week), had in panel.kept_without_past().items():
            if had and had in self.settings.levels:
                cell = self.cell(code, week)
                own[cell] = max(own[cell], had) if self.fatal is not None and self.fatal[cell] else had
        ceiling = (replace(self, level=own) if panel.kept else self).ceiling()
        level = np.where(own == Level.NO_DATA, own, standing_levels(own, ceiling))
        return replace(self, level=level, held=level > self.level)

    @cached_property
    def standing(self) -> Levels:
        """The level in force in each week, also through the weeks that have none of their own."""
        return standing_levels(self.level, DiseaseAssessment.ceiling(self))

    @cached_property
    def in_force(self) -> Levels:
        """What people are to believe: the standing level, until a place has been silent for too long."""
        return in_force(self.standing, self.level)

    def published(self, small: SmallCounts) -> Self:
        """A copy for the public site, in which no number or flag gives back a count that the rule hides."""
        threshold, usual = self.threshold, None if self.usual is None else self.usual.round()
        if usual is not None and self.on_short_baseline.any():
            telling = self.on_short_baseline & gives_counts_away(self.panel.cases, small)
            threshold, usual = np.where(telling, np.nan, [threshold, usual])
        return replace(self, small=small, threshold=threshold, usual=usual)

    @cached_property
    def telling(self) -> Mask:
        """The weeks without a raised level in which a hidden count would be narrowed down by its threshold."""
        narrowing = (self.threshold > 1) & (self.threshold < self.small.below)
        return self.small.hidden(self.panel.cases) & narrowing & (self.level <= Level.NONE)

    def chart_data(self, district: str) -> ChartData:
        """The method's chart, with the threshold of the short-baseline check where that has judged the last year."""
        data, row = self.method_chart(district), self.panel.row_of[district]
        if self.short is None or not self.short.weeks[row, -WEEKS_A_YEAR:].any():
            return data
        checked = np.where(self.short.weeks[row], self.threshold[row], np.nan)
        return replace(
            data, lines=[*data.lines, ThresholdLine("short", msg("Short-baseline check"), checked, "unused")]
        )

    def method_chart(self, district: str) -> ChartData:
        """What the district's chart shows.

        By default the chart has the threshold, and marks the weeks with a raised level.
        """
        row = self.panel.row_of[district]
        return ChartData(
            msg("Cases against the threshold"),
            msg("Chart of the weekly cases against the threshold."),
            marked=Layer("raised", msg("Raised level"), self.level[row] > Level.NONE),
            lines=[ThresholdLine("threshold", msg("Threshold"), self.threshold[row])],
        )

    def conflict_with_cases(self, district: str, week: int, quantiles: Floats) -> Message | None:
        """What to say if the week's outbreak probability is at odds with these `QUANTILES` of the coming counts."""
        return None

    def warnings(self) -> list[str]:
        """What the terminal should warn of after a calibration or a build."""
        lifted = self._lifted.warnings() if self._lifted else []
        return [*lifted, *new_normal_warnings(self.panel, self.in_force, self.settings)]

    def calibrated_on(self) -> Mask | None:
        """The weeks that made the thresholds, for a method whose thresholds a past epidemic can lift."""
        return None

    @cached_property
    def _lifted(self) -> LiftedThresholds | None:
        weeks = self.calibrated_on()
        return None if weeks is None else LiftedThresholds(self.panel, self.settings, weeks)

    def with_record(self, record: Any) -> Self:
        """A copy that can quote the saved backtest of its forecasts, which is of its detector's `record_type`."""
        return self

    def cell(self, district: str, week: int) -> tuple[int, int]:
        if not self.panel.first <= week <= self.panel.last:
            raise IndexError(f"week {self.panel.calendar.week(week)} was not assessed")
        return self.panel.row_of[district], week - self.panel.first

    def level_at(self, district: str, week: int) -> Level:
        return Level(int(self.level[self.cell(district, week)])) if week >= self.panel.first else Level.NO_DATA

    def needs_watching(self, district: str, week: int) -> bool:
        """Whether the district is one to watch in the week; see `Status.watch`."""
        return False

    def unplaced_level(self, week: int) -> Level:
        """The level that the week's cases of unknown district call for by themselves."""
        return Level.NONE

    def new_cases(self, district: str, week: int) -> float:
        """The cases that became known in the week: for a line list, those that were reported in it."""
        panel, column = self.panel, week - self.panel.first
        counted = panel.unplaced[column] if district == UNPLACED else panel.cases[panel.row_of[district], column]
        if (notified := panel.notified.get((district, week))) is None:
            return float(counted)
        return float(np.fmax(notified.cases, counted - notified.reported_in_another_week))

    def last_report(self, district: str, week: int) -> int | None:
        """The latest week, up to `week`, for which the district has a count."""
        row, column = self.cell(district, week)
        counted = np.flatnonzero(~np.isnan(self.panel.cases[row, : column + 1]))
        return self.panel.first + int(counted[-1]) if counted.size else None

    def default_action(self, level: Level) -> Message | None:
        if level is Level.NO_DATA:
            return msg("Ask the district for its count. Do not take silence for calm.")
        return None

    def action(self, district: str, level: Level) -> Message | str | None:
        return self.settings.for_district(district).actions.get(level.key) or self.default_action(level)

    def statuses(self, week: int) -> Mapping[str, Status]:
        """Every district's. They are kept, since a large country's take seconds."""
        if week not in self._statuses:
            self._statuses[week] = {code: self.status(code, week) for code in self.panel.districts}
        return self._statuses[week]

    @cached_property
    def _statuses(self) -> dict[int, Mapping[str, Status]]:
        return {}

    def status(self, district: str, week: int) -> Status:
        row, column = cell = self.cell(district, week)
        by_deaths = self.by_deaths is not None and bool(self.by_deaths[cell])
        if by_deaths:
            status = DiseaseAssessment.method_status(self, district, week)
        elif self.short is not None and self.short.weeks[cell]:
            actions = self.settings.for_district(district).actions
            status = self.short.explain(
                DiseaseAssessment.method_status(self, district, week), cell, actions, self.small
            )
        else:
            status = self.method_status(district, week)
        if self.surged is not None and self.surged[row, column]:
            status = status.as_surge()
        if self.held is not None and self.held[row, column]:
            status = status.as_held()
        if self.fatal is not None and self.fatal[cell]:
            status = with_deaths_explained(
                status, self.settings.for_district(district), alone=by_deaths and not status.held
            )
        if status.level.raised and not by_deaths and (record := self.levels_replayed(week)):
            status = status.with_trust(record.trust(district, status.level))
        if (stands := Level(int(self.in_force[row, column]))) > max(status.level, Level.NONE):
            status = replace(status, stands=stands)
        if status.level.raised and (
            note := new_normal_note(self.panel, self.in_force[row, : column + 1], self.settings.for_district(district))
        ):
            status = status.with_note(note)
        calm = status.level is Level.NONE and not status.watch and not self.small.hidden(status.cases or 0)
        if calm and status.cases and self._lifted and (lifted := self._lifted.note(row, column)):
            status = status.to_watch(msg("To watch"), lifted, msg("Find out whether an epidemic has begun."))
        if (district, week) in self.panel.overruled:
            status = status.with_note(msg("The national team has overruled this week's count."))
        if (dispute := self.disputes.get(district)) and dispute.week <= week:
            status = dispute.shown_in(status, self.panel.calendar, self.small)
        return replace(status, unfinished=week == self.running_week, suppressed_below=self.panel.suppressed_below)

    def levels_replayed(self, week: int) -> LevelRecord | None:
        """The record of the levels, unless it has seen weeks after `week`."""
        record = self.level_record
        return record if record and self.panel.calendar.index(record.through) <= week else None

    def describe_dispute(self, dispute: Dispute) -> Message:
        return dispute.describe(self.panel.calendar, self.small)

    def method_status(self, district: str, week: int) -> Status:
        """The status as the method sees it. A method adds its reasons here."""
        cell = self.cell(district, week)
        level, cases = Level(int(self.level[cell])), whole(self.panel.cases[cell])
        incomplete = self.panel.incomplete is not None and bool(self.panel.incomplete[cell])
        short = self.short is not None and bool(self.short.weeks[cell])
        watch = not short and self.needs_watching(district, week)
        word = level.word_for(
            reported=cases is not None, watched=self.watched, incomplete=incomplete, watch=watch, short=short
        )
        action = None if level is Level.NO_DATA and cases is not None else self.action(district, level)
        notes: tuple[Message, ...] = () if cases is not None else (self._silence(district, week),)
        if cases is None and self.panel.is_stale(week):
            action = msg("Ask the data manager to bring the data up to date. Do not take a missing count for calm.")
        if incomplete and (facilities := self.panel.facilities_in(district, week)) and facilities[0] < facilities[1]:
            notes = (msg("Facilities that have reported: {some} of {total}.", some=facilities[0], total=facilities[1]),)
            if names := self.panel.lacking.get((district, week)):
                notes += (msg("No report from: {names}.", names=at_most(MOST_NAMED, names)),)
        threshold = whole(self.threshold[cell])
        status = Status(
            self.panel.disease,
            district,
            week,
            level,
            word,
            cases,
            threshold,
            action,
            usual=None if self.usual is None else known(self.usual[cell]),
            notes=notes,
            incomplete=incomplete,
            watch=watch,
            short=short,
            deaths=whole(self.panel.reported_deaths[cell]),
        )
        return with_backlog_named(status, self.panel.cases[cell[0], : cell[1]], self.small)

    def _silence(self, district: str, week: int) -> Message:
        last = self.last_report(district, week)
        if self.panel.is_stale(week):
            return msg("The data is stale, so it is not known whether the district has reported.")
        if last is None:
            return msg("No count has ever been reported.")
        name, level = self.panel.calendar.week(last), self.level_at(district, last)
        if level.raised:
            return msg(
                "No count for this week. The last was for {week}, at the level: {level}.", week=name, level=level.word
            )
        return msg("No count for this week. The last was for {week}.", week=name)

    @property
    def on_estimates(self) -> Mask | None:
        """The weeks before a split, in which the method saw a district's inherited counts."""
        inherited = self.panel.inherited
        return None if inherited is None else ~np.isnan(inherited) & np.isnan(self.panel.cases)

    def days(self, first: int, last: int) -> Days:
        return Days(self.panel.calendar.start(first), self.panel.calendar.end(last))

    def columns(self) -> dict[str, np.ndarray]:
        """The method's own columns of `weekly.csv`. A `phase` holds numbers of `Phase`."""
        return {}

    def weekly(self, span: slice = EVERY_WEEK) -> pd.DataFrame:
        """The rows of `weekly.csv`, for a `span` of the panel's columns."""
        return weekly_rows(self, span)
