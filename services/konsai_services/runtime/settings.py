"""The services' settings, each read from the variable KONSAI_<NAME>."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from konsai.model.errors import InputError, Problem
from konsai_services.runtime.addresses import console_address, origins_in

SERVICES = ("request-ingest", "matching-engine", "route-logger", "fairness-evaluator")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="KONSAI_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    # Where a driver's phone opens the console, for the links that sign in.
    public_url: str | None = None
    # The origins whose pages may call the API from a browser.
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    # Health and metrics of a service other than request-ingest; none unless set.
    metrics_port: int | None = Field(None, ge=0, le=65535)
    data: Path = Path("konsai-data")
    # Its daily backups: how many are kept (0 takes none), and where, if not in `data`/backups.
    backups_kept: int = Field(7, ge=0)
    backup_folder: Path | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    operator_key: SecretStr | None = None
    rate_limit: float = Field(200, gt=0)
    clock: Literal["wall", "manual"] = "wall"
    decision_wait_s: float = Field(5, gt=0)
    # How long a booking may queue in a flooded area, and how many may wait for an engine.
    queue_wait_s: float = Field(0.7, gt=0)
    backlog: int = Field(1000, ge=1)
    keep_days: int = Field(90, ge=0, le=36_500)
    # How long waiting work may make no progress before a worker counts as stuck.
    poll_interval_s: float = Field(300, gt=0, le=86_400)
    # None is the dispatcher's default; 0 turns the fleet search off.
    effort: int | None = Field(None, ge=0)
    seed: int = Field(0, ge=0)

    # redis://, rediss:// (TLS) or unix://. Without one, `konsai up` starts its own Valkey.
    redis: str | None = None
    redis_username: str | None = None
    redis_password: SecretStr | None = None
    redis_ca_file: Path | None = None
    redis_cert_file: Path | None = None
    redis_key_file: Path | None = None

    # HOST:PORT, or several with commas. Without any, Redis Streams is the bus.
    kafka: str | None = None
    kafka_partitions: int = Field(8, ge=1)
    kafka_replication: int = Field(1, ge=1)
    kafka_session_timeout_s: float = Field(8, gt=0, le=86_400)
    kafka_tls: bool = False
    kafka_ca_file: Path | None = None
    kafka_cert_file: Path | None = None
    kafka_key_file: Path | None = None
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] | None = None
    kafka_username: str | None = None
    kafka_password: SecretStr | None = None

    # For crash tests: the engine kills itself at this point of its `cut_after`-th booking.
    cut_at: Literal["before_commit", "after_commit", "after_publish", "before_ack"] | None = None
    cut_after: int = Field(1, ge=1)

    @field_validator("public_url")
    @classmethod
    def _an_address(cls, text: str | None) -> str | None:
        return text and console_address(text)

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _origins(cls, given: Any) -> tuple[str, ...]:
        return origins_in(given if isinstance(given, str) else ",".join(given))


def load_settings(**flags: Any) -> Settings:
    """The environment's settings, under any flags that were given."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problems = (
            Problem(e["msg"].removeprefix("Value error, "), f"KONSAI_{e['loc'][0]}".upper())
            for e in error.errors()
        )
        raise InputError(*problems) from None
