"""Ports on the loopback address."""

import random
import socket

from konsai.model.errors import InputError, Problem

LOOPBACK = "127.0.0.1"
_handed_out: set[int] = set()


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            return False
    return True


def free_port() -> int:
    """A port below the range of outgoing connections, so none takes it during a restart."""
    while True:
        port = random.SystemRandom().randrange(15_000, 32_000)
        if port not in _handed_out and is_free(port):
            _handed_out.add(port)
            return port


def require_free(port: int, purpose: str) -> None:
    if not is_free(port):
        raise InputError(Problem(f"port {port}, for {purpose}, is in use by another program"))
