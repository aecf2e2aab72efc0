"""One simulated table, written in many layouts, gives its own counts: at once, or after questions.

Whoever answers knows how the file was made, and picks only among the answers that are offered.
"""

import csv
import io
import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import accumulate, pairwise

import numpy as np
import pytest

from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.interview import Interview
from ewars.ingest.opening import open_project
from ewars.ingest.sources import read_sources
from tests.support.tables import save, values

SEEDS = 56
DISTRICTS = ["Ashby", "Río Sur", "Cole", "Dunmere", "Elmet"]
WORDS = ["district", "year", "week", "date", "cases", "deaths", "clinic", "so far", "kind", "status"]
LANGUAGES = [
    ["District", "Year", "Week", "Date", "Cases", "Deaths", "Clinic", "Cumulative cases", "Indicator", "Status"],
    ["Municipio", "Año", "Semana", "Fecha", "Casos", "Defunciones", "Posta", "Casos acumulados", "Medida", "Estatus"],
    ["Wilaya", "Mwaka", "Wiki", "Tarehe", "Wagonjwa", "Vifo", "Kituo", "Jumla", "Aina", "Hali"],
    ["縣市", "年", "週", "日期", "病例數", "死亡數", "院所", "累計", "項目", "狀態"],
]


@dataclass
class Export:
    """The layout comes from the seed alone, so that the same export can be written again with more weeks."""

    seed: int
    weeks: int
    true: set = field(default_factory=lambda: {("--calendar", "iso"), ("--date-order", "dmy"), ("--rows", "counts")})
    """The flags that are true of the file."""

    def __post_init__(self):
        self.random = random.Random(self.seed)
        self.word = dict(zip(WORDS, self.random.choice(LANGUAGES), strict=True))
        self.true |= {("--column", f"{role}={self.word[role]}") for role in ("district", "year", "week", "date")}
        self.true |= {("--cases", self.word["cases"]), *(("--not-total", name) for name in DISTRICTS)}
        self.mondays = [date(2023, 2, 6) + timedelta(weeks=at) for at in range(self.weeks)]
        means = np.array([[1.5], [20], [9], [4], [12]])
        self.counts = np.random.default_rng(self.seed).poisson(means, (5, 40))[:, : self.weeks]
        self.counts[0, 2:9:2] = 0
        self.counts[0, [1, 9]] = 1

    @property
    def expected(self):
        weeks = [day.isocalendar()[:2] for day in self.mondays]
        return {
            (name, *week): count
            for name, own in zip(DISTRICTS, self.counts.tolist(), strict=True)
            for week, count in zip(weeks, own, strict=True)
        }

    def content(self):
        choose = self.random.choice
        form = choose(["long", "long", "long", "weeks across", "districts across", "list", "list", "uneven"])
        rows = self._list() if form == "list" else self._uneven() if form == "uneven" else self._counts(form)
        if form in ("long", "list") and choose([0, 0, 1]):
            rows.insert(1, [f"#meta+c{at}" for at in range(len(rows[0]))])
        rows = [["Weekly report"], []] * choose([0, 1]) + rows + [[], ["Source: simulated"]] * choose([0, 1])
        if choose([0, 0, 0, 1]):
            return {"Sheet1": rows}
        text = io.StringIO()
        csv.writer(text, delimiter=choose(",;\t")).writerows(rows)
        return text.getvalue().encode(choose(["utf-8", "utf-8-sig", "utf-16"]))

    def _series(self):
        """Each place's cells, with the rows that are sums of others."""
        series = dict(zip(DISTRICTS, self.counts, strict=True))
        extra = self.random.choice(["", "", "Total", "Marenia", "Upland", "levels", "levels"])
        if extra == "levels":
            series |= {"Upland": self.counts[:3].sum(axis=0), "Lowland": self.counts[3:].sum(axis=0)}
            series |= {"Marenia": self.counts.sum(axis=0)} if self.random.random() < 0.7 else {}
            series = dict(self.random.sample(sorted(series.items()), len(series)))
        elif extra == "Upland":
            series = {"Upland": self.counts[:3].sum(axis=0) + np.arange(self.weeks) % 3, **series}
        elif extra:
            series[extra] = self.counts.sum(axis=0)
        self.true.add(("--total", extra))
        running = self.random.random() < 0.25
        self.true.add(("--cumulative",) if running else ("--no-cumulative",))
        return {name: (own.cumsum() if running else own).tolist() for name, own in series.items()}, running

    def _counts(self, form):
        series, running = self._series()
        choose, word = self.random.choice, self.word
        zero = 0 if running else choose([0, 0, "", "-", None if form == "long" else 0])
        self.true |= {("--blank", "zero"), ("--dash", "zero"), ("--absent", "zero")}
        spell = choose(["{0:%G-W%V}", "{0:%Y-%m-%d}", "{0:%d/%m/%Y}"])
        names = [spell.format(day) for day in self.mondays]
        heading = word["week" if "W" in spell else "date"]
        cells = {name: [count or zero for count in own] for name, own in series.items()}
        if form == "weeks across":
            return [[word["district"], *names], *([name, *own] for name, own in cells.items())]
        if form == "districts across":
            self.true.add(("--across", "districts"))
            return [[heading, *cells], *map(list, zip(names, *cells.values(), strict=True))]
        split = choose([0, 1])
        header = [word["district"], *([word["year"], word["week"]] if split else [heading]), word["cases"]]
        extra = choose(["", "deaths", "clinic", "kind", *(() if running else ["so far"])])
        self.true |= {("--add-up", word["clinic"]), ("--where", f"{word['kind']}=detections")}
        rows = []
        for name, own in series.items():
            for day, text, count, so_far in zip(self.mondays, names, own, accumulate(own), strict=True):
                parts = {
                    "": [[count]],
                    "deaths": [[count, count // 9]],
                    "so far": [[count, so_far]],
                    "clinic": [[count // 2, "Upper post"], [count - count // 2, "Lower post"]],
                    "kind": [[count, "detections"], [3 * count + 5, "tests"]],
                }[extra]
                when = day.isocalendar()[:2] if split else [text]
                rows += [[name, *when, n or zero, *rest] for n, *rest in parts if n or zero is not None]
        return [[*header, word[extra]] if extra else header, *rows]

    def _list(self):
        word, discards = self.word, self.random.choice([0, 2])
        self.true ^= {("--rows", "counts"), ("--rows", "cases")}
        self.true |= {("--unless", f"{word['status']}=discarded"), ("--add-up", word["status"])}
        rows = [
            [name, f"{day + timedelta(at % 7):%d/%m/%Y}", "confirmed" if at < count else "discarded"]
            for name, own in zip(DISTRICTS, self.counts.tolist(), strict=True)
            for day, count in zip(self.mondays, own, strict=True)
            for at in range(count + discards)
        ]
        header = [word["district"], word["date"], word["status"]]
        if self.random.random() < 0.5:
            return [header, *rows]
        self.true.add(("--column", "id=form"))
        forms = [[*row, f"f{at * 7919 % 65536:04x}"] for at, row in enumerate(rows)]
        return [["id", *header, "form"], *([at, *row] for at, row in enumerate(forms + forms[::9]))]

    def _uneven(self):
        """Each week's period begins up to a day early or late, and some weeks are reported in two parts."""
        self.true |= {("--across", "districts"), ("--no-cumulative",)}
        starts = [day + timedelta(self.random.choice([0] * 9 + [-1, 1])) for day in self.mondays[:12]]
        starts += [*self.mondays[12:], self.mondays[-1] + timedelta(7)]
        periods = []
        for at, (first, following) in enumerate(pairwise(starts)):
            counts, middle = self.counts[:, at], first + timedelta(3)
            whole = [(first, following, counts)]
            periods += [(first, middle, counts // 2), (middle, following, counts - counts // 2)] if at == 4 else whole
        names = [f"{first:%d %b %Y} - {following - timedelta(1):%d %b %Y}" for first, following, _ in periods]
        cells = np.transpose([counts for *_, counts in periods]).tolist()
        return [[self.word["district"], *names], *([name, *own] for name, own in zip(DISTRICTS, cells, strict=True))]

    def answer(self, question):
        self.true.add(("--set", "alert_on_death=false"))
        for at, choice in enumerate(question.choices):
            starts = [at for at, word in enumerate(choice.flags) if word.startswith("--")]
            flags = {tuple(choice.flags[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)}
            if flags <= self.true:
                return at
        raise AssertionError(f"No offered answer is right: {question}")


def check_layout(folder, seed):
    export = Export(seed, 12)
    save(folder / "cholera.csv", export.content())
    draft = SettingsDraft(folder / "ewars.yaml", [SourceDraft("cholera.csv")])
    reading = Interview(draft, export.answer).run()
    assert values(reading.table) == export.expected
    books = reading.reader.sources[0].context.books
    assert (books.kept, books.unexplained) == (export.counts.sum(), 0)
    assert "shape" in draft.sources[0].settings
    save(draft.file, draft.text())
    later = Export(seed, 30)
    save(folder / "cholera.csv", later.content())
    project = open_project(draft.file)
    assert values(read_sources(project, project.timeline())) == later.expected


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_layout_gives_the_same_counts_or_a_question_and_then_grows(tmp_path, seed):
    check_layout(tmp_path, seed)
