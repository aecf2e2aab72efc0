import pytest

from tests.operation.simulation.run import simulate


@pytest.mark.parametrize(("seed", "steps", "day"), [(0, 90, "02"), (1, 90, "02"), (2, 50, "16")])
def test_no_rule_is_broken_over_a_year_end_with_a_week_53(tmp_path, seed, steps, day):
    """The first two use the guide's rules, and the graded ones with facilities. The third pulls from DHIS2."""
    simulation = simulate(tmp_path, seed, steps, f"2026-12-{day} 09:00")
    assert simulation.running > "2027-W01" and simulation.events > 10
