"""Runs a project's backtest, and stores it. Each detector replays its own method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ewars.analysis.backtest.cases import CaseBacktest, replay_cases
from ewars.analysis.backtest.levels import HINDSIGHT_WEEKS, LevelBacktest
from ewars.analysis.backtest.years import years_to_replay
from ewars.analysis.calibration.file import calibration_path, load_calibration
from ewars.analysis.calibration.refresh import calibrate_panel
from ewars.analysis.forecast.export import COLUMNS as CASE_COLUMNS
from ewars.analysis.track_record import TrackRecords, refuse_newer, save_records
from ewars.core.errors import InputError
from ewars.core.levels import Level
from ewars.core.parallel import spread
from ewars.core.progress import SILENT, Progress
from ewars.core.spreadsheets import write_csv
from ewars.core.table import Panel
from ewars.core.weeks import named_years
from ewars.detectors import DETECTORS
from ewars.detectors.base import Batch, CalibrationJob, ForecastBacktest
from ewars.detectors.level_record import fingerprint
from ewars.gather import GatheredTable, gather
from ewars.methods.holding import Levels
from ewars.settings.cluster import workers
from ewars.settings.disease import DiseaseSettings
from ewars.settings.lock import locked
from ewars.settings.project import Project

FORECAST_COLUMNS = ["disease", "district", "year", "week", "model", "probability", "alarm", "signal", "outbreak_period"]
LEVEL_COLUMNS = ["disease", "district", "year", "week", "rules", "level"]
_WORTH_WORKERS = 300
"""From this many district-years on, starting the workers pays."""


@dataclass(frozen=True, eq=False)
class DiseaseBacktest:
    levels: LevelBacktest | None = None
    forecasts: ForecastBacktest | None = None
    """The outbreak probabilities."""
    cases: CaseBacktest | None = None

    def summarise(self, progress: Progress) -> None:
        for part in (self.levels, self.forecasts, self.cases):
            if part:
                part.summarise(progress)


def backtest(
    project: Project, years: Sequence[int] | None = None, out: Path | None = None, *, progress: Progress = SILENT
) -> dict[str, DiseaseBacktest]:
    """Replays `years` of every disease with levels or a case forecast, and saves the track record.

    With `out`, it also writes the replayed weeks in that folder. The calibration is untouched.
    """
    if out and (blocked := next((path for path in (out, *out.parents) if path.is_file()), None)):
        raise InputError(f"--out: {blocked} is a file. Name a folder.")
    with locked(project), workers(project):
        refuse_newer(project)
        results = _replay_diseases(project, years, progress)
        forecasts = {key: result.forecasts for key, result in results.items() if result.forecasts}
        levels = {key: result.levels for key, result in results.items() if result.levels}
        cases = {key: result.cases for key, result in results.items() if result.cases}
        if out:
            write_csv(out / "backtest.csv", FORECAST_COLUMNS, chain(*(own.frames() for own in forecasts.values())), 6)
            write_csv(out / "levels.csv", LEVEL_COLUMNS, chain(*(own.frames() for own in levels.values())))
            write_csv(out / "forecasts.csv", CASE_COLUMNS, chain(*(own.frames() for own in cases.values())))
        records = TrackRecords(
            {key: own.record for key, own in forecasts.items()},
            {key: own.record for key, own in levels.items() if own.record},
            {key: own.record for key, own in cases.items()},
        )
        save_records(project, records)
    return results


def _replay_diseases(project: Project, asked: Sequence[int] | None, progress: Progress) -> dict[str, DiseaseBacktest]:
    saved, table = load_calibration(calibration_path(project)), gather(project)
    batches = saved.following(table.identities).batches if saved and saved.calendar == project.calendar.name else {}
    results: dict[str, DiseaseBacktest] = {}
    problems: list[str] = []
    for key, panel in table.panels.items():
        settings = project.disease(key)
        if max(settings.levels).raised and not settings.each_case_is_news:
            own = [batch for batch in batches.get(key, ()) if batch.method == settings.method]
            try:
                results[key] = _replay(project, table, key, own, asked, progress)
            except InputError as error:
                problems += error.problems
        if settings.forecast_weeks:
            try:
                cases = replay_cases(project, panel.settled(), asked, progress)
                results[key] = replace(results.get(key, DiseaseBacktest()), cases=cases)
            except InputError as error:
                problems += error.problems
    if not results:
        raise InputError(
            *problems or [f"{project.where('diseases')}: a backtest needs a disease with thresholds or a forecast."]
        )
    for problem in problems:
        progress.warn(problem)
    return results


def _replay(
    project: Project,
    table: GatheredTable,
    disease: str,
    batches: Sequence[Batch[Any]],
    asked: Sequence[int] | None,
    progress: Progress,
) -> DiseaseBacktest:
    settings, panel = project.disease(disease), table.panels[disease].settled()
    detector = DETECTORS[settings.method]
    years = years_to_replay(panel, settings, detector.tuned_through(panel, settings, batches), asked, progress)
    panel = panel.ending_at(panel.counted_span[1] if panel.counted_span else panel.last)
    auto = any(batch.auto for batch in batches)
    seen = panel.ending_at(min(panel.calendar.year_span(years[-1])[1] + HINDSIGHT_WEEKS, panel.last))
    replayed = {
        own.rules_name: _replay_levels(project, table, seen, own, years, progress, auto=auto and own is settings)
        for own in (settings, *detector.rivals(settings))
    }
    ladder = [level for level in settings.levels if level.raised]
    levels = LevelBacktest(seen, years, replayed, ladder, fingerprint(settings, auto=auto), project.parents)
    job = CalibrationJob(False, project.parents, progress)
    return DiseaseBacktest(levels, detector.backtest_forecasts(panel, settings, batches, years, job))


def _replay_levels(
    project: Project,
    table: GatheredTable,
    panel: Panel,
    settings: DiseaseSettings,
    years: Sequence[int],
    progress: Progress,
    *,
    auto: bool,
) -> Levels:
    """Each year's levels from a calibration on the years before it."""
    job = CalibrationJob(auto, project.parents)
    calibrate = partial(
        calibrate_panel, settings, project.today(), districts=panel.districts, job=job, identities=table.identities
    )
    spans = [(first, min(last, panel.last)) for first, last in map(panel.calendar.year_span, years)]
    tasks = [(panel.ending_at(last), settings, first, calibrate) for first, last in spans]
    label = f"Replaying the levels of {panel.disease} in {named_years(years)} ({settings.rules_name})"
    worth_it = auto or len(panel.districts) * len(years) > _WORTH_WORKERS
    parts = spread(DETECTORS[settings.method].replay, tasks, progress, label, worth_it=worth_it)
    levels = np.full(panel.cases.shape, Level.NO_DATA, dtype=np.int8)
    for (first, last), part in zip(spans, parts, strict=True):
        levels[:, first - panel.first : last - panel.first + 1] = part
    return levels
