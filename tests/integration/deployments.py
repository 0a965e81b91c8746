"""Konsai as real processes: four services on Kafka, or `konsai up` on the embedded default."""

import asyncio
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import redis
from aiokafka import AIOKafkaProducer
from prometheus_client.parser import text_string_to_metric_families

from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.kafka.reader import read_topic
from konsai.messaging.store import keys
from konsai_services.embedded.data_folder import running_url
from konsai_services.embedded.local_stack.service_process import KONSAI, ServiceProcess
from konsai_services.runtime.settings import SERVICES
from tests.integration.bus_bench import acknowledged_by
from tests.integration.caller import Caller
from tests.integration.waiting import until

OPERATOR_KEY = "an-operator-key-for-the-tests"
REPLAYING = {"KONSAI_CLOCK": "manual", "KONSAI_EFFORT": "0"}
# Shorter than the defaults, so that an outage costs the tests seconds.
IMPATIENT = {"KONSAI_DECISION_WAIT_S": "1", "KONSAI_KAFKA_SESSION_TIMEOUT_S": "3"}


class Deployment:
    def __init__(self, folder, variables, commands, konsai=KONSAI):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.command = folder, konsai
        self.variables = {"KONSAI_OPERATOR_KEY": OPERATOR_KEY, **variables}
        self._set_up(commands)

    def serve_apart(self):
        """Before `up`: each service as a process of its own."""
        self.operator.close()
        self._set_up({name: ["serve", name] for name in SERVICES})

    def _set_up(self, commands):
        self.services = {name: self.process(name, line) for name, line in commands.items()}
        self.url = next(iter(self.services.values())).url
        self.operator = Caller(self.url, OPERATOR_KEY)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.operator.close()
        self.stop()

    def process(self, name, arguments):
        log = self.folder / f"{name}.log"
        return ServiceProcess(arguments, self.variables, log=log, konsai=self.command)

    def up(self):
        """Start whatever is not running, and wait until all of it is ready."""
        for service in self.services.values():
            if not service.running:
                service.start()
        for service in self.services.values():
            wait_until_ready(service)
        return self

    def stop(self):
        with ThreadPoolExecutor() as threads:
            list(threads.map(ServiceProcess.stop, self.services.values()))

    def konsai(self, *arguments):
        """Run a command with this deployment's settings."""
        return run_konsai(*arguments, **self.variables)

    def events(self, topic, area):
        """All that the topic holds for the area, repeats included."""
        return [json.loads(value) for key, value in self.read(topic) if key == area.encode()]


class OnKafka(Deployment):
    def __init__(self, folder, brokers, variables, konsai=KONSAI):
        commands = {name: ["serve", name] for name in SERVICES}
        super().__init__(folder, brokers.variables | variables, commands, konsai)
        self.brokers = brokers
        self.access = KafkaAccess((brokers.kafka.address,))

    def redis(self):
        return redis.Redis.from_url(self.brokers.redis.url)

    def read(self, topic):
        async def everything():
            return [(m.key, m.value) async for m in read_topic(self.access, topic)]

        return asyncio.run(everything())

    def write(self, topic, area, values):
        """As an app would, with a plain producer."""

        async def send():
            producer = AIOKafkaProducer(**self.access.client_options())
            try:
                await producer.start()
                sent = [await producer.send(topic, value, area.encode()) for value in values]
                await asyncio.gather(*sent)
            finally:
                await producer.stop()

        asyncio.run(send())

    def has_acknowledged(self, service, topic):
        """Whether a restart of the service would be handed nothing again."""
        acknowledged = asyncio.run(acknowledged_by(self.access, f"konsai.{service}"))
        return acknowledged == len(self.read(topic))


class Embedded(Deployment):
    def __init__(self, folder, variables, konsai=KONSAI):
        self.data = folder / "data"
        super().__init__(
            folder, {"KONSAI_DATA": str(self.data), **variables}, {"up": ["up"]}, konsai
        )

    def redis(self):
        return redis.Redis.from_url(running_url(self.data))

    def read(self, topic):
        with self.redis() as client:
            return [(f[b"key"], f[b"value"]) for _, f in client.xrange(keys.STREAM.of(topic))]

    def write(self, topic, area, values):
        with self.redis() as client:
            for value in values:
                client.xadd(keys.STREAM.of(topic), {"key": area, "value": value})

    def has_acknowledged(self, service, topic):
        return not self.read(topic)


def wait_until_ready(service):
    def ready():
        assert service.running, f"{service.name} ended:\n{service.process.last_words(30)}"
        return service.is_ready()

    until(ready, f"{service.name} to be ready")


def metric(service, name, **labels):
    """The sum of the samples that have these labels."""
    text = httpx.get(f"{service.url}/metrics", timeout=30, trust_env=False).text
    samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


def run_konsai(*arguments, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("KONSAI_")} | variables
    command = [sys.executable, "-m", "konsai_services", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
