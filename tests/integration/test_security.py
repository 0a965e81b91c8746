"""TLS and SASL against a real broker, and TLS with a password in front of a real Redis."""

import asyncio
import ssl
import subprocess
from contextlib import aclosing
from urllib.parse import urlsplit

import pytest
from redis.exceptions import ConnectionError as RedisConnectionError

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.model.errors import InputError
from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from konsai_services.runtime.connections import open_store
from konsai_services.runtime.kafka_wiring import kafka_access, kafka_bus
from konsai_services.runtime.settings import Settings
from tests.integration.brokers import REDIS_PASSWORD
from tests.integration.bus_bench import Bench
from tests.integration.waiting import eventually

LOGIN = {"kafka_sasl_mechanism": "PLAIN", "kafka_username": "konsai", "kafka_password": "right"}


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    """One self-signed certificate with its key, for the servers and the clients alike."""
    folder = tmp_path_factory.mktemp("tls")
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -keyout key -out crt"
    names = ["-addext", f"subjectAltName=IP:{LOOPBACK}"]
    subprocess.run([*make.split(), *names], cwd=folder, check=True, capture_output=True)
    (folder / "both").write_text((folder / "key").read_text() + (folder / "crt").read_text())
    return folder


@pytest.fixture(scope="module")
def listeners(tmp_path_factory, pem):
    addresses = {name: f"{LOOPBACK}:{free_port()}" for name in ("SASL_SSL", "SSL")}
    module = "org.apache.kafka.common.security.plain.PlainLoginModule"
    properties = {
        "listeners": ",".join(f"{name}://{address}" for name, address in addresses.items()),
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": pem / "both",
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": pem / "crt",
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": f'{module} required user_konsai="right";',
    }
    with LocalKafka(tmp_path_factory.mktemp("secured"), properties=properties):
        yield addresses


@pytest.mark.parametrize("listener", ["SASL_SSL", "SSL"])
async def test_messages_flow_with_a_password_or_a_client_certificate(listeners, pem, listener):
    certificate = {"kafka_cert_file": pem / "crt", "kafka_key_file": pem / "key"}
    identity = LOGIN if listener == "SASL_SSL" else certificate
    settings = Settings(kafka=listeners[listener], kafka_ca_file=pem / "crt", **identity)
    async with aclosing(Bench()) as bench:
        await bench.on_kafka(kafka_access(settings))
        for skipping, value in ((False, b"to aiokafka"), (True, b"to Faust")):
            reader = bench.reader(skipping=skipping)
            await bench.publish(value)
            assert await eventually(lambda r=reader: r.values, "the message") == [value]
            await bench.wait_for_lag(0)
            await reader.stop()


async def test_a_wrong_password_or_an_unknown_authority_is_refused_with_the_reason(listeners, pem):
    wrong = LOGIN | {"kafka_password": "wrong", "kafka_ca_file": pem / "crt"}
    for options, reason in ((wrong, "(?i)authentication"), (LOGIN | {"kafka_tls": True}, "CERTIF")):
        bus = kafka_bus(Settings(kafka=listeners["SASL_SSL"], **options))
        with pytest.raises(BusUnavailableError, match=reason):
            await bus.start()


@pytest.mark.parametrize(
    ("options", "variable"),
    [
        ({"kafka": "localhost"}, "KONSAI_KAFKA: 'localhost' is not HOST:PORT"),
        ({"kafka": "kafka://localhost:9092"}, "KONSAI_KAFKA:"),
        ({"kafka_username": "konsai"}, "KONSAI_KAFKA_SASL_MECHANISM"),
        (LOGIN | {"kafka_password": None}, "KONSAI_KAFKA_PASSWORD"),
        ({"kafka_ca_file": "absent.pem"}, "KONSAI_KAFKA_CA_FILE: cannot read absent.pem"),
        ({"kafka_cert_file": __file__}, "KONSAI_KAFKA_CERT_FILE: cannot read"),
        ({"kafka_key_file": "key.pem"}, "KONSAI_KAFKA_CERT_FILE: is needed"),
    ],
)
def test_settings_that_cannot_work_name_their_variable(options, variable):
    with pytest.raises(InputError, match=variable):
        kafka_access(Settings(**{"kafka": "localhost:9092"} | options))


async def test_redis_is_reached_over_tls_and_only_with_its_password(brokers, pem):
    """The embedded Valkey is built without TLS, so a relay ends it, as a hosted Redis's would."""

    async def pipe(source, target):
        while data := await source.read(65_536):
            target.write(data)
        target.close()

    async def relay(reader, writer):
        back, forth = await asyncio.open_connection(LOOPBACK, urlsplit(brokers.redis.url).port)
        await asyncio.gather(pipe(reader, forth), pipe(back, writer), return_exceptions=True)

    async def ping(**options):
        settings = Settings(redis=f"rediss://{LOOPBACK}:{port}", **options)
        async with aclosing(open_store(settings)) as redis:
            return await redis.ping()

    context, port = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), free_port()
    context.load_cert_chain(pem / "both")
    async with await asyncio.start_server(relay, LOOPBACK, port, ssl=context):
        assert await ping(redis_ca_file=pem / "crt", redis_password=REDIS_PASSWORD)
        with pytest.raises(RedisConnectionError, match="password"):
            await ping(redis_ca_file=pem / "crt", redis_password="wrong")
        with pytest.raises(RedisConnectionError, match="CERTIFICATE"):
            await ping(redis_password=REDIS_PASSWORD)
