"""The Redis client and the bus that the settings name."""

from typing import Any

from konsai.messaging.bus.interface import Bus
from konsai.messaging.bus.streams import StreamsBus
from konsai.messaging.store.client import connect
from konsai.messaging.store.repository import Store
from konsai.model.errors import InputError, Problem
from konsai_services.runtime.settings import Settings


def open_store(settings: Settings) -> Store:
    if not settings.redis:
        raise InputError(Problem("name the Redis server, as in redis://HOST:6379", "KONSAI_REDIS"))
    options: dict[str, Any] = {
        "username": settings.redis_username,
        "password": settings.redis_password and settings.redis_password.get_secret_value(),
        "ssl_ca_certs": settings.redis_ca_file and str(settings.redis_ca_file),
        "ssl_certfile": settings.redis_cert_file and str(settings.redis_cert_file),
        "ssl_keyfile": settings.redis_key_file and str(settings.redis_key_file),
    }
    options = {name: value for name, value in options.items() if value}
    if any(name.startswith("ssl") for name in options) and not settings.redis.startswith("rediss"):
        raise InputError(Problem("must start with rediss:// to use TLS files", "KONSAI_REDIS"))
    try:
        return Store(connect(settings.redis, **options), mirrored=bool(settings.kafka))
    except ValueError as error:
        raise InputError(Problem(str(error), "KONSAI_REDIS")) from None


def open_bus(settings: Settings, store: Store) -> Bus:
    if settings.kafka:
        # Kafka's client takes a while to import, and the embedded default does without.
        from konsai_services.runtime.kafka_wiring import kafka_bus

        return kafka_bus(settings)
    return StreamsBus(store.client)
