"""Damages our own sample files at random, and reads them as `init` and a build do: `python -m benchmarks.fuzz`.

A file must be read with its books in balance, or be refused with a message. Anything else is printed with its seed,
which `--seed N --runs 1` repeats. A run that hangs ends the program, with its stack.
"""

import argparse
import faulthandler
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from itertools import count, islice
from pathlib import Path

from ewars.app.init.draft import SettingsDraft, SourceDraft
from ewars.app.init.interview import Interview, OpenQuestion
from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from ewars.ingest.sources import SourceReader
from tests.app.test_init_questions import QUESTIONS
from tests.ingest.test_any_layout import Export
from tests.ingest.test_doubts import dbf
from tests.ingest.test_files import CELLS
from tests.ingest.test_layouts import LAYOUTS
from tests.ingest.test_line_lists import LIST
from tests.support.tables import save

HANG_SECONDS, SLOW_SECONDS = 600, 20
_DATES = "05/13/2016|2081-02-32|2567-02-29|2024-01-07|2199-12-31|1 Jan 2024 - 3 Jan 2024|2023-01-02/2023-01-22"
_WORDS = "9900105|990010|A90|Cases_North|Deaths_North|cases flag|Cumulative dengue cases|month|day|start|end|id"
ODD_CELLS = [*CELLS, *_DATES.split("|"), *_WORDS.split("|")]
SETTINGS = [
    *({"dates": own} for own in ("ethiopian", "nepali", "swapped")),
    *({"duplicates": own} for own in ("sum", "last", "largest")),
    *({"longer_periods": own} for own in ("spread", "skip")),
    *({"rows": own} for own in ("cases", "counts")),
    {"first_week": "2023-W01"},
    {"cumulative": True},
    {"code_digits": 2},
    {"week_dates": "end"},
    {"header": [0]},
    {"blank": "zero", "absent": "zero"},
    {"week_53": "merge"},
]
_FIELDS = [("DT_SIN_PRI", "D", 8), ("MUNICIPIO", "C", 9), ("NU_IDADE_N", "N", 4), ("CS_SEXO", "C", 1)]
SAMPLES = [
    *LAYOUTS.values(),
    *(content for content, *_ in QUESTIONS.values()),
    *(Export(seed, 12).content() for seed in range(40)),
    *[LIST] * 12,
    *[dbf(_FIELDS, [(" ", f"2023010{day}", "São João", "4025", "F") for day in range(1, 9)])] * 5,
]


def damaged_rows(rows: list[list[object]], chance: random.Random) -> list[list[object]]:
    rows = [list(row) for row in rows] or [[]]
    for _ in range(chance.randint(0, 5)):
        row, other = chance.choice(rows), chance.choice(rows)
        at, cell = chance.randint(0, max(len(row) - 1, 0)), chance.choice(chance.choice([ODD_CELLS, other or [""]]))
        match chance.randrange(8):
            case 0:
                rows.insert(chance.randint(0, len(rows)), list(row))
            case 1:
                rows = [own for own in rows if own is not row] or [[]]
            case 2:
                rows = [own[:at] + own[at + 1 :] for own in rows]
            case 3:
                rows = [rows[0], *([*own[:at], cell, *own[at + 1 :]] for own in rows[1:])]
            case 4:
                rows[0][at : at + 1] = [cell]
            case _:
                row[at : at + 1] = [cell]
    return rows


def write_damaged(path: Path, chance: random.Random) -> None:
    content = chance.choice(SAMPLES)
    if isinstance(content, dict):
        sheets = {name: damaged_rows(rows, chance) for name, rows in content.items()}
        plain = re.compile(r"[\0-\x1f]")
        content = {
            k: [[plain.sub("", c) if isinstance(c, str) else c for c in r] for r in v] for k, v in sheets.items()
        }
    elif isinstance(content, str) or b"\0" not in content:
        text = content if isinstance(content, str) else content.decode()
        mark = max(",;\t", key=text.count)
        rows = damaged_rows([list(line.split(mark)) for line in text.splitlines()], chance)
        content = "\n".join(mark.join(map(str, row)) for row in rows)
    save(path, content)
    if chance.random() < 0.25 and (data := bytearray(path.read_bytes())):
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 1, 8])] = chance.randbytes(chance.choice([1, 1, 4]))
        path.write_bytes(data)


def run(seed: int, folder: Path) -> str:
    chance = random.Random(seed)
    write_damaged(folder / "dengue.csv", chance)

    def answer(question: OpenQuestion) -> int | str:
        if not question.choices and question.default is None:
            raise InputError(question.text)
        return chance.randrange(len(question.choices)) if question.choices else question.default or 0

    draft = SettingsDraft(folder / "ewars.yaml", [SourceDraft("dengue.csv")])
    try:
        Interview(draft, answer, chance.choice(SETTINGS) if chance.random() < 0.3 else {}).run()
        save(draft.file, draft.text())
        project = open_project(draft.file)
        reader = SourceReader(project, project.timeline(project.week_index(chance.choice([None, "2023-W08"]), "week")))
        reader.read()
    except InputError:
        return "refused"
    books = reader.sources[0].context.books
    assert not books.unexplained, list(books.lines("the file"))
    return "read"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int)
    options, results, seen, slowest = parser.parse_args(), Counter[str](), set(), 0.0
    end = time.monotonic() + 60 * options.minutes
    with tempfile.TemporaryDirectory() as folder:
        for seed in islice(count(options.seed), options.runs):
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            start = time.process_time()
            try:
                results[run(seed, Path(folder))] += 1
            except Exception as error:
                results["failed"] += 1
                last = [
                    frame
                    for frame in traceback.extract_tb(error.__traceback__)
                    if "site-packages" not in frame.filename
                ][-1]
                if (where := (last.filename, last.lineno, seed * isinstance(error, AssertionError))) not in seen:
                    seen.add(where)
                    print(f"seed {seed}: {last.filename}:{last.lineno}: {error!r}", flush=True)
            slowest = max(slowest, seconds := time.process_time() - start)
            if seconds > SLOW_SECONDS:
                results["failed"] += 1
                print(f"seed {seed}: {seconds:.0f} seconds", flush=True)
            if time.monotonic() > end:
                break
    print(f"{dict(results)} in {time.process_time() / 60:.1f} CPU minutes; the slowest took {slowest:.1f} s.")
    sys.exit(bool(results["failed"]))


if __name__ == "__main__":
    main()
