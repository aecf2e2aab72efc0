"""The views of the EWARS guide: outbreak, probability, both together, and response (its Figures 22–24 and 30–33)."""

from dataclasses import dataclass
from functools import cache

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.counts import CASES, LAST_YEAR
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import Layer, LegendEntry
from ewars.core.language import Language, Message, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.detectors.assessment import Phase
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.methods.channel.limits import incidence
from ewars.settings.methods.channel import EwarsSettings

CHANNEL = LegendEntry(msg("Usual range"), palette.PALE_BLUE, "square")
PERIOD = LegendEntry(msg("Outbreak period"), palette.PALE_RED, "square")
OUTBREAK_WEEK = LegendEntry(msg("Outbreak week"), palette.RED, "circle")
PROBABILITY = LegendEntry(msg("Outbreak probability"), palette.BLUE, "stroke")
ALARM_LINE = LegendEntry(msg("Alarm threshold"), palette.TEAL, "stroke")
ALARM = LegendEntry(msg("Alarm"), palette.ORANGE, "triangle-up")
_SHAPES = {Level.NO_DATA: "cross", Level.EARLY: "triangle-up", Level.EMERGENCY: "square"}


@dataclass(frozen=True)
class EwarsCharts:
    disease: EwarsAssessment
    district: str
    language: Language
    small: SmallCounts

    def outbreak(self) -> Chart:
        """In rates, as the guide draws it; in cases where there is no population."""
        fit, columns = self.disease.fit(self.district), self._cases(LAST_YEAR)
        in_rates = fit is not None and fit.per_population
        if in_rates:
            population = self._of(self.disease.denominator, LAST_YEAR)
            columns["cases"] = incidence(np.asarray(columns["cases"]), population)
            columns["limit"] = self._of(self.disease.limit, LAST_YEAR)
        about = msg("Chart of the last year's cases against the endemic channel.")
        return Chart(_outbreak(self.language, self.small, in_rates, self._incomplete), columns, about)

    def probability(self) -> Chart:
        about = msg("Chart of the last year's outbreak probability against the alarm threshold.")
        return Chart(_probability(self.language), self._forecast(LAST_YEAR), about)

    def combined(self, weeks: slice = LAST_YEAR, phase: Phase | str | None = None) -> Chart:
        """The last year or, for calibration, other `weeks`: those of a `phase`, or "both"."""
        about = msg("Chart of cases against the endemic channel, above the outbreak probability in the same weeks.")
        specification = _combined(self.language, self.small, phase, self._incomplete)
        return Chart(specification, self._cases(weeks) | self._forecast(weeks), about)

    def response(self) -> Chart:
        columns = {"date": self._dates(LAST_YEAR), "level": self._of(self.disease.level, LAST_YEAR)}
        return Chart(
            _response(self.language), columns, msg("Chart of the response level in each week of the last year.")
        )

    @property
    def _incomplete(self) -> bool:
        return self.disease.panel.incomplete is not None

    def _of(self, values: np.ndarray, weeks: slice) -> np.ndarray:
        return values[self.disease.panel.row_of[self.district], weeks]

    def _dates(self, weeks: slice) -> np.ndarray:
        return self.disease.panel.calendar.starts(self.disease.panel.weeks[weeks])

    def _cases(self, weeks: slice) -> dict[str, ArrayLike]:
        disease = self.disease
        return counts.count_columns(disease, self.district, weeks, self.small) | {
            "limit": self._of(disease.limit_in_cases, weeks).round(1),
            "above": self._of(disease.outbreak_week, weeks) == 1,
            "period": self._of(disease.outbreak_period, weeks) == 1,
        }

    def _forecast(self, weeks: slice) -> dict[str, ArrayLike]:
        return {
            "date": self._dates(weeks),
            "probability": self._of(self.disease.probability, weeks).round(3),
            "alarm": self._of(self.disease.alarm, weeks) == 1,
            "alarm_line": self._of(self.disease.alarm_threshold, weeks),
        }


