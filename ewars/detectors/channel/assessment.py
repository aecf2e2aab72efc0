"""The result of the EWARS method, and what it means in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Mask, known
from ewars.core.language import Message, msg, plural
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import EVERY_WEEK
from ewars.core.weeks import Week
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import Batch
from ewars.detectors.channel.evaluation import Evaluation
from ewars.detectors.channel.fit import ChannelFit, DistrictFit, EwarsFit, ModelName, first_live_week
from ewars.detectors.channel.record import AlarmCounts, DiseaseRecord, Setup
from ewars.detectors.channel.series import ChannelSeries, denominators
from ewars.detectors.channel.stages import classic_probability
from ewars.detectors.channel.words import ACTIONS, NO_MODEL, WATCH, conflict, what_drove
from ewars.detectors.chart_data import WEEKS_AHEAD, ChartData, Layer, Probabilities
from ewars.detectors.level_record import Trust
from ewars.detectors.status import BY_COUNTS, Status
from ewars.detectors.weekly import Phase
from ewars.methods.channel.limits import PER
from ewars.methods.channel.outbreaks import ROUNDING
from ewars.methods.channel.pooled.model import PooledModel
from ewars.methods.channel.regression import NoModel
from ewars.methods.channel.response import alarms, left_standing, response_levels
from ewars.methods.holding import Levels
from ewars.methods.runs import run_lengths, window_sum
from ewars.methods.scoring.confusion import Confusion
from ewars.methods.scoring.intervals import MEDIAN, QUANTILES
from ewars.settings.methods.channel import EwarsSettings

_WEEKS_REMEMBERED = 12
"""How long a count noticeably moves the pooled model."""


@dataclass(frozen=True, eq=False)
class EwarsAssessment(DiseaseAssessment):
    settings: EwarsSettings
    usual: Floats = field(kw_only=True)
    batch_of: Mapping[str, Batch[EwarsFit]]
    """A district that has not been calibrated is absent."""
    phase: NDArray[np.int8]
    skipped: Mask
    """The weeks that the dashboard's rules drop."""
    limit: Floats
    outbreak_week: Flags
    outbreak_period: Flags
    signal: Flags
    """The signal from the weeks up to the calibration only, so that the scores stay as they were."""
    probability: Floats
    alarm_threshold: Floats
    alarm: Flags
    counted_alarm: Flags
    """The alarms that count towards a level. One is unknown in a week that lacks some of its own indicators."""
    left_standing: Levels
    evaluation: Evaluation
    drivers: NDArray[np.int8]
    """What drove each of the pooled model's alarms, along a third axis."""
    backtest: DiseaseRecord | None
    """The saved one, which may belong to other settings or to later weeks: see `replayed`."""

    def put_levels(self, districts: Sequence[str], judged: Mask) -> None:
        """Fills in the levels of districts that share their parameters, from their channel and their alarms."""
        rows, fit = self.panel.rows(districts), self.batch_of[districts[0]].fit.districts[districts[0]]
        cells = np.ix_(rows, ~self.skipped[rows[0]])
        alarm, above = self.counted_alarm[cells], self.outbreak_week[cells]
        if not fit.parameters.dashboard_compatible:
            # A count that may still grow breaks no run.
            above = np.where(self.panel.with_districts(districts).is_incomplete & (above == 0), np.nan, above)
            self.left_standing[cells] = left_standing(alarm, above)
        self.level[cells] = response_levels(alarm, above, judged)

    def ceiling(self) -> Levels:
        return np.maximum(super().ceiling(), self.left_standing)

    def published(self, small: SmallCounts) -> Self:
        """Limits are whole cases, and probabilities rough. What a hidden count alone would explain is left out."""
        public, panel = super().published(small), self.panel
        hidden, telling = small.hidden(panel.cases), public.telling
        pooled = np.array([self.model_name(code) == "pooled" for code in panel.districts])[:, None]
        # Among zeros, the forecast of the following weeks still shows how large the last count was.
        after_hidden = (panel.cases == 0) & (window_sum(hidden.astype(float), -_WEEKS_REMEMBERED, 0)[0] > 0)
        from_hidden = pooled & (hidden | after_hidden)
        unshown_alarm = from_hidden & (self.level <= Level.NONE)
        compatible = np.array(
            [bool(fit and fit.parameters.dashboard_compatible) for fit in map(self.fit, panel.districts)]
        )
        return replace(
            public,
            limit=_whole_limit(self.limit, self.denominator, compatible[:, None]),
            probability=np.where(from_hidden, np.nan, small.rough(self.probability)),
            alarm=np.where(unshown_alarm, np.nan, self.alarm),
            counted_alarm=np.where(unshown_alarm, np.nan, self.counted_alarm),
            outbreak_week=np.where(telling, np.nan, self.outbreak_week),
            outbreak_period=np.where(telling, np.nan, self.outbreak_period),
        )

    def calibrated_on(self) -> Mask | None:
        panel = self.panel
        through = {code: panel.calendar.index(batch.through) for code, batch in self.batch_of.items()}
        return panel.weeks <= np.array([through.get(code, panel.first - 1) for code in panel.districts])[:, None]

    def fit(self, district: str) -> DistrictFit | None:
        return self.batch_of[district].fit.districts[district] if district in self.batch_of else None

    def stage(self, district: str, week: int) -> ChannelFit | None:
        """The channel and model that serve `week`, which may lie ahead."""
        if (fit := self.fit(district)) is None:
            return None
        return fit.live if week >= first_live_week(self.batch_of[district], self.panel.calendar) else fit.run_in

    def model_name(self, district: str) -> ModelName:
        """The model that raises the district's alarms."""
        return "pooled" if district in self.batch_of and self.batch_of[district].fit.pooled else "classic"

    def pooled(self, district: str, week: int) -> PooledModel | None:
        """The pooled model that serves `week`, where one raises the alarms."""
        batch = self.batch_of.get(district)
        if batch is None or (fit := batch.fit.pooled) is None:
            return None
        return (fit.live if week >= first_live_week(batch, self.panel.calendar) else fit.run_in).model

    @cached_property
    def denominator(self) -> Floats:
        fits = map(self.fit, self.panel.districts)
        return denominators(self.panel, np.array([fit is None or fit.per_population for fit in fits], dtype=bool))

    @cached_property
    def limit_in_cases(self) -> Floats:
        return self.limit * self.denominator / PER

    def limits_ahead(self, district: str, weeks: int) -> tuple[Floats, Floats]:
        """The limit, and the threshold at the latest population, in the `weeks` that follow the panel's last."""
        if (fit := self.fit(district)) is None:
            return np.full(weeks, np.nan), np.full(weeks, np.nan)
        parameters = fit.parameters
        numbers = self.panel.calendar.years_and_weeks(self.panel.last + 1 + np.arange(weeks))[1]
        limit = np.where(parameters.rules.weeks_used(numbers), fit.live.limits(parameters.z, numbers), np.nan)
        population = self.denominator[self.panel.row_of[district], -1:]
        threshold = parameters.rules.threshold(limit, population, parameters.min_cases)
        return _whole_limit(
            limit, population, parameters.dashboard_compatible
        ) if self.small.active else limit, threshold

    def columns(self) -> dict[str, np.ndarray]:
        names = ("phase", "limit", "outbreak_week", "outbreak_period", "signal", "probability", "alarm")
        return {name: getattr(self, name) for name in names}

    def weekly(self, span: slice = EVERY_WEEK) -> pd.DataFrame:
        frame, skipped = super().weekly(span), self.skipped[:, span]
        return frame[~skipped.ravel()] if skipped.any() else frame

    def method_chart(self, district: str) -> ChartData:
        row = self.panel.row_of[district]
        ahead = self.limits_ahead(district, WEEKS_AHEAD)[0] * self.denominator[row, -1] / PER
        return ChartData(
            msg("Cases and outbreak probability"),
            msg("Chart of cases against the endemic channel, above the outbreak probability in the same weeks."),
            usual_range=Layer("limit", msg("Usual range"), self.limit_in_cases[row].round(1), ahead=ahead.round(1)),
            marked=Layer("above", msg("Outbreak week"), self.outbreak_week[row] == 1),
            shaded=Layer("period", msg("Outbreak period"), self.outbreak_period[row] == 1),
            forecast=Probabilities(self.probability[row].round(3), self.alarm[row] == 1, self.alarm_threshold[row]),
        )

    def conflict_with_cases(self, district: str, week: int, quantiles: Floats) -> Message | None:
        row, column = self.cell(district, week)
        if np.isnan(self.probability[row, column]) or self.model_name(district) != "classic":
            return None
        first, last = (end - week for end in self._window(district, week))
        coming = np.r_[self.threshold[row, column + 1 :], self.limits_ahead(district, len(quantiles))[1]]
        reached = (quantiles >= coming[: len(quantiles), None])[:last]
        alarm, in_window = self.alarm[row, column] == 1, reached[max(first - 1, 0) :, MEDIAN]
        if alarm and len(reached) == last > 0 and not reached[:, QUANTILES.index(0.75)].any():
            return conflict(alarm=True)
        if not alarm and self.probability[row, column] < 0.25 and in_window.size and in_window.all():
            return conflict(alarm=False)
        return None

    def with_record(self, record: DiseaseRecord) -> Self:
        return replace(self, backtest=record)

    def default_action(self, level: Level) -> Message | None:
        return ACTIONS.get(level) or super().default_action(level)

    def needs_watching(self, district: str, week: int) -> bool:
        cell = self.cell(district, week)
        return bool(self.level[cell] == Level.NONE and (self.alarm[cell] == 1 or self.outbreak_week[cell] == 1))

    def watch_action(self, district: str) -> Message | str:
        """What to do about an alarm or an outbreak week that raises no level yet.

        "Carry on as usual" would be wrong there.
        """
        return self.settings.for_district(district).actions.get("watch") or WATCH

    def method_status(self, district: str, week: int) -> Status:
        status, cell = super().method_status(district, week), self.cell(district, week)
        if self.alarm[cell] == 1:
            status = status.with_trust(self.alarm_trust(district, week))
        elif status.level.raised:
            status = replace(status, trust=BY_COUNTS)
        return replace(
            status,
            action=self.watch_action(district) if status.watch else status.action,
            probability=known(self.probability[cell]),
            reason=self._reason(*cell),
            outlook=None if status.backlog else self._outlook(district, week),
            notes=(*status.notes, *self._gaps(district, week)),
        )

    def replayed(self, district: str, week: int) -> AlarmCounts | None:
        """How the model in force did in the backtest, if that had today's settings and saw nothing after `week`."""
        record, fit = self.backtest, self.fit(district)
        if record is None or fit is None or district not in record.districts or fit.parameters.dashboard_compatible:
            return None
        own = record.districts[district]
        same = record.setups[own.setup] == Setup.of(fit.parameters, self.settings.for_district(district))
        if not same or self.panel.calendar.index(record.through) > week:
            return None
        return own.pooled if self.model_name(district) == "pooled" else own.classic

    @cached_property
    def track_record(self) -> DiseaseRecord | None:
        """The backtest, if it holds for every district that it replayed. Otherwise its totals would mislead."""
        replayed = [code for code in self.batch_of if self.backtest and code in self.backtest.districts]
        return self.backtest if replayed and all(self.replayed(code, self.panel.last) for code in replayed) else None

    def held_out_kappa(self, district: str) -> float:
        """The classic model's in the evaluation period, whichever model raises the alarms."""
        row, fit = self.panel.row_of[district], self.fit(district)
        if fit is None or self.model_name(district) == "classic":
            return float(self.evaluation.confusion.kappa[row])
        series = ChannelSeries.of(self.panel.with_districts([district]), fit.parameters, np.array([fit.per_population]))
        alarm = alarms(classic_probability([fit.run_in], series, slice(None)), fit.parameters.alarm_threshold)
        signal = np.where(self.phase[row] == Phase.EVALUATION, self.signal[row], np.nan)
        return float(Confusion.of(alarm, signal).kappa[0])

    @cached_property
    def tuning_and_held_out(self) -> tuple[float, float] | None:
        """The median of each kappa, over the districts whose search has a winner with both."""
        searches = ((code, batch.fit.districts[code].search) for code, batch in self.batch_of.items())
        pairs = [
            (search.best[0].kappa, self.held_out_kappa(code)) for code, search in searches if search and search.best
        ]
        scored = [pair for pair in pairs if not np.isnan(pair[1])]
        return tuple(np.median(scored, axis=0).tolist()) if scored else None

    def alarm_trust(self, district: str, week: int) -> Trust:
        """How the district's alarms did in the backtest or, where that tested none, in the evaluation period."""
        if self.backtest and (counts := self.replayed(district, week)) and counts.tested:
            under_way = self._under_way_since(*self.cell(district, week)) is not None
            return counts.trust(self.backtest.years, in_period=under_way)
        return Trust(self.record(district), bool(self.evaluation.unreliable[self.panel.row_of[district]]))

    def record(self, district: str) -> Message:
        """How the district's alarms did on the evaluation weeks."""
        row, scores = self.panel.row_of[district], self.evaluation.confusion
        if self.evaluation.untested[row]:
            return msg("Alarms here are untested: there is no past alarm or outbreak to judge them by.")
        if not scores.alarms[row]:
            return plural(
                "In testing here, there was no alarm, although {n} week had an outbreak ahead.",
                "In testing here, there was no alarm, although {n} weeks had an outbreak ahead.",
                scores.signals[row],
            )
        if not scores.signals[row]:
            return plural(
                "In testing here, there was {n} alarm, and no outbreak.",
                "In testing here, there were {n} alarms, and no outbreak.",
                scores.alarms[row],
            )
        return msg(
            "In testing here, {correct} of {alarms} alarms had an outbreak ahead, and {correct} of {signals} weeks "
            "with an outbreak ahead had an alarm.",
            correct=scores.correct_alarms[row],
            alarms=scores.alarms[row],
            signals=scores.signals[row],
        )

    def run(self, flags: Flags, row: int, column: int) -> int:
        """For how many weeks in a row the flag has been set."""
        so_far = flags[row, : column + 1][~self.skipped[row, : column + 1]]
        return int(run_lengths(so_far)[-1]) if flags[row, column] == 1 else 0

    def forecast_in_words(self, row: int, column: int) -> Message:
        """What to say of a week with an alarm."""
        if not (alarms := self.run(self.counted_alarm, row, column)):
            return msg("The forecast is high, but it lacks some of this week's indicators, so it raises no level.")
        forecast = plural("The forecast has raised {n} alarm.", "The forecast has raised {n} alarms in a row.", alarms)
        if model := self.pooled(self.panel.districts[row], self.panel.first + column):
            return msg("{first} {second}", first=forecast, second=what_drove(model, self.drivers[row, column]))
        return forecast

    def _reason(self, row: int, column: int) -> Message | None:
        alarms, above = self.run(self.counted_alarm, row, column), self.run(self.outbreak_week, row, column)
        counts = plural(
            "Cases have reached the threshold for {n} week.",
            "Cases have reached the threshold {n} weeks in a row.",
            above,
        )
        if alarms and above:
            return msg("{first} {second}", first=counts, second=self.forecast_in_words(row, column))
        if above:
            return counts
        if self.alarm[row, column] == 1:
            return self.forecast_in_words(row, column)
        if self.outbreak_period[row, column] == 1:
            return msg("Cases are below the threshold, but the outbreak period has not ended yet.")
        return None

    def _under_way_since(self, row: int, column: int) -> Week | None:
        periods = self.outbreak_period[row, : column + 1]
        known_weeks = np.flatnonzero(~np.isnan(periods))
        # One missing week does not hide an outbreak that is under way.
        if not (known_weeks.size and known_weeks[-1] >= column - 1 and periods[known_weeks[-1]] == 1):
            return None
        began = known_weeks[known_weeks > np.flatnonzero(periods == 0).max(initial=-1)][0]
        return self.panel.calendar.week(self.panel.first + int(began))

    def _outlook(self, district: str, week: int) -> Message | None:
        cell = self.cell(district, week)
        since = self._under_way_since(*cell)
        if self.alarm[cell] != 1:
            return msg("An outbreak has been under way since {since}.", since=since) if since else None
        if since is None:
            return self.expected_outbreak(district, week)
        return msg(
            "An outbreak has been under way since {since}, and is expected to go on in {days}.",
            since=since,
            days=self.days(*self._window(district, week)),
        )

    def expected_outbreak(self, district: str, week: int) -> Message:
        """What an alarm foretells. An outbreak that a level already stands for is not said to lie ahead."""
        (first, last), cell = self._window(district, week), self.cell(district, week)
        days, level = self.days(first, last), self.level[cell]
        if level > Level.NONE and self.outbreak_week[cell] == 1:
            return msg("An outbreak is under way, and is expected to go on in {days}.", days=days)
        if level == Level.EMERGENCY:
            return msg("The forecast is high for {days}, though no count is at the threshold this week.", days=days)
        return msg("An outbreak is expected from {week} ({days}).", week=self.panel.calendar.week(first), days=days)

    def _window(self, district: str, week: int) -> tuple[int, int]:
        """The first and the last week that the week's forecast is about."""
        parameters = self.batch_of[district].fit.districts[district].parameters
        first = week + parameters.prediction_distance
        return first, first + parameters.outbreak_window - 1

    def _gaps(self, district: str, week: int) -> list[Message]:
        cell, stage = self.cell(district, week), self.stage(district, week)
        if stage is None:
            return [
                msg("This district has not been calibrated yet, so it has no threshold and no outbreak probability.")
            ]
        if self.skipped[cell]:
            return [msg("The rules of WHO's dashboard, which this bulletin copies, leave out weeks 1 and 53.")]
        gaps = []
        if np.isnan(self.limit[cell]):
            gaps.append(
                msg("There is no threshold, because that needs counts for this week of the year from two run-in years.")
            )
        elif np.isnan(self.threshold[cell]):
            gaps.append(msg("There is no threshold, because the population is missing."))
        elif self.level[cell] == Level.NO_DATA and not np.isnan(self.panel.cases[cell]):
            gaps.append(msg("This week helped to make its own threshold, so it is not judged by it."))
        if self.model_name(district) == "pooled":
            if (
                np.isnan(self.probability[cell])
                and not np.isnan(self.panel.cases[cell] + self.threshold[cell])
                and self.small.active
            ):
                gaps.append(msg("The forecast is not shown, because it would reveal a small count."))
            elif np.isnan(self.probability[cell]):
                gaps.append(
                    msg("There is no outbreak probability, because that needs this week's count and threshold.")
                )
        elif isinstance(stage.model, NoModel):
            gaps.append(NO_MODEL[stage.model])
        elif np.isnan(self.probability[cell]):
            gaps.append(msg("There is no outbreak probability this week, because recent alarm indicators are missing."))
        return gaps


def _whole_limit(limit: Floats, population: Floats, rounds_up: Mask | bool) -> Floats:
    """The limit in whole cases, as a rate. It gives the same threshold; its decimals would give the counts back."""
    cases = limit * population / PER
    return np.where(rounds_up, np.abs(np.ceil(cases - ROUNDING)), np.floor(cases + ROUNDING)) * PER / population
