"""What a user should do after a fetch, told from the weekly table as it was before and is now."""

from collections.abc import Iterator, Sequence

import numpy as np

from ewars.analysis.calibration.file import Calibration
from ewars.core.table import WeeklyTable
from ewars.settings.project import Project
from ewars.settings.weather import MEASURES
from ewars.weather.join import use_the_model
from ewars.weather.places import Gauge, origins

_WEEKS_THAT_MATTER = 8
"""A calibration that lacked fewer weeks of weather than this has learnt much the same."""
_NAMED = 5


def some(codes: Sequence[str]) -> str:
    if len(codes) == 1:
        return f"district {codes[0]}"
    return f"{len(codes):,} districts ({', '.join(codes[:_NAMED])}{', …' if len(codes) > _NAMED else ''})"


def coverage(project: Project, table: WeeklyTable) -> Iterator[str]:
    """How many of the weeks with a count have each weather indicator, from any source."""
    for name in project.settings.weather.names.columns:
        counted = known = 0
        for panel in table.panels.values():
            with_count = ~np.isnan(panel.cases)
            counted += int(with_count.sum())
            known += int((with_count & ~np.isnan(panel.indicator(name))).sum())
        if counted:
            yield f"{name}: known for {known:,} of the {counted:,} weekly counts."


def unmeasured(project: Project, table: WeeklyTable) -> Iterator[str]:
    """Indicators that a disease needs, and that a district's station has never given."""
    for measure, name in enumerate(project.settings.weather.names.columns):
        lacking = {
            code: None
            for key, panel in table.panels.items()
            if panel.counted_span
            for code, values in zip(panel.districts, panel.indicator(name), strict=True)
            if np.isnan(values).all()
            and name in project.disease(key).for_district(code).indicators_used()
            and any(isinstance(origin, Gauge) and measure in rows for origin, rows in origins(project, code).items())
        }
        if lacking:
            yield (
                f"In {some(list(lacking))}, the station gives no {name} for the weeks of the counts. "
                f"{use_the_model(measure)}."
            )


def other_names(project: Project, table: WeeklyTable) -> Iterator[str]:
    """Fetched weather does nothing for a disease that knows the same measure by another name."""
    used = {name: key for key in table.panels for name in project.disease(key).indicators_used()}
    for measure, column in zip(MEASURES, project.settings.weather.names.columns, strict=True):
        alike = [name for name in used if project.settings.indicator(name).measures(name).name == measure]
        if alike and column not in used:
            yield (
                f"{used[alike[0]]} uses `{alike[0]}`, but the fetched {measure} is called `{column}`. To continue "
                f"`{alike[0]}` with it, set `names: {{{measure}: {alike[0]}}}` under `weather:`."
            )


def outdated_calibrations(
    project: Project, calibration: Calibration, before: WeeklyTable, after: WeeklyTable
) -> Iterator[str]:
    """New data alone never changes a calibration, so one that was made without this weather stays without it."""
    for key, panel in after.panels.items():
        disease = project.disease(key)
        codes: dict[str, None] = {}
        for name in project.settings.weather.names.columns:
            gained = (
                ~np.isnan(panel.cases) & ~np.isnan(panel.indicator(name)) & np.isnan(before.panels[key].indicator(name))
            )
            for batch in calibration.batches.get(key, ()):
                enough = gained[:, panel.weeks <= panel.calendar.index(batch.through)].sum(axis=1) >= _WEEKS_THAT_MATTER
                codes |= {
                    code: None
                    for code in batch.districts
                    if code in panel.row_of
                    and enough[panel.row_of[code]]
                    and name in disease.for_district(code).indicators_used()
                }
        if codes:
            yield (
                f"The calibration of {key} in {some(list(codes))} was made before this weather arrived, and has not "
                "learnt from it. Run `ewars calibrate`."
            )
