"""The views of the EWARS guide: outbreak, probability, both together, and response (its Figures 22–24 and 30–33)."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ewars.bulletin.charts.counts import LAST_YEAR
from ewars.bulletin.charts.design import OUTER_WIDTH, Design
from ewars.bulletin.charts.district import PROBABILITY_KEYS, district_chart, forecast_columns
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import Probability, Response
from ewars.core.language import Language, Message, msg
from ewars.core.privacy import SmallCounts
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.chart_data import ChartData
from ewars.detectors.weekly import Phase
from ewars.methods.channel.limits import incidence
from ewars.settings.methods.channel import EwarsSettings

_TITLES: dict[Phase | str, Message] = {
    Phase.RUN_IN: msg("Run-in period"),
    Phase.EVALUATION: msg("Evaluation period"),
    "both": msg("Run-in and evaluation periods"),
}


@dataclass(frozen=True)
class EwarsCharts:
    disease: EwarsAssessment
    district: str
    language: Language
    small: SmallCounts

    def outbreak(self) -> Chart:
        """It is drawn in rates, as in the guide, or in cases where there is no population."""
        disease, row, rates = self.disease, self.disease.panel.row_of[self.district], None
        data = replace(
            self._data,
            title=msg("Outbreak: cases against the endemic channel"),
            about=msg("Chart of the last year's cases against the endemic channel."),
            forecast=None,
        )
        if (fit := disease.fit(self.district)) and fit.per_population and data.usual_range:
            rates = incidence(self.small.mask(disease.panel.cases[row]), disease.denominator[row])[LAST_YEAR]
            data = replace(data, usual_range=replace(data.usual_range, values=disease.limit[row]))
        return district_chart(disease.panel, self.district, data, self.language, self.small, rates=rates, height=190)

    def probability(self) -> Chart:
        forecast = self._data.forecast
        assert forecast is not None
        about = msg("Chart of the last year's outbreak probability against the alarm threshold.")
        return Chart(
            _probability(self.language), {"date": self._dates()} | forecast_columns(forecast, LAST_YEAR), about
        )

    def combined(self) -> Chart:
        data = self._data
        return district_chart(self.disease.panel, self.district, data, self.language, self.small)

    def calibration(self, weeks: slice, phase: Phase | str) -> Chart:
        """The combined view of the `weeks` of a `phase`, or of "both"."""
        data, dense = replace(self._data, title=_TITLES[phase]), phase != Phase.EVALUATION
        return district_chart(self.disease.panel, self.district, data, self.language, self.small, weeks, dense=dense)

    def response(self) -> Chart:
        levels = self.disease.level[self.disease.panel.row_of[self.district], LAST_YEAR]
        about = msg("Chart of the response level in each week of the last year.")
        return Chart(_response(self.language), {"date": self._dates(), "level": levels}, about)

    @cached_property
    def _data(self) -> ChartData:
        return self.disease.chart_data(self.district)

    def _dates(self) -> np.ndarray:
        return self.disease.panel.calendar.starts(self.disease.panel.weeks[LAST_YEAR])


@cache
def _probability(language: Language) -> Design:
    kind = Probability(language.say(msg("Probability")))
    return Design.of(kind, msg("Probability of an outbreak ahead"), PROBABILITY_KEYS, language, height=190)


@cache
def _response(language: Language) -> Design:
    kind = Response(tuple((int(level), language.say(level.word)) for level in EwarsSettings.levels[::-1]))
    return Design.of(kind, msg("Response level"), (), language, height=170, width=OUTER_WIDTH)
