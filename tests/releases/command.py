"""A `konsai` command, today's or a release's, used only as an operator would use it."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import httpx

from konsai_services.embedded.local_stack.ports import free_port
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

    def up(self, *arguments):
        return self.serving("up", *arguments)

    @contextmanager
    def serving(self, *arguments):
        """The address of a command that serves, once it is ready."""
        port = free_port()
        has_api = arguments[0] == "up" or "request-ingest" in arguments
        variables = {"KONSAI_PORT" if has_api else "KONSAI_METRICS_PORT": str(port)}
        line, url = [*self._command, *map(str, arguments)], f"http://127.0.0.1:{port}"
        with tempfile.NamedTemporaryFile() as output:
            process = subprocess.Popen(
                line, env=self._environment | variables, stdout=output, stderr=output
            )

            def ready():
                assert process.poll() is None, f"konsai {arguments[0]} ended"
                return _is_ready(url)

            try:
                until(ready, f"konsai {arguments[0]} to be ready")
                yield url
            finally:
                process.terminate()
                try:
                    process.wait(60)
                finally:
                    process.kill()
                    print(Path(output.name).read_text(errors="replace")[-4000:])


def _is_ready(url):
    try:
        return httpx.get(f"{url}/readyz", trust_env=False).is_success
    except httpx.TransportError:
        return False
