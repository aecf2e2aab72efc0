"""`ewars season`: fits the model to every place of the diseases that ask for it, and saves the result."""

import zlib
from collections.abc import Sequence

import numpy as np

from ewars.analysis.season.current import fit_settings
from ewars.analysis.season.file import Damaged, DiseaseFit, fits_path, load_fits, save_fits
from ewars.analysis.season.joint import JointPlan, plan_joint
from ewars.analysis.season.places import Places, asking, places_of
from ewars.core.errors import InputError, did_you_mean
from ewars.core.parallel import spread
from ewars.core.places import COUNTRY
from ewars.core.progress import SILENT, Progress
from ewars.core.table import WeeklyTable
from ewars.gather import gather
from ewars.gather.case_arrays import CaseArrays
from ewars.methods.season.crude import FEWEST_CASES, FEWEST_YEARS
from ewars.methods.season.summary import fit_place
from ewars.settings.cluster import workers
from ewars.settings.project import Project

WORTH_WORKERS = 3
"""Starting the workers takes about as long as one place."""
MANY_PLACES = 300


def fit_seasons(
    project: Project, diseases: Sequence[str] = (), week: int | None = None, progress: Progress = SILENT
) -> dict[str, DiseaseFit]:
    """Each disease is saved as soon as it is done. The project is not locked: a weekly build can go on meanwhile."""
    chosen = _chosen(project, diseases)
    path = fits_path(project)
    try:
        load_fits(path)
    except Damaged:
        progress.warn(f"{path} is damaged, and is replaced.")
        save_fits({}, path)
    table = gather(project, week)
    found = {key: places_of(project, table, key) for key in chosen}
    short = [
        f"{project.where('diseases', key, 'season')}: `{key}` has too little to fit. "
        f"A season needs {FEWEST_YEARS} years of weekly counts and {FEWEST_CASES} cases."
        for key, places in found.items()
        if not places.crude.enough.any()
    ]
    if len(short) == len(found):
        raise InputError(*short)
    for problem in short:
        progress.warn(problem)
    found = {key: places for key, places in found.items() if places.crude.enough.any()}
    plans = {key: plan_joint(project, places, progress) for key, places in found.items() if places.settings.joint}
    fits = {}
    with workers(project):
        for key, places in found.items():
            fits[key] = _fit_disease(project, table, places, plans.get(key), progress)
            save_fits(load_fits(path) | {key: fits[key]}, path)
    return fits


def _chosen(project: Project, diseases: Sequence[str]) -> list[str]:
    known = list(asking(project))
    if not known:
        raise InputError(
            f"{project.where('diseases')}: no disease asks for the season analysis. "
            "Add `season: {}` under one, or `season: {starts_week: 6}` with a week of its low season."
        )
    if unknown := [key for key in diseases if key not in known]:
        raise InputError(*(f"--disease: `{key}` has no `season:`. {did_you_mean(key, known)}" for key in unknown))
    return list(dict.fromkeys(diseases)) or known


def _fit_disease(
    project: Project, table: WeeklyTable, places: Places, plan: JointPlan | None, progress: Progress
) -> DiseaseFit:
    panel, settings, year = places.panel, places.settings, places.year
    assert places.span is not None
    only_place = len(places.names) == 2 and np.array_equal(places.cases[0], places.cases[1], equal_nan=True)
    tasks = {
        name: (
            places.series(row),
            year,
            float(places.crude.p[row]),
            # By its name, so that a place's draws do not change when others come or go.
            (settings.seed, zlib.crc32(name.encode())),
            settings.draws,
            settings.negative_binomial,
        )
        for name, row in places.row_of.items()
        if places.crude.enough[row] and not (only_place and name == COUNTRY.name)
    }
    if len(tasks) > MANY_PLACES:
        progress.say(f"{len(tasks):,} places take a few seconds each. `by: region` or `cluster:` makes it quicker.")
    label = f"Fitting the seasons of {panel.disease}"
    results = spread(fit_place, list(tasks.values()), progress, label, worth_it=len(tasks) >= WORTH_WORKERS)
    fitted = dict.fromkeys(places.names) | dict(zip(tasks, results, strict=True))
    if only_place:
        fitted[COUNTRY.name] = fitted[places.names[0]]
    listed, (first, last) = CaseArrays.of(table, panel.disease), places.span
    through = max(last, min(int(listed.report_week.max()), panel.last)) if listed else last
    return DiseaseFit(
        made=project.today(),
        calendar=project.calendar.name,
        settings=fit_settings(project, places),
        starts_week=year.starts_week,
        first=project.calendar.week(first),
        last=project.calendar.week(last),
        through=project.calendar.week(through),
        places=fitted,
        joint=plan.fit(progress) if plan else None,
    )
