"""Asks the pricing process for fares, and replaces it if it dies or hangs."""

import asyncio
import contextlib
import datetime as dt
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Mapping

from pydantic import TypeAdapter

from konsai.messaging import frames
from konsai.messaging.store.repository import Store
from konsai.model.coalition import Coalition
from konsai.model.result import Fare
from konsai_services.fairness_evaluator import pricing_process as protocol

_FARES = TypeAdapter(list[Fare])
_COALITIONS = TypeAdapter(list[Coalition])
_TRIES = 3
# Far longer than the largest coalition takes, since the process gives way to all the others.
PATIENCE_S = 120.0


class PricingError(Exception):
    """This coalition cannot be priced; trying again at once would not help."""


class Pricing:
    """A thread would share the interpreter's lock with decisions, so this is a process."""

    def __init__(self, store: Store, seed: int) -> None:
        self._store, self._seed = store, seed
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def fares(self, area: str, definition: str, changed: bytes) -> list[Fare]:
        """`changed` is the message that announced the coalition."""
        return _FARES.validate_json(await self._answer(area, definition, protocol.PRICE, changed))

    async def coalitions(
        self,
        area: str,
        definition: str,
        date: dt.date,
        records: Mapping[str, bytes],
        diagrams: Mapping[str, bytes],
    ) -> list[Coalition]:
        """Those of a stored day that have any members."""
        day = protocol.packed_day(date, records, diagrams)
        return _COALITIONS.validate_json(
            await self._answer(area, definition, protocol.REBUILD, day)
        )

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _answer(self, area: str, definition: str, task: bytes, subject: bytes) -> bytes:
        question = (task, definition.encode(), subject)
        for _ in range(_TRIES):
            try:
                kind, answer = await self._ask(*question, None)
                if kind == protocol.SEND_AREA:
                    compressed = await self._store.blobs.read(area, definition)
                    kind, answer = await self._ask(*question, compressed)
            except (asyncio.IncompleteReadError, ConnectionError, RuntimeError):
                continue
            if kind != protocol.ANSWER:
                raise PricingError(answer.decode())
            return answer
        raise PricingError(f"the pricing process died {_TRIES} times")

    async def _ask(self, *question: bytes | None) -> tuple[bytes, bytes]:
        async with self._turn:
            try:
                async with asyncio.timeout(PATIENCE_S):
                    return await self._exchange(protocol.framed(*question))
            except BaseException as error:
                # A late answer would be taken for that of the next question.
                await self.stop()
                if isinstance(error, TimeoutError):
                    raise PricingError(f"pricing took over {PATIENCE_S:g} s") from None
                raise

    async def _exchange(self, question: bytes) -> tuple[bytes, bytes]:
        if self._process is None:
            command = (sys.executable, "-P", "-m", protocol.__name__, str(self._seed))
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
        asking, answering = self._process.stdin, self._process.stdout
        assert asking and answering
        asking.write(question)
        await asking.drain()
        length = int.from_bytes(await answering.readexactly(protocol.HEADER), "little")
        kind, answer = frames.unpack(await answering.readexactly(length))
        return kind or b"", answer or b""
