-- bot.sqlite in format 1, with simulated content. Never change it.
BEGIN TRANSACTION;
CREATE TABLE alerts (
        id INTEGER PRIMARY KEY, disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL,
        week INTEGER NOT NULL, level TEXT NOT NULL, raised_at REAL NOT NULL, announced INTEGER NOT NULL,
        delivered_at REAL, escalated_at REAL, ended_at REAL, withdrawn_at REAL);
INSERT INTO "alerts" VALUES(1,'cholera','1',2025,10,'alert',1741683600.0,1,1741683600.0,NULL,NULL,NULL);
CREATE TABLE chats (id INTEGER PRIMARY KEY, language TEXT, blocked INTEGER NOT NULL DEFAULT 0);
INSERT INTO "chats" VALUES(11,'en',0);
CREATE TABLE codes (
        id INTEGER PRIMARY KEY, reach TEXT NOT NULL, place TEXT NOT NULL, hash TEXT NOT NULL,
        issued_at REAL NOT NULL, ended_at REAL);
INSERT INTO "codes" VALUES(1,'district','1','scrypt$8192$00000000000000000000000000000000$3b70ae78f883c0f080fdbf35c4956c18497056b236d88a176943f6e8d813279e',1741683600.0,NULL);
CREATE TABLE done (what TEXT PRIMARY KEY, at REAL NOT NULL);
CREATE TABLE drafts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, chat INTEGER NOT NULL, at REAL NOT NULL,
        content TEXT NOT NULL);
INSERT INTO "drafts" VALUES(3,'question',11,1741683600.0,'{"entries":[{"district":"1","week":"2025-W09","kind":"cases","name":"dengue","value":5000.0,"origin":"5","was":null}],"text":"dengue 5000 2025-W09","sent_at":1741683600.0,"mark":3,"asked_again":false}');
INSERT INTO "drafts" VALUES(5,'form',11,1741683600.0,'{"district":"1","week":"2025-W08","to_ask":[["cases","cholera"],["indicator","rainfall"],["indicator","temperature"]],"entries":[{"district":"1","week":"2025-W08","kind":"cases","name":"dengue","value":4.0,"origin":"7","was":null}],"sent_at":1741683600.0,"mark":3}');
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE figures (
        id INTEGER PRIMARY KEY, report INTEGER NOT NULL REFERENCES reports, origin TEXT NOT NULL,
        district TEXT NOT NULL, calendar TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        kind TEXT NOT NULL, name TEXT NOT NULL, value REAL);
INSERT INTO "figures" VALUES(1,1,'1','1','iso',2025,10,'cases','dengue',12.0);
INSERT INTO "figures" VALUES(2,1,'1','1','iso',2025,10,'cases','cholera',1.0);
INSERT INTO "figures" VALUES(3,2,'3','1','iso',2025,10,'cases','dengue',13.0);
CREATE TABLE guesses (who TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE members (
        id INTEGER PRIMARY KEY, chat INTEGER NOT NULL, account INTEGER NOT NULL, name TEXT NOT NULL,
        reach TEXT NOT NULL, place TEXT NOT NULL, joined_at REAL NOT NULL, ended_at REAL);
INSERT INTO "members" VALUES(1,11,11,'Tester 11','district','1',0.0,NULL);
INSERT INTO "members" VALUES(2,21,21,'Tester 21','country','',0.0,NULL);
CREATE TABLE outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT, chat INTEGER NOT NULL, text TEXT NOT NULL, buttons TEXT NOT NULL,
        picture BLOB, routine INTEGER NOT NULL, member INTEGER REFERENCES members, alert INTEGER REFERENCES alerts);
INSERT INTO "outbox" VALUES(3,21,'🔔 New alert: Cholera in San_José <b> (1).
Week 2025-W10 (Mar 3, 2025 – Mar 9, 2025)

◆ Cholera: Alert
Cases: 1 · Threshold: 1
A single case of this disease is an alert.
What to do: Verify and investigate now: find the source and the contacts, and notify the national level.
This level rests on the reported counts, not on a forecast.

https://bulletin.example/districts/1.html','[[["Verified", "answer:1:verified"], ["Data error", "answer:1:data-error"], ["Responding", "answer:1:responding"]]]',NULL,0,2,1);
CREATE TABLE reports (
        id INTEGER PRIMARY KEY, account INTEGER NOT NULL, sent_at REAL NOT NULL, stored_at REAL NOT NULL,
        text TEXT NOT NULL);
INSERT INTO "reports" VALUES(1,11,1741683600.0,1741683600.0,'dengue 12 cholera 1');
INSERT INTO "reports" VALUES(2,11,1741683600.0,1741683600.0,'dengue 13');
CREATE TABLE responses (
        id INTEGER PRIMARY KEY, alert INTEGER NOT NULL REFERENCES alerts, account INTEGER NOT NULL,
        answer TEXT NOT NULL, at REAL NOT NULL);
INSERT INTO "responses" VALUES(1,1,11,'verified',1741683600.0);
CREATE TABLE standing (
        disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        level TEXT NOT NULL, alert INTEGER REFERENCES alerts, PRIMARY KEY (disease, district));
INSERT INTO "standing" VALUES('cholera','1',2025,10,'alert',1);
CREATE INDEX figures_by_origin ON figures (origin);
CREATE INDEX figures_by_district ON figures (district, year, week);
CREATE INDEX guesses_by_who ON guesses (who, at);
CREATE INDEX members_by_chat ON members (chat);
CREATE INDEX members_by_place ON members (reach, place);
CREATE INDEX outbox_by_chat ON outbox (chat, id);
CREATE INDEX alerts_by_district ON alerts (district, disease);
CREATE INDEX responses_by_alert ON responses (alert);
CREATE TRIGGER reports_no_update BEFORE update ON reports BEGIN SELECT RAISE(ABORT, 'reports is append-only'); END;
CREATE TRIGGER reports_no_delete BEFORE delete ON reports BEGIN SELECT RAISE(ABORT, 'reports is append-only'); END;
CREATE TRIGGER figures_no_update BEFORE update ON figures BEGIN SELECT RAISE(ABORT, 'figures is append-only'); END;
CREATE TRIGGER figures_no_delete BEFORE delete ON figures BEGIN SELECT RAISE(ABORT, 'figures is append-only'); END;
CREATE TRIGGER responses_no_update BEFORE update ON responses BEGIN SELECT RAISE(ABORT, 'responses is append-only'); END;
CREATE TRIGGER responses_no_delete BEFORE delete ON responses BEGIN SELECT RAISE(ABORT, 'responses is append-only'); END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('drafts',5);
INSERT INTO "sqlite_sequence" VALUES('outbox',9);
COMMIT;
PRAGMA user_version = 1;
