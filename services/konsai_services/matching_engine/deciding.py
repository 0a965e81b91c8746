"""Turns one command into one transaction, with the reply to its caller."""

from konsai.messaging.commands import (
    AnyCommand,
    ApplyReport,
    Book,
    Cancel,
    Change,
    EditArea,
    FindJourneys,
    FindTimes,
    MoveClock,
    Reply,
    problem_members,
)
from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit
from konsai.model.errors import InputError
from konsai_services.matching_engine import bookings
from konsai_services.matching_engine.changes import change
from konsai_services.matching_engine.edits import edit_area
from konsai_services.matching_engine.journeys import find_journeys
from konsai_services.matching_engine.passing_time import catch_up
from konsai_services.matching_engine.reports import apply_report
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime import metrics

_FAILED = "the engine could not handle this; see its log"


async def decide(transaction: Transaction, command: AnyCommand, keep_days: int) -> None:
    try:
        reply = await _carry_out(transaction, command, keep_days)
    except InputError as error:
        if isinstance(command, EditArea):
            transaction.roll_back()
        reply = Reply(command=command.id, outcome="invalid", body=problem_members(error))
    _conclude(transaction, command, reply)


def fail(transaction: Transaction, command: AnyCommand) -> None:
    """Undoes whatever the command began, and records that it failed."""
    transaction.roll_back()
    _conclude(transaction, command, Reply.refusing(command, "failed", _FAILED))


def setting_aside(command: AnyCommand) -> Commit | None:
    """For an area that cannot even record a failure: a commit that touches nothing of it.

    A booking needs none. It stays claimed, so request-ingest sends it again until it is decided.
    """
    if isinstance(command, Book):
        return None
    commit = Commit(command.area, 0)
    _answer(commit, command, Reply.refusing(command, "failed", _FAILED))
    return commit


def _conclude(transaction: Transaction, command: AnyCommand, reply: Reply) -> None:
    if isinstance(command, Book):
        bookings.release_claim(transaction, command, reply)
    _answer(transaction.commit, command, reply)


def _answer(commit: Commit, command: AnyCommand, reply: Reply) -> None:
    if isinstance(command, EditArea | Change):
        commit.erased.append(keys.UPLOAD.of(command.id))
    commit.answer(command, reply)
    # A report is answered 202 whatever becomes of it, so its refusal is always recorded.
    heard = command.is_awaited and not isinstance(command, ApplyReport)
    if reply.refused and (not heard or reply.outcome == "failed"):
        letter = DeadLetter.of(command.message(), reply.body["detail"])
        commit.dead_letters.append(letter)
        metrics.DEAD_LETTERS.labels(letter.topic).inc()


async def _carry_out(transaction: Transaction, command: AnyCommand, keep_days: int) -> Reply:
    if not transaction.state.definition and not isinstance(command, EditArea):
        return Reply.refusing(command, "unknown", f"there is no area {transaction.area!r}")
    await catch_up(transaction, keep_days)
    match command:
        case Book():
            return await bookings.book(transaction, command)
        case Change():
            return await change(transaction, command)
        case Cancel():
            return await bookings.cancel(transaction, command)
        case FindTimes():
            return await bookings.find_times(transaction, command)
        case FindJourneys():
            return await find_journeys(transaction, command)
        case ApplyReport():
            return await apply_report(transaction, command)
        case EditArea():
            return await edit_area(transaction, command)
        case MoveClock():
            return Reply(command=command.id, outcome="done")
