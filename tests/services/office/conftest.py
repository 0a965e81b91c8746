import pytest

from tests.services.hamlet import EVE


@pytest.fixture
async def eve(live):
    """The hamlet at noon on Sunday 31 March 2030."""
    await live.set_clock(EVE)
    return live
