"""The Kafka bus that the settings describe."""

import logging
import re
import ssl

from konsai.messaging.bus.interface import Bus
from konsai.messaging.bus.kafka.access import KafkaAccess, Login
from konsai.messaging.bus.kafka.bus import KafkaBus
from konsai.model.errors import InputError, Problem
from konsai_services.runtime.logs import NowAndThen
from konsai_services.runtime.settings import Settings

_SERVER = re.compile(r"(\[[0-9a-fA-F:]+\]|[\w.-]+):(\d{1,5})")
_NOW_AND_THEN = NowAndThen()


def kafka_bus(settings: Settings) -> Bus:
    if settings.log_level != "debug":
        # Faust and aiokafka log every step of a start, and every retry of an outage.
        # The bus reports their faults itself.
        for name in ("faust", "mode", "aiokafka"):
            logging.getLogger(name).setLevel("CRITICAL")
        # Only these two know why a broker that answers will not take or give a message.
        for name in ("aiokafka.producer.sender", "aiokafka.consumer.fetcher"):
            logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
            logging.getLogger(name).addFilter(_NOW_AND_THEN)
    return KafkaBus(
        kafka_access(settings),
        partitions=settings.kafka_partitions,
        replication=settings.kafka_replication,
        session_s=settings.kafka_session_timeout_s,
        poll_s=settings.poll_interval_s,
    )


def kafka_access(settings: Settings) -> KafkaAccess:
    """Raises InputError, naming the variable, where the settings cannot work."""
    servers = tuple(server.strip() for server in (settings.kafka or "").split(","))
    for server in servers:
        parts = _SERVER.fullmatch(server)
        if not parts or not 0 < int(parts[2]) < 65536:
            raise _fault("KAFKA", f"{server!r} is not HOST:PORT, as in localhost:9092")
    return KafkaAccess(servers, _tls(settings), _login(settings))


def _tls(settings: Settings) -> ssl.SSLContext | None:
    authority, certificate = settings.kafka_ca_file, settings.kafka_cert_file
    if settings.kafka_key_file and not certificate:
        raise _fault("KAFKA_CERT_FILE", "is needed with KONSAI_KAFKA_KEY_FILE")
    if not (settings.kafka_tls or authority or certificate):
        return None
    try:
        context = ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise _fault("KAFKA_CA_FILE", f"cannot read {authority}: {error.strerror}") from None
    if certificate:
        try:
            context.load_cert_chain(certificate, settings.kafka_key_file, password=b"")
        except OSError as error:
            message = f"cannot read {certificate} with its key: {error.strerror}"
            raise _fault("KAFKA_CERT_FILE", message) from None
    return context


def _login(settings: Settings) -> Login | None:
    mechanism, username = settings.kafka_sasl_mechanism, settings.kafka_username
    password = settings.kafka_password
    if mechanism and username and password:
        return Login(mechanism, username, password.get_secret_value())
    given = {"SASL_MECHANISM": mechanism, "USERNAME": username, "PASSWORD": password}
    if any(given.values()):
        missing = next(name for name, value in given.items() if not value)
        raise _fault(f"KAFKA_{missing}", "SASL needs a mechanism, a username and a password")
    return None


def _fault(variable: str, message: str) -> InputError:
    return InputError(Problem(message, f"KONSAI_{variable}"))
