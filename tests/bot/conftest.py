import pytest

from tests.support.bot import Office


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


@pytest.fixture
def nurse(office):
    return office.person(11, "district", "1")


@pytest.fixture
def manager(office):
    return office.person(21, "region", "North")
