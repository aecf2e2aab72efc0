import pytest

from tests.operation.simulation.run import simulate


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_no_rule_is_broken_over_a_year_end_with_a_week_53(tmp_path, seed):
    """The first two use the guide's rules and the graded ones. The third pulls from DHIS2, for Farrington and EARS."""
    simulation = simulate(tmp_path, seed, 90, "2026-12-02 09:00")
    assert simulation.running > "2027-W01" and simulation.events > 10
