"""The tables of `bot.sqlite`. Times are seconds since 1970, in UTC.

`MIGRATIONS[n]` turns version n into version n + 1. A released step is never edited: a change is one more step.
"""

import sqlite3

_TYPED_BY_PEOPLE = ("reports", "figures", "responses")

_VERSION_1 = (
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE done (what TEXT PRIMARY KEY, at REAL NOT NULL)",
    """CREATE TABLE reports (
        id INTEGER PRIMARY KEY, account INTEGER NOT NULL, sent_at REAL NOT NULL, stored_at REAL NOT NULL,
        text TEXT NOT NULL)""",
    """CREATE TABLE figures (
        id INTEGER PRIMARY KEY, report INTEGER NOT NULL REFERENCES reports, origin TEXT NOT NULL,
        district TEXT NOT NULL, calendar TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        kind TEXT NOT NULL, name TEXT NOT NULL, value REAL)""",
    "CREATE INDEX figures_by_origin ON figures (origin)",
    "CREATE INDEX figures_by_district ON figures (district, year, week)",
    """CREATE TABLE codes (
        id INTEGER PRIMARY KEY, reach TEXT NOT NULL, place TEXT NOT NULL, hash TEXT NOT NULL,
        issued_at REAL NOT NULL, ended_at REAL)""",
    "CREATE TABLE guesses (who TEXT NOT NULL, at REAL NOT NULL)",
    "CREATE INDEX guesses_by_who ON guesses (who, at)",
    """CREATE TABLE members (
        id INTEGER PRIMARY KEY, chat INTEGER NOT NULL, account INTEGER NOT NULL, name TEXT NOT NULL,
        reach TEXT NOT NULL, place TEXT NOT NULL, joined_at REAL NOT NULL, ended_at REAL)""",
    "CREATE INDEX members_by_chat ON members (chat)",
    "CREATE INDEX members_by_place ON members (reach, place)",
    "CREATE TABLE chats (id INTEGER PRIMARY KEY, language TEXT, blocked INTEGER NOT NULL DEFAULT 0)",
    """CREATE TABLE drafts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, chat INTEGER NOT NULL, at REAL NOT NULL,
        content TEXT NOT NULL)""",
    """CREATE TABLE outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT, chat INTEGER NOT NULL, text TEXT NOT NULL, buttons TEXT NOT NULL,
        picture BLOB, routine INTEGER NOT NULL, member INTEGER REFERENCES members, alert INTEGER REFERENCES alerts)""",
    "CREATE INDEX outbox_by_chat ON outbox (chat, id)",
    """CREATE TABLE alerts (
        id INTEGER PRIMARY KEY, disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL,
        week INTEGER NOT NULL, level TEXT NOT NULL, raised_at REAL NOT NULL, announced INTEGER NOT NULL,
        delivered_at REAL, escalated_at REAL, ended_at REAL, withdrawn_at REAL)""",
    "CREATE INDEX alerts_by_district ON alerts (district, disease)",
    """CREATE TABLE standing (
        disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        level TEXT NOT NULL, alert INTEGER REFERENCES alerts, PRIMARY KEY (disease, district))""",
    """CREATE TABLE responses (
        id INTEGER PRIMARY KEY, alert INTEGER NOT NULL REFERENCES alerts, account INTEGER NOT NULL,
        answer TEXT NOT NULL, at REAL NOT NULL)""",
    "CREATE INDEX responses_by_alert ON responses (alert)",
    *(
        f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        for table in _TYPED_BY_PEOPLE
        for change in ("update", "delete")
    ),
)

# From this version on, `figures.kind` may be `deaths`, which the first would take for something else.
_VERSION_2 = (
    "ALTER TABLE members ADD COLUMN topic INTEGER",
    "ALTER TABLE outbox ADD COLUMN topic INTEGER",
    "ALTER TABLE outbox ADD COLUMN queued_at REAL",
    "UPDATE outbox SET queued_at = strftime('%s', 'now')",
    "ALTER TABLE chats ADD COLUMN trouble TEXT",
    "CREATE TABLE undelivered (chat INTEGER NOT NULL, at REAL NOT NULL, why TEXT NOT NULL)",
    """CREATE TABLE buttons (
        chat INTEGER NOT NULL, label TEXT NOT NULL, action TEXT NOT NULL, PRIMARY KEY (chat, label))""",
    "CREATE INDEX reports_by_account ON reports (account)",
    "CREATE INDEX figures_by_report ON figures (report)",
)

