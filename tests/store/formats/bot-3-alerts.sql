-- bot.sqlite in format 3, with simulated alerts. Never change it.
BEGIN TRANSACTION;
CREATE TABLE alerts (
        id INTEGER PRIMARY KEY, disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL,
        week INTEGER NOT NULL, level TEXT NOT NULL, raised_at REAL NOT NULL, announced INTEGER NOT NULL,
        delivered_at REAL, escalated_at REAL, ended_at REAL, withdrawn_at REAL);
INSERT INTO "alerts" VALUES(1,'cholera','Elm',2025,20,'alert',1.74781800002699804312e+09,1,1.74781800002999782557e+09,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(2,'measles','Elm',2025,19,'epidemic',1.74781800004299688339e+09,1,1.74781800004499673841e+09,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(3,'measles','Oak',2025,19,'warning',1.74781800007499456403e+09,1,1.74781800007699441908e+09,NULL,1.74781800008299398416e+09,NULL);
CREATE TABLE buttons (
        chat INTEGER NOT NULL, label TEXT NOT NULL, action TEXT NOT NULL, PRIMARY KEY (chat, label));
INSERT INTO "buttons" VALUES(11,'Verified','answer:2:verified');
INSERT INTO "buttons" VALUES(11,'Data error','answer:2:data-error');
INSERT INTO "buttons" VALUES(11,'Responding','answer:2:responding');
INSERT INTO "buttons" VALUES(22,'Verified','answer:2:verified');
INSERT INTO "buttons" VALUES(22,'Data error','answer:2:data-error');
INSERT INTO "buttons" VALUES(22,'Responding','answer:2:responding');
INSERT INTO "buttons" VALUES(12,'Verified','answer:3:verified');
INSERT INTO "buttons" VALUES(12,'Data error','answer:3:data-error');
INSERT INTO "buttons" VALUES(12,'Responding','answer:3:responding');
INSERT INTO "buttons" VALUES(12,'Zero for all the rest','zero:2025-W20:cfed998f07b32c43');
INSERT INTO "buttons" VALUES(21,'Verified','answer:3:verified');
INSERT INTO "buttons" VALUES(21,'Data error','answer:3:data-error');
INSERT INTO "buttons" VALUES(21,'Responding','answer:3:responding');
CREATE TABLE chats (id INTEGER PRIMARY KEY, language TEXT, blocked INTEGER NOT NULL DEFAULT 0, trouble TEXT);
INSERT INTO "chats" VALUES(-5,NULL,1,'Bad Request: not enough rights to send text messages to the chat');
CREATE TABLE codes (
        id INTEGER PRIMARY KEY, reach TEXT NOT NULL, place TEXT NOT NULL, hash TEXT NOT NULL,
        issued_at REAL NOT NULL, ended_at REAL);
CREATE TABLE done (what TEXT PRIMARY KEY, at REAL NOT NULL);
INSERT INTO "done" VALUES('9ca043df68f648949205209781e20180',1.74781800001499891279e+09);
INSERT INTO "done" VALUES('71e44b42e7004cd59a5d121ae1d02b07',1.74781800002599811555e+09);
INSERT INTO "done" VALUES('0dfc258371774acf9a529fc3d9b18efd',1.74781800003499746326e+09);
INSERT INTO "done" VALUES('998a845edb0548a7b8ead9c9a9cb364c',1.74781800004199695591e+09);
INSERT INTO "done" VALUES('2530f7ecc6dd4d1487b2f4dc57c77b72',1.74781800004999637605e+09);
INSERT INTO "done" VALUES('deaths (''measles'', ''Elm'', ''2025-W20'', 2)',1.74781800005099630353e+09);
INSERT INTO "done" VALUES('dispute (''measles'', ''Elm'', ''2025-W19'', 3, 25)',1.74781800005099630353e+09);
INSERT INTO "done" VALUES('48a67ffdb924486b968974bd9e7a8e13',1.74781800006299543382e+09);
INSERT INTO "done" VALUES('3e81bf3b6e034655b29bffe17ec3038c',1.74781800007399463654e+09);
INSERT INTO "done" VALUES('5fdf67bbbb1948f3b6d90ec94a3955b2',1.74781800008199405668e+09);
INSERT INTO "done" VALUES('dispute (''measles'', ''Oak'', ''2025-W19'', 3, 12)',1.74781800008299398416e+09);
CREATE TABLE drafts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, chat INTEGER NOT NULL, at REAL NOT NULL,
        content TEXT NOT NULL);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "facts" VALUES('alerts of measles','begun');
INSERT INTO "facts" VALUES('alerts of cholera','begun');
CREATE TABLE figures (
        id INTEGER PRIMARY KEY, report INTEGER NOT NULL REFERENCES reports, origin TEXT NOT NULL,
        district TEXT NOT NULL, calendar TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        kind TEXT NOT NULL, name TEXT NOT NULL, value REAL);
INSERT INTO "figures" VALUES(1,1,'71e44b42e7004cd59a5d121ae1d02b07','Elm','iso',2025,20,'cases','cholera',2.0);
INSERT INTO "figures" VALUES(2,1,'71e44b42e7004cd59a5d121ae1d02b07','Elm','iso',2025,20,'deaths','cholera',1.0);
INSERT INTO "figures" VALUES(3,2,'998a845edb0548a7b8ead9c9a9cb364c','Elm','iso',2025,19,'cases','measles',25.0);
INSERT INTO "figures" VALUES(4,3,'2530f7ecc6dd4d1487b2f4dc57c77b72','Elm','iso',2025,20,'cases','measles',30.0);
INSERT INTO "figures" VALUES(5,3,'2530f7ecc6dd4d1487b2f4dc57c77b72','Elm','iso',2025,20,'deaths','measles',2.0);
INSERT INTO "figures" VALUES(6,4,'3e81bf3b6e034655b29bffe17ec3038c','Oak','iso',2025,19,'cases','measles',12.0);
INSERT INTO "figures" VALUES(7,5,'5fdf67bbbb1948f3b6d90ec94a3955b2','Oak','iso',2025,20,'cases','measles',2.0);
CREATE TABLE guesses (who TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE members (
        id INTEGER PRIMARY KEY, chat INTEGER NOT NULL, account INTEGER NOT NULL, name TEXT NOT NULL,
        reach TEXT NOT NULL, place TEXT NOT NULL, joined_at REAL NOT NULL, ended_at REAL, topic INTEGER);
INSERT INTO "members" VALUES(1,11,11,'Tester 11','district','Elm',0.0,NULL,NULL);
INSERT INTO "members" VALUES(2,12,12,'Tester 12','district','Oak',0.0,NULL,NULL);
INSERT INTO "members" VALUES(3,21,21,'Tester 21','region','North',0.0,NULL,NULL);
INSERT INTO "members" VALUES(4,22,22,'Tester 22','country','',0.0,NULL,NULL);
INSERT INTO "members" VALUES(5,-5,11,'Tester 11','district','Elm',1.74781800001499891279e+09,NULL,NULL);
INSERT INTO "members" VALUES(6,23,23,'Tester 23','country','',1.7478216000879936218e+09,NULL,NULL);
CREATE TABLE outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT, chat INTEGER NOT NULL, text TEXT NOT NULL, buttons TEXT NOT NULL,
        picture BLOB, routine INTEGER NOT NULL, member INTEGER REFERENCES members, alert INTEGER REFERENCES alerts, topic INTEGER, queued_at REAL);
INSERT INTO "outbox" VALUES(21,22,'🔔 New alert: Measles in Oak.
Week 2025-W19 (May 5, 2025 – May 11, 2025)

▲ Measles: Warning
What to do: Verify the data: look for duplicates, late reports and typing errors.
Cases: 12 · Warning value: 10 · Epidemic value: 20
Cases have reached the warning value of 10.
Warnings here are untested: there is no past warning to judge them by.
For 2025-W19 the files have 3 cases, which gives: No alert. The bot was told 12, which gives: Warning. The bot''s count is used until the national team decides.','[[["Verified", "answer:3:verified"], ["Data error", "answer:3:data-error"], ["Responding", "answer:3:responding"]]]',NULL,0,4,3,NULL,1747821600.0);
INSERT INTO "outbox" VALUES(23,22,'⚠ The counts of Measles in Oak disagree, and the level depends on it.
For 2025-W19 the files have 3 cases, which gives: No alert. The bot was told 12, which gives: Warning. The bot''s count is used until the national team decides.
Find out which count is right.','[]',NULL,0,4,NULL,NULL,1747821600.0);
INSERT INTO "outbox" VALUES(27,22,'This level has ended for Measles in Oak: Warning.
Week 2025-W20 (May 12, 2025 – May 18, 2025)

✓ Measles: No alert
Cases: 2 · Warning value: 10 · Epidemic value: 20
For 2025-W19 the files have 3 cases, which gives: No alert. The bot was told 12, which gives: Warning. The bot''s count is used until the national team decides.','[]',NULL,0,4,NULL,NULL,1747821600.0);
CREATE TABLE reports (
        id INTEGER PRIMARY KEY, account INTEGER NOT NULL, sent_at REAL NOT NULL, stored_at REAL NOT NULL,
        text TEXT NOT NULL);
INSERT INTO "reports" VALUES(1,11,1.74781800002199840544e+09,1.74781800002599811555e+09,'cholera 2 deaths 1 2025-W20');
INSERT INTO "reports" VALUES(2,11,1.74781800003799724571e+09,1.74781800004199695591e+09,'measles 25 2025-W19');
INSERT INTO "reports" VALUES(3,11,1.74781800004599666598e+09,1.74781800004999637605e+09,'measles 30 deaths 2 2025-W20');
INSERT INTO "reports" VALUES(4,12,1.74781800006999492652e+09,1.74781800007399463654e+09,'measles 12 2025-W19');
INSERT INTO "reports" VALUES(5,12,1.74781800007799434665e+09,1.74781800008199405668e+09,'measles 2 2025-W20');
CREATE TABLE responses (
        id INTEGER PRIMARY KEY, alert INTEGER NOT NULL REFERENCES alerts, account INTEGER NOT NULL,
        answer TEXT NOT NULL, at REAL NOT NULL);
INSERT INTO "responses" VALUES(1,1,11,'verified',1.74781800003499746326e+09);
INSERT INTO "responses" VALUES(2,2,21,'responding',1.74781800006299543382e+09);
CREATE TABLE standing (
        disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        level TEXT NOT NULL, alert INTEGER REFERENCES alerts, weeks_since_fall INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (disease, district));
INSERT INTO "standing" VALUES('measles','Ash',2025,19,'none',NULL,19);
INSERT INTO "standing" VALUES('measles','',2025,19,'none',NULL,19);
INSERT INTO "standing" VALUES('cholera','Ash',2025,19,'none',NULL,19);
INSERT INTO "standing" VALUES('cholera','Oak',2025,19,'none',NULL,19);
INSERT INTO "standing" VALUES('cholera','',2025,19,'none',NULL,19);
INSERT INTO "standing" VALUES('cholera','Elm',2025,20,'alert',1,20);
INSERT INTO "standing" VALUES('measles','Elm',2025,20,'epidemic',2,20);
INSERT INTO "standing" VALUES('measles','Oak',2025,20,'none',NULL,0);
CREATE TABLE undelivered (chat INTEGER NOT NULL, at REAL NOT NULL, why TEXT NOT NULL);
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
INSERT INTO "sqlite_sequence" VALUES('outbox',27);
INSERT INTO "sqlite_sequence" VALUES('drafts',5);
COMMIT;
PRAGMA user_version = 3;
