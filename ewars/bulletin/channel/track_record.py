"""How the outbreak forecasts did when past years were replayed."""

from collections.abc import Iterator

from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.charts.reliability import reliability_chart
from ewars.bulletin.site import PageSection, Part
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.words import MEASURES, MODEL_NAMES


class ForecastRecords(Part):
    def track_record_sections(self, disease: str) -> Iterator[PageSection]:
        if (assessed := ewars_diseases(self.site).get(disease)) is None:
            return
        if assessed.track_record:
            yield self._section(assessed, assessed.track_record)
        elif self._outdated(assessed):
            self.site.progress.warn(
                f"The record of the forecasts of {disease} was made with other settings, so it is left out. "
                "Run `ewars backtest`."
            )

    def _outdated(self, disease: EwarsAssessment) -> bool:
        """A record is also left out of an earlier week, and under the dashboard's rules. A new one would be too."""
        if disease.backtest is None or disease.settings.dashboard_compatible:
            return False
        return self.site.calendar.index(disease.backtest.through) <= self.site.week

    def _section(self, disease: EwarsAssessment, record: DiseaseRecord) -> PageSection:
        site = self.site
        districts = [code for code in disease.batch_of if code in record.districts]
        listed = [] if site.large else site.by_name(districts)
        context = {
            "disease": disease.panel.disease,
            "record": record,
            "in_use": sorted({disease.model_name(code) for code in districts}),
            "models": MODEL_NAMES,
            "headings": [MODEL_NAMES[name] for name in record.models],
            "measures": MEASURES,
            "figure": site.gallery.add(reliability_chart(record, site.language), always_picture=True),
            "districts": {code: disease.replayed(code, site.week) for code in listed},
        }
        return PageSection("channel/track_record_disease.md", context)
