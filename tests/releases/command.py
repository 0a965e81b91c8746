"""A `konsai` command, today's or a release's, used only as an operator would use it."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.integration.waiting import until

TODAY = (sys.executable, "-m", "konsai_services")
_REPLAYING = {"KONSAI_CLOCK": "manual", "KONSAI_EFFORT": "0", "KONSAI_RATE_LIMIT": "10000"}


class Konsai:
    def __init__(self, command=TODAY, **variables):
        self._command = command
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("KONSAI_")}
        self._environment = inherited | _REPLAYING | {k: str(v) for k, v in variables.items()}

    def run(self, *arguments):
        line = [*self._command, *map(str, arguments)]
        done = subprocess.run(line, env=self._environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    @contextmanager
    def up(self):
        """The address of `konsai up`, once it is ready."""
        with tempfile.NamedTemporaryFile() as output:
            line = [*self._command, "up", "--port", "0"]
            process = subprocess.Popen(line, env=self._environment, stdout=output, stderr=output)

            def ready():
                said = Path(output.name).read_text()
                assert process.poll() is None, f"konsai up ended:\n{said}"
                url = re.search(r"http://127\.0\.0\.1:[1-9]\d*", said)
                return url and _is_ready(url[0]) and url[0]

            try:
                yield until(ready, "konsai up to be ready")
            finally:
                process.terminate()
                try:
                    process.wait(60)
                finally:
                    process.kill()
                    print(Path(output.name).read_text()[-4000:])


def _is_ready(url):
    try:
        return httpx.get(f"{url}/readyz", trust_env=False).is_success
    except httpx.TransportError:
        return False
