"""Variables that mean something to a library mean nothing to Konsai."""

import subprocess
import sys

from konsai_services.embedded.local_stack.ports import free_port
from tests.integration.deployments import metric, wait_until_ready
from tests.integration.traffic import ride


def test_only_konsais_own_variables_count(stack, tmp_path):
    foreign = {
        "APP_VERSION": "1.4.2",
        "APP_ENV_PREFIX": "KONSAI",
        "BROKER_URL": f"kafka://127.0.0.1:{free_port()}",
        "TIMEZONE": "Mars/Olympus",
        "FAUST_LOOP": "gevent",
        "DJANGO_SETTINGS_MODULE": "nowhere.settings",
        "WEB_CONCURRENCY": "many",
        "WEB_PORT": "none",
        "OTEL_PROPAGATORS": "unknown",
        "PROMETHEUS_MULTIPROC_DIR": str(tmp_path / "absent"),
        "SSLKEYLOGFILE": str(tmp_path / "keys"),
    }
    stack.stop()
    try:
        for service in stack.services.values():
            service.start(**foreign)
        for service in stack.services.values():
            wait_until_ready(service)
        area = stack.operator.open_area()
        date = stack.operator.book(area, ride(0))["date"]
        assert len(stack.operator.priced_day(area, date)["fares"]) == 1
        assert metric(stack.services["matching-engine"], "konsai_decisions_total") >= 1
    finally:
        stack.stop()
    assert list(tmp_path.iterdir()) == []


def test_the_command_imports_no_such_library_before_it_has_hidden_their_variables():
    probe = "import sys, konsai_services.cli.main as m; m.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"aiokafka", "fastapi", "faust", "prometheus_client", "uvicorn"} & set(loaded)
