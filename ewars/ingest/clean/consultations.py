"""All the consultations of a district and week, whatever their cause."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ewars.core.table import Panel
from ewars.ingest.clean.intervals import in_weeks
from ewars.ingest.clean.panels import Layers, filled
from ewars.ingest.clean.repeats import over_groups, without_repeats
from ewars.ingest.clean.totals import without_group_totals, without_totals
from ewars.ingest.context import Context, ReadingLog
from ewars.ingest.files.grid import Labels, combinations
from ewars.ingest.parse.readings import EVERY_DISEASE, Readings, extremes, sums

CONSULTATIONS = "consultations"


@dataclass(frozen=True, eq=False)
class Consultations:
    readings: Readings
    diseases: Collection[str]
    """Those of its source. A source without cases serves for every disease."""

    @classmethod
    def of(cls, readings: Readings, diseases: Collection[str], context: Context) -> "Consultations | None":
        """They count once where each disease's row repeats them, and then add up as deaths do."""
        aside = context.aside()
        if context.source.duplicates == "sum":
            cell, first = combinations(
                [readings.disease, readings.district, readings.week, readings.day, readings.group]
            )
            readings = replace(readings[first], value=sums(cell, readings.value, len(first)))
        if not len(readings := without_totals(without_repeats(readings, readings.district, context), aside)):
            return None
        cell, first = combinations([readings.district, readings.week, readings.day, readings.group])
        value = extremes(cell, np.where(readings.value < 0, np.nan, readings.value))[1]
        once = replace(readings[first], variable="deaths", value=value, disease=Labels.same(EVERY_DISEASE, len(first)))
        return cls(replace(in_weeks(over_groups(without_group_totals(once, aside)), aside), variable="cases"), diseases)


def with_consultations(panel: Panel, sources: Sequence[Consultations]) -> Panel:
    own = [one.readings for one in sources if panel.disease in one.diseases or not one.diseases]
    if not (own := list(filter(len, (one[one.week <= panel.last] for one in own)))):
        return panel
    blank = Panel.blank(panel.disease, panel.calendar, panel.districts, panel.first, panel.last)
    return replace(panel, consultations=filled(blank, Layers(panel.disease, own), ReadingLog()).cases)
