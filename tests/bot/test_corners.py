"""Telegram's corners, with the real library against the stand-in."""

import time

import pytest

from ewars.store.database import LAST_POLL
from ewars_bot.transport import sender, service
from tests.support.socks import socks_proxy, use_proxy
from tests.support.telegram import TOKEN, USERNAME, Refusal, running

pytestmark = pytest.mark.filterwarnings("ignore:.*retry_after")
GROUP, DAY = -1007, 86400


@pytest.fixture
def office(served_office):
    return served_office


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(sender, "GROUP_GAP", 0.01)
    monkeypatch.setattr(sender, "LONGEST_WAIT", 0.3)
    monkeypatch.setattr(service, "TICK_SECONDS", 0.1)


def age_alerts(office):
    office.database.run("UPDATE alerts SET raised_at = raised_at - ?1, delivered_at = delivered_at - ?1", 2 * DAY)


def test_an_update_that_cannot_be_parsed_blocks_nothing(office, telegram, nurse):
    telegram.write(11, "measles 1", reply_to_message={"poll": {"options": 7}}, gift={"new": "kind"})
    telegram.write(11, "measles 9", date="yesterday")
    telegram.add(message="nonsense")
    telegram.add(callback_query={"id": 5})
    telegram.write(11, "cholera 0 \ud83e")
    telegram.write(11, "cholera 0")
    with running(office):
        telegram.until(lambda: telegram.to(11, "Stored for San_José <b> (1).\nWeek")[1:] and not telegram.updates)
    assert sorted(office.stored().values()) == [0, 1] and len(telegram.to(11, "Nothing was stored")) == 1


@pytest.mark.parametrize(("gap", "again"), [(60, 0), (600, 1)])
def test_after_a_gap_what_a_lost_press_may_have_answered_is_asked_again(office, telegram, nurse, manager, gap, again):
    office.now -= 700
    nurse.says("measles 900 cholera 1")
    manager.reads()
    office.database.set_fact(LAST_POLL, str(time.time() - gap))
    with running(office):
        telegram.until(lambda: float(office.database.fact(LAST_POLL)) > time.time() - 30)
        telegram.write(11, "yes")
        telegram.write(21, "Responding")
        telegram.until(lambda: telegram.to(11, "Stored for") and telegram.to(21, ": Responding."))
    assert len(telegram.to(11, "Please confirm")) == len(telegram.to(21, "I was offline")) == again


def test_a_forum_gets_each_district_in_its_topic_and_a_closed_one_loses_nothing(office, telegram, nurse, run):
    office.person(12, "district", "2")
    for user, topic in ((11, 7), (12, 8)):
        telegram.write(user, f"/follow@{USERNAME}", chat=GROUP, message_thread_id=topic, is_topic_message=True)
    with running(office):
        telegram.until(lambda: len(telegram.to(GROUP)) == 2)
        telegram.closed_topics = {7}
        telegram.write(11, "cholera 1")
        telegram.until(lambda: telegram.to(GROUP, "New alert: Cholera"))
        telegram.closed_topics = {7, None}
        telegram.write(11, "measles 25")
        telegram.until(lambda: office.database.value("SELECT trouble FROM addresses WHERE text = ?", str(GROUP)))
        assert "topic 7, cannot be reached (its topic is closed)" in run("access", "list", "-c", office.config).output
        telegram.write(12, "measles 25")
        telegram.until(lambda: telegram.to(GROUP, "Measles in Lakeside"))
        telegram.closed_topics = set()
        telegram.until(lambda: telegram.to(GROUP, "Measles in San_José"))
    assert [sent.topic for sent in telegram.to(GROUP)] == [7, 8, None, 8, 7]


def test_an_alert_that_reached_nobody_is_shown_and_told_to_whoever_joins(office, telegram, nurse, run):
    telegram.blocked = {11}
    telegram.write(11, "measles 12")
    with running(office):
        telegram.until(lambda: 403 in telegram.refused and not office.database.value("SELECT count(*) FROM outbox"))
        age_alerts(office)
        listed, status = run("access", "list", "-c", office.config), run("status", "-c", office.config)
        office.person(21, "country")
        telegram.until(lambda: telegram.to(21, "New alert: Measles"))
    assert "messages never delivered: 1" in listed.output and "has reached nobody" in listed.output
    assert status.status == 1 and "PROBLEM Alerts that reached nobody: 1 (measles in 1" in status.output
    assert len(telegram.to(21)) == 1 and run("status", "-c", office.config).status == 0


