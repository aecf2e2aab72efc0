-- bot.sqlite in format 4, with simulated reports. Never change it.
BEGIN TRANSACTION;
CREATE TABLE addresses (
        id INTEGER PRIMARY KEY, person INTEGER NOT NULL REFERENCES people, channel TEXT NOT NULL, text TEXT NOT NULL,
        blocked INTEGER NOT NULL DEFAULT 0, trouble TEXT, UNIQUE (channel, text));
INSERT INTO "addresses" VALUES(1,1,'telegram','1',0,NULL);
INSERT INTO "addresses" VALUES(2,2,'telegram','2',0,NULL);
INSERT INTO "addresses" VALUES(3,3,'telegram','3',0,NULL);
CREATE TABLE alerts (
        id INTEGER PRIMARY KEY, disease TEXT NOT NULL, district TEXT NOT NULL, year INTEGER NOT NULL,
        week INTEGER NOT NULL, level TEXT NOT NULL, raised_at REAL NOT NULL, announced INTEGER NOT NULL,
        delivered_at REAL, escalated_at REAL, ended_at REAL, withdrawn_at REAL, revision INTEGER NOT NULL DEFAULT 0, revised_at REAL);
INSERT INTO "alerts" VALUES(1,'measles','Oak',2025,20,'warning',1.7478180000139989853e+09,1,1.74781800004399681097e+09,NULL,NULL,NULL,0,NULL);
INSERT INTO "alerts" VALUES(2,'measles','Elm',2025,20,'epidemic',1.74781800003199768063e+09,1,1.7478180000759944916e+09,NULL,NULL,NULL,2,1.74781800008399391174e+09);
CREATE TABLE briefed (member INTEGER NOT NULL, disease TEXT NOT NULL, PRIMARY KEY (member, disease));
INSERT INTO "briefed" VALUES(0,'measles');
INSERT INTO "briefed" VALUES(0,'cholera');
INSERT INTO "briefed" VALUES(1,'measles');
INSERT INTO "briefed" VALUES(1,'cholera');
INSERT INTO "briefed" VALUES(2,'measles');
INSERT INTO "briefed" VALUES(2,'cholera');
INSERT INTO "briefed" VALUES(3,'measles');
INSERT INTO "briefed" VALUES(3,'cholera');
CREATE TABLE buttons (
        person INTEGER NOT NULL, label TEXT NOT NULL, action TEXT NOT NULL, PRIMARY KEY (person, label));
INSERT INTO "buttons" VALUES(3,'Verified','answer:2:verified:0');
INSERT INTO "buttons" VALUES(3,'Data error','answer:2:data-error:0');
INSERT INTO "buttons" VALUES(3,'Responding','answer:2:responding:0');
INSERT INTO "buttons" VALUES(2,'Verified','answer:2:verified:1');
INSERT INTO "buttons" VALUES(2,'Data error','answer:2:data-error:1');
INSERT INTO "buttons" VALUES(2,'Responding','answer:2:responding:1');
CREATE TABLE codes (
        id INTEGER PRIMARY KEY, reach TEXT NOT NULL, place TEXT NOT NULL, hash TEXT NOT NULL,
        issued_at REAL NOT NULL, ended_at REAL);
CREATE TABLE done (what TEXT PRIMARY KEY, at REAL NOT NULL);
INSERT INTO "done" VALUES('digest 2025-W20',1.74781800001799869541e+09);
INSERT INTO "done" VALUES('93ae19bb9a0248c3af839172438e3fb7',1.74781800002999782557e+09);
INSERT INTO "done" VALUES('9c43028edd1f47bb92017f37bd6ef189',1.74781800003999710085e+09);
INSERT INTO "done" VALUES('9f33bfe34f224f79b7da4c90c0ac8cc1',1.74781800005299615854e+09);
INSERT INTO "done" VALUES('c29fa0e3fd564d04809e0c2421cf04d8',1.74781800006199550625e+09);
INSERT INTO "done" VALUES('87a3c302f1a54f3295272e5887576cd4',1.74781800007199478153e+09);
INSERT INTO "done" VALUES('eb9e43a45ea1401089784068216fb277',1.74781800008199405668e+09);
INSERT INTO "done" VALUES('66d14d10154f4f0f951a4ba334235e91',1.74781800009199333187e+09);
CREATE TABLE drafts (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, person INTEGER NOT NULL, at REAL NOT NULL,
        content TEXT NOT NULL);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE figures (
        id INTEGER PRIMARY KEY, report INTEGER NOT NULL REFERENCES reports, origin TEXT NOT NULL,
        district TEXT NOT NULL, calendar TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL,
        kind TEXT NOT NULL, name TEXT NOT NULL, value REAL);
