"""Runs a project's backtest, and stores it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ewars.analysis.backtest.plan import Group, groups_of
from ewars.analysis.backtest.result import COLUMNS, Backtest
from ewars.analysis.backtest.years import MOST_BY_DEFAULT, named, possible_years
from ewars.analysis.calibration.file import calibration_path, load_calibration
from ewars.analysis.track_record import refuse_newer, save_records
from ewars.core.errors import InputError
from ewars.core.parallel import spread
from ewars.core.progress import SILENT, Progress
from ewars.core.spreadsheets import write_csv
from ewars.core.table import Panel
from ewars.detectors.channel.record import DiseaseRecord, Setup
from ewars.detectors.channel.replay import Replay
from ewars.gather import gather
from ewars.settings.cluster import workers
from ewars.settings.lock import locked
from ewars.settings.methods.channel import EwarsSettings
from ewars.settings.project import Project

_WORTH_WORKERS = 1000
"""District-years."""


def backtest(
    project: Project, years: Sequence[int] | None = None, out: Path | None = None, *, progress: Progress = SILENT
) -> dict[str, DiseaseRecord]:
    """Replays `years` of every disease with `method: ewars`, and saves the track record. The calibration is untouched.

    With `out`, it also writes `backtest.csv` in that folder.
    """
    if out and (blocked := next((path for path in (out, *out.parents) if path.is_file()), None)):
        raise InputError(f"--out: {blocked} is a file. Name a folder.")
    with locked(project), workers(project):
        refuse_newer(project)
        results = _replay_diseases(project, years, progress)
        records = {key: result.record() for key, result in results.items()}
        if out:
            write_csv(out / "backtest.csv", COLUMNS, (f for result in results.values() for f in result.frames()), 6)
        save_records(project, records)
    return records


def _replay_diseases(project: Project, asked: Sequence[int] | None, progress: Progress) -> dict[str, Backtest]:
    saved, table = load_calibration(calibration_path(project)), gather(project)
    batches = saved.following(table.identities).batches if saved and saved.calendar == project.calendar.name else {}
    results: dict[str, Backtest] = {}
    problems: list[str] = []
    for key, gathered in table.panels.items():
        if not isinstance(settings := project.disease(key), EwarsSettings):
            continue
        panel = gathered.settled()
        groups = groups_of(panel, settings, [batch for batch in batches.get(key, ()) if batch.method == "ewars"])
        try:
            years = _years(panel, settings, groups, asked, progress)
        except InputError as error:
            problems += error.problems
            continue
        if any(group.settings.dashboard_compatible for group in groups):
            progress.say(f"{key} is replayed without `dashboard_compatible`, whose rules take silence for calm.")
        results[key] = replay_years(panel, groups, project.parents, years, progress)
    if not results:
        raise InputError(
            *problems or [f"{project.where('diseases')}: a backtest needs a disease with `method: ewars`."]
        )
    for problem in problems:
        progress.warn(problem)
    return results


def _years(
    panel: Panel, settings: EwarsSettings, groups: Sequence[Group], asked: Sequence[int] | None, progress: Progress
) -> list[int]:
    possible = possible_years(panel, ~panel.within(settings.exclude))
    why = "A year needs counts of its own, and two years of counts before it."
    if not possible:
        raise InputError(f"{panel.disease} has no year to replay. {why} Add earlier years.")
    if asked is None:
        seen = min((week for group in groups for week in group.searched_through.values()), default=panel.first - 1)
        unseen = [year for year in possible if panel.calendar.year_span(year)[0] > seen]
        return (unseen or possible)[-MOST_BY_DEFAULT:]
    years = [year for year in possible if year in asked]
    if not years:
        raise InputError(f"--years: {panel.disease} can be replayed in {named(possible)}, not {named(asked)}. {why}")
    if left_out := [year for year in asked if year not in years]:
        progress.warn(f"{panel.disease} cannot be replayed in {named(left_out)}. {why}")
    return years


def replay_years(
    panel: Panel, groups: Sequence[Group], parents: Mapping[str, str], years: Sequence[int], progress: Progress
) -> Backtest:
    end = panel.counted_span[1] if panel.counted_span else panel.last
    spans = [(first, min(last, end)) for first, last in map(panel.calendar.year_span, years)]
    tasks = [(group, panel, parents, *span) for group in groups for span in spans]
    searches = any(week >= spans[0][0] for group in groups for week in group.searched_through.values())
    worth_it = searches or len(panel.districts) * len(years) > _WORTH_WORKERS
    parts = spread(Group.replay, tasks, progress, f"Replaying {panel.disease} in {named(years)}", worth_it=worth_it)
    replayed = panel.with_span(spans[0][0], spans[-1][1])
    whole = Replay.blank(*replayed.cases.shape)
    for (group, _, _, first, last), part in zip(tasks, parts, strict=True):
        rows, columns = panel.rows(group.parameters), slice(first - replayed.first, last - replayed.first + 1)
        for name, values in vars(part).items():
            getattr(whole, name)[..., rows, columns] = values
    setups = {code: Setup.of(own, group.settings) for group in groups for code, own in group.parameters.items()}
    reach = max(setup.parameters.definition.horizon for setup in setups.values())
    return Backtest(replayed, whole, years, setups, panel.calendar.week(min(replayed.last + reach, end)))
