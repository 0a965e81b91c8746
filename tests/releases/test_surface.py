"""Nothing that a release offered by name is taken away. Additions are free."""

import json
import subprocess
import sys

import pytest

from tests.releases import pinned


@pytest.fixture(scope="module")
def today():
    # In a process of its own, since it imports every module of the services.
    line = [sys.executable, "-m", "tests.releases.surface"]
    return json.loads(subprocess.check_output(line, cwd=pinned.FOLDER.parents[1]))


@pytest.mark.parametrize("release", pinned.RELEASES)
@pytest.mark.parametrize("part", ["python", "commands", "settings", "metrics"])
def test_all_that_a_release_offered_is_still_offered(today, release, part):
    released = pinned.read(release, "surface.json")[part]
    assert released
    assert [statement for statement in released if statement not in today[part]] == []
