"""A district's forecast views and its weekly workbook table (guide, 3.1.3 and 3.1.5 to 3.1.8)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.channel.calibration import calibration_address
from ewars.bulletin.charts.channel import EwarsCharts
from ewars.bulletin.charts.counts import LAST_YEAR
from ewars.bulletin.site import PageSection, Part
from ewars.core.addresses import TRACK_RECORD_PAGE, thresholds_page
from ewars.core.language import Message
from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.methods.channel.limits import incidence

SHOWN_WEEKS = 8


@dataclass(frozen=True)
class WorkbookRow:
    week: Week
    level: Level
    cases: float
    threshold: float
    probability: float
    alarm: float
    outbreak_week: float
    rate: float
    limit: float
    indicators: Sequence[float]
    short: bool

    @property
    def word(self) -> Message:
        watch = 1 in (self.alarm, self.outbreak_week)
        return self.level.word_for(reported=not np.isnan(self.cases), watched=True, watch=watch, short=self.short)


class EwarsDistricts(Part):
    def charts(self, disease: str) -> bool:
        return disease in ewars_diseases(self.site)

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        site = self.site
        if (assessed := ewars_diseases(site).get(disease)) is None:
            return
        charts = EwarsCharts(assessed, district, site.language, site.small_counts)
        forecasts = not np.isnan(assessed.probability[assessed.panel.row_of[district], LAST_YEAR]).all()
        views = [
            charts.outbreak(),
            *([charts.probability(), charts.combined()] if forecasts else []),
            charts.response(),
        ]
        fit = assessed.fit(district)
        indicators = assessed.settings.for_district(district).indicators or (fit.parameters.indicators if fit else ())
        rows = self._rows(assessed, district, indicators)
        past = assessed.alarm_trust(district, site.week)
        context = {
            "figure": site.main_figure(disease, district),
            "figures": [*map(site.gallery.add_for_browser, views)],
            "recent": rows[:SHOWN_WEEKS],
            "earlier": rows[SHOWN_WEEKS:],
            "indicators": indicators,
            "thresholds": thresholds_page(disease, site.project.parents.get(district)),
            "calibration": calibration_address(site, disease, district) if fit else None,
            "unreliable": past.unreliable,
            "record": past.sentence,
            "track_record": TRACK_RECORD_PAGE if assessed.track_record or assessed.levels_replayed(site.week) else None,
        }
        yield PageSection("channel/district.md", context)

    def help_sections(self) -> Iterator[PageSection]:
        if diseases := ewars_diseases(self.site).values():
            yield PageSection("channel/help.md", {"rules": {disease.settings.rules for disease in diseases}})

    def _rows(self, assessed: EwarsAssessment, district: str, indicators: Sequence[str]) -> list[WorkbookRow]:
        panel, row = assessed.panel, assessed.panel.row_of[district]
        weeks = slice(None, -(SHOWN_WEEKS if self.site.large else WEEKS_A_YEAR) - 1, -1)
        cases = panel.cases[row, weeks]
        rate = self.site.small_counts.mask(cases, incidence(cases, panel.population_in_force[row, weeks]))
        fit = assessed.fit(district)
        limit = assessed.limit[row, weeks] if fit and fit.per_population else np.full(len(cases), np.nan)
        own = (assessed.threshold, assessed.probability, assessed.alarm, assessed.outbreak_week)
        numbers = np.column_stack([cases, *(values[row, weeks] for values in own), rate, limit]).tolist()
        measured = [panel.indicator(name)[row, weeks].tolist() for name in indicators]
        short = assessed.on_short_baseline[row, weeks].tolist()
        names = zip(panel.years[weeks].tolist(), panel.week_numbers[weeks].tolist(), strict=True)
        return [
            WorkbookRow(
                Week(*name), Level(level), *numbers[at], indicators=[own[at] for own in measured], short=short[at]
            )  # type: ignore[misc]
            for at, (name, level) in enumerate(zip(names, assessed.level[row, weeks].tolist(), strict=True))
        ]
