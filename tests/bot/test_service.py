"""The real library, over HTTP, against the stand-in."""

import logging
import os
import random
import subprocess
import threading
import time
from collections import Counter

import httpx
import pytest

from ewars.app.build import build
from ewars_bot.handler import UpdateHandler
from ewars_bot.transport import service
from ewars_bot.transport.logs import Redacting
from tests.support.bot import NO_FILES, Office, notifiable_rows
from tests.support.projects import EWARS
from tests.support.telegram import TOKEN, USERNAME, Refusal, Telegram, running

SECRET = TOKEN.partition(":")[2]


@pytest.fixture
def office(served_office):
    return served_office


def test_a_whole_conversation(office, telegram, run):
    code = run("access", "issue", "--district", "1", "-c", office.config).output[:8]
    telegram.write(11, f"/join@{USERNAME} 1 {code}")
    message = telegram.write(11, "cholera 1")
    with running(office):
        (alert,) = telegram.until(lambda: telegram.to(11, "New alert: Cholera in San_José <b> (1)"))
        telegram.press(11, alert, "Responding")
        telegram.edit(message, "cholera 0")
        telegram.write(11, "/leave@another_bot")
        telegram.write(11, photo=[{"file_id": "a", "file_unique_id": "a", "width": 1, "height": 1}])
        telegram.write(11, "/chart measles")
        (chart,) = telegram.until(lambda: [sent for sent in telegram.sent if sent.photo])
        telegram.until(lambda: telegram.answered and telegram.menus)
    assert chart.photo.startswith(b"\x89PNG") and "No data" in chart.text
    assert all(telegram.to(11, text) for text in (": Responding.", "withdrawn", "only read text"))
    assert {"report", "status", "help"} <= {command["command"] for command in telegram.menus[None]}
    assert f"https://t.me/{USERNAME}?start=" in run("access", "issue", "--country", "-c", office.config).output


@pytest.mark.filterwarnings("ignore:.*retry_after")
def test_limits_blocks_and_moved_groups(office, telegram, nurse, manager, run):
    nurse.in_group(-5).says("/follow")
    office.person(22, "country")
    telegram.blocked, telegram.migrated, telegram.chat_burst = {21}, {-5: -1005}, 2
    for text in ("cholera 1", "measles 1", "measles 2"):
        telegram.write(11, text)
    with running(office):
        telegram.until(lambda: telegram.to(11, "Measles: 2") and telegram.to(-1005) and telegram.to(22))
        assert [sent.text.split("\n")[2] for sent in telegram.to(11, "Stored")] == [
            *("Cholera: 1", "Measles: 1", "Measles: 2 (corrected from 1)")
        ]
        assert Counter(telegram.refused) == {403: 1, 400: 1, 429: 1}
        assert "cannot be reached" in run("access", "list", "-c", office.config).output
        telegram.blocked.clear()
        telegram.write(21, "/start")
        telegram.write(11, "cholera 0")
        telegram.until(lambda: telegram.to(21, "withdrawn"))


def test_an_outage_and_a_second_poller(office, telegram, nurse, caplog):
    telegram.faults["getUpdates"].append(Refusal(502, "Bad Gateway"))
    telegram.faults["sendMessage"].extend([None, b"<html>Blocked by the firewall</html>"])
    telegram.write(11, "measles 1")
    with running(office):
        telegram.until(lambda: telegram.to(11, "Measles: 1"))
        while 409 not in telegram.refused or "Another program" not in caplog.text:
            httpx.post(f"{telegram.url}/bot{TOKEN}/getUpdates")
            time.sleep(0.2)
        # As after a quiet week.
        telegram.next_update = 5
        telegram.write(11, "measles 2")
        telegram.until(lambda: telegram.to(11, "Measles: 2"))
    assert len(telegram.to(11)) == 2


def test_a_long_digest_arrives_whole(tmp_path, telegram):
    districts = "".join(
        f'  "{code}": {{name: "🦟 District number {code} of the far north"}}\n' for code in range(4, 204)
    )
    settings = NO_FILES.replace("diseases:", f"{districts}diseases:") + f"bot: {{api_url: '{telegram.url}'}}"
    office = Office(tmp_path, settings)
    office.person(21, "country")
    with running(office):
        telegram.until(lambda: telegram.to(21, "bulletin.example"))
    lines = [line for sent in telegram.sent for line in sent.text.splitlines() if line.startswith("? ")]
    assert len(telegram.sent) > 2 and len(set(lines)) == 203 and all(line.endswith(")") for line in lines)
    assert telegram.refused == []


