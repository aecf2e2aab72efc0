"""The part of the bulletin that presents `method: percentile`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ewars.analysis.calibration.refresh import is_old
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.pages.counts import recent_counts
from ewars.bulletin.percentile import annex
from ewars.bulletin.percentile.annex import AnnexEntry
from ewars.bulletin.site import Link, PageSection, Part, Site
from ewars.core.addresses import slug
from ewars.core.language import Message, msg
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.percentile import words
from ewars.detectors.percentile.assessment import PercentileAssessment
from ewars.detectors.percentile.table import COLUMNS, values_table
from ewars.detectors.single_case import SingleCaseAssessment

MOST_SHEETS_ON_ONE_PAGE = 6


@dataclass(frozen=True)
class RegionRow:
    district: str
    warning: AnnexEntry
    epidemic: AnnexEntry
    why: Message
    scores: Any
    """The region's row of `warning_values.csv`."""
    trend: ChartFigure | None


def values_page(disease: str) -> str:
    return f"warning-values/diseases/{slug(disease)}.html"


class WarningValues(Part):
    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._diseases = {k: d for k, d in site.assessment.diseases.items() if isinstance(d, PercentileAssessment)}

    def write(self) -> None:
        site, tables = self.site, {key: values_table(disease) for key, disease in self._diseases.items()}
        about = msg("The warning and epidemic values of each disease and district, with their scores.")
        site.csv("warning_values.csv", about if tables else None, COLUMNS, tables.values())
        if not tables:
            return
        for key, disease in self._diseases.items():
            self._write_disease(disease, tables[key])
        groups = annex.annex_groups(site, self._diseases)
        path = site.download("warning_values.xlsx", msg("The annex tables of warning values, as a spreadsheet."))
        annex.write_annex_workbook(site, groups, pd.concat(tables.values()), path)
        shared: dict[str, Any] = {
            "first_table": annex.FIRST_TABLE,
            "second_table": annex.SECOND_TABLE,
            "footnotes": annex.footnotes,
        }
        links = []
        if len(groups) > 1 and sum(len(group.sheets) for group in groups) > MOST_SHEETS_ON_ONE_PAGE:
            for group in groups:
                links.append(Link(group.title, f"warning-values/regions/{slug(group.region or '')}.html"))
                title = msg("Warning values: {subject}", subject=group.title)
                site.page(links[-1].path, "percentile/annex.md", title, groups=[group], links=[], diseases=[], **shared)
        site.page(
            "warning-values/index.html",
            "percentile/annex.md",
            msg("Warning values"),
            in_menu=True,
            groups=[] if links else groups,
            links=links,
            diseases=[Link(site.project.disease_name(key), values_page(key)) for key in self._diseases],
            **shared,
        )

    def _write_disease(self, disease: PercentileAssessment, table: pd.DataFrame) -> None:
        site, panel = self.site, disease.panel
        scores, rows = list(table.itertuples()), []
        history = slice((panel.counted_span or (panel.first,))[0] - panel.first, None)
        for code in site.by_name(disease.batch_of):
            row, fit = panel.row_of[code], disease.batch_of[code].fit
            trend = None
            if not site.large and disease.last_report(code, site.week) is not None:
                dense = len(panel.weeks[history]) > 2 * WEEKS_A_YEAR
                trend = site.gallery.add(
                    district_chart(
                        panel, code, disease.chart_data(code), site.language, site.small_counts, history, dense=dense
                    )
                )
            entries = annex.entries(fit.districts[code], bool(disease.stale[row]))
            rows.append(RegionRow(code, *entries, words.why(fit.districts[code], fit), scores[row], trend))
        batches = disease.batch_of.values()
        site.page(
            values_page(panel.disease),
            "percentile/disease.md",
            msg("Warning values: {subject}", subject=site.project.disease_name(panel.disease)),
            rows=rows,
            accepted=int(table["warning_value"].notna().sum()),
            baselines=sorted({(b.fit.baseline_from, b.fit.baseline_to) for b in batches if b.fit.baseline_weeks > 1}),
            old=any(is_old(batch, site.project, site.week) for batch in disease.batches),
            stale=[row.district for row in rows if row.scores.stale],
            stale_note=words.STALE,
            has_later=any(disease.later),
            footnotes=annex.footnotes(entry for row in rows for entry in (row.warning, row.epidemic)),
        )

    def charts(self, disease: str) -> bool:
        return disease in self._diseases

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        site, assessed = self.site, self._diseases.get(disease)
        if assessed is None or district not in assessed.batch_of:
            return
        fit, figure = assessed.batch_of[district].fit, None
        if assessed.last_report(district, site.week) is not None:
            figure = site.main_figure(disease, district)
        warning, epidemic = annex.entries(fit.districts[district], stale=False)
        context = {"warning": warning, "epidemic": epidemic, "why": words.why(fit.districts[district], fit)}
        rows = recent_counts(assessed, district)
        yield PageSection(
            "percentile/district.md", {**context, "figure": figure, "rows": rows, "page": values_page(disease)}
        )

    def help_sections(self) -> Iterator[PageSection]:
        single = any(isinstance(disease, SingleCaseAssessment) for disease in self.site.assessment.diseases.values())
        if self._diseases or single:
            yield PageSection("percentile/help.md", {"percentile": bool(self._diseases), "single": single})