_VERSION_3 = ("ALTER TABLE standing ADD COLUMN weeks_since_fall INTEGER NOT NULL DEFAULT 0",)

# Whoever was known by a Telegram id keeps that number, as a person and as an address. The table `standing` stays until
# `alerts/upgrade.py`, which needs the project's settings and data, has moved it into the ledger.
_VERSION_4 = (
    "CREATE TABLE people (id INTEGER PRIMARY KEY, language TEXT)",
    """INSERT INTO people (id) SELECT id FROM chats UNION SELECT chat FROM members UNION SELECT account FROM members
        UNION SELECT chat FROM outbox UNION SELECT chat FROM undelivered UNION SELECT chat FROM drafts
        UNION SELECT chat FROM buttons UNION SELECT account FROM reports WHERE account >= 0
        UNION SELECT account FROM responses WHERE account >= 0""",
    "UPDATE people SET language = (SELECT language FROM chats WHERE chats.id = people.id)",
    """CREATE TABLE addresses (
        id INTEGER PRIMARY KEY, person INTEGER NOT NULL REFERENCES people, channel TEXT NOT NULL, text TEXT NOT NULL,
        blocked INTEGER NOT NULL DEFAULT 0, trouble TEXT, UNIQUE (channel, text))""",
    "CREATE INDEX addresses_by_person ON addresses (person)",
    # A group that had only muted the bot was taken for blocked. One that has really gone is blocked again.
    """INSERT INTO addresses SELECT id, id, CASE id WHEN 0 THEN 'console' ELSE 'telegram' END, CAST(id AS TEXT),
        coalesce(blocked, 0) AND id >= 0, trouble FROM people LEFT JOIN chats USING (id)""",
    "DROP TABLE chats",
    "ALTER TABLE members RENAME COLUMN chat TO person",
    "ALTER TABLE members RENAME COLUMN account TO sponsor",
    "ALTER TABLE members RENAME COLUMN topic TO thread",
    "ALTER TABLE drafts RENAME COLUMN chat TO person",
    "ALTER TABLE buttons RENAME COLUMN chat TO person",
    "ALTER TABLE undelivered RENAME COLUMN chat TO address",
    "ALTER TABLE outbox RENAME COLUMN chat TO address",
    "ALTER TABLE outbox RENAME COLUMN topic TO thread",
    "ALTER TABLE outbox ADD COLUMN notice TEXT",
    "ALTER TABLE outbox ADD COLUMN parts_sent INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE alerts ADD COLUMN revision INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE alerts ADD COLUMN revised_at REAL",
    "ALTER TABLE responses ADD COLUMN revision INTEGER NOT NULL DEFAULT 0",
    """CREATE TABLE ledger (
        id INTEGER PRIMARY KEY, person INTEGER REFERENCES people, disease TEXT NOT NULL, place TEXT NOT NULL,
        topic TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL, level TEXT NOT NULL, cases INTEGER,
        deaths INTEGER, filed INTEGER, how TEXT NOT NULL, at REAL NOT NULL, message INTEGER)""",
    "CREATE INDEX ledger_by_place ON ledger (place, disease)",
    "CREATE INDEX ledger_by_topic ON ledger (topic, year, week)",
    "CREATE TABLE briefed (member INTEGER NOT NULL, disease TEXT NOT NULL, PRIMARY KEY (member, disease))",
    """CREATE TABLE held_back (
        disease TEXT NOT NULL, place TEXT NOT NULL, until REAL NOT NULL, PRIMARY KEY (disease, place))""",
    """CREATE TABLE filings (
        id INTEGER PRIMARY KEY AUTOINCREMENT, seen_at REAL NOT NULL, recipe TEXT NOT NULL, disease TEXT NOT NULL,
        year INTEGER NOT NULL, week INTEGER NOT NULL, counts TEXT NOT NULL)""",
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (_VERSION_1, _VERSION_2, _VERSION_3, _VERSION_4)


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """Brings a database of `version` up to date. Call it inside a transaction."""
    for step in MIGRATIONS[version:]:
        for statement in step:
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
