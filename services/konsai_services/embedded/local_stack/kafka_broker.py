"""One Apache Kafka broker in KRaft mode, on loopback."""

import base64
import time
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from konsai.model.errors import InputError, Problem
from konsai_services.embedded.local_stack.kafka_jars import kafka_jars, program
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port, require_free
from konsai_services.embedded.tethered_process import TetheredProcess

_START_TIMEOUT_S = 180
_STARTED = b"Kafka Server started"
# A village's traffic is small, so start-up time and memory matter more than peak speed.
_JAVA_OPTIONS = [
    "-Xms128m",
    "-Xmx512m",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSS",
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
    "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",
]
_SINGLE_BROKER = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "log.dirs": "data",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "auto.create.topics.enable": "false",
    "offsets.topic.replication.factor": "1",
    "offsets.topic.num.partitions": "1",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "transaction.state.log.num.partitions": "1",
    # With no replica to fall back on, this bounds what a power cut can take.
    "log.flush.interval.ms": "2000",
    "log.flush.scheduler.interval.ms": "2000",
    "group.initial.rebalance.delay.ms": "0",
    "group.min.session.timeout.ms": "1000",
    # A killed broker cannot register again until its old session has run out.
    "broker.session.timeout.ms": "4000",
    "broker.heartbeat.interval.ms": "500",
    "log.cleaner.dedupe.buffer.size": str(16 << 20),
    "num.network.threads": "2",
    "num.io.threads": "4",
}


class LocalKafka:
    """Keeps its data in `folder`, and can be started again after `stop` or `kill`."""

    name = "Kafka"

    def __init__(
        self, folder: Path, port: int | None = None, properties: Mapping[str, str] | None = None
    ) -> None:
        """`properties` go over the broker's own; see `_configure` for `listeners`."""
        self.folder = folder
        self.port = port or free_port()
        self.address = f"{LOOPBACK}:{self.port}"
        self._controller = f"{LOOPBACK}:{free_port()}"
        self._properties = dict(properties or {})
        self._process: TetheredProcess | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def pid(self) -> int:
        assert self._process is not None, "not started"
        return self._process.pid

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.running

    def start(self) -> None:
        """Return once it takes clients. Raises InputError."""
        self.kill()
        require_free(self.port, "Kafka")
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._configure()
        if not (self.folder / "data" / "meta.properties").exists():
            self._format()
        log = self.folder / "kafka.log"
        if log.exists():
            log.replace(log.with_suffix(".log.old"))
        self._process = self._java("kafka.Kafka", "server.properties")
        deadline = time.monotonic() + _START_TIMEOUT_S
        while _STARTED not in log.read_bytes():
            if not self._process.running or time.monotonic() > deadline:
                self._process.kill()
                raise self._fault("Kafka did not start", self._process)
            time.sleep(0.05)

    def stop(self) -> None:
        if self._process:
            self._process.stop(grace_s=30)

    def kill(self) -> None:
        if self._process:
            self._process.kill()

    def _configure(self) -> None:
        """Given `listeners` are added to the broker's own, unless they are advertised apart."""
        extra = dict(self._properties)
        more = "" if "advertised.listeners" in extra else extra.pop("listeners", "")
        clients = ",".join(filter(None, [f"PLAINTEXT://{self.address}", more]))
        protocols = ["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"]
        properties = {
            **_SINGLE_BROKER,
            "listeners": f"{clients},CONTROLLER://{self._controller}",
            "advertised.listeners": clients,
            "controller.quorum.voters": f"1@{self._controller}",
            "listener.security.protocol.map": ",".join(
                ["CONTROLLER:PLAINTEXT", *(f"{name}:{name}" for name in protocols)]
            ),
            **extra,
        }
        lines = (f"{name}={value}\n" for name, value in properties.items())
        (self.folder / "server.properties").write_text("".join(lines))

    def _format(self) -> None:
        cluster = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        options = [f"--cluster-id={cluster}", "--config=server.properties"]
        tool = self._java("kafka.tools.StorageTool", "format", *options)
        try:
            if tool.wait(_START_TIMEOUT_S):
                raise self._fault("Kafka could not format its folder (it needs Java 17)", tool)
        finally:
            tool.kill()

    def _java(self, main: str, *arguments: str) -> TetheredProcess:
        command = [program("java"), *_JAVA_OPTIONS, "-cp", f"{kafka_jars()}/*", main, *arguments]
        return TetheredProcess(command, log=self.folder / "kafka.log", cwd=self.folder)

    def _fault(self, message: str, process: TetheredProcess) -> InputError:
        return InputError(Problem(f"{message}:\n{process.last_words()}", file=str(self.folder)))
