"""A `konsai` command that serves, as a process of its own."""

import http.client
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from konsai_services.embedded.tethered_process import TetheredProcess

KONSAI = (sys.executable, "-m", "konsai_services")


class ServiceProcess:
    """Answers on `port`: with the HTTP API if it has it, and with health and metrics otherwise."""

    def __init__(
        self,
        arguments: Sequence[str],
        variables: Mapping[str, str],
        *,
        port: int | None = None,
        log: Path | None = None,
        konsai: Sequence[str] = KONSAI,
    ) -> None:
        self.name = " ".join(arguments)
        self.port = port or free_port()
        self.url = f"http://{LOOPBACK}:{self.port}"
        has_api = arguments[0] == "up" or "request-ingest" in arguments
        port_variable = "KONSAI_PORT" if has_api else "KONSAI_METRICS_PORT"
        self._command = [*konsai, *arguments]
        self._variables = {**variables, port_variable: str(self.port)}
        self._log = log
        self.process: TetheredProcess | None = None

    @property
    def pid(self) -> int:
        assert self.process is not None, "not started"
        return self.process.pid

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.running

    def start(self, **variables: str) -> None:
        """Start it, or start it again, without waiting. `variables` hold for this run only."""
        self.kill()
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("KONSAI_")}
        environment = {**inherited, **self._variables, **variables}
        self.process = TetheredProcess(self._command, log=self._log, env=environment)

    def is_ready(self) -> bool:
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=10)
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False
        finally:
            connection.close()

    def stop(self) -> None:
        if self.process:
            self.process.stop()

    def kill(self) -> None:
        if self.process:
            self.process.kill()
