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
        self._questions: list[Question] = []
        self._trip: asyncio.Task[Sequence[Answer] | Exception] | None = None

    async def ask(self, question: Question) -> Answer:
        """Waits for nobody: the trip leaves in the event loop's next turn."""
        if self._trip is None:
            self._trip = asyncio.create_task(self._make_trip())
        questions = self._questions
        place = len(questions)
        questions.append(question)
        answers = await asyncio.shield(self._trip)
        if not isinstance(answers, Exception):
            return answers[place]
        if len(questions) == 1 or is_outage(answers):
            raise answers
        # Another caller's question may be to blame.
        return (await self._ask_all([question]))[0]

    async def _make_trip(self) -> Sequence[Answer] | Exception:
        questions, self._questions, self._trip = self._questions, [], None
        try:
            return await self._ask_all(questions)
        except Exception as error:
            return error
