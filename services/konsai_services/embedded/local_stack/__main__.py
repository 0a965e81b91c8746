"""`make stack`: Kafka, Redis and the four services, each a process, until Ctrl-C."""

import argparse
import os
import secrets
import shlex
import signal
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from konsai.model.errors import InputError, Problem
from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import require_free
from konsai_services.embedded.local_stack.service_process import ServiceProcess
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.runtime.settings import SERVICES, load_settings

_RESTART_AFTER_S = 2


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m konsai_services.embedded.local_stack", description=__doc__
    )
    parser.add_argument("--data", type=Path, default=Path(".konsai/stack"), metavar="DIR")
    parser.add_argument("--port", type=int, metavar="N", help="the HTTP API's (default: 8000)")
    parser.add_argument("--kafka-port", type=int, default=9092, metavar="N")
    parser.add_argument("--redis-port", type=int, default=6380, metavar="N")
    args = parser.parse_args(argv)
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    try:
        with ExitStack() as running:
            _run(args, running, stopping)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


def _run(args: argparse.Namespace, running: ExitStack, stopping: threading.Event) -> None:
    port = load_settings(port=args.port).port
    require_free(args.redis_port, "Redis (--redis-port)")
    require_free(args.kafka_port, "Kafka (--kafka-port)")
    require_free(port, "the HTTP API (--port)")
    print("Starting Redis and Kafka", flush=True)
    valkey = EmbeddedValkey(args.data / "redis", port=args.redis_port, password=secrets.token_hex())
    running.enter_context(valkey)
    kafka = running.enter_context(LocalKafka(args.data / "kafka", args.kafka_port))
    brokers = {"KONSAI_KAFKA": kafka.address, "KONSAI_REDIS": valkey.url}
    variables_file = _write_variables(args.data / "variables.sh", brokers)

    own = {k: v for k, v in os.environ.items() if k.startswith("KONSAI_")} | brokers
    own.pop("KONSAI_METRICS_PORT", None)
    services = [
        ServiceProcess(["serve", name], own, port=port if name == "request-ingest" else None)
        for name in SERVICES
    ]
    running.callback(_stop_together, services)
    for service in services:
        service.start()
    while not all(service.is_ready() for service in services):
        if stopping.wait(0.1):
            return
        if ended := [service.name for service in services if not service.running]:
            raise InputError(Problem(f"`konsai {ended[0]}` ended before it was ready"))

    for service in services:
        print(f"  {service.name.removeprefix('serve '):20}{service.url}")
    print(f"  {'Kafka':20}{kafka.address}\n  {'Redis':20}127.0.0.1:{args.redis_port}")
    print(f"For other konsai commands: . {shlex.quote(str(variables_file))}")
    print("The stack is up. Ctrl-C stops it, and its data stays.", flush=True)
    _keep_up([kafka, *services], stopping)


def _keep_up(parts: Sequence[LocalKafka | ServiceProcess], stopping: threading.Event) -> None:
    while not stopping.wait(_RESTART_AFTER_S):
        for part in parts:
            if not part.running:
                print(f"{part.name} ended; starting it again", file=sys.stderr)
                part.start()


def _stop_together(services: Sequence[ServiceProcess]) -> None:
    with ThreadPoolExecutor() as threads:
        list(threads.map(ServiceProcess.stop, services))


def _write_variables(file: Path, variables: dict[str, str]) -> Path:
    file.touch(mode=0o600)
    file.write_text("".join(f"export {k}={shlex.quote(v)}\n" for k, v in variables.items()))
    return file


if __name__ == "__main__":
    sys.exit(main())
