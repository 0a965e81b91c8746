"""The pricing process: questions on standard input, answers on standard output.

It runs at low priority, and ends when its input does, so it never outlives the service.
"""

import contextlib
import os
import signal
import sys

from pydantic_core import to_json

from konsai.fares.shapley import coalition_fares
from konsai.messaging import frames
from konsai.messaging.events import CoalitionChanged
from konsai_services.runtime.networks import Networks, build_network

FARES, SEND_AREA, FAILED = b"fares", b"send area", b"failed"
HEADER = 4
_NICENESS = 10


def framed(*parts: bytes | None) -> bytes:
    return frames.pack([frames.pack(parts)])


def _answer(question: bytes, networks: Networks, seed: int) -> bytes:
    name, changed, compressed = frames.unpack(question)
    assert name and changed
    if compressed:
        networks.put(name.decode(), build_network(compressed))
    network = networks.get(name.decode())
    if network is None:
        return framed(SEND_AREA, b"")
    coalition = CoalitionChanged.model_validate_json(changed).coalition
    return framed(FARES, to_json(coalition_fares(network, coalition, seed=seed)))


def main(seed: int) -> None:
    os.nice(_NICENESS)
    # Ctrl-C reaches the whole process group; the service says when to stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    networks = Networks()
    while header := sys.stdin.buffer.read(HEADER):
        question = sys.stdin.buffer.read(int.from_bytes(header, "little"))
        try:
            answer = _answer(question, networks, seed)
        except Exception as error:
            answer = framed(FAILED, f"{type(error).__name__}: {error}".encode())
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            output.write(answer)


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        main(int(sys.argv[1]))
