"""`season: {joint: true}`: gathers what the joint model needs, and fits it."""

from dataclasses import dataclass

import numpy as np

from ewars.analysis.season.covariates import covariates_of, named
from ewars.analysis.season.file import JointFit
from ewars.analysis.season.geography import Geography, Nearness
from ewars.analysis.season.places import Places
from ewars.core.progress import Progress
from ewars.methods.season.crude import FEWEST_WEEKS_A_YEAR
from ewars.methods.season.joint.fit import Together, fit_together
from ewars.methods.season.summary import UNREPEATED
from ewars.settings.project import Project

_POOLED: dict[Nearness, str] = {
    "borders": "by the map's borders",
    "coordinates": "by their coordinates",
    "parent": "by their parents",
    "latitude": "by their latitudes",
    "none": "all alike. A `map`, coordinates or parents would let near places count for more",
}


@dataclass(frozen=True, eq=False)
class JointPlan:
    places: Places
    names: list[str]
    nearness: Nearness
    together: Together

    def fit(self, progress: Progress) -> JointFit:
        settings, given = self.places.settings, self.together
        fits, shared = fit_together(
            given, self.places.year, settings.seed, settings.draws, settings.negative_binomial, progress
        )
        return JointFit(
            places=dict(zip(self.names, fits, strict=True)),
            nearness=self.nearness,
            covariates={name: dict(zip(self.names, values, strict=True)) for name, values in given.covariates.items()},
            shared=shared,
        )


def plan_joint(project: Project, places: Places, progress: Progress) -> JointPlan | None:
    """Whatever is wrong is said here, before any time is spent on sampling."""
    disease, rows = places.panel.disease, np.flatnonzero(places.crude.enough[:-1])
    if len(rows) < 2:
        progress.warn(
            f"{project.where('diseases', disease, 'season', 'joint')}: `{disease}` has enough years and cases in fewer "
            "than two places, so there is no joint fit. With more places, `by: region` may give them enough."
        )
        return None
    names, covariates = [places.names[row] for row in rows], covariates_of(project, places, rows)
    nearness, correlation, alone = Geography(project, places).correlation(rows)
    progress.say(f"{disease}: {len(rows):,} places are pooled {_POOLED[nearness]}.")
    if alone.any():
        islands = named([project.district_name(places.names[row]) for row in rows[alone]])
        progress.say(f"{disease}: without a neighbour, these lean on the country as a whole: {islands}.")
    series = [places.series(row) for row in rows.tolist()]
    counted = np.array([np.bincount(own.year, own.seen) for own in series]) >= FEWEST_WEEKS_A_YEAR
    for name, values in covariates.anomalies.items():
        if gaps := np.count_nonzero(np.isnan(values) & counted):
            progress.warn(
                f"{disease}: `{name}` has too few weeks in {gaps:,} of the places' {counted.sum():,} years. "
                "Those count as usual years."
            )
    # A season that comes back in the whole country vouches for a place with too few cases to show that by itself.
    crude_p = places.crude.p[rows] if places.crude.p[-1] > UNREPEATED else np.minimum(places.crude.p[rows], UNREPEATED)
    anomalies = {name: np.nan_to_num(values) for name, values in covariates.anomalies.items()}
    return JointPlan(places, names, nearness, Together(series, crude_p, correlation, covariates.of_places, anomalies))
