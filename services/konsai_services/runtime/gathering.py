"""Calls that are made at the same moment, sent as one: a trip costs more than what it carries."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar

from konsai_services.runtime.outages import is_outage

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class Gathering(Generic[Question, Answer]):
    """`ask_all` answers each question in turn, and must be safe to repeat."""

    def __init__(
        self, ask_all: Callable[[Sequence[Question]], Awaitable[Sequence[Answer]]]
    ) -> None:
        self._ask_all = ask_all
        self._waiting: list[tuple[Question, asyncio.Future[Answer]]] = []
        self._trips: set[asyncio.Task[None]] = set()

    async def ask(self, question: Question) -> Answer:
        """Waits for nobody: the trip leaves in the event loop's next turn."""
        loop, fellows = asyncio.get_running_loop(), self._waiting
        if not fellows:
            self._trips.add(trip := loop.create_task(self._make_trip()))
            trip.add_done_callback(self._trips.discard)
        answer: asyncio.Future[Answer] = loop.create_future()
        fellows.append((question, answer))
        try:
            return await answer
        except Exception as error:
            if len(fellows) == 1 or is_outage(error):
                raise
        # Another caller's question may be to blame.
        return (await self._ask_all([question]))[0]

    async def _make_trip(self) -> None:
        waiting, self._waiting = self._waiting, []
        try:
            answers = await self._ask_all([question for question, _ in waiting])
            for (_, future), answer in zip(waiting, answers, strict=True):
                if not future.done():
                    future.set_result(answer)
        except Exception as error:
            for _, future in waiting:
                if not future.done():
                    future.set_exception(error)
