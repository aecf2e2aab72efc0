"""Reads the sources into the weekly table.

A file becomes grids of cells (`files`), a grid becomes tables with a layout (`layout`), and a table is melted into
readings (`parse`). Here each source is brought down to one value for a disease, district and week, and the sources are
laid over one another.
"""

import difflib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats
from ewars.core.errors import InputError
from ewars.core.findings import Place
from ewars.core.language import msg
from ewars.core.names import folded
from ewars.core.table import CaseList, Panel, WeeklyTable
from ewars.core.timeline import Timeline
from ewars.ingest.books import sum_of
from ewars.ingest.clean import checks, units
from ewars.ingest.clean.consultations import CONSULTATIONS, Consultations, with_consultations
from ewars.ingest.clean.coverage import list_covers, with_unfinished_week
from ewars.ingest.clean.deaths import weekly_deaths, with_credible_deaths
from ewars.ingest.clean.identity import identify
from ewars.ingest.clean.intervals import in_weeks
from ewars.ingest.clean.multiples import doubt_multiples
from ewars.ingest.clean.panels import blank_panels, filled, layers_by_disease
from ewars.ingest.clean.regions import without_regions
from ewars.ingest.clean.repeats import over_groups, without_repeats
from ewars.ingest.clean.running_totals import as_new_cases, doubt_running_totals
from ewars.ingest.clean.spellings import DiseaseKeys, DistrictNames
from ewars.ingest.clean.totals import check_totals, without_group_totals, without_totals
from ewars.ingest.clean.unlikely_zeros import without_unlikely_zeros
from ewars.ingest.clean.zeros import doubt_absent_rows, with_absent_rows, with_empty_cells
from ewars.ingest.context import Context, ReadingLog
from ewars.ingest.district_list import report_encoding
from ewars.ingest.facilities.counts import FacilityCounts
from ewars.ingest.facilities.names import FacilityNames
from ewars.ingest.files.grid import Grid
from ewars.ingest.files.grids import matching_files, read_grids
from ewars.ingest.files.limits import MAX_FILES
from ewars.ingest.known_names import KnownNames
from ewars.ingest.parse.line_lists import (
    ListedCases,
    case_frame,
    deaths_by_week,
    each_case_once,
    grouped_cases,
    joined_cases,
    weekly_counts,
)
from ewars.ingest.parse.readings import UNPLACED, Readings, joined
from ewars.ingest.parse.tables import Tables
from ewars.ingest.pulled.counts import PulledCounts
from ewars.ingest.questions import Answer, Question
from ewars.settings.project import Project
from ewars.store.dhis2 import local_copies

_MOST_LINES = 40


def source_files(project: Project) -> list[Path]:
    """Every file that the table is read from and that exists now, the lists of districts and facilities included."""
    patterns = [source.file for source in project.settings.sources if source.file]
    lists = map(project.document.content.get, ("districts", "facilities"))
    patterns += [name for name in lists if isinstance(name, str)]
    files = [path for pattern in patterns for path in matching_files(project.file.parent, pattern)]
    return list(dict.fromkeys([*files, *(path for copy in local_copies(project) for path in copy.files)]))


def read_sources(project: Project, timeline: Timeline) -> WeeklyTable:
    """All sources as one table. In a look back, later rows are dropped before anything is worked out from them."""
    return SourceReader(project, timeline).read()


