"""Makes calibrations, and decides when a saved one still serves. New data alone never moves a threshold."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.analysis.calibration.file import (
    Calibration,
    calibration_path,
    changing_calibration,
    load_calibration,
    save_calibration,
)
from ewars.analysis.calibration.replaced import set_aside, set_aside_in_calendar
from ewars.core.progress import SILENT, Progress
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors import DETECTORS
from ewars.detectors.base import Batch, CalibrationJob
from ewars.gather import GatheredTable
from ewars.settings.disease import DiseaseSettings
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store.archive import latest_editions

REWRITTEN = 0.2
"""A past whose total has moved by this share, and by as many cases as `REWRITTEN_CASES`, is no longer the same past."""
REWRITTEN_CASES = 20
ARRIVED_WEEKS = 8
"""Past weeks that must have gained their indicators for a calibration to be behind."""
_OTHER_SETTINGS = "the settings have changed"
_OTHER_PARTS = "districts have been merged or split"
_MORE_HISTORY = "there was too little history before"


def calibrate_all(project: Project, table: GatheredTable, *, auto: bool, progress: Progress) -> Calibration:
    """A new calibration of every disease that needs one. It is not saved."""
    job = CalibrationJob(auto, project.parents, progress)
    batches = {
        panel.disease: calibrate_panel(
            project.disease(panel.disease), project.today(), panel, panel.districts, job, table.identities
        )
        for panel in _to_calibrate(project, table)
    }
    return Calibration(project.calendar.name, batches)


def refresh_calibration(project: Project, table: GatheredTable, progress: Progress = SILENT) -> Calibration:
    """The saved calibration, made good for the districts that it does not serve.

    The result is saved, unless the table looks back at an earlier week. What it replaces is set aside, and is used
    again if the settings return to what they were.
    """
    with changing_calibration(project):
        return _refreshed(project, table, progress)


def _refreshed(project: Project, table: GatheredTable, progress: Progress) -> Calibration:
    path = calibration_path(project)
    on_disk = load_calibration(path)
    other_calendar = on_disk is not None and on_disk.calendar != project.calendar.name
    saved = Calibration(project.calendar.name) if on_disk is None or other_calendar else on_disk
    batches = dict(saved.following(table.identities).batches)
    replaces = other_calendar or _size(batches) < _size(saved.batches)
    changed, looks_back = False, table.looks_back
    for panel in _to_calibrate(project, table):
        old = list(batches.get(panel.disease, ()))
        looks_back |= any(_sees_ahead(batch, table) for batch in old)
        if redo := _districts_to_redo(project, table, panel, old):
            changed, replaces = True, replaces or not redo.keys().isdisjoint((_OTHER_SETTINGS, _OTHER_PARTS))
            batches[panel.disease] = _made_good(project, table, panel, old, redo, progress)
        _warn_if_outdated(project, panel, batches.get(panel.disease, ()), progress)
    calibration = Calibration(project.calendar.name, batches)
    if changed and looks_back:
        progress.say("This calibration serves the earlier week only, and is not saved.")
    elif changed:
        if replaces:
            progress.warn(
                f"Thresholds have changed. The calibration before is kept in {set_aside(project)}, and comes back "
                "if the settings return to what they were."
            )
        elif on_disk is None and latest_editions(project, project.calendar.week(table.week), 1):
            progress.warn(
                f"{path} is missing, although bulletins have been published, so thresholds may have changed. If it "
                "was lost, put it back from a backup (`ewars restore`), and build again."
            )
        save_calibration(calibration, path)
        progress.say(f"Saved the calibration in {path}.")
    return calibration


def _size(batches: Mapping[str, Sequence[Batch[Any]]]) -> int:
    return sum(len(batch.cases) for own in batches.values() for batch in own)


def _made_good(
    project: Project,
    table: GatheredTable,
    panel: Panel,
    old: Sequence[Batch[Any]],
    redo: Mapping[str, Sequence[str]],
    progress: Progress,
) -> list[Batch[Any]]:
    """The `old` batches, with the districts of `redo` from a calibration that was set aside, or else made anew."""
    again = {code for codes in redo.values() for code in codes}
    batches = [batch.only(set(batch.districts) - again) for batch in old if not again.issuperset(batch.districts)]
    wanted = again - set(redo.get(_MORE_HISTORY, ()))
    for path, earlier in set_aside_in_calendar(project) if wanted else ():
        kept = earlier.following(table.identities).batches.get(panel.disease, ())
        unfit = {code for codes in _districts_to_redo(project, table, panel, kept).values() for code in codes}
        if back := wanted - unfit:
            progress.say(f"The calibration of {panel.disease} in {_count(sorted(back))} comes back from {path}.")
            batches += [batch.only(back) for batch in kept if not back.isdisjoint(batch.districts)]
            again, wanted = again - back, wanted - back
    for why, codes in redo.items():
        if codes := [code for code in codes if code in again]:
            progress.say(f"Calibrating {panel.disease} in {_count(codes)}: {why}.")
    searched = {code for batch in old if batch.auto for code in batch.districts}
    for auto in (False, True):
        codes = [code for code in panel.districts if code in again and (code in searched) == auto]
        batches += calibrate_panel(
            project.disease(panel.disease),
            project.today(),
            panel,
            codes,
            CalibrationJob(auto, project.parents, progress),
            table.identities,
        )
    return batches


def _to_calibrate(project: Project, table: GatheredTable) -> list[Panel]:
    return [
        panel.settled().with_inherited()
        for key, panel in table.panels.items()
        if DETECTORS[project.disease(key).method].fit_type is not None and panel.districts
    ]


def calibrate_panel(
    disease: DiseaseSettings,
    today: date,
    panel: Panel,
    districts: Sequence[str],
    job: CalibrationJob,
    identities: Identities,
) -> list[Batch[Any]]:
    """Returns a batch for each group of `districts` that share their settings."""
    panel = panel.with_span(panel.first, _through(panel))
    groups: dict[str, list[str]] = defaultdict(list)
    shared = json.dumps(disease.for_calibration(as_typed=True))
    for code in districts:
        own = disease.for_district(code)
        groups[shared if own is disease else json.dumps(own.for_calibration(as_typed=True))].append(code)
    totals, batches = np.nansum(panel.cases, axis=1), []
    for typed, codes in groups.items():
        # The fits are tiny: threads would only wait for each other.
        with threadpool_limits(1):
            fit = DETECTORS[disease.method].calibrate(panel, codes, disease.for_district(codes[0]), job)
        cases = {code: round(totals[panel.row_of[code]]) for code in codes}
        through = panel.calendar.week(panel.last)
        batch = Batch(disease.method, today, through, job.auto, json.loads(typed), cases, fit)
        parts = {code: former for code in codes if (former := identities.parts(code))}
        batches.append(replace(batch, indicated=_indicated(panel, disease, batch), parts=parts))
    return batches


def _indicated(panel: Panel, disease: DiseaseSettings, batch: Batch[Any]) -> dict[str, int]:
    names = disease.for_district(batch.districts[0]).indicators_used()
    seen = ~np.isnan(panel.cases) & (panel.weeks <= panel.calendar.index(batch.through))
    for name in names:
        seen &= ~np.isnan(panel.indicator(name))
    return {code: int(seen[panel.row_of[code]].sum()) for code in batch.districts if names and code in panel.row_of}


def _through(panel: Panel) -> int:
    return panel.counted_span[1] if panel.counted_span else panel.last


def _sees_ahead(batch: Batch[Any], table: GatheredTable) -> bool:
    """Whether the batch has learnt from weeks after those of a look back.

    That the latest rows have gone missing from a file moves no threshold.
    """
    return table.timeline.until is not None and table.calendar.index(batch.through) > table.timeline.until


def _districts_to_redo(
    project: Project, table: GatheredTable, panel: Panel, batches: Sequence[Batch[Any]]
) -> dict[str, list[str]]:
    """The districts that need calibrating again, grouped by the reason."""
    disease, reasons = project.disease(panel.disease), {}
    for batch in batches:
        usual = batch.has_settings(disease)
        more_data = panel.calendar.index(batch.through) < _through(panel)
        unfitted = set(DETECTORS[batch.method].unfitted(batch.fit)) if more_data else set()
        ahead = _sees_ahead(batch, table)
        for code in batch.districts:
            if not (batch.has_settings(disease.for_district(code)) if code in disease.by_district else usual):
                reasons[code] = _OTHER_SETTINGS
            elif list(batch.parts.get(code, ())) != table.identities.parts(code):
                reasons[code] = _OTHER_PARTS
            elif ahead:
                reasons[code] = "the saved calibration has seen later weeks"
            else:
                reasons[code] = _MORE_HISTORY if code in unfitted else ""
    redo = defaultdict(list)
    for code in panel.districts:
        if why := reasons.get(code, "there is no calibration yet"):
            redo[why].append(code)
    return redo


def is_old(batch: Batch[Any], project: Project, week: int) -> bool:
    """Made over a year ago, or from data that ends over a year before `week`."""
    return (project.today() - batch.made).days > 365 or week - project.calendar.index(batch.through) > WEEKS_A_YEAR


def _warn_if_outdated(project: Project, panel: Panel, batches: Sequence[Batch[Any]], progress: Progress) -> None:
    in_use = [batch for batch in batches if not panel.row_of.keys().isdisjoint(batch.districts)]
    if old := [batch for batch in in_use if is_old(batch, project, panel.last)]:
        progress.warn(
            f"The calibration of {panel.disease} is over a year old: it was made on {old[0].made} from data up to "
            f"{old[0].through}. Run `ewars calibrate`."
        )
    enriched = [
        code
        for batch in in_use
        for code, weeks in _indicated(panel, project.disease(panel.disease), batch).items()
        if weeks >= batch.indicated.get(code, weeks) + ARRIVED_WEEKS
    ]
    if enriched:
        progress.warn(
            f"The calibration of {panel.disease} in {_count(enriched)} was made before much of its weather or other "
            "indicators arrived, and has not learnt from them. Run `ewars calibrate`."
        )
    rewritten = []
    for batch in in_use:
        totals = np.nansum(panel.cases[:, panel.weeks <= panel.calendar.index(batch.through)], axis=1)
        rewritten += [
            code
            for code, then in batch.cases.items()
            if code in panel.row_of and abs(totals[panel.row_of[code]] - then) > max(REWRITTEN * then, REWRITTEN_CASES)
        ]
    if rewritten:
        progress.warn(
            f"The past counts of {panel.disease} in {_count(rewritten)} are not those that the thresholds were made "
            "from. If the new counts are right, run `ewars calibrate`."
        )


def _count(districts: Sequence[str]) -> str:
    return f"district {districts[0]}" if len(districts) == 1 else f"{len(districts):,} districts"