def test_a_build_and_the_bot_at_once(office, telegram, nurse, manager, undrawn):
    office.write_rows(notifiable_rows({("measles", "2", 0): 30}, ago=0))
    with running(office):
        building = threading.Thread(target=build, args=(office.project, office.project.site_folder))
        building.start()
        sent = 0
        while building.is_alive():
            sent += 1
            telegram.write(11, f"measles {sent % 5}")
            telegram.until(lambda sent=sent: len(telegram.to(11, "Stored")) == sent)
            time.sleep(0.2)
        telegram.until(lambda: telegram.to(21, "New alert: Measles in Lakeside"))
    assert (office.project.site_folder / "reporting.html").is_file() and len(telegram.to(21)) == 1


def test_kill_9_loses_and_repeats_no_report(office, telegram, tmp_path):
    draw, reports = random.Random(9), []
    for number in range(200):
        user, code = 100 + number % 40, "123"[number % 40 % 3]
        office.person(user, "district", code)
        # Colleagues agree, so that none of them is asked whether to add.
        reports.append((user, f"measles {(number // 40 + int(code)) % 7} {office.week(number // 40)}"))
    messages = [telegram.write(*report) for report in reports]

    def answered():
        return all(telegram.to(user, text.split()[-1]) for user, text in reports)

    def stored():
        return office.database.value("SELECT count(*) FROM reports")

    moments = sorted(draw.sample(range(1, 200), 3))
    with (tmp_path / "log").open("wb") as log:
        for moment in [*moments, None]:
            command = [*EWARS, "bot", "-c", office.config]
            with subprocess.Popen(command, env=os.environ | {"EWARS_BOT_TOKEN": TOKEN}, stdout=log, stderr=log) as bot:
                try:
                    while moment and stored() < moment and bot.poll() is None:
                        time.sleep(draw.uniform(0.005, 0.02))
                    if not moment:
                        telegram.until(lambda: len(telegram.sent) >= 200 and not telegram.updates and answered())
                finally:
                    bot.kill()
    origins = [origin.split(":")[-1] for (origin,) in office.database.rows("SELECT origin FROM figures ORDER BY id")]
    assert origins == [str(message["message_id"]) for message in messages]
    assert office.database.value("PRAGMA integrity_check") == "ok"
    assert SECRET not in (tmp_path / "log").read_text() and "Traceback" not in (tmp_path / "log").read_text()


@pytest.mark.parametrize(("token", "said"), [("", "Set the environment"), (f"99{TOKEN}", "does not accept the token")])
def test_a_bad_token_is_named_but_not_shown(office, run, monkeypatch, own_logging, token, said):
    monkeypatch.setenv("EWARS_BOT_TOKEN", token)
    result = run("bot", "-c", office.config)
    assert result.status == 2 and said in result.output and SECRET not in result.output


def test_a_traceback_holds_no_token(office, run, monkeypatch, own_logging):
    def fail(self):
        raise RuntimeError(f"at /bot{TOKEN}/x") from ValueError(TOKEN.replace(":", "%3A"))

    monkeypatch.setenv("EWARS_BOT_TOKEN", TOKEN)
    monkeypatch.setattr(UpdateHandler, "tick", fail)
    result = run("bot", "-c", office.config)
    assert result.status == 1 and "RuntimeError: at /bot<token>/x" in result.output and SECRET not in result.output
    assert SECRET not in Redacting(TOKEN).format(logging.makeLogRecord({"msg": "%s", "args": (SECRET,)}))


def test_a_second_bot_for_the_project_is_refused(office, run, monkeypatch, own_logging):
    monkeypatch.setenv("EWARS_BOT_TOKEN", TOKEN)
    with service.FileLock(office.project.state / "bot.lock"):
        result = run("bot", "-c", office.config)
    assert result.status == 2 and "already running" in result.output


def test_a_server_without_pictures_usernames_or_senders_still_gets_its_replies(office, telegram, nurse, monkeypatch):
    monkeypatch.delattr(Telegram, "_sendPhoto")
    monkeypatch.setattr(Telegram, "_getMe", lambda *_: {"id": 123456789, "is_bot": True, "first_name": "Stand-in"})
    monkeypatch.setattr("ewars_bot.transport.sender.TRIES_OF_A_PICTURE", 1)
    telegram.write(11, "/chart measles")
    del telegram.write(11, "measles 2")["from"]
    with running(office):
        telegram.until(lambda: telegram.to(11, "Measles: 2"))
    assert list(office.stored().values()) == [2]
