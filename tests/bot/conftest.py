import logging

import pytest

from tests.support.bot import NOTIFIABLE, Office
from tests.support.telegram import Telegram


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


@pytest.fixture
def nurse(office):
    return office.person(11, "district", "1")


@pytest.fixture
def manager(office):
    return office.person(21, "region", "North")


@pytest.fixture
def telegram(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with Telegram() as telegram:
        yield telegram


@pytest.fixture
def served_office(tmp_path, telegram):
    return Office(tmp_path, f"{NOTIFIABLE}bot: {{api_url: '{telegram.url}', remind_hours: 0, digest: false}}\n")


@pytest.fixture
def own_logging():
    root = logging.getLogger()
    handlers, level = root.handlers[:], root.level
    yield
    root.handlers[:], root.level = handlers, level
    logging.captureWarnings(False)