@dataclass
class SourceReader:
    project: Project
    timeline: Timeline
    report: ReadingLog = field(default_factory=ReadingLog)
    open_file: Callable[[Path, str | None], list[Grid]] = read_grids
    sources: list[Tables] = field(default_factory=list)
    """What was found in each source, with its errors and its doubts."""
    regions: dict[str, str] = field(default_factory=dict)
    """The parent that the files give each district."""
    _readings: list[Readings] = field(default_factory=list)
    _cases: list[ListedCases] = field(default_factory=list)
    _pulled: list[PulledCounts] = field(default_factory=list)
    _consultations: list[Consultations] = field(default_factory=list)
    _variables: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.districts = DistrictNames(self.project, self.report)
        self.diseases = DiseaseKeys(self.project, self.report)
        self.known = KnownNames(self.project)
        self.facilities = FacilityCounts(FacilityNames(self.project, self.districts, self.report))

    def read(self) -> WeeklyTable:
        project, report = self.project, self.report
        for position, source in enumerate(project.settings.sources):
            self.known.add_districts(self.districts.places)
            self.sources.append(
                tables := Tables(Context(project, source, self.timeline, report, self.known), self.open_file)
            )
            try:
                if source.dhis2:
                    self._pulled.append(
                        PulledCounts.of(tables.context, source.dhis2, project.where("sources", position))
                    )
                    self._readings += map(self._named, filter(len, self._pulled[-1].readings()))
                    continue
                tables.read(self._files(position))
                if not tables.errors:
                    self._readings += filter(len, self._settled(tables))
                    _balance(tables.context)
            except InputError as error:
                tables.errors.append(error)
            tables.readings, tables.cases = [], []
        if problems := list(dict.fromkeys(line for own in self.sources for one in own.errors for line in one.problems)):
            more = [f"There are {len(problems) - _MOST_LINES:,} more."] if len(problems) > _MOST_LINES else []
            raise InputError(*problems[:_MOST_LINES], *more)
        self.known.add_districts(self.districts.places)
        report_encoding(project, report)
        all_layers, panels = layers_by_disease(self._readings, project), []
        for layers, blank in zip(all_layers, blank_panels(all_layers, project, self.timeline), strict=True):
            panel = with_credible_deaths(self._with_facilities(filled(blank, layers, report)), layers, report)
            if "deaths" not in project.disease(panel.disease).indicators_used():
                panel = replace(
                    panel, indicators={name: own for name, own in panel.indicators.items() if name != "deaths"}
                )
            checks.check_panel(panel := units.cleaned(panel, layers, project, report), layers, report)
            panel = with_consultations(panel, self._consultations)
            parents = self.regions | project.parents
            panels.append(without_unlikely_zeros(panel, layers, parents, project, self.timeline, report))
        checks.check_side_districts(panels, all_layers, report)
        checks.check_names(self.districts.places, panels, report)
        project.add_parents(self.regions)
        by_disease = {panel.disease: panel for panel in panels}
        self.facilities.names.settle_list(self.districts.places)
        parts = self.facilities.panels(panels, self.timeline.present)
        return WeeklyTable(
            project.calendar,
            by_disease,
            report.findings,
            self._case_lists(),
            looks_back=report.cut,
            facility_panels=parts,
        )

    def _with_facilities(self, panel: Panel) -> Panel:
        for pulled in self._pulled:
            for disease in pulled.settings.cases:
                if disease in (panel.disease, *self.diseases.spellings.get(panel.disease, ())):
                    panel = pulled.marked(panel, disease, self.districts.code_of)
        return panel

    def _files(self, position: int) -> list[Path]:
        pattern, where = self.project.settings.sources[position].file, self.project.where("sources", position, "file")
        files, path = matching_files(self.project.file.parent, pattern), self.project.path(pattern)
        if path.is_dir():
            raise InputError(f"{where}: {path} is a folder. Name its files, as in `{Path(pattern).as_posix()}/*.csv`.")
        if not files:
            beside = [other.name for other in path.parent.glob("*") if other.is_file() and other != self.project.file]
            near = difflib.get_close_matches(path.name, beside, 1, 0.8)
            raise InputError(f"{where}: there is no file {path}." + (f" Did you mean `{near[0]}`?" if near else ""))
        if len(files) > MAX_FILES:
            raise InputError(f"{where}: {len(files):,} files match, and the limit is {MAX_FILES:,}.")
        return files

    def _named(self, readings: Readings) -> Readings:
        return replace(readings, district=self.districts.apply(readings), disease=self.diseases.apply(readings))

    def _settled(self, tables: Tables) -> Iterator[Readings]:
        context = tables.context
        identities = identify([*tables.readings, *(cases.readings for cases in tables.cases)], context)

        def identified(own: Readings) -> Readings:
            names = [identities.names.get(name, name) for name in own.district.names]
            return replace(own, district=own.district.renamed(names))

        parts: dict[tuple[str, str], list[Readings]] = {}
        for readings in sorted(tables.readings, key=lambda own: own.variable != "cases"):
            name = self._variables.setdefault(folded(readings.variable) or readings.variable, readings.variable)
            if len(readings):
                parts.setdefault((name, readings.step), []).append(replace(readings, variable=name))
        diseases: set[str] = set()
        for own in parts.values():
            as_filed = identified(joined(own))
            placed = self.facilities.names.placed(self._named(as_filed))
            if placed.variable == CONSULTATIONS and placed.step != "year":
                if consultations := Consultations.of(placed, diseases, context):
                    self._consultations.append(consultations)
                if CONSULTATIONS not in context.indicators:
                    continue
            with_totals = without_repeats(placed, as_filed.district, context)
            readings = without_totals(with_totals, context)
            if len(readings) and readings.variable == "cases":
                counts = self._counts(readings, as_filed.value, identities.regions, context)
                check_totals(with_totals, counts, context)
                self.facilities.add(readings, counts, tables)
                diseases.update(counts.disease.used())
                yield with_unfinished_week(counts, tables.saved, context)
            elif readings.variable == "deaths" and readings.step == "year":
                continue
            elif len(readings) and readings.variable == "deaths":
                self.facilities.add(readings, deaths := weekly_deaths(readings, context), tables)
                yield deaths
            elif len(readings):
                yield _measures(readings, context)
        if tables.cases:
            cases = joined_cases(tables.cases)
            cases = each_case_once(replace(cases, readings=self._named(identified(cases.readings))), context)
            self._cases.append(cases)
            if len(counts := weekly_counts(cases, context)):
                diseases.update(counts.disease.used())
                context.books.kept += sum_of(counts.value)
                through = list_covers(counts, int(counts.week.max()), tables.saved, context)
                counts = with_absent_rows(counts, context, line_list=True, through=through)
                yield with_unfinished_week(counts, tables.saved, context)
                yield deaths_by_week(cases, counts)
        self.regions |= {self.districts.code_of(name): parent for name, parent in identities.regions.items()}

    def _counts(self, readings: Readings, as_filed: Floats, parents: Mapping[str, str], context: Context) -> Readings:
        if context.source.cumulative:
            readings = as_new_cases(readings, context)
        doubt_running_totals(readings, context)
        readings = without_group_totals(with_empty_cells(readings, context), context)
        if not len(readings := without_regions(readings, parents, context) if len(readings) else readings):
            return readings
        if cases := grouped_cases(readings, context):
            self._cases.append(cases)
        if readings.suppressed_below and (len(readings.group.names) > 1 or readings.step == "day"):
            what = msg("Hidden counts of groups or days are added up, so the weekly counts are estimates.")
            self.report.add("suppressed-sums", what, readings.tables[0], count=0, urgent=True)
        readings = in_weeks(over_groups(readings), context)
        context.books.kept += sum_of(readings.value)
        doubt_multiples(readings, as_filed, context)
        doubt_absent_rows(readings, context)
        return with_absent_rows(readings, context, line_list=False)

    def books_in_words(self, table: WeeklyTable) -> Iterator[str]:
        """Each source's own sum, and what became of it."""
        files = [own.context for own in self.sources if own.context.source.file]
        for context in files:
            yield from context.books.lines(context.source.file)
        if sum(bool(context.books.kept) for context in files) > 1 and not self._pulled:
            counted = sum(sum_of(panel.national_cases()) for panel in table.panels.values())
            if replaced := round(sum(context.books.kept for context in files) - counted):
                yield f"{replaced:,} of the kept cases give way to a later source's count of the same week."

    @property
    def faults(self) -> list[Question]:
        """Why the books do not balance."""
        return [fault for own in self.sources for fault in own.context.books.faults]

    def samples(self, most: int) -> Iterator[tuple[Place, str, str, int, float]]:
        """A few counts from the start to the end of each source: the row, disease, district, week and cases."""
        for own in self._readings:
            if own.variable == "cases" and len(rows := np.flatnonzero((own.value > 0) & (own.row >= 0))):
                for at in np.unique(rows[np.linspace(0, len(rows) - 1, most).astype(int)]).tolist():
                    district = own.district.at(at)
                    district = "unknown" if district.startswith(UNPLACED) else district
                    yield own.place(at), own.disease.at(at), district, int(own.week[at]), float(own.value[at])

    def _case_lists(self) -> Mapping[str, CaseList]:
        """Where two sources list a district's cases for the same weeks, the later one stands."""
        lists = {}
        for key in dict.fromkeys(name for cases in self._cases for name in cases.readings.disease.used()):
            parts: list[ListedCases] = []
            for cases in self._cases:
                disease = cases.readings.disease
                if len((own := cases[disease.each(name == key for name in disease.names)]).readings):
                    parts = [*(part[~_covered(part.readings, own.readings)] for part in parts), own]
            rows = pd.concat(map(case_frame, parts), ignore_index=True)
            lists[key] = CaseList(rows, all(part.weekly_dates for part in parts))
        return lists


