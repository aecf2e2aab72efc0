import pytest

from tests.operation.ministry import Ministry
from tests.support.clock import Clock
from tests.support.quick import quick_builds


@pytest.fixture
def clock():
    """It is Wednesday of 2025-W21, so that W20 is due."""
    with Clock("2025-05-21 09:00").in_charge() as clock, quick_builds():
        yield clock


@pytest.fixture
def ministry(tmp_path, clock):
    """Gives a project with these settings, published to the folder `www` beside it."""
    made = []

    def ministry(settings):
        made.append(Ministry(tmp_path / "project", clock, "publish: {folder: ../www}\n" + settings))
        return made[-1]

    yield ministry
    for one in made:
        one.stop_bot()
