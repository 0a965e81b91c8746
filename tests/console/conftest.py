import os
import re
import sys
import time
import uuid

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from konsai_services.embedded.tethered_process import TetheredProcess
from tests.console.chromium import launch, watched_page
from tests.console.village import OPERATOR_KEY, Village, area

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def konsai_url(tmp_path_factory):
    """A real `konsai up` on the manual clock."""
    folder = tmp_path_factory.mktemp("console")
    settings = {"KONSAI_OPERATOR_KEY": OPERATOR_KEY, "KONSAI_CLOCK": "manual"}
    others = {name: value for name, value in os.environ.items() if not name.startswith("KONSAI_")}
    command = [sys.executable, "-m", "konsai_services", "up", "--port", "0", "--data", "data"]
    log = folder / "up.log"
    process = TetheredProcess(command, log=log, cwd=folder, env=others | settings)
    try:
        deadline = time.monotonic() + 90
        while not (ready := re.search(r"ready at (http://[\d.:]+)\s", log.read_text("utf-8"))):
            assert process.running and time.monotonic() < deadline, process.last_words()
            time.sleep(0.1)
        yield ready[1]
    finally:
        process.stop()


@pytest.fixture
def village(konsai_url):
    """An area of the test's own, at 07:00 on an empty day."""
    headers = {"Authorization": f"Bearer {OPERATOR_KEY}"}
    with httpx.Client(base_url=konsai_url, headers=headers, timeout=30, trust_env=False) as http:
        village = Village(konsai_url, f"village-{uuid.uuid4().hex[:6]}", http)
        village.call("PUT", json=area(village.id))
        village.set_clock("07:00")
        yield village


# Not for the session: while Playwright runs it holds the event loop that asyncio tests need.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    with watched_page(browser, service_workers="block") as page:
        yield page


@pytest.fixture
def phone(browser):
    with watched_page(browser, viewport={"width": 390, "height": 844}, has_touch=True) as page:
        yield page
