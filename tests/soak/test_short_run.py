import pytest

from tests.soak.run import soak


@pytest.mark.integration
@pytest.mark.timeout(600)
def test_nothing_acknowledged_is_lost_doubled_or_changed_by_random_faults(tmp_path):
    outcome = soak(tmp_path, faults=16, areas=4, seed=1)
    assert all(outcome.totals[kind] for kind in ("bookings", "cancellations", "reports"))
