"""What the matching engine is asked to do, and what it answers."""

import datetime as dt
import time
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, TypeAdapter

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.ids import command_id
from konsai.model.base import Id
from konsai.model.errors import InputError
from konsai.model.report import Report
from konsai.model.request import Request


class Command(BaseModel):
    """`at` moves a manual clock. A caller listens on `reply_to` until `wait_until`."""

    version: Literal[1] = 1
    id: str = Field(default_factory=command_id)
    area: Id
    at: int | None = None
    reply_to: str | None = None
    wait_until: float | None = None

    @property
    def is_awaited(self) -> bool:
        return (self.wait_until or 0) > time.time()

    def message(self, topic: str = topics.COMMANDS) -> Message:
        return Message(topic, self.area.encode(), self.model_dump_json(exclude_none=True).encode())


class Book(Command):
    """`checked_against` is the version of the area that the request is known to suit."""

    type: Literal["book"] = "book"
    request: Request
    owner: str | None = None
    digest: str
    checked_against: str | None = None
    by_app: bool = False


class Change(Command):
    """With `has_notes`, its contact and note wait in the store under this command's id.

    An app changes only its `owner`'s request. The rest is as for `planning.commands.ChangeBooking`.
    """

    type: Literal["change"] = "change"
    request: Request
    owner: str | None = None
    by_app: bool = False
    has_notes: bool = False
    reinstate: bool = False
    edition: str | None = None


class Cancel(Command):
    type: Literal["cancel"] = "cancel"
    request: Id
    owner: str | None = None
    from_leg: int = 0


class FindTimes(Command):
    type: Literal["find_times"] = "find_times"
    request: Request
    by_app: bool = False
    replacing: Id | None = None


class FindJourneys(Command):
    type: Literal["find_journeys"] = "find_journeys"
    request: Request
    by_app: bool = False
    bus_slack_s: int = 0


class ApplyReport(Command):
    """The route-logger adds the date."""

    type: Literal["report"] = "report"
    vehicle: Id
    report: Report
    date: dt.date | None = None


class EditArea(Command):
    """The area waits in the store under this command's id. `base` is the one it must replace."""

    type: Literal["edit_area"] = "edit_area"
    force: bool = False
    base: str | None = None


class MoveClock(Command):
    """Nothing but its `at`."""

    type: Literal["move_clock"] = "move_clock"


AnyCommand = Book | Change | Cancel | FindTimes | FindJourneys | ApplyReport | EditArea | MoveClock
COMMAND: TypeAdapter[AnyCommand] = TypeAdapter(Annotated[AnyCommand, Field(discriminator="type")])

Outcome = Literal[
    "done", "repeated", "remembered", "conflict", "outdated", "unknown", "invalid", "failed"
]


class Reply(BaseModel):
    """For a refusal, `body` holds `detail` and any other members of the problem."""

    command: str
    outcome: Outcome
    body: dict[str, Any] = {}

    @property
    def refused(self) -> bool:
        return self.outcome not in ("done", "repeated", "remembered")

    @classmethod
    def refusing(cls, command: Command, outcome: Outcome, detail: str, **more: Any) -> "Reply":
        return cls(command=command.id, outcome=outcome, body={"detail": detail, **more})


_PROBLEMS_SHOWN = 20


def problem_members(error: InputError) -> dict[str, Any]:
    """The `detail` and `errors` of a problem that bad input caused."""
    problems = error.problems[:_PROBLEMS_SHOWN]
    return {
        "detail": "; ".join(str(problem)[:500] for problem in problems),
        "errors": [
            {"field": p.field and p.field[:500], "message": p.message[:500]} for p in problems
        ],
    }
