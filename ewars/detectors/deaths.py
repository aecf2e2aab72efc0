"""The deaths that call for an alert, whatever the cases do."""

from dataclasses import replace

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import Message, msg
from ewars.core.table import Panel
from ewars.detectors.status import BY_COUNTS, Status
from ewars.methods.fatality import above_limit
from ewars.settings.disease import DiseaseSettings

REVIEW = msg("Review each death: confirm the diagnosis, and look for delays in reaching or giving care.")


def alarming_deaths(panel: Panel, settings: DiseaseSettings) -> Mask | None:
    if panel.deaths is None:
        return None
    own = map(settings.for_district, panel.districts)
    limits = np.array([one.highest_fatality for one in own], dtype=float)
    return None if np.isnan(limits).all() else above_limit(panel.deaths, panel.cases, limits[:, None])


def why_alarming(settings: DiseaseSettings) -> Message:
    if settings.alert_on_death:
        return msg("Any death from this disease is an alert.")
    return msg("Case fatality in the last four weeks is above the limit of {limit:.%}.", limit=settings.fatality_limit)


def with_deaths_explained(status: Status, settings: DiseaseSettings, *, alone: bool) -> Status:
    """`alone` says that the cases raised no level."""
    if alone:
        return replace(status, reason=why_alarming(settings), action=REVIEW, trust=BY_COUNTS, unreliable=False)
    both = (
        msg("{first} {second}", first=old or "", second=new)
        for old, new in ((status.reason, why_alarming(settings)), (status.action, REVIEW))
    )
    return replace(status, reason=next(both), action=next(both))
