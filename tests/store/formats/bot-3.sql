-- bot.sqlite in format 3, with simulated content. Never change it.
BEGIN TRANSACTION;
CREATE TABLE alerts (
        id INTEGER PRIMARY KEY, disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL,
        week INTEGER NOT NULL, level TEXT NOT NULL, raised_at REAL NOT NULL, announced INTEGER NOT NULL,
        delivered_at REAL, escalated_at REAL, ended_at REAL, withdrawn_at REAL);
INSERT INTO "alerts" VALUES(1,'cholera','1',2025,10,'alert',1741683600.0,1,1741683600.0,NULL,NULL,NULL);
CREATE TABLE buttons (
        chat INTEGER NOT NULL, label TEXT NOT NULL, action TEXT NOT NULL, PRIMARY KEY (chat, label));
INSERT INTO "buttons" VALUES(11,'Verified','answer:1:verified');
INSERT INTO "buttons" VALUES(11,'Data error','answer:1:data-error');
INSERT INTO "buttons" VALUES(11,'Responding','answer:1:responding');
INSERT INTO "buttons" VALUES(11,'Last week','reply:5:last');
INSERT INTO "buttons" VALUES(11,'This week','reply:5:this');
INSERT INTO "buttons" VALUES(11,'Cancel','reply:5:no');
CREATE TABLE chats (id INTEGER PRIMARY KEY, language TEXT, blocked INTEGER NOT NULL DEFAULT 0, trouble TEXT);
INSERT INTO "chats" VALUES(22,NULL,1,'Forbidden: bot was blocked by the user');
CREATE TABLE codes (
        id INTEGER PRIMARY KEY, reach TEXT NOT NULL, place TEXT NOT NULL, hash TEXT NOT NULL,
        issued_at REAL NOT NULL, ended_at REAL);
CREATE TABLE done (what TEXT PRIMARY KEY, at REAL NOT NULL);
INSERT INTO "done" VALUES('7da87605f71740fc93695546130591b3',1741683600.0);
INSERT INTO "done" VALUES('6b399aba9aa04f5595b2299671e7a1cd',1741683600.0);
INSERT INTO "done" VALUES('c003ef3843374c789256cc673f7229ab',1741683600.0);
INSERT INTO "done" VALUES('97fe8f2b513b4264ae75b26bf5a777d1',1741683600.0);
INSERT INTO "done" VALUES('440d4816951a4e17b9537b381660a395',1741683600.0);
CREATE TABLE drafts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, chat INTEGER NOT NULL, at REAL NOT NULL,
        content TEXT NOT NULL);
INSERT INTO "drafts" VALUES(4,'follow',-6,1741683600.0,'{"key":"0b0f6b3c05","title":"Tester 1087968824","topic":null}');
INSERT INTO "drafts" VALUES(5,'question',11,1741683600.0,'{"entries":[{"district":"1","week":"2025-W10","kind":"cases","name":"cholera","value":2.0,"origin":"440d4816951a4e17b9537b381660a395","was":null}],"text":"cholera 2","sent_at":1741683600.0,"mark":5,"asked_again":false,"asks":"week","certainty":{"week":"unnamed","guessed":false,"unsure":[],"is_total":false,"confirmed":false}}');
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "facts" VALUES('polled','1741683600.0');
CREATE TABLE figures (
        id INTEGER PRIMARY KEY, report INTEGER NOT NULL REFERENCES reports, origin TEXT NOT NULL,
        district TEXT NOT NULL, calendar TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        kind TEXT NOT NULL, name TEXT NOT NULL, value REAL);
