"""`make stack` and the aiokafka example, as a user runs them: on the wall clock, with defaults."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import psutil

from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from konsai_services.embedded.tethered_process import TetheredProcess
from tests.integration.caller import Caller, village
from tests.integration.waiting import alive, until

EXAMPLE = Path(__file__).parents[2] / "examples" / "book_with_aiokafka.py"


def test_the_stack_serves_the_example_on_loopback_and_leaves_nothing_running(tmp_path):
    ports = {flag: free_port() for flag in ("--port", "--kafka-port", "--redis-port")}
    flags = [f"{flag}={value}" for flag, value in (ports | {"--data": tmp_path}).items()]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("KONSAI_")}
    log = tmp_path / "stack.log"
    command = [sys.executable, "-m", "konsai_services.embedded.local_stack", *flags]
    stack = TetheredProcess(command, log=log, env=environment)

    def run_example(area):
        command = [sys.executable, EXAMPLE, f"{LOOPBACK}:{ports['--kafka-port']}", area]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)

    try:
        until(lambda: "The stack is up" in log.read_text() or not stack.running, "the stack", 200)
        assert stack.running, log.read_text()
        key = re.search(r"Operator key.*: (\S+)", log.read_text())[1]
        with Caller(f"http://{LOOPBACK}:{ports['--port']}", key) as operator:
            operator.open_area(village("kirisawa"))

        booked = run_example("kirisawa")
        assert booked.returncode == 0, booked.stderr
        assert sorted(re.findall(r"^\w+", booked.stdout, re.M)) == ["Decision", "Fare", "Plan"]
        assert "no area 'atlantis'" in run_example("atlantis").stdout

        parts = [p for p in psutil.Process(stack.pid).children() if p.name() != "sh"]
        assert len(parts) == 6
        sockets = [c for part in parts for c in part.net_connections() if c.status == "LISTEN"]
        assert {listening.laddr.ip for listening in sockets} == {LOOPBACK}

        os.kill(stack.pid, signal.SIGINT)
        assert stack.wait(90) == 0
        assert not any(alive(part.pid) for part in parts)
        assert "Traceback" not in log.read_text()
    finally:
        stack.kill()
