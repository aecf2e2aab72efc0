"""A disease's line list as arrays that line up with its panel."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.privacy import SmallCounts
from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR
from ewars.methods.season.delay import Delays, reporting_delays

UNDATED = -1


@dataclass(frozen=True, eq=False)
class CaseArrays:
    """An entry for each case, or group of cases, in the panel's districts or of unknown district."""

    panel: Panel
    listed: CaseList

    @classmethod
    def of(cls, table: WeeklyTable, disease: str) -> "CaseArrays | None":
        if disease not in table.case_lists:
            return None
        panel, listed = table.panels[disease], table.case_lists[disease]
        district = listed.rows["district"]
        rows = listed.rows[district.isna() | district.isin(panel.districts)]
        return cls(panel, CaseList(rows, listed.weekly_dates)) if len(rows) else None

    def under(self, small: SmallCounts) -> "CaseArrays":
        """The list for public sums: the cases behind a hidden count share its stand-in between them."""
        if not small.active:
            return self
        true = self.weekly()
        shares = small.disguised(true) / np.where(true > 0, true, 1)
        inside = (self.week >= self.panel.first) & (self.week <= self.panel.last)
        sizes = self.size * np.where(inside, shares[self.row, np.where(inside, self.week - self.panel.first, 0)], 1)
        return CaseArrays(self.panel, replace(self.listed, rows=self.listed.rows.assign(cases=sizes)))

    @cached_property
    def size(self) -> Floats:
        return self.listed.rows["cases"].to_numpy(dtype=float, na_value=0.0)

    @cached_property
    def row(self) -> Ints:
        """The district's row in the panel. An unknown district has the row after the last."""
        found = pd.Index(self.panel.districts, dtype=object).get_indexer(self.listed.rows["district"].astype(object))
        return np.where(found < 0, len(self.panel.districts), found)

    @cached_property
    def onset(self) -> np.ndarray:
        return self._days("onset")

    @cached_property
    def report(self) -> np.ndarray:
        return self._days("report")

    @cached_property
    def onset_week(self) -> Ints:
        return self._weeks(self.onset)

    @cached_property
    def report_week(self) -> Ints:
        return self._weeks(self.report)

    @cached_property
    def week(self) -> Ints:
        """The week in which the panel counts it: of onset or, in a list without onsets, of the report."""
        return self.report_week if np.isnat(self.onset).all() else self.onset_week

    @cached_property
    def imported(self) -> Floats:
        """1, 0, or NaN where the place of infection is unknown."""
        return self.listed.rows["imported"].astype("boolean").to_numpy(dtype=float, na_value=np.nan)

    @cached_property
    def age(self) -> Floats:
        return self.listed.rows["age"].to_numpy(dtype=float, na_value=np.nan)

    def of_sex(self, sex: str) -> Mask:
        return self.listed.rows["sex"].isin([sex]).to_numpy()

    @cached_property
    def delays(self) -> Delays | None:
        """The reporting delays, or None unless some case has both dates."""
        if (np.isnat(self.onset) | np.isnat(self.report)).all():
            return None
        return reporting_delays(self.onset, self.report, self.size, weekly_dates=self.listed.weekly_dates)

    def weekly(self, chosen: Mask | bool = True) -> Floats:
        """Sums in the shape of the panel's cases, with one more row for the unknown district."""
        panel, weeks = self.panel, len(self.panel.weeks)
        inside = (self.week >= panel.first) & (self.week <= panel.last) & chosen
        cell = self.row[inside] * weeks + self.week[inside] - panel.first
        return np.bincount(cell, self.size[inside], (len(panel.districts) + 1) * weeks).reshape(-1, weeks).astype(float)

    def _days(self, column: str) -> np.ndarray:
        return self.listed.rows[column].to_numpy(dtype="datetime64[D]")

    def _weeks(self, days: np.ndarray) -> Ints:
        dated = (days >= np.datetime64(f"{FIRST_YEAR}-02-01")) & (days < np.datetime64(f"{LAST_YEAR}-12-01"))
        weeks = np.full(len(days), UNDATED)
        weeks[dated] = self.panel.calendar.indices_of_days(days[dated])
        return weeks
