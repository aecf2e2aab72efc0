"""Two reasons for a raised level other than an outbreak: reports that came in together, and a lasting change."""

import json
from dataclasses import replace

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Week
from ewars.detectors.status import Status
from ewars.methods.backlogs import weeks_of_backlog
from ewars.methods.holding import Levels
from ewars.settings.disease import DiseaseSettings

HALF_A_YEAR = WEEKS_A_YEAR // 2


def with_backlog_named(status: Status, earlier: Floats, small: SmallCounts) -> Status:
    """`earlier` are the district's counts before the week. The level stays, since the cases may be new after all."""
    cases, usual, threshold = status.cases, status.usual, status.threshold
    if cases is None or usual is None or threshold is None or cases < threshold or small.hidden(cases):
        return status
    # A hidden count must not be narrowed down by being called one of few.
    if not (weeks := weeks_of_backlog(np.where(small.hidden(earlier), np.inf, earlier), cases, usual)):
        return status
    note = msg(
        "Likely a backlog: spread over {weeks} weeks, this count is about {mean} a week. Ask when the cases began.",
        weeks=weeks + 1,
        mean=round(cases / (weeks + 1)),
    )
    return replace(status.with_note(note), backlog=weeks)


def new_normal_note(panel: Panel, standing: Levels, settings: DiseaseSettings) -> Message | None:
    """What to say where the last of a district's `standing` levels has been raised for half a year or more."""
    if (found := _lasting(panel, standing, settings)) is None:
        return None
    return msg(
        "The level has been raised since {since}, for half a year or more. This may be the new normal, as when "
        "reporting has improved. To accept it, the national team can give this district the setting “{line}”.",
        since=found[0],
        line=found[1],
    )


def new_normal_warnings(panel: Panel, standing: Levels, settings: DiseaseSettings) -> list[str]:
    """The same for the terminal, with the lines to write for the first of the districts."""
    rows = np.flatnonzero((standing[:, -HALF_A_YEAR:] > Level.NONE).all(axis=1))
    codes = [panel.districts[row] for row in rows]
    if not codes or (found := _lasting(panel, standing[rows[0]], settings.for_district(codes[0]))) is None:
        return []
    more = f" and {len(codes) - 1:,} more" if codes[1:] else ""
    return [
        f"The level of {panel.disease} has been raised for half a year or more in district {codes[0]}{more}. If that "
        f"is the new normal and no epidemic, write `by_district: {{{json.dumps(codes[0], ensure_ascii=False)}: "
        f"{{{found[1]}}}}}` under the disease. Each district's page has its own line."
    ]


def _lasting(panel: Panel, standing: Levels, settings: DiseaseSettings) -> tuple[Week, str] | None:
    """The week since which the level has been raised, and the setting that accepts it."""
    began = int(np.flatnonzero(standing <= Level.NONE).max(initial=-1)) + 1
    if len(standing) - began < HALF_A_YEAR:
        return None
    first, before, since = (panel.calendar.week(panel.first + column) for column in (0, max(began - 1, 0), began))
    if settings.rules_name == "graded":
        return since, f"new_normal: {since}"
    if "exclude" in type(settings).model_fields:
        return since, f"exclude: [{{from: {first}, to: {before}}}]"
    return None