INSERT INTO "figures" VALUES(1,1,'93ae19bb9a0248c3af839172438e3fb7','facility:H1','iso',2025,20,'cases','measles',22.0);
INSERT INTO "figures" VALUES(2,1,'93ae19bb9a0248c3af839172438e3fb7','facility:H1','iso',2025,20,'deaths','measles',1.0);
INSERT INTO "figures" VALUES(3,2,'c29fa0e3fd564d04809e0c2421cf04d8','facility:H1','iso',2025,20,'cases','measles',45.0);
INSERT INTO "figures" VALUES(4,3,'eb9e43a45ea1401089784068216fb277','facility:H1','iso',2025,20,'cases','measles',90.0);
CREATE TABLE filings (
        id INTEGER PRIMARY KEY AUTOINCREMENT, seen_at REAL NOT NULL, recipe TEXT NOT NULL, disease TEXT NOT NULL,
        year INTEGER NOT NULL, week INTEGER NOT NULL, counts TEXT NOT NULL);
INSERT INTO "filings" VALUES(1,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,8,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(2,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,9,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(3,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,10,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(4,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,11,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(5,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,12,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(6,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,13,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(7,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,14,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(8,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,15,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(9,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,16,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(10,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,17,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(11,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,18,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(12,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,19,'{"Elm":[3.0,null,false,null,"none"],"Oak":[3.0,null,false,null,"none"],"Ash":[3.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(13,1.7478180000139989853e+09,'77d99b1965b35ddc','measles',2025,20,'{"Oak":[12.0,null,false,null,"warning"]}');
INSERT INTO "filings" VALUES(14,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,8,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(15,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,9,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(16,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,10,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(17,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,11,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(18,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,12,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(19,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,13,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(20,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,14,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(21,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,15,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(22,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,16,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(23,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,17,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(24,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,18,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
INSERT INTO "filings" VALUES(25,1.7478180000139989853e+09,'77d99b1965b35ddc','cholera',2025,19,'{"Elm":[0.0,null,false,null,"none"],"Oak":[0.0,null,false,null,"none"],"Ash":[0.0,null,false,null,"none"]}');
CREATE TABLE guesses (who TEXT NOT NULL, at REAL NOT NULL);
CREATE TABLE held_back (
        disease TEXT NOT NULL, place TEXT NOT NULL, until REAL NOT NULL, PRIMARY KEY (disease, place));
INSERT INTO "held_back" VALUES('measles','Elm',1.74783240006399536131e+09);
CREATE TABLE ledger (
        id INTEGER PRIMARY KEY, person INTEGER REFERENCES people, disease TEXT NOT NULL, place TEXT NOT NULL,
        topic TEXT NOT NULL, year INTEGER NOT NULL, week INTEGER NOT NULL, level TEXT NOT NULL, cases INTEGER,
        deaths INTEGER, filed INTEGER, how TEXT NOT NULL, at REAL NOT NULL, message INTEGER);
INSERT INTO "ledger" VALUES(1,NULL,'measles','Oak','level',2025,20,'warning',12,NULL,NULL,'alert',1.7478180000139989853e+09,NULL);
INSERT INTO "ledger" VALUES(2,NULL,'measles','Oak','week',2025,20,'warning',12,NULL,NULL,'alert',1.7478180000139989853e+09,NULL);
INSERT INTO "ledger" VALUES(3,3,'measles','Oak','level',2025,20,'warning',12,NULL,NULL,'alert',1.7478180000139989853e+09,1);
INSERT INTO "ledger" VALUES(4,3,'measles','Oak','week',2025,20,'warning',12,NULL,NULL,'alert',1.7478180000139989853e+09,1);
INSERT INTO "ledger" VALUES(5,NULL,'measles','Elm','level',2025,20,'epidemic',22,NULL,NULL,'alert',1.74781800003199768063e+09,NULL);
INSERT INTO "ledger" VALUES(6,NULL,'measles','Elm','week',2025,20,'epidemic',22,1,NULL,'alert',1.74781800003199768063e+09,NULL);
INSERT INTO "ledger" VALUES(7,1,'measles','Elm','level',2025,20,'epidemic',22,NULL,NULL,'alert',1.74781800003199768063e+09,3);
INSERT INTO "ledger" VALUES(8,1,'measles','Elm','week',2025,20,'epidemic',22,1,NULL,'alert',1.74781800003199768063e+09,3);
INSERT INTO "ledger" VALUES(9,2,'measles','Elm','level',2025,20,'epidemic',22,NULL,NULL,'alert',1.74781800003199768063e+09,4);
INSERT INTO "ledger" VALUES(10,2,'measles','Elm','week',2025,20,'epidemic',22,1,NULL,'alert',1.74781800003199768063e+09,4);
INSERT INTO "ledger" VALUES(11,3,'measles','Elm','level',2025,20,'epidemic',22,NULL,NULL,'alert',1.74781800003199768063e+09,5);
INSERT INTO "ledger" VALUES(12,3,'measles','Elm','week',2025,20,'epidemic',22,1,NULL,'alert',1.74781800003199768063e+09,5);
INSERT INTO "ledger" VALUES(13,NULL,'measles','Elm','week',2025,20,'epidemic',45,1,NULL,'update',1.74781800006399536126e+09,NULL);
INSERT INTO "ledger" VALUES(14,NULL,'measles','Elm','level',2025,20,'epidemic',45,NULL,NULL,'update',1.74781800006399536126e+09,NULL);
INSERT INTO "ledger" VALUES(15,1,'measles','Elm','week',2025,20,'epidemic',45,1,NULL,'update',1.74781800006399536126e+09,8);
INSERT INTO "ledger" VALUES(16,1,'measles','Elm','level',2025,20,'epidemic',45,NULL,NULL,'update',1.74781800006399536126e+09,8);
INSERT INTO "ledger" VALUES(17,2,'measles','Elm','week',2025,20,'epidemic',45,1,NULL,'update',1.74781800006399536126e+09,9);
INSERT INTO "ledger" VALUES(18,2,'measles','Elm','level',2025,20,'epidemic',45,NULL,NULL,'update',1.74781800006399536126e+09,9);
INSERT INTO "ledger" VALUES(19,3,'measles','Elm','week',2025,20,'epidemic',45,1,NULL,'update',1.74781800006399536126e+09,10);
INSERT INTO "ledger" VALUES(20,3,'measles','Elm','level',2025,20,'epidemic',45,NULL,NULL,'update',1.74781800006399536126e+09,10);
INSERT INTO "ledger" VALUES(21,NULL,'measles','Elm','week',2025,20,'epidemic',90,1,NULL,'update',1.74781800008399391174e+09,NULL);
INSERT INTO "ledger" VALUES(22,NULL,'measles','Elm','level',2025,20,'epidemic',90,NULL,NULL,'update',1.74781800008399391174e+09,NULL);
INSERT INTO "ledger" VALUES(23,1,'measles','Elm','week',2025,20,'epidemic',90,1,NULL,'update',1.74781800008399391174e+09,12);
INSERT INTO "ledger" VALUES(24,1,'measles','Elm','level',2025,20,'epidemic',90,NULL,NULL,'update',1.74781800008399391174e+09,12);
CREATE TABLE members (
        id INTEGER PRIMARY KEY, person INTEGER NOT NULL, sponsor INTEGER NOT NULL, name TEXT NOT NULL,
        reach TEXT NOT NULL, place TEXT NOT NULL, joined_at REAL NOT NULL, ended_at REAL, thread INTEGER);
INSERT INTO "members" VALUES(1,1,1,'Tester 1','facility','facility:H1',0.0,NULL,NULL);
INSERT INTO "members" VALUES(2,2,2,'Tester 2','district','Elm',0.0,NULL,NULL);
INSERT INTO "members" VALUES(3,3,3,'Tester 3','country','',0.0,NULL,NULL);
CREATE TABLE outbox (
        id INTEGER PRIMARY KEY AUTOINCREMENT, address INTEGER NOT NULL, text TEXT NOT NULL, buttons TEXT NOT NULL,
        picture BLOB, routine INTEGER NOT NULL, member INTEGER REFERENCES members, alert INTEGER REFERENCES alerts, thread INTEGER, queued_at REAL, notice TEXT, parts_sent INTEGER NOT NULL DEFAULT 0);
INSERT INTO "outbox" VALUES(10,3,'','[]',NULL,0,3,2,NULL,1.79775222827545237539e+09,'{"template": "update.txt", "context": {"event": "cases", "status": {"status": {"disease": "measles", "district": "Elm", "week": {"week": "2025-W20"}, "level": {"level": "epidemic"}, "word": {"message": "Epidemic", "values": {}, "many": null}, "cases": 45, "threshold": 10, "action": {"message": "{first} {second}", "values": {"first": {"message": "Verify the data: look for duplicates, late reports and typing errors.", "values": {}, "many": null}, "second": {"message": "Review each death: confirm the diagnosis, and look for delays in reaching or giving care.", "values": {}, "many": null}}, "many": null}, "probability": null, "usual": null, "reason": {"message": "{first} {second}", "values": {"first": {"message": "Cases have reached the epidemic value of {value}.", "values": {"value": 20}, "many": null}, "second": {"message": "Any death from this disease is an alert.", "values": {}, "many": null}}, "many": null}, "outlook": null, "trust": {"message": "The epidemic value was fixed by hand.", "values": {}, "many": null}, "unreliable": false, "notes": [], "incomplete": false, "unfinished": false, "held": false, "stands": null, "watch": false, "short": false, "backlog": 0, "deaths": 1, "named_thresholds": [[{"message": "Warning value", "values": {}, "many": null}, 10], [{"message": "Epidemic value", "values": {}, "many": null}, 20]], "suppressed_below": 0}}, "later": null, "others": [], "was": {"level": "epidemic"}, "cases_before": 22, "deaths_before": null, "grew": true, "by_facility": [{"message": "{name} {cases}", "values": {"name": "Elm Hospital", "cases": 45.0}, "many": null}], "silent": false}, "alert": 2, "revision": 1}',0);
CREATE TABLE people (id INTEGER PRIMARY KEY, language TEXT);
INSERT INTO "people" VALUES(1,NULL);
INSERT INTO "people" VALUES(2,NULL);
INSERT INTO "people" VALUES(3,NULL);
CREATE TABLE reports (
        id INTEGER PRIMARY KEY, account INTEGER NOT NULL, sent_at REAL NOT NULL, stored_at REAL NOT NULL,
        text TEXT NOT NULL);
INSERT INTO "reports" VALUES(1,1,1.74781800002499818806e+09,1.74781800002999782557e+09,'measles 22 deaths 1 2025-W20');
INSERT INTO "reports" VALUES(2,1,1.7478180000569958687e+09,1.74781800006199550625e+09,'measles 45 2025-W20');
INSERT INTO "reports" VALUES(3,1,1.74781800007699441908e+09,1.74781800008199405668e+09,'measles 90 2025-W20');
CREATE TABLE responses (
        id INTEGER PRIMARY KEY, alert INTEGER NOT NULL REFERENCES alerts, account INTEGER NOT NULL,
        answer TEXT NOT NULL, at REAL NOT NULL, revision INTEGER NOT NULL DEFAULT 0);
INSERT INTO "responses" VALUES(1,2,2,'verified',1.74781800005299615854e+09,0);
CREATE TABLE undelivered (address INTEGER NOT NULL, at REAL NOT NULL, why TEXT NOT NULL);
CREATE INDEX figures_by_origin ON figures (origin);
CREATE INDEX figures_by_district ON figures (district, year, week);
CREATE INDEX guesses_by_who ON guesses (who, at);
CREATE INDEX members_by_chat ON members (person);
CREATE INDEX members_by_place ON members (reach, place);
CREATE INDEX outbox_by_chat ON outbox (address, id);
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
CREATE INDEX addresses_by_person ON addresses (person);
CREATE INDEX ledger_by_place ON ledger (place, disease);
CREATE INDEX ledger_by_topic ON ledger (topic, year, week);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('filings',25);
INSERT INTO "sqlite_sequence" VALUES('outbox',13);
INSERT INTO "sqlite_sequence" VALUES('drafts',3);
COMMIT;
PRAGMA user_version = 4;
