"""The pricing process: questions on standard input, answers on standard output.

It runs at low priority, and ends when its input does, so it never outlives the service.
"""

import contextlib
import datetime as dt
import os
import signal
import sys
from collections.abc import Mapping

from pydantic_core import to_json

from konsai.fares.shapley import coalition_fares
from konsai.messaging import frames
from konsai.messaging.events import CoalitionChanged
from konsai.planning.day import Day
from konsai_services.runtime.networks import Networks, build_network

PRICE, REBUILD = b"price", b"rebuild"
ANSWER, SEND_AREA, FAILED = b"answer", b"send area", b"failed"
HEADER = 4
_NICENESS = 10


def framed(*parts: bytes | None) -> bytes:
    return frames.pack([frames.pack(parts)])


def packed_day(date: dt.date, records: Mapping[str, bytes], diagrams: Mapping[str, bytes]) -> bytes:
    hashes = (
        frames.pack(part for name, value in fields.items() for part in (name.encode(), value))
        for fields in (records, diagrams)
    )
    return frames.pack([date.isoformat().encode(), *hashes])


def _unpacked_hash(packed: bytes | None) -> dict[str, bytes]:
    parts = [part or b"" for part in frames.unpack(packed or b"")]
    return {name.decode(): value for name, value in zip(parts[::2], parts[1::2], strict=True)}


def _answer(question: bytes, networks: Networks, seed: int) -> bytes:
    task, name, subject, compressed = frames.unpack(question)
    assert name and subject
    if compressed:
        networks.put(name.decode(), build_network(compressed))
    network = networks.get(name.decode())
    if network is None:
        return framed(SEND_AREA, b"")
    if task == PRICE:
        coalition = CoalitionChanged.model_validate_json(subject).coalition
        return framed(ANSWER, to_json(coalition_fares(network, coalition, seed=seed)))
    date, records, diagrams = frames.unpack(subject)
    assert date
    stored = _unpacked_hash(records), _unpacked_hash(diagrams)
    day = Day.restore(network, dt.date.fromisoformat(date.decode()), *stored)
    return framed(ANSWER, to_json(day.coalitions(), by_alias=True, exclude_none=True))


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
