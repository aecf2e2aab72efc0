"""`method: ewars`: the endemic channel, a forecast of outbreaks, and the staged response."""

from collections.abc import Collection, Sequence
from typing import Any

from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.detectors.base import Batch, CalibrationJob, Detector
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.channel.backtest import Backtest, replay_years
from ewars.detectors.channel.backtest_plan import groups_of
from ewars.detectors.channel.calibrate import calibrate_districts
from ewars.detectors.channel.fit import EwarsFit
from ewars.detectors.channel.forecast import assess_districts
from ewars.detectors.channel.gain import say_what_graded_gains
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.summary import say_ewars_scores
from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.project import Project


class EwarsDetector(Detector[EwarsSettings, EwarsFit]):
    name = "ewars"
    fit_type = EwarsFit
    record_type = DiseaseRecord

    def calibrate(
        self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, job: CalibrationJob
    ) -> EwarsFit:
        return calibrate_districts(panel, districts, settings, job)

    def unfitted(self, fit: EwarsFit) -> Collection[str]:
        return [code for code, district in fit.districts.items() if not district.live.complete]

    def assess(
        self, panel: Panel, districts: Sequence[str], settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]
    ) -> EwarsAssessment:
        return assess_districts(panel, districts, settings, batches)

    def summarise(
        self, assessed: EwarsAssessment, before: Sequence[Batch[Any]], project: Project, progress: Progress
    ) -> None:
        say_ewars_scores(assessed, project, progress)
        if not (assessed.settings.given("rules") or assessed.settings.dashboard_compatible):
            say_what_graded_gains(assessed, progress)

    def rivals(self, settings: EwarsSettings) -> list[DiseaseSettings]:
        return [settings.under_other_rules()]

    def tuned_through(self, panel: Panel, settings: EwarsSettings, batches: Sequence[Batch[EwarsFit]]) -> int | None:
        groups = groups_of(panel, settings, batches)
        return min((week for group in groups for week in group.searched_through.values()), default=None)

    def backtest_forecasts(
        self,
        panel: Panel,
        settings: EwarsSettings,
        batches: Sequence[Batch[EwarsFit]],
        years: Sequence[int],
        job: CalibrationJob,
    ) -> Backtest:
        groups = groups_of(panel, settings, batches)
        if any(group.settings.dashboard_compatible for group in groups):
            job.progress.say(
                f"{panel.disease} is replayed without `dashboard_compatible`, whose rules take silence for calm."
            )
        return replay_years(panel, groups, job.parents, years, job.progress)
