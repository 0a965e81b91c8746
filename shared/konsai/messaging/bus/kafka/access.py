"""How to reach a Kafka cluster."""

import ssl
from dataclasses import dataclass, field
from typing import Any

from aiokafka.conn import create_conn, get_ip_port_afi
from aiokafka.errors import KafkaConnectionError, KafkaError

from konsai.messaging.bus.interface import BusUnavailableError

MAX_MESSAGE_BYTES = 8 * 1024 * 1024
# What aiokafka raises when a broker is down, slow or refuses us.
BROKER_FAULTS = (KafkaError, OSError, TimeoutError)


@dataclass(frozen=True)
class Login:
    mechanism: str
    username: str
    password: str = field(repr=False)


@dataclass(frozen=True)
class KafkaAccess:
    servers: tuple[str, ...]
    tls: ssl.SSLContext | None = None
    login: Login | None = None

    def __str__(self) -> str:
        return f"Kafka at {','.join(self.servers)}"

    def client_options(self) -> dict[str, Any]:
        """The arguments that every aiokafka client takes."""
        transport = "SSL" if self.tls else "PLAINTEXT"
        options: dict[str, Any] = {
            "bootstrap_servers": list(self.servers),
            "client_id": "konsai",
            "security_protocol": f"SASL_{transport}" if self.login else transport,
            "ssl_context": self.tls,
        }
        if self.login:
            options["sasl_mechanism"] = self.login.mechanism
            options["sasl_plain_username"] = self.login.username
            options["sasl_plain_password"] = self.login.password
        return options

    async def explain(self, error: Exception) -> BusUnavailableError:
        """The fault with its cause. aiokafka reports a wrong password as a broker that is down."""
        if isinstance(error, KafkaConnectionError):
            options = self.client_options()
            host, port, _ = get_ip_port_afi(options.pop("bootstrap_servers")[0])
            try:
                (await create_conn(host, port, request_timeout_ms=3000, **options)).close()
            except BROKER_FAULTS as cause:
                error = cause
        return BusUnavailableError(f"{self}: {str(error) or 'no answer'}")