INSERT INTO "figures" VALUES(1,1,'7da87605f71740fc93695546130591b3','1','iso',2025,10,'cases','dengue',12.0);
INSERT INTO "figures" VALUES(2,1,'7da87605f71740fc93695546130591b3','1','iso',2025,10,'deaths','dengue',1.0);
INSERT INTO "figures" VALUES(3,1,'7da87605f71740fc93695546130591b3','1','iso',2025,10,'cases','cholera',1.0);
INSERT INTO "figures" VALUES(4,2,'6b399aba9aa04f5595b2299671e7a1cd','1','iso',2025,10,'cases','dengue',14.0);
INSERT INTO "figures" VALUES(5,3,'6b399aba9aa04f5595b2299671e7a1cd','1','iso',2025,10,'cases','dengue',NULL);
CREATE TABLE guesses (who TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE members (
        id INTEGER PRIMARY KEY, chat INTEGER NOT NULL, account INTEGER NOT NULL, name TEXT NOT NULL,
        reach TEXT NOT NULL, place TEXT NOT NULL, joined_at REAL NOT NULL, ended_at REAL, topic INTEGER);
INSERT INTO "members" VALUES(1,11,11,'Tester 11','district','1',0.0,NULL,NULL);
INSERT INTO "members" VALUES(2,22,22,'Tester 22','country','',0.0,NULL,NULL);
INSERT INTO "members" VALUES(3,-5,11,'Test group','district','1',0.0,NULL,7);
CREATE TABLE outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT, chat INTEGER NOT NULL, text TEXT NOT NULL, buttons TEXT NOT NULL,
        picture BLOB, routine INTEGER NOT NULL, member INTEGER REFERENCES members, alert INTEGER REFERENCES alerts, topic INTEGER, queued_at REAL);
INSERT INTO "outbox" VALUES(3,-5,'🔔 New alert: Cholera in San_José <b> (1).
Week 2025-W10 (Mar 3, 2025 – Mar 9, 2025)

◆ Cholera: Alert
What to do: Verify and investigate now: find the source and the contacts, and notify the national level.
Cases: 1 · Threshold: 1
A single case of this disease is an alert.
This level rests on the reported counts, not on a forecast.

https://bulletin.example/districts/1.html','[[["Verified", "answer:1:verified"], ["Data error", "answer:1:data-error"], ["Responding", "answer:1:responding"]]]',NULL,0,3,1,7,1.74168360001099920266e+09);
INSERT INTO "outbox" VALUES(7,-6,'I cannot see who you are. Press the button, or send me this in a private chat: /follow 0b0f6b3c05','[[["Send my alerts here", "follow:0b0f6b3c05"]]]',NULL,0,NULL,NULL,NULL,1.74168360001999855037e+09);
CREATE TABLE reports (
        id INTEGER PRIMARY KEY, account INTEGER NOT NULL, sent_at REAL NOT NULL, stored_at REAL NOT NULL,
        text TEXT NOT NULL);
INSERT INTO "reports" VALUES(1,11,1741683600.0,1741683600.0,'dengue 12 deaths 1 cholera 1');
INSERT INTO "reports" VALUES(2,11,1741683600.0,1741683600.0,'dengue 14');
INSERT INTO "reports" VALUES(3,11,1741683600.0,1741683600.0,'/undo');
CREATE TABLE responses (
        id INTEGER PRIMARY KEY, alert INTEGER NOT NULL REFERENCES alerts, account INTEGER NOT NULL,
        answer TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE standing (
        disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        level TEXT NOT NULL, alert INTEGER REFERENCES alerts, weeks_since_fall INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (disease, district));
INSERT INTO "standing" VALUES('cholera','1',2025,10,'alert',1,4);
CREATE TABLE undelivered (chat INTEGER NOT NULL, at REAL NOT NULL, why TEXT NOT NULL);
INSERT INTO "undelivered" VALUES(22,1741683600.0,'Forbidden: bot was blocked by the user');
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
CREATE INDEX reports_by_account ON reports (account);
CREATE INDEX figures_by_report ON figures (report);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('drafts',5);
INSERT INTO "sqlite_sequence" VALUES('outbox',8);
COMMIT;
PRAGMA user_version = 3;
