"""Brings the cache up to date for every district that has a station or coordinates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date

from filelock import FileLock, Timeout

from ewars.analysis.calibration.file import Calibration, calibration_path, load_calibration
from ewars.app.weather import advice
from ewars.app.weather.counts import own_table
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.core.table import WeeklyTable
from ewars.settings.project import Project
from ewars.weather.cache import cache_path, open_cache
from ewars.weather.clients.ghcn_days import is_station_id
from ewars.weather.clients.web import Absent
from ewars.weather.files import downloaded
from ewars.weather.join import with_weather
from ewars.weather.period import check_dates, counted_days, days_to_fetch
from ewars.weather.places import Gauge, Origin, Point, origins
from ewars.weather.refresh import Outcome, Refresh

_MOST_LINES = 10


def weather_in_use(project: Project) -> bool:
    """Whether the weekly round should fetch. Coordinates alone do not ask for weather: they also place a district."""
    settings, districts = project.settings.weather, project.settings.districts
    if settings.automatic is not None:
        return settings.automatic
    if not any(origins(project, code) for code in districts):
        return False
    if settings.model_fields_set or any(district.station for district in districts.values()):
        return True
    if not cache_path(project).exists():
        return False
    with open_cache(project) as cache:
        return cache.has_records()


def fetch_weather(
    project: Project,
    first: date | None,
    last: date | None,
    progress: Progress,
    *,
    again: bool = False,
    wait: bool = False,
) -> None:
    """Raises InputError on an outage, after saving all that it got."""
    check_dates(first, last, project.today())
    table = _table(project, progress, needed=first is None)
    users, counted = _districts_by_origin(project, table, progress), counted_days(table) if table else None
    spans, files = days_to_fetch(first, last, counted, project.today()), downloaded(project)
    gauges = [origin for origin in users if isinstance(origin, Gauge)]
    own = [days for gauge in gauges if (days := files.station(gauge.station))]
    calibration = _calibration(project)
    before = with_weather(table, project) if table and calibration else None

    periods = " and ".join(f"{date.fromordinal(start)} to {date.fromordinal(end)}" for start, end in spans)
    progress.say(f"Weather from {periods}.")
    with _only_fetch(project), open_cache(project, create=True) as cache:
        refresh = Refresh(project, cache, spans, counted[1] if counted else None, again, progress)
        refresh.stations([gauge for gauge in gauges if gauge.station not in files.stations])
        refresh.points([origin for origin in users if isinstance(origin, Point)], wait=wait)

    outcome = refresh.outcome
    read = [f"Station {days.station}: read from your file, which ends on {days.daily.last_observed}." for days in own]
    outcome.remarks += [remark for days in own for remark in days.remarks(spans)]
    for line in (*_shortened(read), *_shortened(outcome.remarks), *_summary(outcome, len(users) - len(own))):
        progress.say(line)
    if table and (outcome.fetched or not outcome.failures):
        _advise(project, table, before, calibration, progress)
    if outcome.failures:
        raise InputError(*_problems(project, outcome, users))


def _table(project: Project, progress: Progress, *, needed: bool) -> WeeklyTable | None:
    try:
        return own_table(project)
    except InputError as error:
        if needed:
            raise
        progress.warn(f"The counts cannot be read, so the weather is not compared with them. {error.problems[0]}")
        return None


def _calibration(project: Project) -> Calibration | None:
    """One that cannot serve is the build's to report."""
    try:
        saved = load_calibration(calibration_path(project))
    except InputError:
        return None
    return saved if saved and saved.calendar == project.calendar.name else None


def _districts_by_origin(project: Project, table: WeeklyTable | None, progress: Progress) -> dict[Origin, list[str]]:
    users, unplaced, problems = defaultdict(list), [], []
    for code in table.districts if table and table.districts else project.settings.districts:
        if not (found := origins(project, code)):
            unplaced.append(code)
        for origin in found:
            users[origin].append(code)
            if isinstance(origin, Gauge) and not is_station_id(origin.station):
                problems.append(
                    f"{project.where('districts', code, 'station')}: `{project.settings.districts[code].station}` is "
                    "not a station id such as RQW00011641. `ewars weather stations` lists them; downloaded files are "
                    "named under `weather:`, in `files`."
                )
    if not users:
        problems.append(
            f"{project.where('districts')}: no district has a `station`, or `latitude` and `longitude`, so there is no "
            "weather to fetch. Add them under `districts:`; `ewars weather stations` finds a station."
        )
    if problems:
        raise InputError(*problems)
    if unplaced:
        progress.say(f"No weather is fetched for {advice.some(unplaced)}, with no `station` and no coordinates.")
    return users


@contextmanager
def _only_fetch(project: Project) -> Iterator[None]:
    """Holds a lock that keeps out other fetches.

    It is not the project's own lock: a backfill can take days, and builds go on meanwhile.
    """
    project.state.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(project.state / "weather.lock", timeout=0):
            yield
    except Timeout:
        raise InputError(f"Weather is already being fetched for {project.file.name}. Wait for that to end.") from None


def _summary(outcome: Outcome, online: int) -> Iterator[str]:
    if online:
        fetched, left = len(outcome.fetched - outcome.unfinished), len(outcome.unfinished)
        counts = {"fetched": fetched, "already up to date": online - fetched - left, "unfinished": left}
        yield "Places: " + ", ".join(f"{count:,} {what}" for what, count in counts.items() if count) + "."


def _advise(
    project: Project,
    table: WeeklyTable,
    before: WeeklyTable | None,
    calibration: Calibration | None,
    progress: Progress,
) -> None:
    after = with_weather(table, project)
    for line in (*advice.coverage(project, after), *advice.other_names(project, after)):
        progress.say(line)
    for finding in after.findings[len(table.findings) :]:
        (progress.warn if finding.severity == "warning" else progress.say)(finding)
    outdated = advice.outdated_calibrations(project, calibration, before, after) if calibration and before else ()
    for line in (*advice.unmeasured(project, after), *outdated):
        progress.warn(line)


def _problems(project: Project, outcome: Outcome, users: Mapping[Origin, Sequence[str]]) -> list[str]:
    problems = []
    for origin, failure in outcome.failures:
        if isinstance(failure, Absent) and isinstance(origin, Gauge):
            where = project.where("districts", users[origin][0], "station")
            problems.append(f"{where}: {failure} Check the id with `ewars weather stations`.")
        else:
            problems.append(str(failure))
    waiting = dict.fromkeys(code for origin, codes in users.items() if origin in outcome.unfinished for code in codes)
    return [
        *_shortened(list(dict.fromkeys(problems))),
        f"The weather of {advice.some(list(waiting))} is not up to date. Nothing is lost, and `ewars build` works with "
        "what there is. Run `ewars weather fetch` again later: it goes on from here.",
    ]


def _shortened(lines: Sequence[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], *([f"… and {more:,} more like these."] if more > 0 else [])]
