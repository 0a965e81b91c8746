"""Asks the pricing process for fares, and replaces it if it dies."""

import asyncio
import contextlib
import sys
from asyncio.subprocess import PIPE, Process

from pydantic import TypeAdapter

from konsai.messaging import frames
from konsai.messaging.store.repository import Store
from konsai.model.result import Fare
from konsai_services.fairness_evaluator import pricing_process as protocol

_FARES = TypeAdapter(list[Fare])
_TRIES = 3


class PricingError(Exception):
    """This coalition cannot be priced; trying again would not help."""


class Pricing:
    """A thread would share the interpreter's lock with decisions, so this is a process."""

    def __init__(self, store: Store, seed: int) -> None:
        self._store, self._seed = store, seed
        self._process: Process | None = None

    async def fares(self, area: str, definition: str, changed: bytes) -> list[Fare]:
        """`changed` is the message that announced the coalition."""
        question = (definition.encode(), changed)
        for _ in range(_TRIES):
            try:
                kind, answer = await self._ask(*question, None)
                if kind == protocol.SEND_AREA:
                    compressed = await self._store.blobs.read(area, definition)
                    kind, answer = await self._ask(*question, compressed)
            except (asyncio.IncompleteReadError, ConnectionError, RuntimeError):
                await self.stop()
                continue
            if kind != protocol.FARES:
                raise PricingError(answer.decode())
            return _FARES.validate_json(answer)
        raise PricingError(f"the pricing process died {_TRIES} times")

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _ask(self, *question: bytes | None) -> tuple[bytes, bytes]:
        if self._process is None:
            command = (sys.executable, "-P", "-m", protocol.__name__, str(self._seed))
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(protocol.framed(*question))
        await self._process.stdin.drain()
        length = int.from_bytes(await self._process.stdout.readexactly(protocol.HEADER), "little")
        kind, answer = frames.unpack(await self._process.stdout.readexactly(length))
        return kind or b"", answer or b""
