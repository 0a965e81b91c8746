import subprocess
import sys
from pathlib import Path

from konsai_services.embedded.local_stack.ports import free_port

ROOT = Path(__file__).parents[2]


def test_the_health_check_passes_only_for_a_service_that_is_ready(stack):
    def check(**variables):
        command = [sys.executable, ROOT / "deploy" / "healthcheck.py"]
        environment = {name: str(port) for name, port in variables.items()}
        return subprocess.run(command, env=environment, capture_output=True).returncode

    nobody = free_port()
    assert check(KONSAI_PORT=stack.services["request-ingest"].port) == 0
    assert check(KONSAI_PORT=nobody, KONSAI_METRICS_PORT=stack.services["route-logger"].port) == 0
    assert check(KONSAI_PORT=nobody) == 1
