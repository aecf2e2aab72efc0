"""Makes counts of what DHIS2 said. It drops zeros, so the completed reports have to tell zero from silence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Mask
from ewars.core.errors import InputError
from ewars.core.findings import Place
from ewars.core.language import Message, msg
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Labels
from ewars.ingest.parse.readings import IDENTITY, Readings, same
from ewars.ingest.witness import Witness
from ewars.settings.deadlines import deadline
from ewars.settings.dhis2 import Dhis2Settings
from ewars.store.dhis2 import Counts, Failure, LocalCopy

PLACE = Place("DHIS2")
OPEN_WEEKS = 2
"""For so many finished weeks, a count is incomplete unless every facility has reported."""
USUAL_SHARE = 0.8
"""After that, it is incomplete only with less than this share of the district's usual completeness."""
FRESH_SECONDS = 12 * 3600


def fresh_until(saved: Counts) -> float:
    """The moment from which the same copy may be read as stale."""
    return saved.as_of.timestamp() + FRESH_SECONDS


@dataclass(frozen=True, eq=False)
class PulledCounts:
    """Its arrays are the copy's units by weeks."""

    context: Context
    settings: Dhis2Settings
    saved: Counts

    @classmethod
    def of(cls, context: Context, settings: Dhis2Settings, where: str) -> "PulledCounts":
        copy = LocalCopy.of(context.project, settings)
        if (saved := copy.load(Counts)) is None or saved.calendar != context.calendar.name:
            raise InputError(f"{where}: nothing has been pulled from DHIS2 for these settings. Run `ewars pull`.")
        pulled = cls(context, settings, saved)
        if context.until is None:
            pulled._report_age(copy.load(Failure))
        return pulled

    @cached_property
    def weeks(self) -> np.ndarray:
        return self.context.calendar.index(self.saved.first) + np.arange(self._reports[0].shape[1], dtype=np.int32)

    @cached_property
    def _reports(self) -> tuple[Floats, Floats]:
        actual, expected = (np.nan_to_num(np.array(self.saved.values[own], float)) for own in self.settings.reports)
        return actual, expected

    @cached_property
    def stale_from(self) -> int | None:
        """The first week for which a report may have been made in time, and still be missing here."""
        project, timeline, as_of = self.context.project, self.context.timeline, self.saved.as_of.timestamp()
        if timeline.now < fresh_until(self.saved):
            return None
        week = timeline.at(as_of).due - 1
        while deadline(project, week).timestamp() <= as_of:
            week += 1
        return week if week <= timeline.present else None

    def _warn(self, kind: str, what: Message, *, detail: str = "", subject: str = "") -> None:
        """For the front page. The finding has no place, since that would be called a file."""
        what = msg("{place}: {what}", place=PLACE.file, what=what)
        self.context.report.add(kind, what, detail=detail, subject=subject, count=0, urgent=True)

    def _report_age(self, failure: Failure | None) -> None:
        day = self.saved.as_of.astimezone(self.context.project.timezone).date()
        if failure:
            what = msg(
                "The counts could not be fetched on {day}. Those here are from {as_of}.", day=failure.day, as_of=day
            )
            self._warn("dhis2-failed", what, detail="`ewars pull` says why.")
        if self.stale_from is not None:
            what = msg(
                "The data is stale: it has only what was entered by {day}. From {week} on, a district without a count "
                "may well have reported.",
                day=day,
                week=str(self.context.calendar.week(self.stale_from)),
            )
            detail = "Run `ewars pull`. If that does not help, ask for the server's analytics tables to be built."
            self._warn("dhis2-stale", what, detail=detail)

    def readings(self) -> Iterator[Readings]:
        context, settings = self.context, self.settings
        if not self._reports[0].any():
            what = msg(
                "No report is marked as complete, so a week without cases cannot be told from one without a report."
            )
            self._warn("dhis2-never-complete", what)
        for variable, items in (("cases", settings.cases), ("deaths", settings.deaths)):
            for disease, item in items.items():
                if item in self.saved.values:
                    yield self._readings(variable, disease, self._counts(item))
                else:
                    what = msg("{disease} has not been fetched yet.", disease=context.project.disease_name(disease))
                    self._warn("dhis2-absent", what, detail="Run `ewars pull`.", subject=disease)

    def _counts(self, item: str) -> Floats:
        values, until = np.array(self.saved.values[item], dtype=float), self.context.until
        wrong = (values < 0) | (values % 1 > 0)
        if wrong.any():
            what = msg("A count is not a whole number, and is taken as missing.")
            self.context.report.add("fraction", what, PLACE, count=wrong.sum(), detail=f"Its item is `{item}`.")
        values = np.where(wrong, np.nan, np.where(np.isnan(values) & (self._reports[0] > 0), 0, values))
        last = self.context.timeline.running if until is None else until
        self.context.report.cut |= until is not None and not np.isnan(values[:, self.weeks > last]).all()
        values[:, (self.weeks < self.context.calendar.index(self.settings.first)) | (self.weeks > last)] = np.nan
        return values

    def _readings(self, variable: str, disease: str, values: Floats) -> Readings:
        rows, columns = np.nonzero(~np.isnan(values))
        size, name = len(rows), f"{self.context.diseases.identities([disease])[0]}{IDENTITY}{disease}"
        return Readings(
            variable=variable,
            step="week",
            tables=[PLACE],
            table=same(0, size),
            row=same(-1, size),
            disease=Labels.same(name, size),
            district=Labels(rows.astype(np.int32), self.saved.units).renamed(self.saved.units),
            section=Labels.same("", size),
            group=Labels.same("", size),
            week=self.weeks[columns],
            day=same(0, size),
            value=values[rows, columns],
            empty=same(False, size),
            witness=same(Witness.TYPED, size),
        )

    @cached_property
    def _incomplete(self) -> Mask:
        """Few districts ever hear from every facility. If each such week stayed open, no baseline could be made."""
        actual, expected = self._reports
        share = pd.DataFrame((actual / np.where(expected > 0, expected, np.nan)).T).clip(upper=1)
        usual = share.rolling(WEEKS_A_YEAR, min_periods=1).median()
        due = self.context.timeline.at(self.saved.as_of.timestamp()).due
        lacking = (actual < expected) & (self.weeks > due - OPEN_WEEKS)
        return lacking | (share < USUAL_SHARE * usual).to_numpy().T | (self.weeks > due)

    def marked(self, panel: Panel, disease: str, code_of: Callable[[str], str]) -> Panel:
        """The panel with its incomplete counts marked, except those that a later source has replaced."""
        panel = replace(panel, stale_from=self.stale_from)
        if (item := self.settings.cases[disease]) not in self.saved.values:
            return panel
        incomplete, facilities = panel.is_incomplete.copy(), dict(panel.facilities)
        values, (actual, expected) = np.nan_to_num(np.array(self.saved.values[item], dtype=float)), self._reports
        for at in map(tuple, np.argwhere(self._incomplete & (self.weeks >= panel.first) & (self.weeks <= panel.last))):
            code, week = code_of(self.saved.units[at[0]]), int(self.weeks[at[1]])
            if code in panel.row_of and panel.cases[cell := (panel.row_of[code], week - panel.first)] == values[at]:
                incomplete[cell] = True
                if actual[at] < expected[at]:
                    facilities[code, week] = int(actual[at]), int(expected[at])
        return replace(panel, facilities=facilities).with_incomplete(incomplete)
