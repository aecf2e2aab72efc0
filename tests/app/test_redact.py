"""`ewars redact` leaves no trace of a text, and breaks nothing. The patient is invented."""

import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

from ewars.app.redact.databases import redact_database
from ewars.app.redact.text import Unwanted
from ewars.ingest.opening import open_project
from ewars.store.amendments import amended_editions
from ewars.store.archive import read_archive
from tests.support.projects import page_text
from tests.support.tables import save

ADDRESS = "Zoë O'Quill, 4 Kiln Road"
SETTINGS = """\
publish: {folder: web}
sources: [{file: list.csv, disease: measles, complete_until: last-row}]
diseases: {measles: {method: single-case}}
"""
LIST = "id,district,onset\n1,Ash,2024-03-05\n2,Ash,2024-03-06\n3,Ash,2024-03-12\n4,Birch,2024-03-13\n"


def traces(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != "list.csv"]
    return [
        path
        for path in files
        if any(word in path.read_bytes().lower() + path.name.encode() for word in (b"quill", b"kiln"))
    ]


@pytest.fixture
def project(tmp_path, monkeypatch, undrawn):
    monkeypatch.chdir(tmp_path)
    save(Path("list.csv"), LIST)
    save(Path("ewars.yaml"), SETTINGS)
    return tmp_path


def test_a_published_address_goes_from_everywhere_and_the_week_is_marked(project, run):
    save(Path("list.csv"), f'{LIST}5,"{ADDRESS}",2024-03-14\n')
    save(Path("ewars.yaml"), f'{SETTINGS}districts: {{"{ADDRESS}": {{}}, Ash: {{}}, Birch: {{}}}}')
    Path("comments").mkdir()
    save(Path("comments/2024-W11.md"), "Call ZOË  O’QUILL today.")
    assert run("weekly").status == 0
    assert len(traces(project)) > 20
    save(Path("ewars.yaml"), SETTINGS)

    result = run("redact", "Zoë O'Quill")
    assert (result.status, traces(project)) == (0, []), result.output
    for words in ("Amended in the archive: 2024-W11", "git's history", "yours to correct or delete: list.csv"):
        assert words in result.output
    (edition,) = read_archive(open_project(Path("ewars.yaml")))
    assert (edition.diseases["measles"].districts, edition.diseases["measles"].cases) == (["Ash", "Birch"], [1, 1])
    assert edition.comment == "Call [removed] today."

    assert (run("publish").status, traces(project)) == (0, [])
    assert "Amended on" in page_text(Path("web/archive/2024-W11.html"))
    assert "unknown district" in page_text(Path("web/index.html"))
    assert "is not in the state" in run("redact", "Zoë O'Quill").output


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Zo", "too short"),
        ("2024", "too short"),
        ("alert", "uses that word"),
        ("Measles", "ewars.yaml"),
        ("Ash", "still have counts"),
    ],
)
def test_a_text_that_would_wreck_the_project_is_refused(project, run, text, why):
    result = run("redact", text)
    assert (result.status, why in result.output) == (2, True)


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_database_keeps_no_trace_and_keeps_its_rules(tmp_path, journal):
    path, place = tmp_path / "any.sqlite", ADDRESS
    with closing(sqlite3.connect(path, isolation_level=None)) as bot:
        bot.executescript(f"""
            PRAGMA journal_mode = {journal}; PRAGMA secure_delete = OFF; PRAGMA user_version = 9;
            CREATE TABLE "said it" (text TEXT, content TEXT, picture BLOB, n INTEGER);
            CREATE TABLE standing (disease TEXT, district TEXT, PRIMARY KEY (disease, district)) WITHOUT ROWID;
            CREATE TABLE gone (text TEXT);
            CREATE TRIGGER fixed BEFORE UPDATE ON "said it" BEGIN SELECT RAISE(ABORT, 'append-only'); END;
        """)
        content = json.dumps({"counts": {place: 1, "Ash": 2}, "places": [place], "note": "see\nzoë o'quill"})
        bot.execute(
            'INSERT INTO "said it" VALUES (?, ?, ?, 1), (?, NULL, ?, 2)',
            [f"<b>{place}</b>: 1", content, b"a", "Quillon", b"b"],
        )
        bot.execute("INSERT INTO standing VALUES ('a', ?), ('a', ''), ('b', ?)", [place, place])
        bot.executemany("INSERT INTO gone VALUES (?)", [[place * 100]] * 20)
        bot.execute("DELETE FROM gone")

        assert redact_database(path, Unwanted("Zoë O'Quill").with_places([place, "Ash"])) == 4
        assert not any(b"Kiln" in own.read_bytes() or b"quill" in own.read_bytes() for own in tmp_path.iterdir())
        (text, content, picture, _), other = bot.execute('SELECT * FROM "said it" ORDER BY n')
        assert (text, picture, other) == ("<b>[removed]</b>: 1", None, ("Quillon", None, b"b", 2))
        assert json.loads(content) == {"counts": {"Ash": 2}, "places": [""], "note": "see\n[removed]"}
        assert bot.execute("SELECT * FROM standing").fetchall() == [("a", ""), ("b", "")]
        assert bot.execute("PRAGMA user_version").fetchone() == (9,)
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            bot.execute('UPDATE "said it" SET n = 3')


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("Zoë O'Quill", "Zo\\u00eb O&#39;Quill"),
        ("Zoë O'Quill", "Zo%C3%AB%20O%27Quill"),
        ("Zoë O'Quill", "Zoe\u0308 O'Quill"),
        ("Zoë O'Quill", "zoe-o-quill"),
        ("0788 123 456", "0788-123-456"),
        ("王小明", "王小明"),
        ("สมชาย ใจดี", "สมชาย ใจดี"),
    ],
)
def test_a_text_is_found_however_it_is_written(text, written):
    assert Unwanted(text).removed_from(f"患者 {written}。") == "患者 [removed]。"


def test_the_frozen_amendments_open(project):
    Path("ewars-state").mkdir()
    shutil.copy(Path(__file__).parent / "formats/amendments-1.json", "ewars-state/amendments.json")
    assert amended_editions(open_project(Path("ewars.yaml"))) == {"2026-W50.1": date(2026, 12, 20)}