def test_a_group_that_takes_the_bot_back_gets_alerts_again(office, telegram, nurse):
    telegram.change_membership(GROUP, "member")
    with running(office):
        telegram.until(lambda: telegram.to(GROUP, f"/follow@{USERNAME}"))
        telegram.write(11, f"/follow@{USERNAME}", chat=GROUP)
        telegram.until(lambda: telegram.to(GROUP, "now gets the alerts"))
        telegram.change_membership(GROUP, "kicked")
        telegram.write(11, "measles 25")
        telegram.change_membership(GROUP, "administrator")
        telegram.write(11, "cholera 1")
        telegram.until(lambda: telegram.to(GROUP, "New alert: Cholera"))
        telegram.write(11, "/follow")
        telegram.until(lambda: telegram.to(11, f"send /follow@{USERNAME} there"))
    assert len(telegram.to(GROUP)) == 4 and telegram.to(GROUP, "New alert: Measles")


def test_a_group_that_mutes_the_bot_gets_its_alerts_when_the_rights_return_unannounced(office, telegram, nurse, run):
    telegram.write(11, f"/follow@{USERNAME}", chat=GROUP)
    with running(office):
        telegram.until(lambda: telegram.to(GROUP, "now gets the alerts"))
        telegram.muted = {GROUP}
        telegram.change_membership(GROUP, "restricted", can_send_messages=False)
        telegram.write(11, "cholera 1")
        telegram.until(lambda: telegram.refused.count(400) > 1)
        assert "cannot be reached (it has muted the bot)" in run("access", "list", "-c", office.config).output
        telegram.write(11, "measles 25")
        telegram.until(lambda: telegram.to(11, "New alert: Measles"))
        telegram.muted = set()
        telegram.until(lambda: telegram.to(GROUP, "New alert: Measles"))
    assert len(telegram.to(GROUP, "New alert: Cholera")) == 1


@pytest.mark.parametrize("typed", [False, True])
def test_an_anonymous_admin_can_follow_and_leave(office, telegram, nurse, typed):
    def anonymously(text):
        telegram.write(1087968824, text, chat=GROUP, sender_chat={"id": GROUP, "type": "supergroup"})

    anonymously(f"/follow@{USERNAME}")
    with running(office):
        (offer,) = telegram.until(lambda: telegram.to(GROUP, "I cannot see who you are"))
        telegram.press(99, offer, "Send my alerts here")
        if typed:
            telegram.write(11, offer.text.rpartition(": ")[2])
        else:
            telegram.press(11, offer, "Send my alerts here")
        telegram.write(11, "cholera 1")
        telegram.until(lambda: telegram.to(GROUP, "New alert: Cholera"))
        anonymously("/leave")
        telegram.until(lambda: telegram.to(GROUP, "You have left"))
    assert telegram.to(GROUP, "You have not joined")


def test_a_webhook_that_is_set_later_is_removed(office, telegram, nurse):
    with running(office):
        telegram.until(lambda: telegram.menus)
        telegram.webhook = True
        telegram.until(lambda: 409 in telegram.refused)
        telegram.write(11, "measles 1")
        telegram.until(lambda: telegram.to(11, "Measles: 1"))
    assert not telegram.webhook


def test_escalation_goes_on_while_polling_fails(office, telegram, nurse, manager):
    nurse.says("cholera 1")
    manager.reads()
    age_alerts(office)
    telegram.faults["getUpdates"].extend([Refusal(502, "Bad Gateway")] * 100)
    with running(office):
        telegram.until(lambda: telegram.to(21, "Nobody has acknowledged"))
    assert office.database.fact(LAST_POLL) is None


def test_one_chats_429_holds_up_no_other(office, telegram, nurse):
    office.person(12, "district", "2")
    telegram.slowed = {11}
    telegram.write(11, "measles 1")
    with running(office):
        telegram.until(lambda: 429 in telegram.refused)
        telegram.write(12, "measles 2")
        telegram.until(lambda: telegram.to(12, "Measles: 2"), 30)
    assert telegram.refused == [429]


def test_a_429_for_many_chats_pauses_them_all(office, telegram):
    telegram.slowed = set(range(100, 140))
    for user in telegram.slowed:
        telegram.write(user, "/help")
    with running(office):
        telegram.until(lambda: len(telegram.refused) >= sender.CHATS_REFUSED)
        time.sleep(1.5)
    assert len(telegram.refused) <= sender.AT_ONCE + sender.CHATS_REFUSED


def test_the_bot_works_through_a_socks_proxy(office, telegram, nurse, monkeypatch):
    telegram.write(11, "measles 1")
    with socks_proxy(monkeypatch, telegram.url) as proxy, running(office):
        telegram.until(lambda: telegram.to(11, "Measles: 1"))
    assert proxy.connections >= 2


def test_a_proxy_that_cannot_be_used_is_named_without_its_password(office, run, monkeypatch, own_logging):
    monkeypatch.setenv("EWARS_BOT_TOKEN", TOKEN)
    use_proxy(monkeypatch, "socks4://name:made-up@127.0.0.1:1")
    result = run("bot", "-c", office.config)
    assert result.status == 2 and "ALL_PROXY" in result.output and "made-up" not in result.output
