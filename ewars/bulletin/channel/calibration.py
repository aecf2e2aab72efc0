"""Calibration pages: parameters, charts, the fitted model and the scores (guide, Figures 22 to 27 and 42)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ewars.analysis.calibration.refresh import is_old
from ewars.bulletin.channel import ewars_diseases
from ewars.bulletin.charts.channel import EwarsCharts
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.site import PageSection, Part, Site
from ewars.core.addresses import district_page, slug
from ewars.core.language import Message, msg
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.evaluation import Evaluation
from ewars.detectors.channel.fit import ChannelFit, Parameters
from ewars.detectors.channel.words import MODEL_NAMES, NO_MODEL, short_evaluation
from ewars.detectors.weekly import Phase
from ewars.methods.channel.model import BlockFit, ClassicModel

MOST_LISTED = 300


@dataclass(frozen=True)
class SeasonBlock:
    first_week: int
    last_week: int
    fit: BlockFit


@dataclass(frozen=True)
class FittedModel:
    title: Message
    blocks: Sequence[SeasonBlock]
    why_none: Message | None = None
    left_out: Sequence[str] = ()


def calibration_address(site: Site, disease: str, district: str) -> str:
    """A large site saves a page for each district by keeping its calibration on the district's own."""
    if site.large:
        return f"{district_page(district)}#calibration-{slug(disease)}"
    return f"calibration/{slug(disease)}/{slug(district)}.html"


