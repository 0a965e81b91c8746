import pytest

# Helpers that assert get pytest's detailed failure messages too.
pytest.register_assert_rewrite(
    "tests.planning.comparison",
    "tests.planning.random_run",
    "tests.planning.true_run",
    "tests.planning.road_cases",
)
