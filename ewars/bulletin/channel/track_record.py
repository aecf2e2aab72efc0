"""The track record: how the forecasts did when past years were replayed."""

from ewars.analysis.track_record import load_records
from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.charts.reliability import reliability_chart
from ewars.bulletin.site import PageSection, Part
from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.words import MEASURES, MODEL_NAMES

ADDRESS = "track-record.html"


class TrackRecord(Part):
    def write(self) -> None:
        site, sections = self.site, []
        try:
            load_records(site.project)
        except InputError as error:
            site.progress.warn(f"The track record is left out. {error}")
        for key, disease in ewars_diseases(site).items():
            if disease.track_record:
                sections.append(self._section(disease, disease.track_record))
            elif self._outdated(disease):
                site.progress.warn(
                    f"The track record of {key} was made with other settings, so it is left out. Run `ewars backtest`."
                )
        if sections:
            site.page(ADDRESS, "channel/track_record.md", msg("Track record"), in_menu=True, sections=sections)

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
            "measures": MEASURES,
            "figure": site.gallery.add(reliability_chart(record, site.language), always_picture=True),
            "districts": {code: disease.replayed(code, site.week) for code in listed},
        }
        return PageSection("channel/track_record_disease.md", context)