def _case_layers(language: Language, *, in_rates: bool = False, dense: bool = False) -> list[Layer]:
    def axis(field: str) -> alt.Y:
        if in_rates:
            return style.value_axis(field, language.say(msg("Cases per 1,000 people")), at_least=0.001)
        return counts.count_axis(field, language)

    layers = [
        style.whole_span(),
        style.shading("datum.period", PERIOD.colour),
        counts.silent_weeks(),
        style.area(axis("limit"), CHANNEL.colour),
        style.line(axis("cases"), CASES.colour, width=1 if dense else 2),
        counts.hidden_weeks(axis("hidden")),
        counts.incomplete_weeks(axis("cases")),
    ]
    return layers if dense else [*layers, style.marks("datum.above", axis("cases"), OUTBREAK_WEEK, size=40)]


def _forecast_layers(language: Language, *, dense: bool = False) -> list[Layer]:
    def axis(field: str) -> alt.Y:
        return style.value_axis(field, language.say(msg("Probability")), at_least=0.4, form=".0%")

    return [
        style.whole_span(),
        style.line(axis("alarm_line"), ALARM_LINE.colour, width=1.5, dashed=True, steps=True),
        style.line(axis("probability"), PROBABILITY.colour, width=1 if dense else 2),
        style.marks("datum.alarm", axis("probability"), ALARM, size=16 if dense else 60),
    ]


@cache
def _outbreak(language: Language, small: SmallCounts, in_rates: bool, incomplete: bool) -> str:
    keys = style.legend(
        [CASES, CHANNEL, OUTBREAK_WEEK, PERIOD, *counts.gap_keys(small, incomplete=incomplete)], language
    )
    chart = style.panel([*_case_layers(language, in_rates=in_rates), keys], 190)
    return style.finish(chart, msg("Outbreak: cases against the endemic channel"), language)


@cache
def _probability(language: Language) -> str:
    chart = style.panel([*_forecast_layers(language), style.legend([PROBABILITY, ALARM_LINE, ALARM], language)], 190)
    return style.finish(chart, msg("Probability of an outbreak ahead"), language)


_TITLES: dict[Phase | str | None, Message] = {
    None: msg("Cases and forecast"),
    Phase.RUN_IN: msg("Run-in period"),
    Phase.EVALUATION: msg("Evaluation period"),
    "both": msg("Run-in and evaluation periods"),
}


@cache
def _combined(language: Language, small: SmallCounts, phase: Phase | str | None, incomplete: bool) -> str:
    dense = phase in (Phase.RUN_IN, "both")
    keys = [CASES, CHANNEL, *([] if dense else [OUTBREAK_WEEK]), PERIOD, *counts.gap_keys(small, incomplete=incomplete)]
    below = [*_forecast_layers(language, dense=dense), style.legend([*keys, PROBABILITY, ALARM_LINE, ALARM], language)]
    chart = alt.vconcat(style.panel(_case_layers(language, dense=dense), 140), style.panel(below, 90))
    return style.finish(chart, _TITLES[phase], language)


@cache
def _response(language: Language) -> str:
    levels = EwarsSettings.levels[::-1]
    numbers = [int(level) for level in levels]
    # The words are looked up in a table, so that no translation has to stand in an expression.
    words = [language.say(level.word) for level in levels]
    lookup = alt.InlineData([{"number": number, "word": word} for number, word in zip(numbers, words, strict=True)])
    points = (
        alt.Chart()
        .transform_lookup("level", alt.LookupData(lookup, "number", ["word"]))
        .mark_point(filled=True, size=42, opacity=1, strokeWidth=1.5)
        .encode(
            x=style.time_axis(),
            y=alt.Y("word:N", scale=alt.Scale(domain=words), axis=alt.Axis(title=None, grid=True, labelLimit=190)),
            color=alt.Color(
                "level:N", scale=alt.Scale(domain=numbers, range=[lv.colour for lv in levels]), legend=None
            ),
            shape=alt.Shape(
                "level:N",
                scale=alt.Scale(domain=numbers, range=[_SHAPES.get(level, "circle") for level in levels]),
                legend=None,
            ),
        )
    )
    chart = alt.layer(style.whole_span(), points).properties(width=style.WIDTH - 110, height=170)
    return style.finish(chart, msg("Response level"), language)
