import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.errors import InputError
from ewars.store import schema
from ewars.store.database import Database
from ewars.store.outbox import Outbox
from ewars_bot.transport.parts import split
from tests.support.bot import NO_FILES, Office, contact_of

FORMATS = Path(__file__).parent / "formats"


def frozen(path, version=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((FORMATS / f"bot-{version}.sql").read_text(encoding="utf-8"))
    return path


def test_format_1_opens_with_its_reports_code_and_conversations(tmp_path):
    frozen(tmp_path / "ewars-state" / "bot.sqlite")
    office = Office(tmp_path, NO_FILES)
    assert office.stored() == {("1", "2025-W10", "dengue"): 13, ("1", "2025-W10", "cholera"): 1}
    assert "You have joined" in office.person(31).says("/join 1 24681357")
    nurse = office.person(11)
    assert "New alert" in office.person(21).reads()
    assert "Dengue: 5,000" in nurse.says("yes")
    assert "Dengue: 4" in nurse.says("/report 2025-W07") and office.stored()["1", "2025-W08", "dengue"] == 4


def test_format_1_becomes_format_4_and_keeps_a_question_about_the_district(tmp_path):
    with closing(sqlite3.connect(frozen(tmp_path / "ewars-state" / "bot.sqlite"))) as old, old:
        old.execute("""UPDATE drafts SET content = replace(content, '"district":"1"', '"district":""') WHERE id = 3""")
        old.execute("DELETE FROM drafts WHERE id = 5")
    office = Office(tmp_path, NO_FILES)
    assert office.database.value("PRAGMA user_version") == 4 and Outbox(office.database).backlog()[1] is not None
    assert "For which district?" in office.person(11).says("yes")


def test_format_2_opens_with_its_deaths_topics_buttons_and_questions(tmp_path):
    frozen(tmp_path / "ewars-state" / "bot.sqlite", 2)
    office = Office(tmp_path, NO_FILES)
    outbox = Outbox(office.database)
    assert {key[2]: value for key, value in office.stored().items()} == {"dengue": 12, "dengue deaths": 1, "cholera": 1}
    assert outbox.first(contact_of(office.database, -5).address).thread == "7" and outbox.undelivered(0) == {22: 1}
    assert "Cholera: 2" in office.person(11).says("This week") and office.stored()["1", "2025-W11", "cholera"] == 2
    assert ": Verified." in office.person(11).says("verified")


def test_a_migration_is_whole_or_not_at_all(tmp_path, monkeypatch):
    path, first = frozen(tmp_path / "bot.sqlite"), schema.MIGRATIONS
    step = "ALTER TABLE people ADD COLUMN more"
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, (step, "nonsense")))
    with pytest.raises(InputError):
        Database(path)
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, (step,)))
    with closing(Database(path)) as database:
        assert database.value("PRAGMA user_version") == len(first) + 1
        assert database.value("PRAGMA journal_mode") == "delete" and database.value("SELECT count(*) FROM figures") == 3
    monkeypatch.undo()
    with pytest.raises(InputError, match="newer version"):
        Database(path)


def test_a_damaged_file_is_named_and_kept(tmp_path):
    (path := tmp_path / "bot.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="damaged"):
        Database(path)
    assert path.read_bytes() == b"not a database" * 100


@given(st.text("ab \n🦟é", max_size=200), st.integers(2, 30))
def test_splitting_fits_and_loses_nothing(text, longest):
    parts = split(text, longest)
    assert all(0 < len(part.encode("utf-16-le")) <= 2 * longest for part in parts)
    assert "".join("".join(parts).split()) == "".join(text.split())