def _balance(context: Context) -> None:
    books, source = context.books, context.source
    books.totals = []
    if books.much_is_lost and "losses" not in source.accept:
        account = list(books.lines(source.file))
        text = f"Of {books.kept + books.lost:,.0f} cases, {books.lost:,.0f} are lost. The file may be misread."
        answers = [Answer("they are rightly left out", {"accept": ["losses"]})]
        question = Question(Place(Path(source.file).name), text, answers, evidence=account, or_correct=True)
        books.faults.append(question)
        context.doubt(question, "losses", msg("Many of the file's cases are left out."))


def _measures(readings: Readings, context: Context) -> Readings:
    readings = without_group_totals(readings, context)
    if readings.variable != "population":
        wrong = units.impossible(readings, context)
        # Weekly ones are taken out of the panel, which keeps them aside. These would spoil a sum or a mean first.
        if readings.step == "day" or len(readings.group.names) > 1:
            readings = replace(readings, value=np.where(wrong, np.nan, readings.value))
    return in_weeks(over_groups(readings), context)


def _covered(earlier: Readings, later: Readings) -> np.ndarray:
    weeks, districts = later.week[later.week >= 0], set(later.district.used())
    within = (earlier.week >= weeks.min(initial=2**30)) & (earlier.week <= weeks.max(initial=-2))
    return within & earlier.district.each(name in districts for name in earlier.district.names)
