"""How to reach a Kafka cluster."""

import ssl
from dataclasses import dataclass, field
from typing import Any

from aiokafka.conn import create_conn, get_ip_port_afi
from aiokafka.errors import (
    ClusterAuthorizationFailedError,
    GroupAuthorizationFailedError,
    InvalidSessionTimeoutError,
    KafkaConnectionError,
    KafkaError,
    TopicAuthorizationFailedError,
)

from konsai.messaging.bus.interface import BusUnavailableError

# What aiokafka raises when a broker is down, slow or refuses us.
BROKER_FAULTS = (KafkaError, OSError, TimeoutError)
# aiokafka gives these by little more than their number.
_ADVICE = {
    InvalidSessionTimeoutError: "KONSAI_KAFKA_SESSION_TIMEOUT_S must lie between the broker's "
    "group.min.session.timeout.ms and group.max.session.timeout.ms",
    GroupAuthorizationFailedError: "the broker's ACLs do not let this user read as that group",
    TopicAuthorizationFailedError: "the broker's ACLs do not allow this on that topic",
    ClusterAuthorizationFailedError: "the broker's ACLs do not allow this on the cluster",
}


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

    async def explain(self, error: BaseException) -> BusUnavailableError:
        """The fault with its cause. aiokafka reports a wrong password as a broker that is down."""
        if isinstance(error, KafkaConnectionError):
            options = self.client_options()
            host, port, _ = get_ip_port_afi(options.pop("bootstrap_servers")[0])
            try:
                (await create_conn(host, port, request_timeout_ms=3000, **options)).close()
            except BROKER_FAULTS as cause:
                error = cause
        return self.unavailable(error)

    def unavailable(self, error: BaseException) -> BusUnavailableError:
        advice = f" ({_ADVICE[type(error)]})" if type(error) in _ADVICE else ""
        return BusUnavailableError(f"{self}: {str(error) or 'no answer'}{advice}")


@dataclass(frozen=True)
class GroupTiming:
    """A worker loses its partitions after `session_s` of silence, or `poll_s` with no progress."""

    session_s: float
    poll_s: float

    @property
    def heartbeat_s(self) -> float:
        return min(1.0, self.session_s / 4)

    @property
    def rebalance_s(self) -> float:
        return 2 * self.session_s

    @property
    def request_s(self) -> float:
        """Longer than any rebalance: a broker that takes more is taken for lost."""
        return max(4 * self.session_s, 5)
