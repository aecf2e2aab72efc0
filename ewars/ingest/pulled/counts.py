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
from ewars.methods.shares import OPEN_WEEKS, falls_short
from ewars.settings.deadlines import deadline
from ewars.settings.dhis2 import Dhis2Settings
from ewars.store.dhis2 import Asking, Counts, Failure, FormRows, Forms, LocalCopy

PLACE = Place("DHIS2")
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
    forms: Forms

    @classmethod
    def of(cls, context: Context, settings: Dhis2Settings, where: str) -> "PulledCounts":
        copy = LocalCopy.of(context.project, settings)
        if (saved := copy.load(Counts)) is None or saved.calendar != context.calendar.name:
            raise InputError(f"{where}: nothing has been pulled from DHIS2 for these settings. Run `ewars pull`.")
        pulled = cls(context, settings, saved, copy.load(Forms) or Forms(asking={}))
        if context.until is None:
            pulled._report_age(copy.load(Failure))
        return pulled

    @cached_property
    def weeks(self) -> np.ndarray:
        length = len(next(iter(self.saved.values.values()))[0])
        return self.context.calendar.index(self.saved.first) + np.arange(length, dtype=np.int32)

    @cached_property
    def _tallies(self) -> dict[str, Floats]:
        """The rows that are about forms. The server leaves out a tally of none."""
        rows = (row for form in {self.settings.data_set, *self.forms.ids} for row in FormRows.of(form))
        none = np.zeros((len(self.saved.units), len(self.weeks)))
        return {row: np.nan_to_num(np.array(self.saved.values.get(row, none), dtype=float)) for row in rows}

    def _asking(self, item: str) -> list[Asking]:
        """A copy from before the forms were kept has only the project's own."""
        return self.forms.asking.get(item, [Asking(form=self.settings.data_set)])

    def _reports(self, item: str) -> tuple[Floats, Floats]:
        """The completed and the expected reports of the forms that ask for the item."""
        forms = [one.form for one in self._asking(item) if not one.until] or [self.settings.data_set]
        rows = list(map(FormRows.of, forms))
        return (
            np.sum([self._tallies[own.completed] for own in rows], axis=0),
            np.sum([self._tallies[own.expected] for own in rows], axis=0),
        )

    def _withheld(self, form: str) -> Mask:
        """Completed reports of which no value can be seen. They may be waiting for approval, or be all zeros."""
        rows = FormRows.of(form)
        hides = form in self.forms.withheld or rows.shown in self.saved.values
        return hides & (self._tallies[rows.completed] > 0) & (self._tallies[rows.shown] == 0)

    def _vouched_for(self, item: str) -> Mask:
        """Where the lack of a value means zero."""
        vouched = np.zeros((len(self.saved.units), len(self.weeks)), dtype=bool)
        for one in self._asking(item):
            asked = self.weeks <= (self.context.calendar.index(one.until) if one.until else self.weeks[-1])
            vouched |= (self._tallies[FormRows.of(one.form).completed] > 0) & ~self._withheld(one.form) & asked
        return vouched

    @cached_property
    def _read_weeks(self) -> Mask:
        context = self.context
        last = context.timeline.running if context.until is None else context.until
        return (self.weeks >= context.calendar.index(self.settings.first)) & (self.weeks <= last)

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

    def _warn(self, kind: str, what: Message, *, detail: str = "", subject: str = "", urgent: bool = True) -> None:
        """The finding has no place, since that would be called a file."""
        what = msg("{place}: {what}", place=PLACE.file, what=what)
        self.context.report.add(kind, what, detail=detail, subject=subject, count=0, urgent=urgent)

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

    def _report_withheld(self) -> None:
        for form in self.forms.withheld:
            if len(weeks := self.weeks[self._withheld(form).any(axis=0) & self._read_weeks]):
                what = msg(
                    "Some completed reports, the latest of {week}, show no values and may be waiting for approval. "
                    "They are read as no report.",
                    week=str(self.context.calendar.week(int(weeks[-1]))),
                )
                detail = "Give the token's user the authority `View unapproved data`, and run `ewars pull`."
                self._warn("dhis2-unapproved", what, detail=detail, urgent=weeks[-1] >= self.context.timeline.present)

    def _report_unasked(self, variable: str, disease: str, item: str) -> None:
        if all(one.until for one in self._asking(item)):
            name = self.context.project.disease_name(disease)
            what = (
                msg(
                    "No weekly form asks for the cases of {disease}, so a week without a count is unknown.",
                    disease=name,
                )
                if variable == "cases"
                else msg("No weekly form asks for the deaths of {disease}, so they may be unknown.", disease=name)
            )
            detail = f"If another element has taken the place of `{item}`, put its id under `{variable}`."
            self._warn("dhis2-unasked", what, detail=detail, subject=item, urgent=variable == "cases")

    def readings(self) -> Iterator[Readings]:
        context, settings = self.context, self.settings
        if not self._tallies[FormRows.of(settings.data_set).completed].any():
            what = msg(
                "No report is marked as complete, so a week without cases cannot be told from one without a report."
            )
            self._warn("dhis2-never-complete", what)
        self._report_withheld()
        for variable, items in (("cases", settings.cases), ("deaths", settings.deaths)):
            for disease, item in items.items():
                if item in self.saved.values:
                    self._report_unasked(variable, disease, item)
                    yield self._readings(variable, disease, item)
                else:
                    what = msg("{disease} has not been fetched yet.", disease=context.project.disease_name(disease))
                    self._warn("dhis2-absent", what, detail="Run `ewars pull`.", subject=disease)

    def _readings(self, variable: str, disease: str, item: str) -> Readings:
        values, until = np.array(self.saved.values[item], dtype=float), self.context.until
        wrong = (values < 0) | (values % 1 > 0)
        if wrong.any():
            what = msg("A count is not a whole number, and is taken as missing.")
            self.context.report.add("fraction", what, PLACE, count=wrong.sum(), detail=f"Its item is `{item}`.")
        known = ~wrong & (~np.isnan(values) | self._vouched_for(item))
        self.context.report.cut |= until is not None and bool(known[:, self.weeks > until].any())
        rows, columns = np.nonzero(known & self._read_weeks)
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
        ).with_zeros(np.isnan(values[rows, columns]), Witness.COMPLETED_FORM)

    def _incomplete(self, actual: Floats, expected: Floats) -> Mask:
        """The tallies do not say which facility is missing, so it may be the one that brings all the cases."""
        share = pd.DataFrame((actual / np.where(expected > 0, expected, np.nan)).T).clip(upper=1)
        usual = share.rolling(WEEKS_A_YEAR, min_periods=1).median()
        due = self.context.timeline.at(self.saved.as_of.timestamp()).due
        missing, coverage = (actual < expected).astype(float), (share / usual).to_numpy().T
        return falls_short(missing, coverage, self.weeks > due - OPEN_WEEKS) | (self.weeks > due)

    def marked(self, panel: Panel, disease: str, code_of: Callable[[str], str]) -> Panel:
        """The panel with its incomplete counts marked, except those that a later source has replaced."""
        panel = replace(panel, stale_from=self.stale_from)
        if (item := self.settings.cases[disease]) not in self.saved.values:
            return panel
        incomplete, tallies = panel.is_incomplete.copy(), np.full((2, *panel.cases.shape), np.nan)
        values, (actual, expected) = np.nan_to_num(np.array(self.saved.values[item], dtype=float)), self._reports(item)
        if panel.facilities_expected is not None:
            tallies[:] = panel.facilities_expected, panel.facilities_reported
        inside, short = (self.weeks >= panel.first) & (self.weeks <= panel.last), self._incomplete(actual, expected)
        for unit, code in enumerate(map(code_of, self.saved.units)):
            if (row := panel.row_of.get(code)) is not None:
                columns = self.weeks[inside] - panel.first
                incomplete[row, columns] |= short[unit, inside] & (panel.cases[row, columns] == values[unit, inside])
                tallies[:, row, columns] = expected[unit, inside], actual[unit, inside]
        return replace(panel, facilities_expected=tallies[0], facilities_reported=tallies[1]).with_incomplete(
            incomplete
        )
