"""What the recovery commands say in common."""

from konsai.model.errors import InputError, Problem
from konsai_services.runtime.settings import Settings


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def require_embedded(settings: Settings) -> None:
    if settings.redis:
        message = (
            "is set, but backup files are for the embedded default's data folder; unset it, "
            "or use your Redis server's own snapshots"
        )
        raise InputError(Problem(message, "KONSAI_REDIS"))
