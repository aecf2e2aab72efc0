"""The track record: how the levels did when past years were replayed, and what the other parts add to that."""

from collections.abc import Iterator

from ewars.analysis.track_record import TrackRecords, load_records
from ewars.bulletin.site import PageSection, Part
from ewars.core.addresses import TRACK_RECORD_PAGE
from ewars.core.errors import InputError
from ewars.core.language import msg
from ewars.detectors.level_record import LEVEL_MEASURES, RULES_NAMES


class TrackRecord(Part):
    def write(self) -> None:
        site = self.site
        try:
            saved = load_records(site.project)
        except InputError as error:
            saved = TrackRecords()
            site.progress.warn(f"The track record is left out. {error}")
        sections = []
        for key, disease in site.assessment.diseases.items():
            if key in saved.levels and disease.level_record is None:
                site.progress.warn(
                    f"The record of the levels of {key} was made with other settings, so it is left out. "
                    "Run `ewars backtest`."
                )
            sections += [*self._levels(key), *(one for part in site.parts for one in part.track_record_sections(key))]
        if sections:
            site.page(TRACK_RECORD_PAGE, "track_record.md", msg("Track record"), in_menu=True, sections=sections)

    def _levels(self, disease: str) -> Iterator[PageSection]:
        if record := self.site.assessment.diseases[disease].levels_replayed(self.site.week):
            names = [RULES_NAMES.get(rules, rules) for rules in record.scores]  # for users' own copies of the template
            context = {"disease": disease, "record": record, "names": names, "measures": LEVEL_MEASURES}
            yield PageSection("track_record_levels.md", context)