class EwarsCalibration(Part):
    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._diseases = ewars_diseases(site)
        self._scores = {
            key: self._score_table(key, disease.evaluation, disease.panel.districts)
            for key, disease in self._diseases.items()
        }
        self._scores_by_district = {key: table.to_dict("index") for key, table in self._scores.items()}

    def write(self) -> None:
        site = self.site
        columns = ["disease", "district", *Evaluation.COLUMNS]
        about = msg("How the alarms of each district did in the evaluation period.")
        site.csv("evaluation.csv", about if self._diseases else None, columns, self._scores.values())
        if self._diseases:
            summaries = [self._summary(key, disease) for key, disease in self._diseases.items()]
            site.page(
                "calibration/index.html",
                "channel/calibration_index.md",
                msg("Calibration"),
                in_menu=True,
                summaries=summaries,
            )
        if site.large:
            return
        for key, disease in self._diseases.items():
            for code in disease.batch_of:
                names = {"disease": site.project.disease_name(key), "district": site.project.district_name(code)}
                title = msg("Calibration: {disease} in {district}", **names)
                site.page(
                    calibration_address(site, key, code),
                    "channel/calibration.md",
                    title,
                    **self._district(disease, code),
                )

    def district_sections(self, disease: str, district: str) -> Iterator[PageSection]:
        if self.site.large and disease in self._diseases and district in self._diseases[disease].batch_of:
            yield PageSection("channel/calibration_section.md", self._district(self._diseases[disease], district))

    def _score_table(self, disease: str, evaluation: Evaluation, districts: Sequence[str]) -> pd.DataFrame:
        frame, small = evaluation.frame(), self.site.small_counts
        if small.active:
            # Less the weekly counts that are shown, a total would give the hidden ones away.
            frame[["all_cases", "cases_below_threshold", "outbreak_weeks"]] = np.nan
        return frame.assign(disease=disease, district=list(districts)).set_axis(list(districts))

    def _summary(self, key: str, disease: EwarsAssessment) -> PageSection:
        site, scores = self.site, self._scores[key]
        batches = list({id(batch): batch for batch in disease.batch_of.values()}.values())
        settings = [disease.settings.for_district(code) for code in disease.batch_of]
        fits = [disease.batch_of[code].fit.districts[code] for code in disease.batch_of]
        choices = (batch.fit.choice for batch in sorted(batches, key=lambda batch: -len(batch.cases)))
        context = {
            "disease": key,
            "rows": list(scores.loc[site.by_name(disease.batch_of)].itertuples()),
            "addresses": {code: calibration_address(site, key, code) for code in disease.batch_of},
            "total": next(self._score_table(key, disease.evaluation.total(), [""]).itertuples()),
            "unreliable": int(disease.evaluation.unreliable.sum()),
            "untested": int(disease.evaluation.untested.sum()),
            "short": disease.evaluation.short and short_evaluation(disease.evaluation.short),
            "made": sorted({batch.made for batch in batches}),
            "through": sorted({batch.through for batch in batches}),
            "old": any(is_old(batch, site.project, site.week) for batch in batches),
            "run_in_ends": sorted({fit.run_in_end for fit in fits}),
            "split_chosen": any(getattr(own, "run_in_end", None) is None for own in settings),
            "listed": len(fits) <= MOST_LISTED,
            "in_use": [MODEL_NAMES[name] for name in sorted(set(map(disease.model_name, disease.batch_of)))],
            "choices": [choice for choice in choices if choice and choice.pooled is not None][:1],
            "tuning": disease.tuning_and_held_out,
            "redefined": any(fit.search and fit.search.redefined for fit in fits),
            "compatible": any(fit.parameters.dashboard_compatible for fit in fits),
        }
        return PageSection("channel/calibration_summary.md", context)

    def _district(self, disease: EwarsAssessment, code: str) -> dict[str, Any]:
        batch = disease.batch_of[code]
        fit, pooled = batch.fit.districts[code], batch.fit.pooled
        models = [
            _fitted(msg("Fitted on the run-in period"), fit.run_in, fit.parameters),
            _fitted(
                msg("Fitted on all weeks up to {week}, and used after it", week=batch.through), fit.live, fit.parameters
            ),
        ]
        return {
            "disease": disease.panel.disease,
            "district": code,
            "batch": batch,
            "fit": fit,
            "settings": disease.settings.for_district(code),
            "record": disease.record(code),
            "scores": self._scores_by_district[disease.panel.disease][code],
            "figures": self._figures(disease, code),
            "model_name": MODEL_NAMES[disease.model_name(code)],
            "pooled": [pooled.run_in.model, pooled.live.model] if pooled else [],
            "models": [] if pooled and self.site.large else models,
            "held_out": disease.held_out_kappa(code) if fit.search else None,
        }

    def _figures(self, disease: EwarsAssessment, code: str) -> list[ChartFigure]:
        site, row = self.site, disease.panel.row_of[code]
        begun = np.maximum.accumulate(~np.isnan(disease.panel.cases[row]))
        phase = disease.phase[row]
        spans: dict[Phase | str, np.ndarray] = {
            Phase.RUN_IN: begun & (phase == Phase.RUN_IN),
            Phase.EVALUATION: begun & (phase == Phase.EVALUATION),
        }
        if all(weeks.any() for weeks in spans.values()):
            spans["both"] = begun & (phase != Phase.LIVE)
        if site.large:
            spans = {Phase.EVALUATION: spans[Phase.EVALUATION]}
        charts = EwarsCharts(disease, code, site.language, site.small_counts)
        columns = {name: np.flatnonzero(weeks) for name, weeks in spans.items() if weeks.any()}
        views = (charts.calibration(slice(at[0], at[-1] + 1), name) for name, at in columns.items())
        return [*map(site.gallery.add_for_browser, views)]


def _fitted(title: Message, stage: ChannelFit, parameters: Parameters) -> FittedModel:
    model = stage.model
    if not isinstance(model, ClassicModel):
        return FittedModel(title, (), NO_MODEL[model])
    length = model.season_length
    blocks = [
        SeasonBlock(at * length + 1, min((at + 1) * length, WEEKS_A_YEAR), block)
        for at, block in enumerate(model.blocks)
    ]
    fitted = {term.indicator for term in model.terms}
    return FittedModel(title, blocks, left_out=[name for name in parameters.indicators if name not in fitted])
