"""What can go wrong where fetched weather meets a user's own, or stops short of the bulletin's week."""

from collections import Counter

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.findings import Finding
from ewars.core.language import Message, msg
from ewars.core.table import Panel
from ewars.settings.project import Project
from ewars.settings.weather import MEASURES
from ewars.weather.agreement import Agreement

_OTHER_UNITS = {"temperature": ((45, 180, 1.8, 32), (180, 400, 1, 273.15)), "humidity": ((0, 1, 0.01, 0),)}
"""Fahrenheit, kelvin and fractions: the range of a series' median in that unit, then the factor and the offset."""


class SpliceFindings:
    """Each kind is told once for an indicator, and a district counts once however many diseases it has."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._first: dict[tuple[str, str], Message] = {}
        self._districts: set[tuple[str, str, str]] = set()

    def in_own_units(self, panel: Panel, name: str, measure: int, fetched: Floats) -> Floats:
        """Fetched values in the unit of each district's own, where that is plainly not the fetched one."""
        own, converted = panel.indicators[name], fetched.copy()
        for row in np.flatnonzero(~np.isnan(own).all(axis=1) & ~np.isnan(fetched).all(axis=1)):
            usual = np.nanmedian(own[row])
            for low, high, factor, offset in _OTHER_UNITS.get(MEASURES[measure], ()):
                if low < usual <= high:
                    converted[row] = fetched[row] * factor + offset
                    what = msg(
                        "In {district}, the fetched {indicator} is converted to the unit of the reported values.",
                        district=self._project.district_name(panel.districts[row]),
                        indicator=name,
                    )
                    self._add("weather-unit", name, panel.districts[row], what)
        return converted

    def compare(self, panel: Panel, name: str, measure: int, fetched: Floats) -> None:
        """`panel` holds the user's own values of the indicator `name`."""
        own = panel.indicators[name]
        for row in np.flatnonzero(~np.isnan(own).all(axis=1) & ~np.isnan(fetched).all(axis=1)):
            code, agreement = panel.districts[row], Agreement.of(fetched[row], own[row])
            if agreement is None:
                what = msg(
                    "In {district}, fetched weather continues the reported {indicator}, but no week has both, so they "
                    "cannot be compared. Fetch earlier weeks too.",
                    district=self._project.district_name(code),
                    indicator=name,
                )
                self._add("weather-unchecked", name, code, what)
            elif agreement.is_poor(measure):
                what = msg(
                    "In {district}, the fetched and the reported {indicator} disagree where they overlap: they average "
                    "{fetched:.1} and {reported:.1}, and a typical week differs by {gap:.1}. A forecast that mixes "
                    "them may be wrong. Check the units, or use one source for all weeks.",
                    district=self._project.district_name(code),
                    indicator=name,
                    fetched=agreement.mean,
                    reported=agreement.other_mean,
                    gap=agreement.typical_gap,
                )
                self._add("weather-disagrees", name, code, what)

    def check_week(self, panel: Panel, week: int, name: str, joined: Floats, expected: Mask) -> None:
        """`expected` marks the districts that rely on fetched values of it."""
        disease = self._project.disease(panel.disease)
        for row in np.flatnonzero(expected & np.isnan(joined[:, max(week - panel.first, 0)])):
            if name in disease.for_district(code := panel.districts[row]).indicators_used():
                what = msg(
                    "The fetched weather has no {indicator} for {district} in {week}. Run `ewars weather fetch`; if "
                    "it stays missing, choose another station.",
                    district=self._project.district_name(code),
                    indicator=name,
                    week=panel.calendar.week(week),
                )
                self._add("weather-missing", name, code, what)

    def findings(self) -> list[Finding]:
        counts = Counter((kind, name) for kind, name, _ in self._districts)
        return [Finding(key[0], what, count=counts[key]) for key, what in self._first.items()]

    def _add(self, kind: str, name: str, district: str, what: Message) -> None:
        self._first.setdefault((kind, name), what)
        self._districts.add((kind, name, district))
