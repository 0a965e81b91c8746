"""Turns one command into one transaction, whatever goes wrong with the command."""

import logging
import time

from konsai.messaging.commands import (
    AnyCommand,
    ApplyReport,
    Book,
    Cancel,
    EditArea,
    FindTimes,
    MoveClock,
    Reply,
    problem_members,
)
from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store import keys
from konsai.messaging.store.errors import BlobGoneError, StoreError
from konsai.model.errors import InputError
from konsai_services.matching_engine import bookings
from konsai_services.matching_engine.edits import edit_area
from konsai_services.matching_engine.passing_time import catch_up
from konsai_services.matching_engine.reports import apply_report
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime import metrics

log = logging.getLogger(__name__)


async def decide(transaction: Transaction, command: AnyCommand, keep_days: int) -> None:
    """Raises only if the store fails or has moved on, when the command is tried again."""
    try:
        reply = await _carry_out(transaction, command, keep_days)
    except InputError as error:
        if isinstance(command, EditArea):
            transaction.roll_back()
        reply = Reply(command=command.id, outcome="invalid", body=problem_members(error))
    except (StoreError, BlobGoneError):
        raise
    except Exception:
        reply = failure(transaction, command)
    conclude(transaction, command, reply)


def failure(transaction: Transaction, command: AnyCommand) -> Reply:
    log.exception("a command failed", extra={"area": transaction.area, "command": command.id})
    transaction.roll_back()
    return Reply.refusing(command, "failed", "the engine could not handle this; see its log")


def conclude(transaction: Transaction, command: AnyCommand, reply: Reply) -> None:
    if isinstance(command, Book):
        bookings.release_claim(transaction, command, reply)
    if isinstance(command, EditArea):
        transaction.commit.erased.append(keys.UPLOAD.of(command.id))
    transaction.commit.answer(command, reply)
    # A report is answered 202 whatever becomes of it, so its refusal is always recorded.
    heard = (command.wait_until or 0) > time.time() and not isinstance(command, ApplyReport)
    if reply.refused and (not heard or reply.outcome == "failed"):
        letter = DeadLetter.of(command.message(), reply.body["detail"])
        transaction.commit.dead_letters.append(letter)
        metrics.DEAD_LETTERS.labels(letter.topic).inc()


async def _carry_out(transaction: Transaction, command: AnyCommand, keep_days: int) -> Reply:
    if not transaction.state.definition and not isinstance(command, EditArea):
        return Reply.refusing(command, "unknown", f"there is no area {transaction.area!r}")
    await catch_up(transaction, keep_days)
    match command:
        case Book():
            return await bookings.book(transaction, command)
        case Cancel():
            return await bookings.cancel(transaction, command)
        case FindTimes():
            return await bookings.find_times(transaction, command)
        case ApplyReport():
            return await apply_report(transaction, command)
        case EditArea():
            return await edit_area(transaction, command)
        case MoveClock():
            return Reply(command=command.id, outcome="done")
