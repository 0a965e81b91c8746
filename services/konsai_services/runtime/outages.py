"""Telling an outage, which is waited out, from an error that would only come again."""

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.store.errors import is_passing


def is_outage(error: BaseException) -> bool:
    return isinstance(error, BusUnavailableError) or is_passing(error)
